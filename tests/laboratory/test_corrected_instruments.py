"""Correcting an instrument never alters or drops a reading, in a draft or in a replacement."""

from collections import Counter

import pytest

from calibration.checked import history
from calibration.services import adjustment
from calibration.services.transitions import current
from instruments import services as registers
from metrology import RecordError, evaluate
from metrology.stages import Stage
from tests.forms.browser import Browser
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_standards import approve
from tests.support import measured, nothing_changes, refused, retyped

pytestmark = pytest.mark.usefixtures("blank_pdfs")

NARROWED = "ZK-500", {"upper_limit_mm": "250"}
OTHER_KIND = "MC-10", {"kind": "digital", "division_mm": "0.01"}
LOST_SERIES = "MC-50", {"kind": "vernier", "division_mm": "0.05"}
MOVED_ORIGIN = "NK-35", {"lower_limit_mm": "20", "upper_limit_mm": "40"}


def correct(shop, record, changes):
    instrument = current(record).instrument
    values = {"properties": instrument.properties | changes, "recall": True}
    registers.instrument_save(actor=shop.people["manager"], instrument=instrument, values=values)


@pytest.fixture(params=["draft", "replacement"])
def after_correction(request, shop):
    """Returns a function that corrects a record's instrument, and gives the draft to work on."""

    def prepare(record, changes):
        if request.param == "draft":
            correct(shop, record, changes)
            return current(record)
        original = shop.issue(record)
        correct(shop, record, changes)
        return current(replace(shop, original, by="technician"))

    return prepare


def entry_page(record, query=""):
    return Browser("technician").open(f"/records/{record.pk}/entry/{query}")


def typed_cells(page):
    cells = page.html.xpath("//input[contains(@name, 'points.') or contains(@name, 'readings.')]")
    return {cell.name: cell.value for cell in cells if cell.value}


@pytest.mark.parametrize(("model", "changes"), [NARROWED, OTHER_KIND, LOST_SERIES, MOVED_ORIGIN])
def test_every_reading_is_kept_and_undoing_the_correction_brings_all_back(
    shop, after_correction, model, changes
):
    record = retyped(shop, measured(shop, model), from_origin=model == "NK-35")
    properties, cells = record.instrument.properties, typed_cells(entry_page(record))
    draft = after_correction(record, changes)
    assert (draft.typed, draft.data, draft.result) == (record.typed, record.data, record.result)
    with refused():
        shop.submit(draft)
    page = entry_page(draft)
    with nothing_changes():
        page.press("Save", remarks="typed without reading the page")
    correct(shop, draft, properties)
    assert typed_cells(entry_page(draft)) == cells
    assert shop.submit(current(draft)).result == record.result


def test_the_records_page_says_that_it_shows_the_old_details(shop, after_correction):
    record, browser = measured(shop), Browser("supervisor")
    assert "show the old ones" not in browser.open(record.get_absolute_url()).text
    draft = after_correction(record, NARROWED[1])
    assert "show the old ones" in browser.open(draft.get_absolute_url()).text


def test_a_signer_is_told_of_a_point_out_of_range_but_not_of_its_stack(shop):
    record = shop.submit(measured(shop))
    correct(shop, record, NARROWED[1])
    said = Browser("supervisor").open(record.get_absolute_url()).text
    assert "out of range: 50～250 mm" in said and "add up" not in said
    with refused("out of range"):
        approve(shop, current(record))


def test_a_point_outside_the_narrowed_range_stays_on_the_sheet(shop, after_correction):
    record = measured(shop)
    cells = typed_cells(entry_page(record))
    page = entry_page(after_correction(record, NARROWED[1]))
    # The narrower range prescribes further points, which are added.
    assert Counter(typed_cells(page).values()) >= Counter(cells.values())
    marked = page.html.xpath("//input[@data-mark='invalid'][@data-column='nominal_mm']/@value")
    assert marked == ["291.5", "375", "490"]


