"""A record's link to its order is stored, visible and correctable, and nothing may contradict it."""

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.urls import reverse

from accounts import services as accounts
from audit.history import entries_of
from calibration.models import Record
from calibration.services import corrections, entry
from calibration.services.lines import record_link
from calibration.services.transitions import current
from orders import services as orders
from orders.models import Line, Order
from tests.laboratory.test_adjustments import adjusted
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_standards import ago, approve
from tests.support import issued, measured, nothing_changes, refused, retyped, text_of, words_of

MPE = {"indication": "0.1"}


def work_on(instrument, **more):
    calibration = next(p for p in instrument.procedures if not p.verifications)
    return {"instrument": instrument, "procedure": calibration.id, "condition": "完好"} | more


def receive(shop, instrument, days_ago, **more):
    """Returns the line of a new order."""
    order = orders.order_take_in(
        actor=shop.people["manager"],
        customer=instrument.customer,
        values={"received_on": ago(shop, days_ago), "due_on": ago(shop, -7)},
        lines=[work_on(instrument, **more)],
    )
    return order.lines.get()


def add_again(shop, line, **more):
    work = work_on(line.instrument, **more)
    orders.lines_add(actor=shop.people["manager"], order=line.order, lines=[work])
    return Line.objects.latest("pk")


def hand_back(shop, line, days_ago=0):
    orders.lines_hand_back(
        actor=shop.people["manager"],
        order=line.order,
        keys=[line.pk],
        returned_on=ago(shop, days_ago),
        returned_to="desk",
    )


def redate(shop, line, days_ago):
    values = {"received_on": ago(shop, days_ago)}
    orders.order_edit(actor=shop.people["manager"], order=line.order, values=values)


def edit(shop, line, **values):
    orders.line_edit(actor=shop.people["manager"], line=line, values=values)


def link(shop, record, line, reason="wrong order"):
    return record_link(actor=shop.people["manager"], record=record, line=line, reason=reason)


def progress(line):
    return Order.objects.get(lines=line).progress


def certified(shop, line, days_ago=0, **particulars):
    return shop.issue(shop.measure(shop.start(line.instrument), days_ago=days_ago, **particulars))


@pytest.fixture
def gauge(shop):
    return shop.instrument("MC-10", mpe_mm=MPE)


def test_an_order_written_after_the_certificate_takes_it(shop, visit):
    record = issued(shop, "MC-10", days_ago=9)
    line = receive(shop, record.instrument, 10)
    assert current(record).line == line and progress(line) == "ready"
    assert "Start the record" not in text_of(visit("technician").get("/"))
    assert current(record).content == record.content
    call_command("verify_audit")


def test_a_certificate_without_the_statement_asked_for_completes_no_new_order(shop, gauge):
    record = shop.issue(shop.measure(shop.start(gauge), days_ago=2))
    line = receive(shop, gauge, 3, rule="simple")
    assert current(record).line is None and progress(line) == "waiting"
    edit(shop, line, rule="")
    assert current(record).line == line and progress(line) == "ready"


def test_an_instrument_handed_back_by_mistake_and_added_again_keeps_its_certificate(shop, gauge):
    first = receive(shop, gauge, 2)
    original = certified(shop, first, 1)
    replacement = shop.issue(replace(shop, original))
    hand_back(shop, first)
    second = add_again(shop, first)
    assert current(original).line == current(replacement).line == second
    assert progress(second) == "ready"
    assert list(Line.objects.exclude(finished_on=None)) == [second]


def test_a_new_visit_leaves_the_last_visits_record_where_it_is(shop, gauge):
    first = receive(shop, gauge, 3)
    record = shop.submit(shop.measure(shop.start(gauge)))
    hand_back(shop, first)
    second = receive(shop, gauge, 0)
    assert approve(shop, current(record)).line == first and progress(second) == "waiting"


def test_an_order_is_not_being_measured_after_a_wrong_procedure_is_handed_back(shop):
    line = receive(shop, shop.instrument("ZK-250"), 0)
    hand_back(shop, line)
    add_again(shop, line, procedure="brick-caliper-verification", verification="initial")
    assert progress(line) == "waiting"


