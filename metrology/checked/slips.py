"""Finds readings that look like typing slips. The technician is asked, and nothing is corrected."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.comparisons import bound_in
from metrology.declaration import Field, Point, Readings, StageRecord
from metrology.figures import Limit
from metrology.numbers import MM, Unit, plain
from metrology.problems import Code, Problem
from metrology.text import Text

SIGN = Text("{value} 的正负号是否有误？", "Is the sign of {value} right?")
DECIMAL_POINT = Text("{value} 的小数点是否有误？", "Is the decimal point of {value} right?")
FAR_OFF = Text(
    "{value} 与预期相差很大，是否有误？", "{value} is far from what is expected. Is it right?"
)
BLOCK_TOLERANCE_MM = Decimal("0.02")


@dataclass(frozen=True)
class Doubt(Problem):
    value: str

    @property
    def token(self) -> str:
        """Returns the text that a confirmation stores.

        It includes the value, so a new value is asked about again.
        """
        return f"{self.field}={self.value}"


def doubts(record: StageRecord) -> Iterator[Doubt]:
    for field in record.plan.environment:
        if (value := record.environment.get(field.key)) is not None:
            yield from _question(f"environment.{field.key}", value, field.unit, [field.usual])
    for item in record.plan.items:
        for field in item.fields:
            yield from _in_field(field, record.readings, "readings", None)
    for point in record.points:
        yield from _in_point(point)


def _around(centre: Decimal | None, distance: Decimal | None) -> Limit | None:
    if centre is None or distance is None:
        return None
    return Limit(centre - distance, centre + distance)


def _in_point(point: Point) -> Iterator[Doubt]:
    if point.block_mm is not None and point.nominal is not None:
        near = _around(point.length_mm, BLOCK_TOLERANCE_MM)
        yield from _question(f"{point.path}.block_mm", point.block_mm, MM, [near])
    distance, distance_at = point.series.plausible, point.series.plausible_at
    if distance_at and point.nominal is not None and point.started:
        distance = distance_at(point.nominal)
    near_point = _around(point.nominal, distance)
    for field in point.series.fields:
        # A definition's other readings at a point, such as a temperature, have only their own limits.
        indicated = field.indication and field.unit == point.series.nominal_unit
        expected = near_point if indicated or not point.series.unit else None
        yield from _in_field(field, point.readings, point.path, expected)


def _in_field(
    field: Field, readings: Readings, path: str, expected: Limit | None
) -> Iterator[Doubt]:
    values = readings.numbers(field.key)
    others = _around(statistics.median(values), field.scatter) if len(values) > 2 else None
    for index, value in enumerate(readings.cells(field.key)):
        where = f"{path}.{field.key}" + ("" if field.min_count is None else f".{index}")
        if isinstance(value, Decimal):
            yield from _question(where, value, field.unit, [field.usual, others, expected])
        elif (bound := bound_in(field, value)) is not None:
            yield from _question(where, bound, field.unit, [field.usual], str(value)[0])


def _question(
    path: str, value: Decimal, unit: Unit, limits: Sequence[Limit | None], sign: str = ""
) -> Iterator[Doubt]:
    """`sign` is that of a bound, such as ≤."""

    def fits(candidate: Decimal) -> bool:
        return all(limit.holds(candidate) for limit in limits if limit)

    if fits(value):
        return
    if fits(-value):
        message = SIGN
    elif any(fits(value.scaleb(shift)) for shift in (-4, -3, -2, -1, 1, 2, 3)):
        message = DECIMAL_POINT
    else:
        message = FAR_OFF
    question = message.format(value=sign + unit.written(value))
    yield Doubt(path, question, sign + plain(value), code=Code.DOUBTFUL)
