"""In Chromium, against the demo as `gaugebook serve` serves it."""

import itertools
import os
import re
import string

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from metrology.typed.paths import flatten
from printing import fonts
from tests.laboratory.test_documents import assert_paged, assert_rows
from tests.printing.pages import as_printed
from tests.processes.conftest import sign_in
from tests.support import PASSWORD, case, pages_of, words_of

expect.set_options(timeout=30_000)
serials = (f"WEB-{number}" for number in itertools.count(1))
TYPES = {
    "brick": "Brick caliper",
    "flush": "Flush gauge",
    "snap": "Dial snap gauge",
    "thickness": "Thickness block set",
}


def cell(page, name):
    return page.locator(f'#entry [name="{name}"]')


def saved(page):
    expect(page.locator('#status [data-when="saved"]')).to_be_visible()


def wait_for_entry_page(page):
    saved(page)
    page.wait_for_load_state()
    # Where the machine has no Chinese font, ours arrives later and moves things.
    page.evaluate("document.fonts.ready.then(() => {})")


def start(page, name):
    """Registers a case's instrument, and opens a new record for it."""
    record, serial = case(name), next(serials)
    page.goto("/instruments/new/")
    page.get_by_role("link", name=TYPES[name.split("-")[0]]).click()
    page.select_option("[name=customer]", label="演示建材与管业检测中心")
    page.fill("[name=serial]", serial)
    for key, value in (
        record["instrument"] or {"sizes_mm": " ".join(p["nominal_mm"] for p in record["points"])}
    ).items():
        if key in ("kind", "jaws"):
            page.select_option(f"[name={key}]", value)
        elif isinstance(value, str):
            page.fill(f"[name={key}]", value)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="New record").click()
    page.check(f'[value="{record["procedure"]}:{record.get("verification", "")}"]')
    page.get_by_role("button", name="Start the record").click()
    wait_for_entry_page(page)
    return record, serial


def tick_standards(page):
    for label in page.locator(".standards label").all():
        if not label.locator(".state").count():
            label.locator("input").check()


def sign(page, button="Check and approve"):
    page.fill("[name=password]", PASSWORD)
    page.get_by_role("button", name=button).click()


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return started.value.path().read_bytes()