def test_an_order_stays_begun_once_a_finished_instrument_is_handed_back(shop, gauge):
    line = receive(shop, gauge, 0)
    orders.lines_add(
        actor=shop.people["manager"], order=line.order, lines=[work_on(shop.instrument("ZK-250"))]
    )
    certified(shop, line)
    hand_back(shop, line)
    assert progress(line) == "measuring"


def test_an_order_is_not_received_after_its_hand_back(shop, gauge, visit):
    line = receive(shop, gauge, 5)
    hand_back(shop, line, 3)
    typed = {"received_on": ago(shop, 1), "due_on": ago(shop, 0)}
    client = visit("manager")
    with nothing_changes():
        page = client.post(f"/orders/{line.order_id}/edit/", typed)
    assert f"handed back on {ago(shop, 3)}" in page.context["form"].errors["received_on"][0]
    with refused("before it was received"):
        edit(shop, line, returned_on=ago(shop, 6))
    with refused("future"):
        edit(shop, line, returned_on=ago(shop, -1))


@pytest.mark.parametrize("state", ["draft", "submitted", "issued"])
def test_no_date_of_an_order_may_leave_its_measurement_outside_the_visit(shop, gauge, visit, state):
    line = receive(shop, gauge, 5)
    record = shop.measure(shop.start(gauge), days_ago=2, received_on=None)
    record = {"draft": current, "submitted": shop.submit, "issued": shop.issue}[state](record)
    typed = {"keys": [line.pk], "returned_on": ago(shop, 3), "returned_to": "desk"}
    client = visit("manager")
    with nothing_changes():
        page = client.post(f"/orders/{line.order_id}/hand-back/", typed)
    [said] = page.context["form"].errors["returned_on"]
    assert record.number in said and "on the record's page" in said
    with refused(f"{record.number}.*It was measured on {ago(shop, 2)}"):
        redate(shop, line, 1)
    hand_back(shop, line, 2)
    with refused(f"{record.number}.*It was measured on {ago(shop, 2)}"):
        edit(shop, line, returned_on=ago(shop, 3))


def test_an_as_found_day_must_fall_within_a_visit(shop, gauge):
    first = receive(shop, gauge, 9)
    record = adjusted(shop, shop.measure(shop.start(gauge), days_ago=7, received_on=None))
    hand_back(shop, first, 6)
    second = receive(shop, gauge, 2)
    record = shop.issue(link(shop, shop.measure(record), second))
    with refused(f"{record.number}.*before adjustment on {ago(shop, 7)}"):
        edit(shop, first, returned_on=ago(shop, 8))


def test_conformity_asked_for_after_issue_needs_a_replacement(shop, gauge, visit):
    line = receive(shop, gauge, 0)
    original = certified(shop, line)
    typed = {"condition": "完好", "rule": "simple"}
    client = visit("manager")
    with nothing_changes():
        page = client.post(f"/orders/lines/{line.pk}/", typed)
    [said] = page.context["form"].errors["rule"]
    assert original.number in said and "Start its replacement first" in said
    draft = replace(shop, original)
    edit(shop, line, rule="simple")
    assert progress(line) == "measuring"
    with refused(f"{original.number}: Order {line.order} asks for"):
        entry.record_discard(actor=draft.technician, record=draft, reason="no")
    record = shop.issue(retyped(shop, draft, reason="asked", particulars={"rule": "simple"}))
    assert record.result["statement"] and progress(line) == "ready"


def test_a_received_date_that_a_certificate_prints_is_corrected_through_a_replacement(shop, gauge):
    line = receive(shop, gauge, 3)
    original = certified(shop, line)
    with refused(f"{original.number}.*Start its replacement first"):
        redate(shop, line, 4)
    draft = replace(shop, original)
    redate(shop, line, 4)
    draft = retyped(shop, draft, reason="date", particulars={"received_on": ago(shop, 4)})
    assert shop.issue(draft).line == line and progress(line) == "ready"


def test_approval_is_refused_once_the_order_asks_for_something_else(shop, gauge):
    line = receive(shop, gauge, 0)
    record = shop.submit(shop.measure(shop.start(gauge)))
    edit(shop, line, rule="simple")
    with refused(f"Order {line.order} asks for"):
        approve(shop, current(record))


