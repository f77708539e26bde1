"""A hold, and a finding of no effect, belong to the readings that they were about."""

from decimal import Decimal

import pytest

from calibration.services import adjustment, corrections, recalls
from calibration.services.transitions import current
from calibration.typed.values import stored_as_typed
from instruments import services as registers
from instruments.models import Outage, RegisterChange
from tests.forms.browser import Browser
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_recalls import clear_all, drop_edge, pass_edge, restore_edge, undecided
from tests.laboratory.test_standards import ago, approve, correct, renew
from tests.support import issued, measured, nothing_changes, refused, retyped, text_of

FLATNESS = "readings.flatness_mm.base.middle"


def past_fault(shop, name="straightedge"):
    """The standard was found faulty three days ago, and came back two days ago."""
    about = {"actor": shop.people["manager"], "standard": shop.cast.standards[name]}
    recall = recalls.recall_open(**about, noted_on=ago(shop, 3), reason="worn")
    recalls.check_add(**about, checked_on=ago(shop, 0), passed=True, notes="good")
    registers.standard_restore(**about, reason="mended")
    Outage.objects.update(ended_on=ago(shop, 2))
    return recall


def redated(shop, record, days_ago=0):
    return retyped(shop, record, {"date": str(ago(shop, days_ago))}, "date")


def assert_held(shop, record):
    with refused("Held by a recall"):
        shop.submit(current(record))


def test_a_new_date_releases_nothing(shop):
    record = measured(shop, "MC-10", days_ago=5)
    recall = past_fault(shop)
    assert_held(shop, redated(shop, record))
    assert undecided(recall) == {record}


def test_a_new_date_does_not_release_a_replacement(shop):
    original = issued(shop, "MC-10", days_ago=5)
    past_fault(shop)
    assert_held(shop, redated(shop, replace(shop, original)))


def test_a_new_date_does_not_release_the_replacement_of_a_withdrawn_certificate(shop):
    original = issued(shop, "MC-10", days_ago=5)
    past_fault(shop)
    corrections.record_withdraw(signer=shop.approver, record=original, reason="recalled")
    assert_held(shop, redated(shop, replace(shop, original)))


def test_as_found_readings_stay_held_when_their_day_is_blanked(shop, people):
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=measured(shop, "MC-10", days_ago=5), adjustment="lapped"
    )
    past_fault(shop)
    record = shop.measure(current(record), wear=0.1)
    assert_held(shop, retyped(shop, record, particulars={"found_on": None}))


def test_a_recall_lists_as_found_readings_though_the_later_date_has_slipped(shop, people):
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=measured(shop, "MC-10", days_ago=5), adjustment="lapped"
    )
    record = redated(shop, record, days_ago=365)
    assert undecided(past_fault(shop)) == {record}


def test_held_readings_stay_held_when_they_become_those_before_an_adjustment(shop, people):
    record = measured(shop, "MC-10", days_ago=5)
    past_fault(shop)
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=redated(shop, record), adjustment="lapped"
    )
    assert_held(shop, shop.measure(current(record), wear=0.1))


@pytest.mark.parametrize(
    "change",
    [
        {"environment.temperature_c": "20.1"},
        {"blocks": "order-5"},
        {FLATNESS: ["0.00200"]},
        {FLATNESS: []},
    ],
)
def test_only_another_value_is_a_new_reading(shop, change):
    record = retyped(shop, measured(shop, "MC-10", days_ago=5), {FLATNESS: ["0.002"]})
    recall = past_fault(shop)
    retyped(shop, redated(shop, record), change)
    assert undecided(recall) == {record}


def test_to_untick_the_standard_that_a_recall_found_releases_nothing(shop):
    record = measured(shop, "MC-10", days_ago=5)
    recall = past_fault(shop)
    retyped(shop, record, standards=[])
    assert undecided(recall) == {record}


def test_readings_that_are_entered_after_the_recall_are_held_whatever_their_new_date(shop):
    recall, record = past_fault(shop), measured(shop, "MC-10", days_ago=5)
    keys = stored_as_typed(record).standards
    assert_held(shop, redated(shop, record))
    retyped(shop, current(record), standards=[])
    assert not undecided(recall)
    assert_held(shop, retyped(shop, current(record), standards=keys))


def test_a_reading_that_is_changed_while_in_doubt_is_held_too(shop):
    record = measured(shop, "MC-10", days_ago=5)
    past_fault(shop)
    assert_held(shop, redated(shop, retyped(shop, record, {FLATNESS: ["0.0011"]})))


