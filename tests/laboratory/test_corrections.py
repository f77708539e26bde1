"""What a correction must not change by itself, and how mistakes are taken back."""

import pytest
from django.urls import reverse

from calibration.checked import history
from calibration.models import Record
from calibration.printed import documents
from calibration.services import adjustment, corrections, recalls
from calibration.signed import content
from harness.seed import form_of
from instruments import services as registers
from tests import competence
from tests.laboratory.test_standards import ago, approve, correct
from tests.support import (
    issued,
    measured,
    nothing_changes,
    refused,
    retyped,
    stored_pdf,
    text_of,
    words_of,
)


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
    correct(shop, "plate", number="C-2")
    assert text_of(client.get(page)).count("corrected since") == 1


def test_an_adjustment_marked_by_mistake_is_taken_back(shop, people):
    record = measured(shop)
    marked = adjustment.record_mark_adjusted(
        actor=people["technician"], record=record, adjustment="none"
    )
    restored = adjustment.record_unmark_adjusted(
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


@pytest.mark.parametrize(
    ("last", "reasons"), [("读数", ["读数"]), ("读数抄写错误", ["读数", "读数抄写错误"])]
)
def test_a_reason_finished_after_its_change_was_saved_is_recorded(shop, visit, last, reasons):
    record, client = replace(shop, issued(shop), by="technician"), visit("technician")
    page, form = f"/records/{record.pk}/entry/", form_of(record) | {"remarks": "x", "page": "one"}
    for reason in ("读数", last):
        client.post(page, form | {"reason": reason})
    assert f'value="{last}"' in client.get(page).content.decode()
    record = shop.submit(Record.objects.get(pk=record.pk))
    assert [e.entry.reason for e in history.amendments(history.of_record(record))] == reasons
    assert last in words_of(documents.raw_record(record))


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


def struck(record):
    return history.earlier_values(history.with_originals(Record.objects.get(pk=record.pk)))


def test_a_reading_mended_after_a_refused_save_is_still_an_amendment(shop, visit):
    record, client, cell = measured(shop), visit("technician"), "points.0.readings_mm.0"
    form = form_of(record) | {"page": "one", "remarks": "saved first"}
    for more in ({}, {cell: "1oo.4"}, {cell: "100.4", "continued": cell}):
        client.post(f"/records/{record.pk}/entry/", form | more)
    assert struck(record)["points.main@100:readings_mm.0"] == [form[cell]]


@pytest.mark.parametrize(("keep_before", "past"), [(True, "100.3"), (False, "99.8")])
def test_the_readings_that_are_kept_keep_their_own_past(shop, people, keep_before, past):
    record, cell = shop.start(shop.instrument("ZK-500")), "points.0.readings_mm.0"
    for typed in ("100.3", "100.4"):
        record = retyped(shop, record, {cell: typed})
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=record, adjustment="x"
    )
    for typed in ("99.8", "99.9"):
        record = retyped(shop, record, {cell: typed})
    adjustment.record_unmark_adjusted(
        actor=people["technician"], record=record, keep_before=keep_before, reason="wrong button"
    )
    assert struck(record) == {"points.main@100:readings_mm.0": [past]}


def test_the_customer_is_told_when_a_notice_is_replaced_by_no_certificate(shop, visit):
    notice = issued(shop, verification="in-service", wear=3)
    assert shop.issue(shop.measure(replace(shop, notice), wear=0.1)).state == "signed"
    said = text_of(visit("customer").get("/notices/"))
    assert f"{notice.number} ({notice.instrument}) has been corrected" in said


@pytest.mark.parametrize("day", ["9999-12-20", "0026-12-20"])
def test_a_slip_in_the_year_is_refused_at_its_cell(shop, visit, day):
    record, client = measured(shop, verification="initial", wear=0.1), visit("technician")
    with nothing_changes():
        page = client.post(f"/records/{record.pk}/entry/", form_of(record) | {"date": day})
    assert "Check the year" in text_of(page) and f'value="{day}"' in page.content.decode()


def test_correcting_a_pass_does_not_undo_a_later_failure_of_that_day(shop, visit):
    passed = issued(shop, verification="subsequent", wear=0.1)
    notice = shop.issue(shop.measure(shop.start(passed.instrument, "in-service"), wear=4))
    corrected = shop.issue(replace(shop, passed))
    labels = words_of(visit("technician").get("/certificates/labels.pdf").content)
    assert corrected.instrument.failed and corrected.instrument.valid_until is None
    assert notice.number in labels and corrected.number not in labels


def test_the_reviewer_sees_a_new_interval_and_approval(shop, people):
    original = issued(shop)
    registers.interval_choose(
        actor=people["customer"], instrument=original.instrument, months=36, printed=True
    )
    competence.approve(shop, competence.entered(shop), "NEW-9", 10, -10)
    draft = replace(shop, original)
    approval, interval = history.against_original(draft, content.live(draft))
    assert approval.after.startswith("NEW-9") and (interval.before, interval.after) == ("", "36")


def test_the_customer_is_told_of_a_replacement_that_was_withdrawn_at_once(shop, visit):
    original = issued(shop)
    replacement = shop.issue(replace(shop, original))
    corrections.record_withdraw(signer=shop.approver, record=replacement, reason="wrong")
    stored_pdf(replacement)
    said = text_of(visit("customer").get("/notices/"))
    assert f"{original.number} ({original.instrument}) has been corrected" in said


def test_figures_dated_far_ahead_are_not_taken_for_the_current_ones(shop, people, visit):
    for days, cmc in ((-13000, "777"), (1, "200")):
        registers.figures_set(
            actor=people["manager"],
            procedure="flush-gauge",
            effective_on=ago(shop, days),
            typed={"cmc": [{"from_mm": "0", "to_mm": "50", "cmc_um": cmc}]},
            basis="schedule",
        )
    manager = visit("manager")
    assert str(ago(shop, -13000)) not in text_of(manager.get("/procedures/"))
    form = str(manager.get(reverse("figures", args=["flush-gauge"])).context["form"])
    assert "200" in form and "777" not in form
