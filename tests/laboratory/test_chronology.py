"""A record's place in its instrument's history, and in a chain of replacements."""

import datetime

from calibration.checked import trends
from calibration.chronology import earlier_than, newest_first
from calibration.models import Record
from calibration.services import corrections
from tests.support import retyped, text_of


def replacement(shop, record, by="technician"):
    person = shop.people[by]
    return corrections.replacement_start(
        actor=person, record=record, technician=person, reason="a slip"
    )


def redated(shop, record, days_ago):
    day = shop.cast.today - datetime.timedelta(days=days_ago)
    return retyped(shop, replacement(shop, record), {"date": str(day)}, "the date was a slip")


def verified(shop, caliper, days_ago, passes):
    record = shop.start(caliper, "subsequent")
    return shop.issue(shop.measure(record, wear=0.1 if passes else 2.5, days_ago=days_ago))


def public_check(visit, record):
    return text_of(visit(None).get(f"/verify/{record.certificate.token}/"))


def test_a_pass_that_is_redated_to_the_day_of_a_later_failure_does_not_undo_it(shop, visit):
    caliper = shop.instrument("ZK-250")
    passed = verified(shop, caliper, 3, passes=True)
    verified(shop, caliper, 1, passes=False)
    corrected = shop.issue(redated(shop, shop.issue(redated(shop, passed, 2)), 1))
    caliper.refresh_from_db()
    assert caliper.failed and caliper.due_on is None
    assert "has failed since" in public_check(visit, corrected)


def test_a_pass_stays_outdated_by_a_failure_of_its_day_once_the_instrument_passes_again(
    shop, visit
):
    caliper = shop.instrument("ZK-250")
    first, _failed, last = (verified(shop, caliper, 1, passes) for passes in (True, False, True))
    assert "has failed since" in public_check(visit, first)
    assert "has failed since" not in public_check(visit, last)


def test_the_previous_calibration_of_a_replacement_is_the_one_before_its_original(shop):
    gauge = shop.instrument("MC-10")
    before, original, after = (
        shop.issue(shop.measure(shop.start(gauge), days_ago=days)) for days in (30, 5, 5)
    )
    draft = replacement(shop, original)
    assert trends.previous(draft) == before
    corrected = shop.issue(draft)
    assert trends.previous(corrected) == trends.previous(original) == before
    assert trends.previous(after) == corrected
    # Nor is it its own original once its date has moved past the original's.
    assert trends.previous(redated(shop, after, 1)) == corrected


def test_the_database_and_python_order_records_alike(shop):
    gauge = shop.instrument("MC-10")
    first, second = (shop.issue(shop.measure(shop.start(gauge))) for _ in range(2))
    corrected = shop.issue(replacement(shop, first))
    standing = gauge.records.filter(state="issued")
    assert list(newest_first(standing)) == [second, corrected]
    assert second.recency > corrected.recency == first.recency

    def before(record):
        return set(standing.filter(earlier_than(record, shop.cast.today)))

    assert before(Record(instrument=gauge)) == {second, corrected}
    assert before(Record(instrument=gauge, replaces=second)) == {corrected}
    assert before(Record(instrument=gauge, replaces=corrected)) == set()
