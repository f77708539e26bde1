"""A record's place in its instrument's history, and in a chain of replacements."""

import datetime
import importlib

from django.apps import apps
from django.db import connection

from audit import guards
from calibration.checked import trends
from calibration.checked.attention import attention
from calibration.chronology import earlier_than, newest_first
from calibration.models import Record
from calibration.services import corrections, entry
from instruments.models import Instrument
from tests.support import issued, measured, retyped, text_of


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


def test_the_reviewer_is_told_where_a_new_date_puts_a_replacement(shop):
    caliper = shop.instrument("ZK-250")
    passed, failed = (
        verified(shop, caliper, 3, passes=True),
        verified(shop, caliper, 1, passes=False),
    )
    draft = replacement(shop, passed)
    for days_ago, order in ((3, []), (2, []), (1, ["before"]), (0, ["after"])):
        day = shop.cast.today - datetime.timedelta(days=days_ago)
        draft = retyped(shop, draft, {"date": str(day)}, "the date was a slip")
        assert [note for note in attention(draft) if failed.number in note] == [
            f"With its new date, it counts as measured {word} {failed.number} of {failed.measured_on}."
            for word in order
        ]


def test_a_certificate_names_every_later_replacement_and_says_which_have_ended(shop, visit):
    first = issued(shop, "MC-10")
    second = shop.issue(replacement(shop, first))
    draft = replacement(shop, second)
    assert f"{second.number} replaces it." in public_check(visit, first)
    third = shop.issue(draft)
    corrections.record_withdraw(signer=shop.approver, record=third, reason="wrong too")
    page = public_check(visit, first)
    assert f"{second.number} replaced it, and has since been replaced too." in page
    assert f"{third.number} replaced it, and has since been withdrawn." in page
    assert "replaces it" not in page
    portal = text_of(visit("customer").get(f"/portal/certificates/{first.certificate.pk}/"))
    assert f"{second.number} Replaced" in portal and f"{third.number} Withdrawn" in portal


def test_a_chain_through_a_record_with_no_certificate_cites_the_last_certificate(shop, visit):
    def judged(record, appearance):
        defect = {"defect": "量爪有碰伤" if appearance == "fail" else ""}
        typed = {"readings.appearance": appearance}
        return shop.issue(retyped(shop, record, typed, "looked again", particulars=defect))

    notice = judged(measured(shop, "ZK-250", "in-service", wear=0.1), "fail")
    signed = judged(replacement(shop, notice), "pass")
    second_notice = judged(replacement(shop, signed), "fail")
    assert signed.state == "signed"
    assert second_notice.content["replaces"]["number"] == notice.number
    assert f"{second_notice.number} replaces it. Failed verification" in public_check(visit, notice)


def test_the_reviewer_of_a_replacement_sees_who_else_typed(shop, people, visit):
    first, second = people["technician"], people["technician2"]
    note = f"{second} typed in it too, and {first} alone signs as having measured."
    remeasured = shop.measure(replacement(shop, issued(shop, "MC-10"), "technician2"), wear=1.0)
    taken_over = shop.submit(entry.record_take_over(actor=first, record=remeasured))
    assert note in text_of(visit("supervisor").get(taken_over.get_absolute_url()))
    # The original's technician still signs where only the particulars were corrected.
    assert note in attention(shop.submit(replacement(shop, issued(shop, "MC-10"), "technician2")))
    alone = shop.submit(replacement(shop, issued(shop, "MC-10")))
    assert not [text for text in attention(alone) if "typed in it" in text]


def test_the_upgrade_links_chains_and_restores_a_failure_that_a_new_date_had_undone(shop):
    caliper = shop.instrument("ZK-250")
    passed = verified(shop, caliper, 3, passes=True)
    verified(shop, caliper, 1, passes=False)
    shop.issue(redated(shop, shop.issue(redated(shop, passed, 2)), 1))
    shop.issue(replacement(shop, verified(shop, shop.instrument("ZK-250"), 1, passes=True)))

    def stored():
        chains = Record.objects.order_by("pk").values_list("first_of_chain")
        return [*chains, *Instrument.objects.order_by("pk").values()]

    right, editor = stored(), connection.schema_editor()
    connection.check_constraints()
    guards.remove()
    Record.objects.update(first_of_chain=None)
    Instrument.objects.update(failed=False, valid_until=shop.cast.today, due_on=shop.cast.today)
    migration = importlib.import_module("calibration.migrations.0005_first_of_chain")
    migration.link_chains(apps, editor)
    assert stored() == right
