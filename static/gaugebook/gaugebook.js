// Small conveniences for every page. Each page works without them.

// Detects a Chinese font by measuring 一, which is one thin stroke. Without such a font, the browser
// draws a tall box or nothing.
function hasChineseFont() {
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `100px ${getComputedStyle(document.body).fontFamily}`;
  const drawn = pen.measureText("一");
  const height = drawn.actualBoundingBoxAscent + drawn.actualBoundingBoxDescent;
  return height > 0 && height < 35;
}
document.documentElement.classList.toggle("no-chinese-font", !hasChineseFont());

document.addEventListener("keydown", (event) => {
  const find = document.getElementById("find");
  if (event.key === "/" && find && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    find.select();
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) {
    for (const box of target.closest("table").querySelectorAll("tbody .tick input")) {
      box.checked = target.checked;
    }
  } else if (target.matches("[data-filters] select")) {
    target.form.submit();
  }
});

// Send "?" for an impossible date such as 31 November, so that the server refuses it. The browser
// would send a blank, which means "no date".
document.addEventListener("formdata", ({ target, formData }) => {
  for (const field of target.elements) if (field.validity?.badInput) formData.set(field.name, "?");
});

function appendNewLines(area, text) {
  const listed = new Set(area.value.split("\n").map((line) => parseFloat(line)));
  const added = text.split("\n").filter((line) => !listed.has(parseFloat(line)));
  area.value = [area.value.trimEnd(), ...added].filter(Boolean).join("\n");
}

async function showInDialog(link) {
  const response = await fetch(link.href, { headers: { "X-Requested-With": "fetch" } });
  if (!response.ok) {
    window.open(link.href);
    return;
  }
  const dialog = document.createElement("dialog");
  dialog.innerHTML = await response.text();
  dialog.addEventListener("close", () => dialog.remove());
  dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

document.addEventListener("click", async (event) => {
  const filler = event.target.closest("[data-append-to]");
  if (filler) appendNewLines(document.getElementById(filler.dataset.appendTo), filler.value);

  const link = event.target.closest("a[data-dialog]");
  if (link) {
    event.preventDefault();
    // Let the entry page save first, so that the dialog reflects the readings on the screen.
    if (await (window.beforeLeaving?.() ?? true)) showInDialog(link);
  }
});

// Refreshes the element marked data-poll, until the server's copy no longer has that mark.
async function poll() {
  const part = document.querySelector("[data-poll]");
  if (!part) return;
  try {
    const response = await fetch(location.href, { headers: { "X-Requested-With": "fetch" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = page.getElementById(part.id);
    if (fresh) part.replaceWith(fresh);
    else if (response.ok) return location.reload();
  } catch {
    // Try again later, since the server may be restarting.
  }
  setTimeout(poll, 1500);
}
setTimeout(poll, 700);
