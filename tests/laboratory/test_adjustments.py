"""Results from before an adjustment have their own day and their own standards."""

from decimal import Decimal

import pytest

from calibration.checked import history
from calibration.models import Record
from calibration.services import adjustment, entry, recalls, review
from calibration.signed import content
from certificates import seal
from gaugebook.demo.cast import add_standard
from harness.seed import form_of
from instruments import services as registers
from instruments.models import Outage
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_recalls import clear_all, drop_edge, pass_edge, restore_edge, undecided
from tests.laboratory.test_standards import ago, correct, renew
from tests.support import measured, refused, retyped, stored_pdf, text_of, words_of


def adjusted(shop, record):
    return adjustment.record_mark_adjusted(
        actor=record.technician, record=record, adjustment="研磨"
    )


def xml_of(record):
    return seal.attachments(stored_pdf(record))["dcc.xml"].decode()


def test_a_recall_holds_the_readings_from_before_a_later_day(shop):
    record = adjusted(shop, measured(shop, days_ago=20))
    recall = drop_edge(shop, 10)
    pass_edge(shop), restore_edge(shop)
    Outage.objects.update(ended_on=ago(shop, 3))
    record = shop.measure(record)
    with refused(f"is in doubt on {ago(shop, 20)}"):
        shop.submit(record)
    assert undecided(recall) == {record}
    clear_all(shop, recall)
    record = shop.issue(record)
    assert f"调修前的结果测于{ago(shop, 20)}" in words_of(stored_pdf(record))
    assert f"beginPerformanceDate>{ago(shop, 20)}<" in xml_of(record)


def test_a_standard_must_have_been_valid_on_the_earlier_day_too(shop):
    record = shop.measure(adjusted(shop, measured(shop, days_ago=20)))
    record = retyped(shop, record, {"date": str(ago(shop, 21))})
    with refused("after the date of measurement"):
        shop.submit(record)
    correct(shop, "plate", calibrated_on=ago(shop, 5))
    record = shop.measure(record)
    with refused(f"had no certificate on {ago(shop, 20)}"):
        shop.submit(record)


def test_keeping_the_readings_from_before_keeps_their_day(shop):
    record = shop.measure(adjusted(shop, measured(shop, days_ago=20)))
    kept = adjustment.record_unmark_adjusted(
        actor=record.technician, record=record, keep_before=True, reason="wrong button"
    )
    assert (kept.measured_on, kept.found_on) == (ago(shop, 20), None)
    assert not kept.data["environment"]


def test_each_day_has_its_own_certificate_of_a_standard(shop, visit):
    found = measured(shop, "HD-13", days_ago=20)
    record, held = adjusted(shop, found), shop.cast.standards["blocks"].newest_certificate
    renew(shop, "blocks", points=held.points | {"1": ["0.3", ""]})
    record = shop.issue(shop.measure(record))
    before, after = record.data["before_adjustment"]["points"][1], record.data["points"][1]
    assert (before["block_mm"], after["block_mm"]) == (
        found.data["points"][1]["block_mm"],
        "1.0003",
    )
    words = words_of(stored_pdf(record))
    assert "NEW-1" in words and held.number in words and "DEMO-S01调修前" in words
    trace = text_of(visit("manager").get(f"/records/{record.pk}/trace/"))
    assert held.number in trace and "Not valid" not in trace and "corrected since" not in trace


def test_the_class_is_checked_for_the_earlier_day(shop):
    correct(shop, "straightedge", mpe=Decimal(50))
    record = adjusted(shop, measured(shop, days_ago=20))
    renew(shop, "straightedge", mpe=Decimal(1))
    record = shop.measure(record)
    with refused("wrong class"):
        shop.submit(record)


def spare(shop, name, days_ago):
    manager = shop.people["manager"]
    return add_standard(manager, name, "SPARE", years=1, last_on=ago(shop, days_ago))


def ticked(visit, record, *, on=None, off=None, stage=""):
    """Ticks and unticks a standard on one tab of the entry page."""
    client, page = visit("technician"), f"/records/{record.pk}/entry/?stage={stage}"
    shown = {standard for standard, _, ticked in client.get(page).context["standards"] if ticked}
    keys = [standard.pk for standard in (shown | {on}) - {off, None}]
    particulars = {"adjustment": record.adjustment, "found_on": record.found_on}
    assert client.post(page, form_of(record) | particulars | {"standards": keys}).status_code == 302
    return Record.objects.get(pk=record.pk)


def days_printed(record):
    return {s["serial"]: s.get("used_on") for s in record.content["standards"]}


def take_out(shop, name, days_ago):
    registers.standard_take_out(
        actor=shop.people["manager"],
        standard=shop.cast.standards[name],
        status="suspended",
        since=ago(shop, days_ago),
        reason="at the institute",
    )


def test_one_standard_may_follow_another_between_the_days(shop, visit):
    record, edge = adjusted(shop, measured(shop, days_ago=20)), shop.cast.standards["straightedge"]
    correct(shop, "straightedge", valid_until=ago(shop, 10))
    record = ticked(visit, shop.measure(record), on=spare(shop, "straightedge", 5))
    with refused("was not valid on"):
        shop.submit(record)
    record = shop.issue(ticked(visit, record, off=edge))
    listed = days_printed(record)
    assert (listed["SPARE"], listed["DEMO-S07"]) == (None, str(ago(shop, 20)))
    assert xml_of(record).count("used before adjustment") == 1
    assert days_printed(shop.issue(replace(shop, record))) == listed
    with refused(f"Before adjustment: .* had no certificate on {ago(shop, 20)}"):
        correct(shop, "plate", calibrated_on=ago(shop, 10))
    with refused(f"was used on {ago(shop, 20)}"):
        take_out(shop, "straightedge", 20)
    take_out(shop, "straightedge", 19)
    like = entry.record_create(
        actor=record.technician,
        instrument=record.instrument,
        procedure=record.procedure,
        like=record,
    )
    assert {s.serial for s in like.standards.all()} == listed.keys() - {"DEMO-S07"}


