"""Whether a record agrees with the order's line that it is linked to."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.models import Record
from core.language import say
from metrology.conformity import RULES
from orders.models import Line


class Subject(Enum):
    """What a record and a line can differ in. Each value names the entry page's field."""

    WORK = ""
    MEASURED_ON = "date"
    FOUND_ON = "found_on"
    RECEIVED_ON = "received_on"
    RULE = "rule"


# A record copies these from its order when it starts.
COPIED = (Subject.RECEIVED_ON, Subject.RULE)


class Contradiction(NamedTuple):
    subject: Subject
    message: str


def stated_by(record: Record, subject: Subject) -> str:
    """Returns a sentence that gives the record's own side of a contradiction."""
    match subject:
        case Subject.WORK:
            return _("Its work is: %(work)s.") % {"work": say(record.work)}
        case Subject.MEASURED_ON:
            return _("It was measured on %(day)s.") % {"day": record.measured_on}
        case Subject.FOUND_ON:
            return _("It was measured before adjustment on %(day)s.") % {"day": record.found_on}
        case Subject.RECEIVED_ON:
            return _("It gives %(day)s as the received date.") % {"day": record.received_on}
        case Subject.RULE if record.rule:
            return _("It states conformity by: %(rule)s.") % {"rule": say(RULES[record.rule])}
        case Subject.RULE:
            return _("It has no statement of conformity.")


def visits_of(instrument_key: int) -> list[Line]:
    """Returns every line that the instrument has been on, newest first."""
    lines = Line.objects.filter(instrument=instrument_key).select_related("order")
    return list(lines.order_by("-pk"))


def contradictions(
    record: Record, line: Line, visits: Sequence[Line] | None = None
) -> list[Contradiction]:
    """Returns each way in which the record and the line differ, or nothing if they agree.

    `visits` takes the place of the instrument's stored lines.
    """
    return [*_in_work(record, line), *_in_rule(record, line), *_in_dates(record, line, visits)]


def _in_work(record: Record, line: Line) -> Iterator[Contradiction]:
    """One kind of verification may stand in for another, but an in-service check only for itself."""
    checks = record.declaration.without_certificate
    same_kind = (record.verification in checks) == (line.verification in checks)
    if record.procedure != line.procedure or not same_kind:
        message = _("Order %(order)s asks for other work: %(work)s.")
        yield Contradiction(Subject.WORK, message % {"order": line.order, "work": say(line.work)})


def _in_dates(record: Record, line: Line, visits: Sequence[Line] | None) -> Iterator[Contradiction]:
    order, day, found_on = line.order, record.measured_on, record.found_on
    names = {"order": order, "received": order.received_on, "returned": line.returned_on}
    if day and not line.was_here_on(day):
        message = (
            _("It was measured on %(day)s, before order %(order)s was received on %(received)s.")
            if day < order.received_on
            else _(
                "It was measured on %(day)s, after order %(order)s was handed back on %(returned)s."
            )
        )
        yield Contradiction(Subject.MEASURED_ON, message % (names | {"day": day}))
    arrivals = [order]
    if found_on and found_on < order.received_on:
        # The as-found results may be from an earlier visit, with a repair elsewhere in between.
        visits = visits_of(record.instrument_id) if visits is None else visits
        arrivals = [visit.order for visit in visits if visit.was_here_on(found_on)]
        if not arrivals:
            message = _(
                "It was measured before adjustment on %(day)s, when it was here on no order. "
                "Order %(order)s was received on %(received)s."
            )
            yield Contradiction(Subject.FOUND_ON, message % (names | {"day": found_on}))
    if arrivals and record.received_on not in (None, *(each.received_on for each in arrivals)):
        arrival = {"order": arrivals[0], "day": arrivals[0].received_on}
        ordered = _("Order %(order)s was received on %(day)s.") % arrival
        stated = stated_by(record, Subject.RECEIVED_ON)
        yield Contradiction(Subject.RECEIVED_ON, f"{stated} {ordered}")


def _in_rule(record: Record, line: Line) -> Iterator[Contradiction]:
    if record.rule != line.rule:
        message = (
            _("Order %(order)s asks for: %(rule)s.")
            if line.rule
            else _("Order %(order)s asks for no statement of conformity.")
        )
        names = {"order": line.order, "rule": line.get_rule_display()}
        yield Contradiction(Subject.RULE, message % names)
