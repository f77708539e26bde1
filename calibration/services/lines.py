"""Which line of an order a record is for, and where that line then stands."""

import datetime

from calibration.models import Record
from calibration.states import EDITABLE, IN_REVIEW, OPEN, STANDING
from orders.models import Line, Stage
from orders.services import line_follow

STAGES = ((STANDING, Stage.READY), (IN_REVIEW, Stage.REVIEW), (EDITABLE, Stage.MEASURING))


def _fulfils(record: Record, line: Line, day: datetime.date | None) -> bool:
    """An in-service check is not the verification that was ordered, nor the other way round."""
    uncertified = record.declared.without_certificate
    return (
        record.procedure == line.procedure
        and (record.verification in uncertified) == (line.verification in uncertified)
        and (day is None or line.was_here_on(day))
    )


def line_for(record: Record) -> Line | None:
    """Its own, unless the instrument was not here on the record's day. Or else one that waits."""
    day = record.measured_on
    if record.line and _fulfils(record, record.line, day):
        return record.line
    waiting = record.instrument.order_lines.filter(stage=Stage.WAITING)
    return next((line for line in waiting if _fulfils(record, line, day)), None)


def follow_line(line: Line | None) -> None:
    """A line is as far on as its furthest record."""
    if line:
        states = set(line.records.values_list("state", flat=True))
        reached = (stage for among, stage in STAGES if states.intersection(among))
        line_follow(line, next(reached, Stage.WAITING))


def join_open_record(line: Line, **signal: object) -> None:
    unordered = line.instrument.records.filter(state__in=OPEN, line=None)
    if record := next((r for r in unordered if _fulfils(r, line, r.measured_on)), None):
        unordered.filter(pk=record.pk).update(line=line)
        follow_line(line)