@pytest.mark.parametrize(
    "name",
    [
        "brick-calibration",
        "brick-verification-pass",
        "brick-verification-fail",
        "flush-vernier-0.05",
        "flush-digital",
        "snap-0.005",
        "thickness-set",
    ],
)
def test_from_entry_to_the_customers_download(open_as, name):
    bench = open_as("technician")
    record, serial = start(bench, name)
    expected = case(name, kind="result")["points"]
    if name == "thickness-set":
        # The demo's sets get new certificates, with the case's own certified lengths.
        manager = open_as("manager")
        for standard in (1, 2):
            manager.goto(f"/standards/{standard}/")
            manager.get_by_role("link", name="Correct").first.click()
            listed = dict(
                line.split("\t") for line in manager.input_value("[name=table]").splitlines()
            )
            listed |= {
                size: deviation
                for size, deviation in (("0.5", "0"), ("10", "0.2"), ("200", "1.1"))
                if size in listed
            }
            classes = {key: manager.input_value(f"[name={key}]") for key in ("grade", "order")}
            manager.goto(f"/standards/{standard}/certificates/new/")
            for key, value in classes.items():
                manager.select_option(f"[name={key}]", value)
            manager.fill("[name=number]", f"NEW-{standard}")
            manager.fill("[name=calibrated_on]", cell(bench, "date").input_value())
            manager.fill("[name=valid_until]", "2099-01-01")
            manager.fill("[name=table]", "\n".join(map(" ".join, listed.items())))
            manager.get_by_role("button", name="Save").click()
            # It is asked if an earlier test has issued a certificate with one of these blocks today.
            recall = manager.get_by_label("put these certificates on a recall")
            said = manager.get_by_role("status").filter(has_text="Saved.")
            expect(recall.or_(said)).to_be_visible()
            if recall.count():
                recall.check()
                manager.get_by_role("button", name="Save").click()
            expect(said).to_be_visible()
    tick_standards(bench)
    cell(bench, "blocks").select_option(record["blocks"])
    cell(bench, "readings.appearance").select_option("pass")
    typed = flatten({key: record[key] for key in ("environment", "readings", "points")})
    for path, value in typed.items():
        if re.search("series|nominal|history|appearance", path):
            continue
        if not cell(bench, path).count():
            bench.click(f'[value="more:{path.rpartition(".")[0]}"]')
        cell(bench, path).fill(value)
    for index, point in enumerate(expected):
        expect(bench.locator(f'[id="points.{index}:error"]')).to_have_text(point["error"])
        expect(bench.locator(f'[id="points.{index}:U"]')).to_have_text(point["U"])
    bench.locator('[id="points.0:U"] a').click()
    expect(bench.locator("dialog")).to_contain_text("Monte Carlo")
    shown = re.search(r"uc = ([\d.]+)", bench.locator("dialog").text_content())
    assert float(shown[1]) == pytest.approx(expected[0]["uc_um"], abs=0.001)
    bench.keyboard.press("Escape")
    if name in ("flush-vernier-0.05", "flush-digital"):
        # These cases have one roughness for two faces.
        expect(bench.locator("main")).to_contain_text("no reading was recorded for Probe")
        bench.fill("[name=deviation_reason]", "测针无法与样块比较")
    bench.get_by_role("button", name="Submit for review").click()
    expect(bench.get_by_role("status").first).to_contain_text("is submitted for review")

    desk = open_as("supervisor")
    desk.get_by_role("row", name=f"{serial} ").get_by_role("link").click()
    sign(desk)
    expect(desk.get_by_role("link", name="Download the PDF")).to_be_visible()

    portal = open_as("customer", "zh-CN")
    row = portal.get_by_role("row", name=f"{serial} ")
    document = download(portal, row.get_by_role("link", name="PDF"))
    assert_paged(document, row.get_by_role("link").first.inner_text())
    if "verification" not in name:
        assert_rows(document, expected)
        return
    text = " ".join(pages_of(document))
    for given, point in zip(record["points"], expected, strict=True):
        row = (
            as_printed(f"{point['nominal_mm']} {given['readings_mm'][0]}"),
            as_printed(point["error"]),
        )
        # A reading gains zeros up to the places of the division.
        assert re.search(r"{}\.?0* {}".format(*map(re.escape, row)), text)
    assert "主标尺U=0.17mm(k=2)；副标尺U=0.06mm(k=2)" in words_of(document)
    assert ("检定结果通知书" in text) == name.endswith("fail")


def test_a_whole_record_by_keyboard_alone(open_as):
    page = open_as("technician")
    start(page, "snap-0.005")
    keys = page.keyboard
    expect(cell(page, "environment.temperature_c")).to_be_focused()
    keys.type("20。6\n48\n150\n\n")
    for _ in page.locator("[name=standards]").all():
        keys.press("Space")
        keys.press("Enter")
    # What the dial shows from zero, then the items, as a gauge that acts as a keyboard sends them.
    keys.type(" \nI\n0.1\n1.2\n1.8\n5.5\n\n2\n2\n2\n2\n2.005\n+001.250\n+002.505")
    expect(page.locator('[id="points.1:error"]')).to_have_text("0.0050")
    expect(cell(page, "points.1.readings_mm.0")).to_be_focused()
    # One press too many must not submit.
    keys.type("\n3.745\n5.01\n5.01\n")
    saved(page)
    expect(page.locator('[id="points.3:error"]')).to_have_text("0.0100")
    keys.press("Control+Enter")
    expect(page.locator("h1")).to_contain_text("Submitted")
    expect(page.locator("main")).to_contain_text("15.01")


