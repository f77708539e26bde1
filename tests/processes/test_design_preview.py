"""The design's live preview in a browser, and the design after an upgrade or a restore."""

from playwright.sync_api import expect

from harness.installation import Installation
from harness.seed import drawn_picture
from harness.visitor import Visitor
from tests.processes.test_backups import FIXTURES
from tests.support import picture_sizes

WITH_A_STAMP = next(archive for archive in FIXTURES if "9bbc621" in archive.name)


def choose(page, name, colour):
    content = drawn_picture((408, 408), colour)
    page.set_input_files(
        f"[name={name}]", {"name": "a.png", "mimeType": "image/png", "buffer": content}
    )


def cover_shown(page):
    page.wait_for_selector("#pages[aria-busy=false] img")
    return page.locator("#pages img").first.get_attribute("src")


def test_the_preview_follows_each_change_and_saving_keeps_it(demo, open_as):
    page, logo = open_as("manager", path="/design/"), "SELECT logo FROM design_design"
    first, saved = cover_shown(page), demo.query(logo)
    page.get_by_label("Fax").fill("010-0003")
    with_fax = cover_shown(page)
    choose(page, "logo", "#ffe8e8")
    assert cover_shown(page) == with_fax != first
    expect(page.locator("#div_id_logo")).to_contain_text("too faint")
    expect(page.locator("#notes")).to_contain_text("too faint")

    choose(page, "logo", "green")
    with_logo = cover_shown(page)
    assert with_logo != with_fax and demo.query(logo) == saved
    expect(page.locator("#notes")).not_to_contain_text("too faint")

    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status").first).to_contain_text("Saved.")
    assert cover_shown(page) == with_logo and demo.query(logo) != saved

    page.get_by_label("Authorisation no.").fill("法计 0002")
    expect(page.get_by_label("Verification certificate", exact=True)).to_be_checked()


def test_after_an_upgrade_the_stamp_is_the_calibrations_alone(tmp_path, postgresql, migrated):
    with Installation(tmp_path, postgresql, migrated) as restored:
        restored.run("restore", WITH_A_STAMP)
        manager = Visitor(restored.start_all().url, "manager")
        assert b"notices print no stamp" in manager.get("/design/").body
        assert [
            picture_sizes(manager.get(f"/design/specimen.pdf?kind={kind}").body)
            for kind in ("calibration", "verification")
        ] == [{(300, 300)}, set()]


def test_a_backup_holds_the_design_and_its_pictures(demo, installation, tmp_path):
    demo.run("backup", tmp_path / "backup")
    installation.run("restore", tmp_path / "backup")
    whole = "SELECT * FROM design_design"
    assert installation.query(whole) == demo.query(whole) != []
    assert installation.call("gaugebook.backups.lost_files") == []
