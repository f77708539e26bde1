"""In Chromium: each example, which is only a file, from its import to the customer's PDF."""

import datetime
import re

import pytest
from playwright.sync_api import expect

from tests.benches import BENCHES
from tests.printing.pages import as_printed
from tests.processes.test_browser import cell, download, saved, sign, wait_for_entry_page
from tests.support import pages_of

CUSTOMER = "演示建材与管业检测中心"


def fill(page, values):
    for name, text in values.items():
        field = page.locator(f'main [name="{name}"]')
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)


def save(page, values):
    fill(page, values)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status").first).to_contain_text("Saved")


def publish(author, manager, demo, bench):
    demo.run("procedure", "import", bench.file)
    author.goto("/procedures/")
    author.get_by_role("row").filter(has_text=bench.id).get_by_role("link").first.click()
    author.get_by_role("button", name="Put it forward").click()
    expect(author.get_by_text("It has been put forward")).to_be_visible()
    manager.goto(author.url)
    sign(manager, "Publish")
    manager.goto(f"/procedures/{bench.id}/")
    save(manager, {"code": "EXAMPLE-1"})


def register_standards(manager, bench):
    today = datetime.date.today()
    days = {
        "calibrated_on": today - datetime.timedelta(30),
        "valid_until": today + datetime.timedelta(300),
    }
    for kind, (standard, certificate) in bench.standards.items():
        manager.goto(f"/standards/new/?type={kind}")
        fill(manager, {"serial": kind, **standard})
        manager.get_by_role("button", name="Save").click()
        stated = {name: str(day) for name, day in days.items()} | certificate
        save(manager, {"issuer": "演示市计量测试所", "number": f"DEMO-{kind}", **stated})


def take_up(manager, procedure, verification):
    """The demo's people need an authorisation, and its verifications a measurement standard."""

    def save():
        with manager.expect_navigation():
            manager.locator("main form .btn-primary").click()

    manager.goto("/authorisations/grant/")
    for box in manager.locator("[name=people], [name=activities]").all():
        box.check()
    manager.get_by_role("checkbox", name=procedure).last.check()
    fill(manager, {"basis": "培训记录"})
    save()
    if verification:
        manager.goto("/measurement-standards/new/")
        fill(manager, {"name": "压力表检定装置", "range": "(0～2.5) MPa", "accuracy": "0.4 级"})
        manager.get_by_role("checkbox", name=procedure).last.check()
        manager.locator("[name=equipment]").evaluate_all(
            "all => all.forEach(b => b.checked = true)"
        )
        save()
        days = {"valid_from": "2020-01-01", "valid_until": "2099-01-01"}
        fill(manager, {"number": "考核-1", "issuer": "演示市监局", **days})
        save()


def take_in_and_start(page, bench):
    page.goto(f"/instruments/new/?type={bench.id}")
    page.select_option("[name=customer]", label=CUSTOMER)
    save(page, {"serial": bench.name, **bench.properties})
    page.goto("/orders/new/")
    page.select_option("[name=customer]", label=CUSTOMER)
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("row").filter(has_text=bench.name).get_by_role("checkbox").check()
    page.get_by_role("button", name="Take in").click()
    page.get_by_role("button", name="Start the record").click()
    wait_for_entry_page(page)


def measure(page, bench):
    # The demo has a pressure standard of its own, whose number begins with DEMO.
    for standard in page.locator(".standards label").filter(has_not_text="DEMO-S").all():
        standard.locator("input").check()
    fill(page, bench.cells)
    if "points.4.falling" in bench.cells:
        cell(page, "points.3.rising").focus()
        for following in ("points.4.rising", "points.4.falling", "points.3.falling"):
            page.keyboard.press("Enter")
            expect(cell(page, following)).to_be_focused()
    name, typed = list(bench.cells.items())[-1]
    cell(page, name).fill(typed + "00000000")
    assert cell(page, name).evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    cell(page, name).fill(typed)
    for path, pieces in bench.pieces.items():
        expect(cell(page, path)).to_have_attribute("placeholder", pieces)
    if bench.pieces:
        page.get_by_role("button", name="I used the suggested pieces").click()
    expect(page.locator("#readiness")).to_contain_text("Complete.")
    saved(page)


@pytest.mark.parametrize("bench", BENCHES, ids=lambda bench: bench.name)
def test_from_a_file_to_the_customers_pdf(open_as, demo, bench, tmp_path):
    manager, page = open_as("manager"), open_as("technician")
    publish(page, manager, demo, bench)
    register_standards(manager, bench)
    take_up(
        manager, re.compile(bench.name.split("-")[0] + r".*\(example\)", re.I), bench.verification
    )
    take_in_and_start(page, bench)
    measure(page, bench)
    page.locator('[id="points.1:U"] a').click()
    expect(page.locator("dialog")).to_contain_text("Sensitivity")
    expect(page.locator("dialog")).to_contain_text("trials give u")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_role("status").first).to_contain_text("is submitted for review")

    desk = open_as("supervisor")
    desk.get_by_role("row", name=f"{bench.name} ").get_by_role("link").click()
    sign(desk)
    expect(desk.get_by_role("link", name="Download the PDF")).to_be_visible()

    portal = open_as("customer", "zh-CN")
    row = portal.get_by_role("row", name=f"{bench.name} ")
    text = " ".join(pages_of(download(portal, row.get_by_role("link", name="PDF"))))
    figures = " ".join(figure for figures in bench.rows() for figure in figures)
    assert as_printed(figures) in text
    assert ("检定证书" if bench.verification else "校准证书") in text.replace(" ", "")
