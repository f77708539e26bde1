"""The decimal places with which documents print points, readings and measured values."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from metrology.computed.points import PointResult
from metrology.declaration import Field, Point, StageRecord
from metrology.family import DIVISION
from metrology.figures import Figure
from metrology.numbers import Unit, decimals, in_unit, trimmed
from metrology.rounding import half_even


def nominals(points: Iterable[Point]) -> dict[int, str]:
    """Returns each point's nominal value by its index, so that 40.00 never stands beside 600."""
    stated = [(point, point.nominal) for point in points if point.nominal is not None]
    alike = len({decimals(nominal) for _point, nominal in stated}) == 1
    return {
        point.index: point.series.nominal_unit.written(n if alike else Decimal(trimmed(n)))
        for point, n in stated
    }


def places_of_error(result: PointResult, unit: Unit) -> int | None:
    """Returns the error's last place in another unit, or None if the error is of another dimension."""
    error = result.error
    if not error.unit.agrees(unit):
        return None
    last = in_unit(Decimal(1).scaleb(-decimals(error.reported)), error.unit, unit)
    return max(0, -last.adjusted())


def places_read(record: StageRecord, field: Field, results: Sequence[PointResult]) -> int:
    """Returns the places to which a column was surely read, though zeros may have been left off.

    They are those of the instrument's division. With no division, they are the fewest that any
    reading with a decimal point has, since an instrument may resolve less at the top of its range.
    """
    stated = record.procedure.family.meaning(DIVISION)
    if stated and field.indication and stated.unit.agrees(field.unit):
        division = record.instrument.values.get(stated.key, stated.default)
        if division and isinstance(division, Decimal):
            return decimals(Decimal(trimmed(in_unit(division, stated.unit, field.unit))))
    read = (n for result in results for n in result.point.readings.numbers(field.key))
    return min(filter(None, map(decimals, read)), default=0)


def reading(value: Decimal, unit: Unit, result: PointResult, places: int) -> str:
    """Returns a reading with zeros added up to these places, but not beyond its error's."""
    most = places_of_error(result, unit)
    wanted = places if most is None else min(places, most)
    return unit.written(half_even(value, wanted) if wanted > decimals(value) else value)


def kept_value(record: StageRecord, result: PointResult) -> Figure | None:
    """Returns the result that the point's later records compare themselves with, if there is one."""
    procedure = record.procedure
    return result.figure(procedure.history_key) if procedure.history_days else None


def places_of_kept(result: PointResult, kept: Figure) -> int:
    """An unlisted value is kept with spare places for later records, so it prints like the error."""
    own = decimals(kept.reported)
    like_error = places_of_error(result, kept.unit) if kept.quiet else None
    return own if like_error is None else min(own, like_error)