def test_the_reviewer_is_told_which_items_of_the_faulty_standard_have_their_old_readings(
    shop, visit
):
    record = measured(shop, days_ago=5)
    past_fault(shop)
    record = retyped(shop, redated(shop, record), {"points.0.readings_mm.0": "100.45"})
    for page in (shop.submit(record).get_absolute_url(), "/review/"):
        said = text_of(visit("supervisor").get(page))
        assert "their readings are unchanged: Flatness of the measuring faces. Make sure" in said
        assert f"Recall: {shop.cast.standards['straightedge']} · It was held." in said
    approve(shop, current(record))
    said = text_of(visit("supervisor").get(record.get_absolute_url()))
    assert "It was held." in said and "Make sure" not in said


def test_new_readings_release_and_the_old_ones_are_held_again(shop, visit):
    record = retyped(shop, measured(shop, "MC-10", days_ago=5), {FLATNESS: ["0.002"]})
    recall = past_fault(shop)
    record = retyped(shop, redated(shop, record), {FLATNESS: ["0.001"]})
    assert not undecided(recall)
    said = text_of(visit("supervisor").get(record.get_absolute_url()))
    assert "differ from those held: 1 of" in said and "are unchanged" not in said
    assert_held(shop, retyped(shop, record, {FLATNESS: ["0.002"]}))
    assert shop.issue(shop.measure(current(record), wear=0.1)).state == "issued"
    assert "No longer affected" in text_of(visit("manager").get(recall.get_absolute_url()))


def test_a_replacement_that_goes_back_to_the_held_readings_is_held(shop):
    record = retyped(shop, measured(shop, "MC-10", days_ago=5), {FLATNESS: ["0.002"]})
    recall = past_fault(shop)
    record = shop.issue(retyped(shop, redated(shop, record), {FLATNESS: ["0.001"]}))
    draft = replace(shop, record)
    assert not undecided(recall)
    assert_held(shop, retyped(shop, draft, {FLATNESS: ["0.002"]}, "a slip"))


def test_a_reading_that_the_standard_had_no_part_in_releases_nothing(shop):
    record = measured(shop, "MC-10", days_ago=5)
    past_fault(shop, "blocks")
    assert_held(shop, retyped(shop, redated(shop, record), {FLATNESS: ["0.0011"]}))


def test_readings_that_the_standard_had_no_part_in_are_not_held(shop):
    record = shop.start(shop.instrument("ZK-500"), "subsequent")
    typed = {"date": str(ago(shop, 5)), "readings.appearance": "pass"}
    record = retyped(shop, record, typed, standards=[shop.cast.standards["straightedge"].pk])
    past_fault(shop)
    assert shop.issue(shop.measure(redated(shop, record))).state == "issued"


@pytest.mark.parametrize("way_out", ["finding", "readings"])
@pytest.mark.parametrize("withdrawn", [False, True])
def test_a_new_date_does_not_get_round_the_recall_of_a_change(shop, visit, way_out, withdrawn):
    original = issued(shop, "MC-10", days_ago=10)
    registers.standard_certificate_save(
        actor=shop.people["manager"],
        certificate=renew(shop, "straightedge"),
        values={"valid_until": ago(shop, 11)},
        reason="slip",
        recall=True,
    )
    if withdrawn:
        corrections.record_withdraw(signer=shop.approver, record=original, reason="recalled")
    draft, recall = redated(shop, replace(shop, original)), RegisterChange.objects.get()
    assert_held(shop, draft)
    assert f"{draft}" in text_of(visit("supervisor").get(recall.get_absolute_url()))
    if way_out == "finding":
        clear_all(shop, recall)
    else:
        shop.measure(current(draft), wear=0.1)
    assert shop.issue(current(draft)).state == "issued" and not undecided(recall)


@pytest.mark.parametrize("finding_first", [True, False])
def test_a_slip_in_the_date_goes_through_a_finding(shop, finding_first):
    record = measured(shop, "MC-10", days_ago=5)
    recall = past_fault(shop)
    if finding_first:
        clear_all(shop, recall)
    record = redated(shop, record)
    if not finding_first:
        clear_all(shop, recall)
    assert shop.issue(record).state == "issued"


