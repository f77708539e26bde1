"""Which line of an order a record is for, and where that line then stands."""

import datetime

from calibration.models import Record
from calibration.states import EDITABLE, IN_REVIEW, OPEN, STANDING
from orders.models import Line, Progress
from orders.services import line_set_progress

PROGRESS = ((STANDING, Progress.READY), (IN_REVIEW, Progress.REVIEW), (EDITABLE, Progress.MEASURING))


def _fulfils(record: Record, line: Line, day: datetime.date | None) -> bool:
    """An in-service check is not the verification that was ordered, nor the other way round."""
    uncertified = record.declared.without_certificate
    return (
        record.procedure == line.procedure
        and (record.verification in uncertified) == (line.verification in uncertified)
        and (line.was_here_on(day) if day else not line.returned_on or line == record.line)
    )


def line_for(record: Record) -> Line | None:
    """One on which the instrument was here on the record's day.

    Its original's comes first, then one that is not handed back, and then its own.
    """
    others = record.instrument.order_lines.select_related("order").order_by("-pk")
    lines = filter(None, (record.line, *others))
    fitting = (line for line in lines if _fulfils(record, line, record.measured_on))
    original = record.replaces and record.replaces.line_id
    return min(
        fitting, key=lambda line: (line.pk != original, bool(line.returned_on)), default=None
    )


def follow_line(line: Line | None) -> None:
    """A line is as far on as its furthest record."""
    if line:
        states = set(line.records.values_list("state", flat=True))
        reached = (progress for among, progress in PROGRESS if states.intersection(among))
        line_set_progress(line, next(reached, Progress.WAITING))


def rejoin_open_records(line: Line, **signal: object) -> None:
    """A new line, or an order's corrected date, may change which line they are for."""
    for record in line.instrument.records.filter(state__in=OPEN).order_by("pk"):
        if (fitting := line_for(record)) != record.line:
            Record.objects.filter(pk=record.pk).update(line=fitting)
            follow_line(record.line)
            follow_line(fitting)
