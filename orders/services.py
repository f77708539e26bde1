import datetime
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from accounts.models import Customer, Laboratory, User
from accounts.services import Values, refuse_future
from audit import trail
from core.web.access import STAFF
from orders.models import Line, Order, Progress, work_choices

# Sent with each line that is new or whose order is corrected, for records that are under way.
taken_in = Signal()


def _next_number(year: int) -> str:
    prefix = f"WT{year}-"
    numbers = Order.objects.filter(number__gt=prefix, number__lt=f"WT{year + 1}").order_by("-pk")
    last = numbers.values_list("number", flat=True).first()
    return f"{prefix}{int(last.removeprefix(prefix)) + 1 if last else 1:05}"


@trail.writing()
def order_take_in(
    *, actor: User, customer: Customer, values: Values, lines: Sequence[Values]
) -> Order:
    STAFF.require(actor)
    refuse_future("received_on", values["received_on"])
    number = _next_number(Laboratory.get().today.year)
    order = trail.save(actor, Order(customer=customer, number=number, **values))
    lines_add(actor=actor, order=order, lines=lines)
    return order


@trail.writing()
def lines_add(*, actor: User, order: Order, lines: Sequence[Values]) -> None:
    STAFF.require(actor)
    if not lines:
        raise ValidationError(_("Tick at least one instrument."))
    for values in lines:
        line = Line(order=order, **values)
        names = {"instrument": line.instrument}
        if line.instrument.customer_id != order.customer_id or line.instrument.retired:
            raise ValidationError(
                _("%(instrument)s is not one of this customer's instruments in use.") % names
            )
        if f"{line.procedure}:{line.verification}" not in dict(work_choices(line.instrument)):
            raise ValidationError(_("This procedure does not apply to %(instrument)s.") % names)
        if held := line.instrument.order_lines.filter(returned_on=None).first():
            raise ValidationError(
                _("%(instrument)s is still here on order %(order)s.")
                % {**names, "order": held.order}
            )
        trail.save(actor, line)
        taken_in.send(Line, line=line)
    _update_progress(order)


@trail.writing()
def order_edit(*, actor: User, order: Order, values: Values) -> Order:
    STAFF.require(actor)
    refuse_future("received_on", values.get("received_on"))
    order = trail.edit(actor, order, values)
    for line in order.lines.all():
        taken_in.send(Line, line=line)
    return order


@trail.writing()
def line_edit(*, actor: User, line: Line, values: Values) -> Line:
    STAFF.require(actor)
    return trail.edit(actor, line, values)


@trail.writing()
def lines_hand_back(
    *, actor: User, order: Order, keys: Sequence[int], returned_on: datetime.date, returned_to: str
) -> None:
    """Also without a result: a customer may want an instrument back unmeasured."""
    STAFF.require(actor)
    refuse_future("returned_on", returned_on)
    for line in order.lines.filter(pk__in=keys, returned_on=None):
        trail.edit(
            actor,
            line,
            {"returned_on": returned_on, "returned_to": returned_to, "progress": Progress.RETURNED},
        )
    _update_progress(order)


def line_set_progress(line: Line, progress: Progress) -> None:
    """Called as the line's records move on."""
    if progress == Progress.READY:
        Line.objects.filter(pk=line.pk, finished_on=None).update(finished_on=Laboratory.get().today)
    else:
        Line.objects.filter(pk=line.pk).update(finished_on=None)
    Line.objects.filter(pk=line.pk, returned_on=None).update(progress=progress)
    _update_progress(line.order)


def _update_progress(order: Order) -> None:
    reached = set(order.lines.values_list("progress", flat=True))
    slowest = min(reached, key=Progress.values.index)
    begun = slowest == Progress.WAITING and len(reached) > 1
    Order.objects.filter(pk=order.pk).update(progress=Progress.MEASURING if begun else slowest)
