"""Gives each prescribed point that was left out by agreement its row in a printed table."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from metrology.declaration import Point, Readings, Series, StageRecord


class AtPoint(Protocol):
    @property
    def point(self) -> Point: ...


Row = TypeVar("Row", bound=AtPoint)


def with_left_out(
    record: StageRecord, series: Series, rows: Sequence[Row], row_of: Callable[[Point], Row]
) -> list[Row]:
    """Returns the rows, with one for each point left out that has none, in the prescribed order."""
    every, prescribed = list(rows), list(series.nominals)
    if record.plan.omits(series):
        return every
    for index, nominal in enumerate(prescribed):
        present = [row.point.nominal for row in every]
        if nominal not in present and record.plan.omits_point(series, nominal):
            later = (at for at, each in enumerate(present) if each in prescribed[index:])
            # No point of the record has a negative index.
            point = Point(-1 - index, series, nominal, None, Readings())
            every.insert(next(later, len(every)), row_of(point))
    return every