def test_a_person_moves_a_certificate_and_its_original_to_another_order(shop, gauge, visit):
    first = receive(shop, gauge, 3)
    original = certified(shop, first, received_on=None)
    record = shop.issue(replace(shop, original))
    hand_back(shop, first)
    second, desk = receive(shop, gauge, 0), visit("manager")
    before = list(Record.objects.order_by("pk").values())
    desk.post(f"/records/{record.pk}/order/", {"line": second.pk, "reason": "It came back"})
    after = list(Record.objects.order_by("pk").values())
    assert after == [row | {"line_id": second.pk} for row in before]
    assert progress(second) == "ready" and Line.objects.get(pk=first.pk).finished_on is None
    for each in (original, record):
        logged = entries_of(each).last()
        assert (logged.action, logged.reason) == ("linked", "It came back")
        history = text_of(desk.get(f"/records/{each.pk}/history/"))
        assert str(first.order) in history and "It came back" in history
        assert each.number in text_of(desk.get(second.order.get_absolute_url()))
        assert each.number not in text_of(desk.get(first.order.get_absolute_url()))
    call_command("verify_audit")


def test_a_replacement_measured_on_a_later_visit_leaves_its_original_on_the_earlier(shop, gauge):
    first = receive(shop, gauge, 9)
    original = certified(shop, first, 8)
    hand_back(shop, first, 7)
    second = receive(shop, gauge, 1)
    draft = shop.measure(replace(shop, original), received_on=ago(shop, 1))
    assert draft.line == first
    with refused(f"{original.number}: It was measured on"):
        link(shop, original, second)
    record = shop.issue(link(shop, draft, second))
    assert (current(original).line, record.line, progress(second)) == (first, second, "ready")


def test_a_link_that_contradicts_the_record_is_refused(shop, gauge, people):
    record = shop.issue(shop.measure(shop.start(gauge), days_ago=9))
    later = receive(shop, gauge, 2)
    with refused(f"{record.number}: It was measured on .* before order {later.order}"):
        link(shop, record, later)
    other = receive(shop, shop.instrument("MC-10"), 20)
    with refused("another instrument"):
        link(shop, record, other)
    with refused("has this link already"):
        link(shop, record, None)
    with refused("Give a reason"):
        link(shop, record, later, " ")
    with refused():
        record_link(actor=people["customer"], record=record, line=later, reason="mine")
    verification = measured(shop, "ZK-250", "initial")
    calibration = receive(shop, verification.instrument, 1)
    with refused("asks for other work"):
        link(shop, verification, calibration)


def test_a_record_taken_off_its_order_does_not_return_by_itself(shop, gauge, visit):
    line, technician = receive(shop, gauge, 3), visit("technician")
    record = shop.start(gauge)
    pages = (record.get_absolute_url(), f"/records/{record.pk}/entry/")
    assert all(str(line.order) in text_of(technician.get(page)) for page in pages)
    link(shop, record, None)
    shop.measure(record, days_ago=1)
    redate(shop, line, 4)
    assert current(record).line is None and progress(line) == "waiting"
    assert all("No order" in text_of(technician.get(page)) for page in pages)


def test_a_save_from_before_a_new_link_keeps_that_link(shop, gauge):
    line = receive(shop, gauge, 3)
    read_earlier = current(shop.measure(shop.start(gauge)))
    link(shop, read_earlier, None)
    typed = entry.stored_as_typed(read_earlier)
    typed.document["date"] = str(ago(shop, 1))
    entry.record_save(
        actor=read_earlier.technician,
        record=read_earlier,
        version=read_earlier.version,
        typed=typed,
    )
    saved = current(read_earlier)
    assert (saved.measured_on, saved.line, progress(line)) == (ago(shop, 1), None, "waiting")


def test_contradictions_that_an_earlier_version_stored_are_shown_and_can_be_mended(
    shop, gauge, visit
):
    line, desk = receive(shop, gauge, 5), visit("manager")
    record = certified(shop, line, 2)
    hand_back(shop, line)
    Line.objects.update(returned_on=ago(shop, 3))
    Order.objects.update(received_on=ago(shop, 1))
    page, order = line.order.get_absolute_url(), {"due_on": ago(shop, 0), "notes": "Called"}
    assert f"{record.number} · It was measured on" in text_of(desk.get(page))
    for address, typed in (
        (f"/orders/lines/{line.pk}/", {"condition": "scratched"}),
        (f"{page}edit/", order | {"received_on": ago(shop, 1)}),
        (f"{page}edit/", order | {"received_on": ago(shop, 5)}),
        (f"/orders/lines/{line.pk}/hand-back/", {"returned_on": ago(shop, 1), "returned_to": "x"}),
    ):
        assert desk.post(address, typed).status_code == 302
    assert "do not agree" not in text_of(desk.get(page))
    assert Line.objects.get().condition == "scratched"


