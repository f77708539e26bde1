"""What the front desk does with orders."""

from accounts.models import Customer
from calibration.models import Record
from calibration.services.lines import record_link
from instruments.models import Instrument
from orders import services
from orders.models import Line, Order
from tests.sequences.actions.catalogue import action, every
from tests.sequences.actions.entry import work_for
from tests.sequences.world import STAFF


def _not_here(rows):
    here = {line.instrument_id for line in rows.where("Line", returned_on=None)}
    return [instrument for instrument in rows.instruments.values() if instrument.id not in here]


def _addable(rows):
    ordering = {order.customer_id for order in rows.orders.values()}
    return [instrument for instrument in _not_here(rows) if instrument.customer_id in ordering]


def _lately(step):
    return step.clock.ago(step.one_of(0, 0, 0, 1, 2, 3, 10))


def _new_line(step, instrument):
    procedure, verification = work_for(step, instrument)
    rule = "jjf1094" if not verification and step.chance(0.25) else ""
    values = step.note(procedure=procedure, verification=verification, rule=rule)
    return values | {"instrument": Instrument.objects.get(pk=instrument.id), "condition": "完好"}


@action(2.5, _not_here)
def take_in(step, instrument):
    services.order_take_in(
        actor=step.by(STAFF),
        customer=Customer.objects.get(pk=instrument.customer_id),
        values=step.note(received_on=_lately(step)) | {"due_on": step.clock.ago(-30)},
        lines=[_new_line(step, instrument)],
    )


@action(1, _addable)
def add_to_order(step, instrument):
    order = step.dice.choice(step.before.where("Order", customer_id=instrument.customer_id)[-2:])
    step.note(order=order.id)
    services.lines_add(
        actor=step.by(STAFF),
        order=Order.objects.get(pk=order.id),
        lines=[_new_line(step, instrument)],
    )


@action(1.5, every("Order"))
def edit_order(step, order):
    values = step.note(received_on=_lately(step)) | {"due_on": step.clock.ago(-30)}
    services.order_edit(actor=step.by(STAFF), order=Order.objects.get(pk=order.id), values=values)


@action(1, every("Line"))
def edit_line(step, line):
    changes = [{"rule": "" if line.rule else "jjf1094"}, {"condition": "有划痕"}]
    values = step.one_of(*changes, *([{"returned_on": _lately(step)}] if line.returned_on else []))
    services.line_edit(
        actor=step.by(STAFF), line=Line.objects.get(pk=line.id), values=step.note(**values)
    )


@action(0.7, every("Line", returned_on=None), each=True)
def hand_back(step, line):
    services.lines_hand_back(
        actor=step.by(STAFF),
        order=Order.objects.get(pk=line.order_id),
        keys=[line.id],
        returned_to="快递",
        **step.note(returned_on=_lately(step)),
    )


def _of_ordered_instruments(rows):
    ordered = {line.instrument_id for line in rows.lines.values()}
    records = [record for record in rows.records.values() if record.instrument_id in ordered]
    return records + [record for record in records if record.id in rows.stuck] * 10


@action(2, _of_ordered_instruments)
def relink(step, record):
    own = step.before.where("Line", instrument_id=record.instrument_id)
    lines = list(step.before.lines.values()) if step.chance(0.1) else own
    key = step.one_of(
        *[key for key in (None, *(line.id for line in lines)) if key != record.line_id]
    )
    step.note(line=key)
    record_link(
        actor=step.by(STAFF),
        record=Record.objects.get(pk=record.id),
        line=key and Line.objects.get(pk=key),
        reason="委托单有误",
    )