def test_readings_without_a_cell_are_named_and_dropped_only_by_a_tick(shop, after_correction):
    record = measured(shop, "MC-10")
    draft = after_correction(record, OTHER_KIND[1])
    page = entry_page(draft)
    rows = [row.text_content() for row in page.html.xpath("//*[@id='leftovers']//tr")]
    width = record.typed["readings"]["mark_widths_mm"]["main"][0]
    assert any("width" in row and row.endswith(width) for row in rows)
    assert "Vernier → Digital" in page.text and "_mm" not in page.text
    with refused("no longer apply"):
        adjustment.record_mark_adjusted(actor=draft.technician, record=draft, adjustment="x")

    page.press("Save", leftovers=True)
    saved = current(draft)
    assert "mark_widths_mm" not in saved.typed["readings"]
    assert saved.typed["points"][:4] == record.typed["points"]
    changes = history.of_record(saved)[-1].changes
    assert {f"{c.label}{c.before}" for c in changes if not c.after} >= set(rows)


def test_a_tick_covers_only_the_readings_that_were_listed(shop, visit):
    record = measured(shop, "MC-50")
    correct(shop, record, LOST_SERIES[1])
    fields = dict(entry_page(record).html.get_element_by_id("entry").form_values())
    client = visit("technician")
    with nothing_changes():
        client.post(
            f"/records/{record.pk}/entry/", fields | {"action": "save", "leftovers": "other"}
        )


def test_dial_figures_stay_as_typed_in_both_stages(shop, after_correction):
    record = retyped(shop, measured(shop, "NK-35"), from_origin=True)
    record = adjustment.record_mark_adjusted(actor=record.technician, record=record, adjustment="x")
    record = retyped(shop, shop.measure(record), {"readings.zero_stack_mm": []}, from_origin=True)
    record = retyped(shop, record, {"before_adjustment.readings.zero_stack_mm": []})

    def figures(draft):
        cells = typed_cells(entry_page(draft)) | typed_cells(entry_page(draft, "?stage=before"))
        return {name: value for name, value in cells.items() if ".readings_mm." in name}

    typed = figures(record)
    draft = after_correction(record, MOVED_ORIGIN[1])
    assert figures(draft) == typed
    entry_page(draft).press("Save")
    assert current(draft).data["instrument"]["lower_limit_mm"] == "20"
    assert figures(draft) == typed


def test_a_page_opened_before_the_correction_saves_nothing(shop):
    record = shop.start(shop.instrument("MC-10"))
    page = entry_page(record)
    correct(shop, record, OTHER_KIND[1])
    with nothing_changes():
        page = page.press("Save", {"readings.mark_widths_mm.main.0": "0.10", "remarks": "kept"})
    assert "corrected after this page was opened" in page.text
    page.press("Save")
    assert current(record).remarks == "kept"


@pytest.mark.parametrize(("model", "changes"), [OTHER_KIND, LOST_SERIES])
def test_a_page_opened_before_the_undoing_gets_the_readings_back(shop, model, changes):
    record = measured(shop, model)
    properties = record.instrument.properties
    correct(shop, record, changes)
    page = entry_page(record)
    correct(shop, record, properties)
    page.press("Save", remarks="kept").press("Save")
    saved = current(record)
    assert (saved.remarks, saved.typed) == ("kept", record.typed)


TABS = {
    "Before adjustment": ("?stage=before", "before_adjustment."),
    "After adjustment": ("", ""),
}


def adjusted(shop, model):
    record = measured(shop, model)
    record = adjustment.record_mark_adjusted(actor=record.technician, record=record, adjustment="x")
    return shop.measure(record)


def stage_of(document, prefix):
    part = document["before_adjustment"] if prefix else document
    return part["readings"], part["points"]


def notes(page):
    return [
        note.text_content() for note in page.html.xpath("//p[@class='note error'][not(@hidden)]")
    ]


def assert_pages_open(browser, draft):
    for tail in ("", "history/", "record.json", "raw-record.pdf", "uncertainty.pdf"):
        assert browser.open(f"/records/{draft.pk}/{tail}").status == 200


def mend_snap_gauge(draft, tab):
    query, prefix = TABS[tab]
    page = entry_page(draft, query)
    added = page.html.xpath("//input[@data-column='nominal_mm'][@value='40']/@name")
    readings = {name.replace("nominal_mm", "readings_mm.0"): "40.00" for name in added}
    return page.press("Save", {f"{prefix}readings.zero_stack_mm": "20"} | readings)


