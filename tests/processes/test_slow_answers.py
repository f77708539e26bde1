"""The entry page, where people and gauges are quicker than the server."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from harness.installation import Installation
from tests.processes.test_browser import cell, saved, wait_for_entry_page
from tests.support import case

FIRST, SECOND = "points.0.readings_mm.0", "points.1.readings_mm.0"


@pytest.fixture(scope="module")
def demo(request, tmp_path_factory, postgresql, migrated):
    """Takes the place of the whole demo, since these tests need only an empty record each."""
    with Installation(tmp_path_factory.mktemp("bench"), postgresql, migrated) as made:
        tests = sum(item.path == request.path for item in request.session.items)
        gauge = case("snap-0.01")["instrument"]
        made.records = made.call("harness.seed.empty_records", tests, "WK-20", gauge)
        made.start("web")
        yield made


@pytest.fixture
def page(open_as, demo):
    page = open_as("technician", path=f"/records/{demo.records.pop()}/entry/")
    wait_for_entry_page(page)
    return page


@contextmanager
def answers_held(page):
    """Gives a function that waits until a request with this action is being held."""
    held = []
    page.route("**/entry/", lambda route: held.append(route))

    def asked(action):
        for _ in range(300):
            if any(f"action={action}" in route.request.post_data for route in held):
                return
            others, held[:] = list(held), []
            for route in others:
                route.continue_()
            page.wait_for_timeout(50)
        raise AssertionError(f"no {action} was sent")

    yield asked
    # Unrouting lets those that are held go on.
    page.unroute_all(behavior="default")


@contextmanager
def time_stopped(page):
    """So that a slow machine can't outlast one of the page's own time limits."""
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    yield
    page.clock.resume()


def stored(page):
    saved(page)
    return page.request.get(page.url.replace("entry/", "record.json")).json()


def test_a_save_does_not_move_a_button_from_under_the_mouse(page):
    submit = page.get_by_role("button", name="Submit for review")
    submit.hover()
    cell(page, "environment.temperature_c").focus()
    # No input event, so that only leaving the cell saves. The list of what is missing then shrinks.
    page.evaluate(
        """() => {
            const cell = document.activeElement;
            cell.value = "20.1";
            cell.onblur = () => cell.dispatchEvent(new Event("change", {bubbles: true}));
        }"""
    )
    submit.hover()
    with time_stopped(page):
        with page.expect_response(lambda answer: "action=save" in (answer.request.post_data or "")):
            page.mouse.down()
            page.clock.run_for(10)
        page.wait_for_timeout(100)
        page.mouse.up()
    expect(page.locator('[data-mark="missing"]').first).to_be_visible()


def test_the_page_is_at_rest_as_soon_as_a_cell_has_the_focus(page):
    shown = "cell => (cell.focus(), cell.getBoundingClientRect().bottom <= innerHeight)"
    assert cell(page, "remarks").evaluate(shown) and page.evaluate("scrollY") > 0


@contextmanager
def reloaded_without(page, script):
    page.route(f"**/{script}", lambda route: None)
    with page.expect_request(f"**/{script}"):
        page.reload(wait_until="commit")
    yield
    page.unroute_all(behavior="default")
    page.wait_for_load_state()


@pytest.mark.parametrize("script", ["entry.js", "bench.js"])
def test_what_is_typed_before_a_script_arrives_is_saved(page, script):
    page.reload()
    assert page.get_attribute("#entry", "data-status") == "saved"
    with reloaded_without(page, script):
        cell(page, FIRST).fill("162.51")
        assert not page.evaluate("'beforeLeaving' in window")
    expect(page.locator('[id="points.0:error"]')).to_have_text("0.010")
    assert stored(page)["points"][0]["readings_mm"] == ["162.51"]


def test_early_typing_that_a_kept_copy_replaces_is_said_to_be_dropped(page):
    page.on("dialog", lambda dialog: dialog.accept())
    cell(page, FIRST).fill("1.2.3")
    with reloaded_without(page, "entry.js"):
        cell(page, SECOND).fill("165.01")
    expect(cell(page, FIRST)).to_have_value("1.2.3")
    expect(page.locator("#keys-dropped")).to_be_visible()


@pytest.mark.parametrize("later", ["162.52", "162.50"])
def test_a_save_that_the_page_gave_up_on_does_not_overwrite_a_later_one(page, later):
    cell(page, FIRST).fill("162.50")
    page.keyboard.press("Enter")
    saved(page)
    page.route("**/entry/", lambda route: route.abort())
    with page.expect_request(lambda sent: "action=save" in (sent.post_data or "")) as given_up:
        cell(page, FIRST).fill("162.51")
    expect(page.locator('[data-when="offline"]')).to_be_visible()
    page.unroute_all(behavior="wait")
    cell(page, FIRST).fill(later)
    saved(page)
    assert page.request.fetch(given_up.value).json()["status"] == "conflict"
    assert stored(page)["points"][0]["readings_mm"] == [later]


def test_a_date_that_does_not_exist_is_not_saved_as_blank(page):
    received = cell(page, "received_on")
    received.press_sequentially("11312025")
    expect(page.locator('[data-when="invalid"]')).to_be_visible()
    expect(page.locator('[id="received_on:notes"]')).to_contain_text("does not exist")
    page.get_by_role("button", name="Add a point").click()
    expect(received).to_have_value("?")
    received.fill("2025-11-30")
    saved(page)


def test_enter_passes_over_a_question_about_what_has_been_retyped(page):
    first = cell(page, "points.0.readings_mm.0")
    nominal = cell(page, "points.0.nominal_mm").input_value()
    first.fill("2")
    expect(page.locator(".doubt")).to_have_count(1)
    first.select_text()
    page.keyboard.type(f"{nominal}\n")
    expect(page.locator(".doubt")).to_have_count(0)
    expect(cell(page, "points.1.readings_mm.0")).to_be_focused()


def test_text_from_an_input_method_is_saved_without_leaving_the_field(page):
    cell(page, "remarks").click()
    devtools = page.context.new_cdp_session(page)
    devtools.send("Input.imeSetComposition", {"text": "ce", "selectionStart": 2, "selectionEnd": 2})
    with page.expect_response(lambda answer: "action=save" in (answer.request.post_data or "")):
        devtools.send("Input.insertText", {"text": "测量面有划痕"})
    saved(page)
    page.reload()
    expect(cell(page, "remarks")).to_have_value("测量面有划痕")


@pytest.mark.parametrize("action", ["more:points.0.readings_mm", "submit"])
def test_the_rest_of_a_number_begun_while_the_page_was_busy_is_not_taken(page, action):
    before = stored(page)
    with time_stopped(page):
        with answers_held(page) as asked:
            page.click(f'[value="{action}"]')
            page.clock.run_for(10)
            asked(action.split(":")[0])
            page.keyboard.type("162")
        expect(page.locator("#entry[inert]")).to_have_count(0)
        page.keyboard.type(".51\n")
    expect(page.locator("#keys-dropped")).to_be_visible()
    assert stored(page) == before and page.evaluate("document.activeElement.value") == ""


def test_a_late_answer_does_not_tick_a_question_again(page):
    cell(page, FIRST).fill("2")
    page.keyboard.press("Tab")
    box = page.locator(".doubt input")
    expect(box).to_have_count(1), saved(page)
    with answers_held(page) as asked:
        box.check()
        asked("save")
        box.uncheck()
    saved(page)
    page.reload()
    expect(box).not_to_be_checked()


@pytest.mark.parametrize("padding", ["", " ", "   "])
def test_a_gauge_passes_over_a_question_and_shift_enter_comes_back_from_the_end(page, padding):
    cell(page, FIRST).fill("2")
    expect(page.locator(".doubt")).to_have_count(1), saved(page)
    page.keyboard.press("Enter")
    expect(page.locator(".doubt input")).to_be_focused()
    with time_stopped(page):
        page.keyboard.type(f"{padding}165.01\n167.51\n170.01\n")
    page.keyboard.press("Shift+Enter")
    page.keyboard.type("170.02\n")
    readings = [point["readings_mm"] for point in stored(page)["points"]]
    assert readings == [["2"], ["165.01"], ["167.51"], ["170.02"]]
    expect(page.locator(".doubt input")).not_to_be_checked()


def test_a_finished_reading_is_amended_and_a_half_typed_one_is_not(page):
    cell(page, SECOND).focus()
    page.keyboard.type("165.0")
    saved(page)
    page.keyboard.type("1\n")
    saved(page)
    cell(page, FIRST).focus()
    with answers_held(page) as asked:
        page.keyboard.type("162.51")
        asked("save")
        page.keyboard.press("Enter")
        page.keyboard.press("Shift+Enter")
        page.keyboard.type("162.57\n")
    saved(page)
    page.goto(page.url.replace("entry/", ""))
    expect(page.locator(".readings del")).to_have_text(["162.51"])