def test_readings_from_before_a_fault_that_was_mended_that_day_are_held(shop):
    record, edge = measured(shop, "MC-10"), shop.cast.standards["straightedge"]
    keys, blank = stored_as_typed(record).standards, shop.start(shop.instrument("MC-10"))
    record = retyped(shop, record, standards=[key for key in keys if key != edge.pk])
    recall = drop_edge(shop)
    pass_edge(shop), restore_edge(shop)
    assert_held(shop, retyped(shop, record, standards=keys))
    assert shop.issue(shop.measure(blank)).state == "issued"
    assert undecided(recall) == {record}


def test_blank_stacks_can_be_filled_in_but_a_faulty_block_can_not_be_struck_out(shop, people):
    named, blank = measured(shop, "ZK-500"), measured(shop, "MC-10")
    stack = blank.data["points"][3]["stack_mm"]
    blank = retyped(shop, blank, {"points.3.stack_mm": []})
    recall = recalls.recall_open(
        actor=people["manager"],
        standard=shop.cast.standards["blocks"],
        noted_on=ago(shop, 0),
        reason="burr",
        block_mm=Decimal("1.7"),
    )
    assert undecided(recall) == {named, blank}
    sound = measured(shop, "ZK-500").data["points"]
    retyped(shop, blank, {"points.3.stack_mm": stack})
    retyped(shop, named, {f"points.{n}.stack_mm": p["stack_mm"] for n, p in enumerate(sound)})
    assert undecided(recall) == {named}


def test_a_finding_is_refused_for_readings_that_the_supervisor_did_not_see(shop, people):
    record, recall = measured(shop, "MC-10"), drop_edge(shop)
    page = Browser(people["supervisor"].username).open(recall.get_absolute_url())
    retyped(shop, record, {FLATNESS: ["0.004"]})
    with nothing_changes():
        page = page.press("No effect", keys=True, reason="far inside the limit")
    assert f"{record} has changed since this page was shown" in page.text
    assert page.value("reason") == "far inside the limit"
    page.press("No effect", keys=True)
    assert not undecided(recall)


def test_nobody_finds_no_effect_on_their_own_readings(shop):
    shop.measure(shop.start(shop.instrument("MC-10"), by="supervisor"))
    recall = drop_edge(shop)
    with refused("another supervisor must decide"):
        clear_all(shop, recall)


def test_a_calibration_that_gives_a_worse_class_is_no_good_day(shop, people):
    record, edge = issued(shop, "MC-10", days_ago=20), shop.cast.standards["straightedge"]
    page = Browser(people["manager"].username).open(f"/standards/{edge.pk}/certificates/new/")
    typed = {"number": "W", "mpe": 50, "calibrated_on": ago(shop, 5), "valid_until": ago(shop, -9)}
    assert "This class is worse than the one before" in page.press("Save", typed).text
    assert undecided(drop_edge(shop)) == {record}


def test_a_worse_class_is_no_good_day_until_it_has_had_its_recall(shop):
    record = issued(shop, "MC-10", days_ago=20)
    renew(shop, "straightedge", mpe=Decimal(50))
    renew(shop, "straightedge", mpe=Decimal(50), number="2", calibrated_on=ago(shop, 3))
    assert undecided(drop_edge(shop, 2)) == {record}
    renew(shop, "straightedge", mpe=Decimal(50), number="3", calibrated_on=ago(shop, 1))
    assert drop_edge(shop).since == ago(shop, 1)


def test_a_recall_starts_earlier_when_its_good_day_is_corrected_away(shop):
    record = issued(shop, "MC-10", days_ago=20)
    renew(shop, "straightedge")
    recall = drop_edge(shop)
    with refused("would list more standing certificates"):
        correct(shop, "straightedge", mpe=Decimal(50))
    correct(shop, "straightedge", mpe=Decimal(50), recall=True)
    assert undecided(recall) == {record}


def test_a_calibration_that_keeps_the_class_is_a_good_day(shop):
    issued(shop, "MC-10", days_ago=20), renew(shop, "straightedge")
    assert drop_edge(shop).since == ago(shop, 5)


@pytest.mark.parametrize("days_ago", [2, 3])
def test_a_standard_is_not_taken_out_from_under_as_found_readings(shop, people, days_ago):
    record = measured(shop, "MC-10", days_ago=2)
    adjustment.record_mark_adjusted(actor=people["technician"], record=record, adjustment="lapped")
    with refused(f"It was used on {ago(shop, 2)}"):
        registers.standard_take_out(
            actor=people["manager"],
            standard=shop.cast.standards["straightedge"],
            status="suspended",
            since=ago(shop, days_ago),
            reason="away",
        )
