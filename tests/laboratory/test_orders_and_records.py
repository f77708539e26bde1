"""An order's line follows the records that were really made for it."""

import pytest

from accounts import services as accounts
from calibration.models import Record
from calibration.services import corrections, entry, lines
from orders import services as orders
from orders.models import Line
from tests.laboratory.test_adjustments import adjusted
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_desk import take_in
from tests.laboratory.test_standards import ago, approve
from tests.support import issued, measured, refused, retyped, text_of, words_of


def progress(order):
    return Line.objects.get(order=order).progress


def withdraw(shop, record):
    corrections.record_withdraw(signer=shop.approver, record=record, reason="wrong")


def test_an_old_measurement_completes_no_new_order(shop):
    old, waiting = issued(shop, days_ago=60), shop.submit(measured(shop, days_ago=40))
    first, second = take_in(shop, old.instrument), take_in(shop, waiting.instrument)
    shop.issue(replace(shop, old)), approve(shop, waiting)
    assert (progress(first), progress(second)) == ("waiting", "waiting")


def test_a_replacement_that_is_measured_again_completes_the_new_order(shop):
    old = issued(shop, days_ago=60)
    order = take_in(shop, old.instrument)
    again = shop.measure(replace(shop, old))
    assert progress(order) == "measuring"
    shop.issue(again)
    assert progress(order) == "ready"


def test_a_draft_keeps_its_order_and_a_date_that_contradicts_it_stops_submission(shop):
    caliper = shop.instrument("ZK-500")
    order = take_in(shop, caliper)
    record = shop.measure(shop.start(caliper), days_ago=9, received_on=None)
    assert (record.measured_on, record.line.order) == (ago(shop, 9), order)
    with refused(
        f"measured on {ago(shop, 9)}, before order {order} was received.*Change the order"
    ):
        shop.submit(record)
    assert shop.issue(shop.measure(record)).line.order == order and progress(order) == "ready"


def test_a_line_follows_its_replacements(shop, visit):
    caliper = shop.instrument("ZK-500")
    order = take_in(shop, caliper)
    first = shop.issue(shop.measure(shop.start(caliper)))
    draft = replace(shop, first)
    assert progress(order) == "ready"
    withdraw(shop, first)
    assert progress(order) == "measuring"
    third = shop.issue(replace(shop, shop.issue(draft)))
    labels = visit("technician").get(f"/orders/{order.pk}/status-labels.pdf")
    assert progress(order) == "ready" and third.number in words_of(labels.content)
    withdraw(shop, third)
    assert progress(order) == "waiting"


def test_a_corrected_order_stops_a_record_that_says_otherwise(shop, people):
    gauge, desk = shop.instrument("MC-10", mpe_mm={"indication": "0.1"}), people["technician"]
    order = take_in(shop, gauge, rule="simple")
    record = shop.measure(shop.start(gauge))
    orders.order_edit(actor=desk, order=order, values={"received_on": ago(shop, 9)})
    orders.line_edit(actor=desk, line=order.lines.get(), values={"rule": ""})
    with refused(f"asks for no statement.* was received on {ago(shop, 9)}"):
        shop.submit(record)
    mended = retyped(shop, record, particulars={"rule": "", "received_on": ago(shop, 9)})
    assert "statement" not in shop.issue(mended).result


def test_the_work_of_someone_who_has_left_is_offered_to_the_others(shop, people, visit):
    caliper, leaver = shop.instrument("ZK-500"), people["technician2"]
    take_in(shop, caliper, assignee=leaver)
    draft = shop.start(shop.instrument("MC-10"), by="technician2")
    assert str(draft) not in text_of(visit("technician").get("/"))
    accounts.person_save(actor=people["manager"], person=leaver, values={"is_active": False})
    said = text_of(visit("technician").get("/"))
    assert caliper.serial in said and str(draft) in said.split("Drafts to take over")[1]
    assert visit("manager").get("/overview/").context["workload"][-1] == ("Not assigned", 1, 1, 0)


