// Redraws the specimen shortly after each change. The page works without it, by its Preview button.

const PAUSE_MS = 500;
const form = document.getElementById("design");
const pages = document.getElementById("pages");
const slots = [...form.querySelectorAll("[data-picture]")];
const fileField = (slot) => slot.querySelector("[type=file]");
const carriedField = (slot) => slot.querySelector("[type=hidden]");

let timer;
let waiting = false;
let outdated = false;
let unsaved = "unsavedValues" in form.dataset;

function showErrors(errors) {
  for (const place of form.querySelectorAll("[data-errors]")) {
    const texts = errors[place.dataset.errors] ?? [];
    const note = (textContent) =>
      Object.assign(document.createElement("p"), { className: "note error", textContent });
    place.replaceChildren(...texts.map(note));
    const field = form.elements[place.dataset.errors];
    field.classList.toggle("is-invalid", texts.length > 0);
    field.setAttribute("aria-invalid", texts.length > 0);
  }
}

// Keeps the elements, so that the pane stays scrolled to where it was.
function showPages(urls) {
  const shown = [...pages.querySelectorAll("img")];
  for (const extra of shown.splice(urls.length)) extra.remove();
  urls.forEach((url, index) => {
    const picture = shown[index] ?? pages.appendChild(new Image());
    Object.assign(picture, { src: url, alt: pages.dataset.alt });
  });
}

// From here on the hidden field holds the picture, so that a large file is sent only once.
function carry(slot, { carried, url }) {
  fileField(slot).value = "";
  carriedField(slot).value = carried;
  const thumbnail = slot.querySelector("img");
  if (url) thumbnail.src = url;
  else thumbnail.removeAttribute("src");
  slot.querySelector("[data-unsaved]").hidden = !carried;
  slot.querySelector("[data-undo]").hidden = !carried;
}

async function answerTo(files) {
  const body = new FormData(form);
  // One byte over the limit is enough for the server to say that a file is too large.
  const most = Number(form.dataset.mostBytes) + 1;
  for (const [slot, file] of files) body.set(slot.dataset.picture, file.slice(0, most), file.name);
  const headers = { "X-Requested-With": "fetch" };
  const signal = AbortSignal.timeout(90_000);
  const response = await fetch(form.dataset.preview, { method: "POST", body, headers, signal });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

// Sends one request at a time. Changes made meanwhile are sent together afterwards.
async function refresh() {
  clearTimeout(timer);
  if (waiting) return;
  [waiting, outdated] = [true, false];
  pages.setAttribute("aria-busy", true);
  const files = slots.map((slot) => [slot, fileField(slot).files[0]]).filter(([, file]) => file);
  const answer = await answerTo(files).catch(() => null);
  waiting = false;
  document.getElementById("unanswered").hidden = Boolean(answer);
  if (answer) {
    for (const [slot, file] of files) {
      const read = answer.pictures[slot.dataset.picture];
      if (read && fileField(slot).files[0] === file) carry(slot, read);
    }
    showPages(answer.pages);
    showErrors(answer.errors);
    document.getElementById("notes").innerHTML = answer.notes;
  }
  if (outdated) refresh();
  else pages.setAttribute("aria-busy", false);
}

function changed(pause) {
  outdated = true;
  pages.setAttribute("aria-busy", true);
  clearTimeout(timer);
  timer = setTimeout(refresh, pause);
}

// Shows a kind of document that prints the field.
function showKindOf(field) {
  const kinds = field.closest("[data-kind]")?.dataset.kind.split(" ");
  // A kind that has no specimen matches no button, and so changes nothing.
  if (kinds && !kinds.includes(form.elements.kind.value)) form.elements.kind.value = kinds[0];
}

const forget = (slot) => carry(slot, { carried: "", url: slot.dataset.stored });

form.addEventListener("input", ({ target }) => {
  const slot = target.closest("[data-picture]");
  if (slot && target.type === "file") {
    for (const remove of slot.querySelectorAll("[type=checkbox]")) remove.checked = false;
    slot.querySelector("[data-undo]").hidden = false;
  } else if (slot) {
    forget(slot);
  }
  unsaved ||= !target.closest(".specimen");
  showKindOf(target);
  changed(target.matches("textarea, [type=text], [type=email]") ? PAUSE_MS : 0);
});

for (const slot of slots) {
  const undo = slot.querySelector("[data-undo]");
  undo.hidden = !carriedField(slot).value;
  undo.addEventListener("click", () => {
    forget(slot);
    changed(0);
  });
}

form.addEventListener("submit", (event) => {
  if (event.submitter?.value === "preview") {
    event.preventDefault();
    changed(0);
  } else if (!event.submitter?.formTarget) {
    unsaved = false;
  }
});

window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

if (!pages.querySelector("img")) refresh();