@pytest.mark.parametrize(("first", "second"), [list(TABS), list(TABS)[::-1]])
def test_two_wrong_tabs_are_mended_one_at_a_time(shop, after_correction, first, second):
    record = adjusted(shop, "NK-35")
    draft = after_correction(record, MOVED_ORIGIN[1])
    page = mend_snap_gauge(draft, first)
    assert page.html.get_element_by_id("entry").get("data-status") == "saved"
    assert f"The tab “{second}” still has a wrong value" in page.text
    assert f"{second} · Zeroing block · Blocks used: These blocks add up to 15 mm" in page.text

    saved, prefix = current(draft), TABS[second][1]
    assert stage_of(saved.typed, TABS[first][1])[0]["zero_stack_mm"] == ["20"]
    readings, points = stage_of(record.typed, prefix)
    assert stage_of(saved.typed, prefix)[0] == readings
    assert stage_of(saved.typed, prefix)[1][: len(points)] == points
    assert sum("Zeroing" in str(c.label) for c in history.of_record(saved)[-1].changes) == 1
    with nothing_changes():
        page.press("Submit for review")
    assert_pages_open(page.browser, draft)

    page = mend_snap_gauge(draft, second)
    assert "still has a wrong value" not in page.text
    page.press("Submit for review")
    assert current(draft).state == "submitted"


def test_points_out_of_range_in_the_other_tab_survive_a_save(shop, after_correction):
    record = adjusted(shop, "ZK-500")
    properties, found = record.instrument.properties, record.typed["before_adjustment"]
    draft = after_correction(record, NARROWED[1])
    page = entry_page(draft)
    for _point in ("291.5", "375", "490"):
        page = page.press("remove:points.2")
    page.press("Save")
    saved = current(draft)
    assert saved.data["instrument"]["upper_limit_mm"] == "250"
    assert saved.typed["before_adjustment"] == found
    assert not any("Before" in str(c.label) for c in history.of_record(saved)[-1].changes)
    assert_pages_open(page.browser, draft)
    page = entry_page(draft, "?stage=before")
    with nothing_changes():
        page.press("Save", remarks="this tab is still wrong")
    correct(shop, draft, properties)
    assert not notes(entry_page(draft, "?stage=before"))


def test_a_save_may_not_cause_an_error_in_the_other_stage(shop):
    record = adjusted(shop, "NK-35")
    wrong = {"before_adjustment.readings.zero_stack_mm": ["10"]}
    with refused("add up to 10 mm"):
        retyped(shop, record, wrong, untouched=Stage.AS_FOUND)


def test_a_point_out_of_range_gets_one_message_that_names_it(shop, after_correction):
    draft = after_correction(measured(shop), NARROWED[1])
    opened = entry_page(draft)
    with nothing_changes():
        pressed = opened.press("Save")
    for page in (opened, pressed):
        assert [note.split(" · ", 1)[1] for note in notes(page) if " · " in note] == [
            f"{point} mm · Nominal: This is out of range: 50～250 mm."
            for point in ("291.5", "375", "490")
        ]
        assert "add up" not in page.text
    with pytest.raises(RecordError) as refusal:
        evaluate(draft.data | {"instrument": draft.instrument.properties | NARROWED[1]})
    assert refusal.value.errors[0]["field"] == "points.2.nominal_mm"


def test_a_question_about_a_dial_figure_names_what_the_cell_holds(shop):
    record = retyped(shop, measured(shop, "NK-35"), from_origin=True)
    page = entry_page(record).press("Save", {"points.0.readings_mm.0": "12.00"})
    assert page.text.count("12.00 on the dial means 27.00 mm. 27.00 is far from") == 2


def test_a_replacement_says_why_it_has_the_originals_signature(shop):
    draft = replace(shop, shop.issue(measured(shop)), by="technician")
    browser, words = Browser("technician"), "No reading has changed"
    assert words in browser.open(draft.get_absolute_url()).text
    assert words not in browser.open(draft.replaces.get_absolute_url()).text
    entry_page(draft).press("Save", {"points.0.readings_mm.0": "100.2"})
    assert words not in browser.open(draft.get_absolute_url()).text