def test_the_reviewer_is_told_who_else_typed(shop, people, visit):
    record = entry.record_take_over(actor=people["technician2"], record=measured(shop))
    shop.submit(Record.objects.get(pk=record.pk))
    said = text_of(visit("supervisor").get(record.get_absolute_url()))
    assert f"{people['technician']} typed in it too, and {people['technician2']} alone" in said


def test_a_replacement_keeps_its_line_through_a_passing_date(shop):
    caliper = shop.instrument("ZK-500")
    order = take_in(shop, caliper)
    draft = replace(shop, shop.issue(shop.measure(shop.start(caliper))))
    for days in (19, 1):
        draft = retyped(shop, draft, {"date": str(ago(shop, days))}, reason="date")
    assert shop.issue(draft).line.order == order and progress(order) == "ready"


def test_a_corrected_order_takes_the_record_that_it_covers_and_keeps_it(shop, people):
    record, desk = measured(shop, days_ago=5), people["technician"]
    first = take_in(shop, record.instrument)
    orders.order_edit(actor=desk, order=first, values={"received_on": ago(shop, 6)})
    assert progress(first) == "measuring"
    record = shop.measure(Record.objects.get())
    orders.lines_hand_back(
        actor=desk, order=first, keys=[record.line_id], returned_on=ago(shop, 0), returned_to="x"
    )
    second = take_in(shop, record.instrument)
    assert Record.objects.get().line.order == first and progress(second) == "waiting"


@pytest.mark.parametrize("first", ["discarded", "withdrawn", "none, and handed back"])
def test_any_record_from_the_instruments_stay_answers_to_its_order(shop, people, first):
    gauge, desk = shop.instrument("MC-10", mpe_mm={"indication": "0.1"}), people["technician"]
    order = take_in(shop, gauge, rule="simple")
    if first == "discarded":
        other, record = shop.start(gauge), shop.start(gauge)
        entry.record_discard(actor=desk, record=other, reason="twice")
    elif first == "withdrawn":
        other, record = shop.issue(shop.measure(shop.start(gauge))), shop.start(gauge)
        withdraw(shop, other)
    else:
        keys = [order.lines.get().pk]
        orders.lines_hand_back(
            actor=desk, order=order, keys=keys, returned_on=ago(shop, 1), returned_to="desk"
        )
        record = shop.start(gauge)
        assert record.line is None
    record = shop.measure(record, days_ago=2, rule="")
    with refused(f"Order {order} asks for"):
        shop.submit(record)
    record = shop.issue(shop.measure(record, days_ago=2, rule="simple"))
    assert record.line == order.lines.get() and order.lines.get().finished_on


def test_an_adjustment_may_span_two_visits(shop, people):
    gauge, desk = shop.instrument("ZK-500"), people["technician"]
    first = take_in(shop, gauge)
    record = adjusted(shop, shop.measure(shop.start(gauge), days_ago=3))
    orders.lines_hand_back(
        actor=desk, order=first, keys=[record.line_id], returned_on=ago(shop, 2), returned_to="desk"
    )
    second = orders.order_take_in(
        actor=desk,
        customer=gauge.customer,
        values={"received_on": ago(shop, 0), "due_on": ago(shop, -5)},
        lines=[{"instrument": gauge, "procedure": record.procedure, "condition": "完好"}],
    )
    record = shop.measure(record, received_on=ago(shop, 300))
    with refused(f"after order {first} was handed back"):
        shop.submit(record)
    record = lines.record_link(actor=desk, record=record, line=second.lines.get(), reason="back")
    with refused(f"Order {first} was received on"):
        shop.submit(record)
    assert shop.issue(shop.measure(record, received_on=first.received_on)).line.order == second


def test_a_replacement_stays_with_its_order_though_the_instrument_came_back_that_day(shop, people):
    gauge, desk = shop.instrument("ZK-500"), people["technician"]
    first = take_in(shop, gauge)
    old = shop.issue(shop.measure(shop.start(gauge)))
    orders.lines_hand_back(
        actor=desk, order=first, keys=[old.line_id], returned_on=ago(shop, 0), returned_to="desk"
    )
    second = take_in(shop, gauge)
    assert shop.issue(replace(shop, old)).line.order == first and progress(second) == "waiting"