@pytest.mark.parametrize(("keep_before", "kept"), [(True, "DEMO-S07"), (False, "SPARE")])
def test_the_readings_that_are_kept_keep_their_own_standards(shop, visit, keep_before, kept):
    record, edge = adjusted(shop, measured(shop)), shop.cast.standards["straightedge"]
    record = ticked(visit, record, on=spare(shop, "straightedge", 5), off=edge)
    record = adjustment.record_unmark_adjusted(
        actor=record.technician, record=record, keep_before=keep_before, reason="wrong button"
    )
    assert record.standards.get(kind=edge.kind).serial == kept
    assert record.only_before == record.only_after == []


def test_a_recall_spares_the_day_on_which_its_standard_was_not_used(shop, visit):
    record, edge = adjusted(shop, measured(shop, days_ago=20)), shop.cast.standards["straightedge"]
    record = ticked(visit, shop.measure(record), on=spare(shop, "straightedge", 5), off=edge)
    recalls.check_add(
        actor=record.technician, standard=edge, checked_on=ago(shop, 15), passed=True, notes="good"
    )
    recall = drop_edge(shop, 10)
    assert not undecided(recall)
    record = ticked(visit, record, on=edge)
    assert undecided(recall) == {record}
    record = shop.issue(ticked(visit, record, off=edge))
    assert not undecided(recall) and days_printed(record)["DEMO-S07"] == str(ago(shop, 20))


def test_a_set_for_the_later_day_leaves_the_results_as_found_alone(shop, visit):
    found = measured(shop, "HD-13", days_ago=20)
    first, second = shop.cast.standards["blocks"], spare(shop, "blocks", 100)
    record = ticked(visit, adjusted(shop, found), on=second, off=first)
    assert record.result["before_adjustment"]["points"] == found.result["points"]
    assert (record.only_before, record.only_after) == ([first.pk], [second.pk])


def test_a_valid_set_does_not_excuse_an_expired_one_beside_it(shop):
    record = adjusted(shop, measured(shop, "HD-13", days_ago=20))
    correct(shop, "long-blocks", valid_until=ago(shop, 30))
    renew(shop, "long-blocks")
    record = shop.measure(record)
    with refused(f"Before adjustment: .* was not valid on {ago(shop, 20)}"):
        shop.submit(record)


def test_a_standard_that_only_one_day_needed_may_have_been_away_on_the_other(shop, visit):
    microscope = shop.cast.standards["microscope"]
    take_out(shop, "microscope", 25)
    record = adjusted(shop, retyped(shop, measured(shop, days_ago=20), {"readings": {}}))
    registers.standard_restore(actor=shop.people["manager"], standard=microscope, reason="back")
    record = shop.measure(record)
    with refused("Before adjustment: .* was out of service"):
        shop.submit(record)
    record = shop.issue(ticked(visit, record, off=microscope, stage="before"))
    assert days_printed(record)[microscope.serial] is None


def test_a_standard_is_not_taken_out_on_a_day_that_cannot_be_measured_again(shop):
    adjusted(shop, measured(shop, days_ago=20))
    with refused(f"was used on {ago(shop, 20)}"):
        take_out(shop, "straightedge", 20)


def test_the_reviewer_is_told_that_a_returned_records_results_were_exchanged(shop, visit):
    record = shop.submit(shop.measure(adjusted(shop, measured(shop, wear=3)), wear=0))
    record = review.record_return(actor=shop.people["supervisor"], record=record, reason="typo")
    record = adjustment.record_unmark_adjusted(
        actor=record.technician, record=record, keep_before=True, reason="never ground"
    )
    page = visit("supervisor").get(shop.submit(record).get_absolute_url())
    assert text_of(page).count("never ground") == 1


def test_only_a_set_has_repaired_blocks(shop):
    record = adjusted(shop, measured(shop, "NK-35"))
    with refused("only for a set"):
        retyped(shop, record, particulars={"repaired_mm": "20"})


def test_the_digital_certificate_judges_what_the_paper_judges(shop):
    gauge = shop.instrument("MC-50", mpe_mm={"indication": "0.03", "subdivision": "0.02"})
    record = adjusted(shop, shop.measure(shop.start(gauge), wear=4, rule="simple"))
    record = shop.measure(record, wear=0, place="本实验室 201 室")
    xml = xml_of(
        shop.issue(retyped(shop, record, {"points.3.readings_mm": ["50.03", "50.03", "50.04"]}))
    )
    before, after = xml.split("beforeAdjustment")[1].split("afterAdjustment")
    assert "conformity>" not in before and after.count("conformity>fail<") == 1
    assert "Judged before rounding: 0.033 mm" in after
    assert "performanceLocation>laboratory<" in xml


def test_the_reviewer_of_a_replacement_sees_that_a_standard_changed_its_stage(shop):
    draft = replace(shop, shop.issue(shop.measure(adjusted(shop, measured(shop)))))
    only = {"only_before": [shop.cast.standards["plate"].pk]}
    draft = retyped(shop, draft, reason="x", particulars=only)
    [change] = history.against_original(draft, content.live(draft))
    assert "(Before adjustment)" in change.after and "Before" not in change.before
