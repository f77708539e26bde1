"""What a correction must not change by itself, and how mistakes are taken back."""

from calibration import documents
from calibration.models import Record
from calibration.services import corrections, entry, recalls
from harness.seed import form_of
from instruments import services as registers
from tests.laboratory.test_standards import ago, approve, correct
from tests.support import issued, measured, refused, retyped, text_of, words_of


def replace(shop, record, by="technician2"):
    return corrections.replacement_start(
        actor=shop.people["supervisor"],
        record=record,
        technician=shop.people[by],
        reason="地址更正",
    )


def test_a_clerical_replacement_keeps_who_measured_and_their_amendments(shop):
    original = shop.issue(
        retyped(
            shop,
            retyped(shop, measured(shop), {"points.0.readings_mm.0": "100.15"}),
            {"points.0.readings_mm.0": "100.25"},
        )
    )
    clerical = shop.issue(replace(shop, original))
    assert clerical.content["technician"] == original.content[
        "technician"
    ] and "100.15100.25" in words_of(documents.raw_record(clerical))
    remeasured = shop.issue(
        retyped(shop, replace(shop, clerical), {"points.0.readings_mm.0": "100.3"}, reason="again")
    )
    assert remeasured.content["technician"]["name"] == "演示校准员二 Technician 2"


def test_a_replacement_shows_all_that_differs_from_its_original(shop, people, visit):
    gauge = shop.instrument("MC-10", mpe_mm={"indication": "0.2"})
    original = shop.issue(shop.measure(shop.start(gauge), wear=0, rule="guarded"))
    registers.instrument_save(
        actor=people["manager"], instrument=gauge, values={"mpe_mm": {"indication": "0.02"}}
    )
    draft = replace(shop, Record.objects.get(pk=original.pk))
    for name, page in (("technician2", "entry/"), ("supervisor", "")):
        said = text_of(visit(name).get(draft.get_absolute_url() + page)).split(
            f"It differs from {original.number} in:"
        )[1]
        assert "0.2 → 0.02" in said and "Verdict Pass → Fail" in said


def test_a_failed_check_holds_what_was_measured_before_it(shop, people):
    record = shop.submit(measured(shop, "NK-35", days_ago=1))
    recalls.check_add(
        actor=people["technician"],
        standard=shop.cast.standards["force"],
        checked_on=ago(shop, 0),
        passed=False,
        notes="sticks",
    )
    with refused("Held by a recall"):
        approve(shop, record)


def test_the_trace_says_when_a_standards_certificate_was_corrected_later(shop, visit):
    page, client = f"/records/{issued(shop).pk}/trace/", visit("manager")
    assert "corrected since" not in text_of(client.get(page))
    correct(shop, "plate", valid_until=ago(shop, 1))
    assert text_of(client.get(page)).count("corrected since") == 1


def test_an_adjustment_marked_by_mistake_is_taken_back(shop, people):
    record = measured(shop)
    marked = entry.record_mark_adjusted(
        actor=people["technician"], record=record, adjustment="none"
    )
    restored = entry.record_unmark_adjusted(
        actor=people["technician"], record=marked, keep_before=True, reason="wrong button"
    )
    assert restored.data == record.data and shop.submit(restored).adjustment == ""


def test_a_number_saved_half_typed_is_no_amendment_but_stays_in_the_trail(shop, visit):
    record, client = shop.start(shop.instrument("ZK-500")), visit("technician")
    cell, page = "points.0.readings_mm.0", f"/records/{record.pk}/entry/"
    for typed, continued in (("100", ""), ("100.25", cell), ("100.35", "")):
        client.post(page, form_of(record) | {cell: typed, "continued": continued, "page": "one"})
    assert "100100.25100.350.35" in words_of(documents.raw_record(Record.objects.get()))
    assert "100 → 100.25" in text_of(client.get(f"/records/{record.pk}/history/"))


def test_dial_readings_stay_as_typed_when_the_range_is_corrected(shop, people, visit):
    record = retyped(
        shop, measured(shop, "NK-35"), {"points.0.readings_mm.0": "20.01"}, from_origin=True
    )
    properties = record.instrument.properties | {"lower_limit_mm": "20", "upper_limit_mm": "40"}
    registers.instrument_save(
        actor=people["technician"], instrument=record.instrument, values={"properties": properties}
    )
    page = visit("technician").get(f"/records/{record.pk}/entry/").content.decode()
    assert 'value="5.01"' in page and "data-hold" in page