def test_a_retired_customer_is_offered_no_order_and_gets_none(shop, gauge, visit):
    line, desk, other = receive(shop, gauge, 0), visit("manager"), shop.instrument("ZK-250")
    customer = gauge.customer
    accounts.customer_save(
        actor=shop.people["manager"], customer=customer, values={"retired": True}
    )
    assert "New order" not in text_of(desk.get(customer.get_absolute_url()))
    assert "Add instruments" not in text_of(desk.get(line.order.get_absolute_url()))
    assert "is retired" in text_of(desk.get(f"/orders/new/?customer={customer.pk}", follow=True))
    with refused("is retired"):
        receive(shop, other, 0)
    with refused("is retired"):
        orders.lines_add(actor=shop.people["manager"], order=line.order, lines=[work_on(other)])
    hand_back(shop, line)
    assert progress(line) == "returned"


def test_a_refused_date_gets_one_message_that_gives_the_certificates_own_dates(shop, gauge):
    line = receive(shop, gauge, 5)
    record = certified(shop, line, 3)
    with nothing_changes(), pytest.raises(ValidationError) as refusal:
        redate(shop, line, 1)
    [said] = refusal.value.message_dict["received_on"]
    assert said.startswith(record.number) and str(ago(shop, 1)) not in said
    assert f"measured on {ago(shop, 3)}. It gives {ago(shop, 5)} as the received date." in said


def test_a_refused_link_names_its_record_once(shop, gauge):
    first = receive(shop, gauge, 5)
    record = certified(shop, first, 4)
    hand_back(shop, first, 3)
    second = receive(shop, gauge, 1, rule="simple")
    with nothing_changes(), pytest.raises(ValidationError) as refusal:
        link(shop, record, second)
    said, _advice = refusal.value.messages
    assert [said.count(words) for words in (record.number, "was measured", "asks for")] == [1] * 3


def test_the_customer_sees_an_instrument_that_was_added_again_once(shop, gauge, visit):
    first = receive(shop, gauge, 2)
    certified(shop, first, 1)
    hand_back(shop, first)
    second = add_again(shop, first)
    page = visit("customer").get(reverse("portal-orders"))
    assert text_of(page).count(gauge.serial) == 1
    assert "Ready to collect" in text_of(page) and "Handed back" not in text_of(page)
    for document in ("order-receipt", "intake-labels"):
        printed = visit("manager").get(reverse(document, args=[second.order_id]))
        assert words_of(printed.content).count(gauge.serial) == 1


def test_finished_work_stays_listed_when_its_instrument_is_added_for_other_work(shop):
    first = receive(shop, shop.instrument("ZK-250"), 0)
    certified(shop, first)
    hand_back(shop, first)
    second = add_again(shop, first, procedure="brick-caliper-verification", verification="initial")
    assert first.order.current_lines == [first, second]


def test_the_orders_page_marks_a_withdrawn_certificate(shop, gauge, visit):
    line, desk = receive(shop, gauge, 0), visit("manager")
    record = certified(shop, line)
    assert "Withdrawn" not in text_of(desk.get(line.order.get_absolute_url()))
    corrections.record_withdraw(signer=shop.approver, record=record, reason="wrong")
    assert f"{record.number} Withdrawn" in text_of(desk.get(line.order.get_absolute_url()))


def test_a_submitted_records_disagreement_with_its_order_needs_attention(shop, gauge, visit):
    line, supervisor = receive(shop, gauge, 3), visit("supervisor")
    record = shop.submit(shop.measure(shop.start(gauge)))
    assert supervisor.get(record.get_absolute_url()).context["attention"] == []
    redate(shop, line, 4)
    [said] = supervisor.get(record.get_absolute_url()).context["attention"]
    assert f"gives {ago(shop, 3)}" in said and f"was received on {ago(shop, 4)}" in said