def paste(page, name, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cell(page, name).focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+V")


def test_a_block_of_cells_pastes_and_one_that_does_not_fit_is_refused(open_as):
    page = open_as("technician")
    start(page, "flush-digital")
    paste(page, "points.0.readings_mm.0", "-50.02\t-50.02\t-50.02\r\n-21.80\t-21.80\t-21.81\r\n")
    paste(page, "readings.repeatability_mm.0", "1\n1\n1\n1.01\n1")
    paste(page, "environment.temperature_c", "20.1\t55\t120")
    expect(page.locator('[id="points.0:error"]')).to_have_text("-0.02")
    values = [
        cell(page, name).input_value()
        for name in (
            "points.1.readings_mm.2",
            "readings.repeatability_mm.3",
            "environment.soak_min",
        )
    ]
    assert values == ["-21.81", "1.01", "120"]
    paste(page, "points.3.readings_mm.0", "1\t2\t3\n4\t5\t6")
    expect(page.locator("#paste-refused")).to_be_visible()
    assert cell(page, "points.3.readings_mm.0").input_value() == ""


def test_an_expired_sign_in_loses_nothing(open_as):
    page = open_as("technician")
    start(page, "snap-0.01")
    page.context.clear_cookies(name="sessionid")
    cell(page, "points.0.readings_mm.0").fill("162.51")
    expect(page.locator('[data-when="signed-out"]')).to_be_visible()
    sign_in(page.context.new_page(), "technician")
    saved(page)
    page.reload()
    expect(cell(page, "points.0.readings_mm.0")).to_have_value("162.51")


def test_a_dropped_connection_a_closed_tab_and_a_restart_lose_nothing(open_as, demo):
    page = open_as("technician")
    start(page, "snap-0.01")
    page.get_by_role("button", name="Add a point").click()
    cell(page, "points.4.nominal_mm").fill("166")
    saved(page)
    demo.kill("web")
    cell(page, "points.4.readings_mm.0").fill("166.02")
    expect(page.locator('[data-when="offline"]')).to_be_visible()
    context, url = page.context, page.url
    page.close()
    demo.start("web")
    page = context.new_page()
    page.goto(url)
    expect(page.locator('[id="points.4:error"]')).to_have_text("0.020")
    saved(page)
    assert page.request.get(url.replace("entry/", "record.json")).json()["points"][4][
        "readings_mm"
    ] == ["166.02"]


def test_a_stale_tab_shows_the_difference_and_keeps_its_input(open_as):
    first = open_as("technician")
    start(first, "snap-0.01")
    second = first.context.new_page()
    second.goto(first.url)
    second.on("dialog", lambda dialog: dialog.accept())
    name, stored = "points.0.readings_mm.0", first.url.replace("entry/", "record.json")
    cell(first, name).fill("162.51")
    expect(first.locator('[id="points.0:error"]')).to_have_text("0.010")
    saved(first)
    cell(second, name).fill("162.52")
    expect(second.locator("#conflict")).to_contain_text(re.compile(r"162\.51\s*162\.52"))
    cell(first, "environment.soak_min").fill("130")
    first.keyboard.press("Enter")
    saved(first)
    second.reload()
    expect(cell(second, name)).to_have_value("162.52")
    expect(second.locator("#conflict")).to_contain_text("130")
    assert first.request.get(stored).json()["points"][0]["readings_mm"] == ["162.51"]
    second.get_by_role("button", name="Save this tab over it").click()
    saved(second)
    assert first.request.get(stored).json()["points"][0]["readings_mm"] == ["162.52"]


def test_a_slip_is_asked_about_and_the_drift_series_has_a_timer(open_as):
    page = open_as("technician")
    page.clock.install()
    start(page, "flush-digital")
    for n in range(3):
        cell(page, f"points.0.readings_mm.{n}").fill("-50" if n else "50")
    expect(page.locator('[id="points.0:notes"]')).to_contain_text("Is the sign of 50 right?")
    page.get_by_role("button", name="Start the timer").click()
    page.keyboard.type("20.00\n")
    expect(page.locator("output")).to_contain_text("Next reading in 14:")
    page.clock.fast_forward("15:00")
    expect(page.locator("output")).to_have_text("Take the 15 min reading now")


def test_a_recall_from_faulty_standard_to_replacement_certificate(open_as):
    desk, bench = open_as("supervisor"), open_as("technician")
    desk.goto("/standards/?q=DEMO-S03")
    desk.get_by_role("link", name="量块附件").click()
    desk.get_by_role("link", name="Found faulty").click()
    desk.fill("[name=reason]", "a jaw is bent")
    desk.get_by_role("button", name="Start the recall").click()
    recall, row = desk.url, desk.get_by_role("row", name=re.compile(r"JZ\S+ 带表内卡规"))
    original = re.search(r"JZ\S+", row.inner_text())[0]
    expect(desk.get_by_role("row", name="Held")).to_have_count(1)
    row.get_by_role("link", name="Replace").click()
    desk.fill("[name=reason]", "附件失准，重新测量")
    desk.get_by_role("button", name="Start the replacement").click()
    replacement = desk.url

    bench.goto(f"{replacement}entry/")
    expect(bench.locator("#readiness")).to_contain_text("Held by a recall")
    desk.goto("/standards/new/?type=block-accessories")
    desk.fill("[name=serial]", "SPARE-1")
    desk.get_by_role("button", name="Save").click()
    for name, value in {
        "issuer": "示例院",
        "number": "S-1",
        "calibrated_on": "2020-01-01",
        "valid_until": "2099-01-01",
        "uncertainty": "MPE ±1 μm",
    }.items():
        desk.fill(f"[name={name}]", value)
    desk.get_by_role("button", name="Save").click()
    bench.reload()
    bench.get_by_label("DEMO-S03").uncheck()
    bench.get_by_label("SPARE-1").check()
    cell(bench, "points.3.readings_mm.0").fill("35.03")
    saved(bench)
    # The readings from before its adjustment can't be taken again.
    expect(bench.locator("#readiness")).to_contain_text("Before adjustment: Held by a recall")
    desk.goto(recall)
    desk.get_by_label(f"R{int(replacement.split('/')[-2]):06}").check()
    desk.fill("[name=reason]", "bent only after those readings")
    desk.get_by_role("button", name="No effect").click()
    expect(desk.get_by_role("row", name="bent only after")).to_have_count(1)
    bench.get_by_role("button", name="Submit for review").click()
    expect(bench.locator("h1")).to_contain_text("Submitted")

    desk.goto("/review/")
    desk.get_by_role("row", name=f"This replaces {original}").get_by_role("checkbox").check()
    sign(desk)
    expect(desk.get_by_role("status")).to_have_text("1 of 1 finished, 0 refused.")
    words = words_of(download(desk, desk.get_by_role("link", name=re.compile("^JZ"))))
    assert f"替代{original}" in words and "SPARE-1" in words and "35.030.0300" in words
    desk.goto(recall)
    expect(desk.get_by_role("row", name=original)).to_contain_text("Replaced")
    expect(open_as("customer").get_by_role("row", name=original)).to_contain_text("Replaced")


MAIN_PAGES = {
    "": "/sign-in/ /verify/",
    "technician": "/ /records/ /records/25/entry/ /orders/2/ /orders/new/?customer=1 /instruments/1/ /instruments/new/?type=flush-gauge /search/?q=demo",
    "supervisor": "/records/20/ /records/8/ /records/4/trace/ /records/20/history/ /review/ /recalls/1/ /standards/2/",
    "manager": "/overview/ /laboratory/ /procedures/thickness-block/figures/ /audit/",
    "customer": "/portal/ /portal/instruments/1/ /portal/orders/",
}


@pytest.mark.parametrize("username", MAIN_PAGES)
def test_no_serious_accessibility_finding_and_nothing_overflows_a_tablet(open_as, username):
    page = open_as(username, "zh-CN")
    for path in MAIN_PAGES[username].split():
        page.set_viewport_size({"width": 1366, "height": 900})
        assert page.goto(path).ok, path
        violations = Axe().run(page).response["violations"]
        assert [
            (path, v["id"], v["nodes"][0]["html"])
            for v in violations
            if v["impact"] in ("serious", "critical")
        ] == []
        page.set_viewport_size({"width": 820, "height": 1100})
        assert page.evaluate("document.documentElement.scrollWidth") <= 820, path


def test_the_api_reference_is_served_offline(open_as, demo):
    page, fetched = open_as("technician"), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/api/v1/docs")
    expect(page.get_by_text("Submit Record")).to_be_visible()
    assert all(url.startswith((demo.url, "data:")) for url in fetched)


def test_the_demo_has_every_state_and_every_kind_of_document(demo):
    assert all(
        name in demo.printed
        for name in ("technician", "supervisor", "manager", "customer", PASSWORD)
    )
    made = "SELECT DISTINCT {} FROM calibration_record r LEFT JOIN certificates_certificate c ON c.record_id = r.id WHERE r.id <= 25 AND {}"
    assert len(demo.query(made.format("state", "1 = 1"))) == 9
    assert len(demo.query(made.format("r.procedure, kind", "kind IS NOT NULL"))) == 6
    assert "are whole" in demo.run("verify_audit").stdout


@pytest.mark.parametrize(("chinese", "fetched"), [("", ["loaded"]), ("一", ["unloaded"])])
def test_only_a_browser_with_no_chinese_font_fetches_ours(launch, demo, tmp_path, chinese, fetched):
    (tmp_path / "only.otf").write_bytes(fonts.cut(fonts.SANS, set(string.printable + chinese)))
    rules = tmp_path / "fonts.conf"
    rules.write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    with launch(env=os.environ | {"FONTCONFIG_FILE": str(rules)}) as browser:
        page = browser.new_page(locale="zh-CN")
        page.goto(f"{demo.url}/sign-in/", wait_until="networkidle")
        statuses = "document.fonts.ready.then(all => [...all].map(font => font.status))"
        assert page.evaluate(statuses) == fetched
        devtools = page.context.new_cdp_session(page)
        devtools.send("DOM.enable"), devtools.send("CSS.enable")
        root = devtools.send("DOM.getDocument")["root"]["nodeId"]
        label = devtools.send("DOM.querySelector", {"nodeId": root, "selector": "label"})
        drawn_with = devtools.send("CSS.getPlatformFontsForNode", label)["fonts"]
        assert {font["isCustomFont"] for font in drawn_with} == {not chinese}


def test_readings_that_lose_their_cells_are_dropped_only_by_a_tick(open_as):
    bench = open_as("technician")
    start(bench, "flush-vernier-0.05")
    cell(bench, "readings.mark_widths_mm.main.0").fill("0.12")
    bench.keyboard.press("Enter")
    saved(bench)
    office = open_as("technician")
    office.goto(bench.locator(".lead-text a").first.get_attribute("href") + "edit/")
    office.select_option("[name=kind]", "digital")
    office.fill("[name=division_mm]", "0.01")
    office.get_by_role("button", name="Save").click()
    expect(office.locator("[name=kind]")).to_have_count(0)

    cell(bench, "points.0.readings_mm.0").fill("-10.01")
    expect(bench.locator("#readiness")).to_contain_text("corrected after this page was opened")
    bench.on("dialog", lambda dialog: dialog.accept())
    bench.reload()
    expect(cell(bench, "points.0.readings_mm.0")).to_have_value("-10.01")
    expect(bench.locator("#leftovers")).to_contain_text("0.12")
    expect(bench.locator('#status [data-when="invalid"]')).to_be_visible()
    bench.get_by_label("Drop these readings").check()
    saved(bench)
    expect(bench.locator("#leftovers")).to_be_empty()
