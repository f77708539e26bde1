"""Finds the values and points that a record still lacks."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise

from metrology.blocks import ORDER_CLASSES
from metrology.conditions import Condition
from metrology.declaration import ZERO_BLOCK, Field, Item, Readings, Series, StageRecord
from metrology.numbers import plain, trimmed
from metrology.problems import Code, Problem
from metrology.text import DOT, Text
from metrology.typed.reader import REQUIRED

NO_READING = Text("缺少读数。", "A reading is missing.")
ANY_OF_LINE = Text("此行至少填写一项。", "At least one value in this row is required.")
MISSING_POINTS = Text(
    "{series}缺少规定的点：{listed}。", "{series}: the points {listed} are required."
)
TOO_FEW_POINTS = Text(
    "{series}至少需要 {least} 个不同的点。",
    "{series}: at least {least} different points are required.",
)
UNEVEN = Text(
    "{series}的各点应在 {range} 内均匀分布。",
    "{series}: spread the points evenly over {range}.",
)
SHORT_OF_ENDS = Text(
    "{series}的各点应接近量程两端：最低点不高于 {low}，最高点不低于 {high}。零点不计。",
    "{series}: the points must reach near both ends, one at or below {low} and one at or above {high}. A point at zero does not count.",
)
NOT_CERTIFIED = Text(
    "量块按等使用，但未填写实际长度，已按标称值计算。",
    "Blocks are used by order, but this one has no certified length. The nominal one was used.",
)
NOT_MEASURED = Text(
    "组内这些块未测量：{listed}。", "These blocks of the set were not measured: {listed}."
)
NOT_IN_THE_SET = Text(
    "这些块未登记在组内：{listed}。", "These blocks are not registered in the set: {listed}."
)
SAME_BLOCK = Text(
    "有两块的标称值相同，请填写不同的块号。", "Two blocks have this size. Give each its own number."
)


def _missing_conditions(record: StageRecord, room: Iterable[Condition]) -> Iterator[Problem]:
    for condition in room:
        if condition.field.key not in record.environment:
            yield Problem(f"environment.{condition.field.key}", REQUIRED, code=Code.BLANK)


def missing_particulars(record: StageRecord) -> Iterator[Problem]:
    if record.date is None:
        yield Problem("date", REQUIRED, code=Code.BLANK)
    yield from _missing_conditions(record, (each for each in record.plan.room if each.required))
    if record.blocks is None and any(p.started and p.series.blocks for p in record.points):
        yield Problem("blocks", REQUIRED, code=Code.BLANK)


def missing_readings(record: StageRecord) -> Iterator[Problem]:
    for item in record.plan.items:
        if (item.required or item.measured(record.readings)) and not record.plan.omits(item):
            yield from _missing_in_item(item, record.readings)
    yield from missing_in_points(record, started_only=False)
    for series in record.plan.series:
        if not record.plan.omits(series):
            yield from _missing_points(record, series)


def missing_in_points(record: StageRecord, *, started_only: bool) -> Iterator[Problem]:
    for point in record.points:
        omitted = record.plan.omits_point(point.series, point.nominal)
        if omitted or (started_only and not point.started):
            continue
        if point.nominal is None:
            yield Problem(f"{point.path}.{point.series.nominal_key}", REQUIRED, code=Code.BLANK)
        for field in point.series.fields:
            yield from _blanks(field, point.readings, point.path)


def _blanks(field: Field, readings: Readings, path: str) -> Iterator[Problem]:
    for index in readings.blanks(field):
        if field.min_count is None or field.stack:
            yield Problem(f"{path}.{field.key}", REQUIRED, code=Code.BLANK)
        else:
            yield Problem(f"{path}.{field.key}.{index}", NO_READING, code=Code.BLANK)


def _missing_in_item(item: Item, readings: Readings) -> Iterator[Problem]:
    for line in item.lines:
        begun = [field for field in line.fields if readings.has(field.key)]
        if not begun and len(line.fields) > 1:
            first = line.fields[0].key
            yield Problem(
                f"readings.{first.rpartition('.')[0] or first}", ANY_OF_LINE, code=Code.BLANK
            )
            continue
        for field in begun or line.fields:
            yield from _blanks(field, readings, "readings")


def nominals(record: StageRecord, series: Series, tag: str | None = None) -> set[Decimal]:
    points = (p for p in record.points if p.series is series and tag in (None, p.tag))
    present = {point.nominal for point in points if point.nominal is not None}
    return present - {0} if series.ends and not series.prescribed else present


def listed(series: Series, values: Iterable[Decimal]) -> str:
    return series.nominal_unit.after(", ".join(map(plain, values)))


def _missing_points(record: StageRecord, series: Series) -> Iterator[Problem]:
    # Check each tag separately, because a movable probe repeats the points at each of its
    # positions.
    tags = {"" if series.whole_set else p.tag for p in record.points if p.series is series}
    for tag in sorted(tags or {""}):
        present = nominals(record, series, None if series.whole_set else tag)
        name = DOT.join([series.name, Text.same(tag)]) if tag else series.name
        if series.prescribed:
            wanted = (n for n in series.nominals if not record.plan.omits_point(series, n))
            if absent := [nominal for nominal in wanted if nominal not in present]:
                yield Problem(
                    "points",
                    MISSING_POINTS.format(series=name, listed=listed(series, absent)),
                    code=Code.INCOMPLETE,
                )
        elif len(present) < series.min_points:
            yield Problem(
                "points",
                TOO_FEW_POINTS.format(series=name, least=series.min_points),
                code=Code.INCOMPLETE,
            )


def _evenly_spread(points: list[Decimal], min_points: int, low: Decimal, high: Decimal) -> bool:
    """Returns whether ascending points are spread evenly over the range from `low` to `high`.

    At least `min_points` must be well apart, one must be near each end, no gap may be long, and a
    range across zero needs points on both sides of zero.
    """
    span, apart = high - low, [points[0]]
    for point in points:
        if (point - apart[-1]) * 2 * min_points >= span:
            apart.append(point)
    near_ends = max(points[0] - low, high - points[-1]) <= span * min(
        Decimal("0.4"), Decimal("1.5") / min_points
    )
    no_long_gap = all(
        (b - a) * (min_points - 1) <= span * Decimal("1.6") for a, b in pairwise(points)
    )
    one_sided = low < 0 < high and not points[0] < 0 < points[-1]
    return len(apart) >= min_points and near_ends and no_long_gap and not one_sided


def badly_spread(series: Series, points: list[Decimal]) -> Text | None:
    """Returns how ascending points should be spread, if there are enough of them and they are not."""
    if not points or len(points) < series.min_points:
        return None
    low, high, ends, unit = series.range.low, series.range.high, series.ends, series.nominal_unit
    if (
        series.spread_evenly
        and low is not None
        and high is not None
        and not _evenly_spread(points, series.min_points or 1, low, high)
    ):
        return UNEVEN.format(series=series.name, range=unit.after(series.range))
    if ends and ends.low is not None and ends.high is not None:
        near = {"low": unit.after(trimmed(ends.low)), "high": unit.after(trimmed(ends.high))}
        if points[0] > ends.low or points[-1] < ends.high:
            return SHORT_OF_ENDS.format(series=series.name, **near)
    return None


def uneven_series(record: StageRecord) -> Iterator[Problem]:
    for series in record.plan.series:
        why = badly_spread(series, sorted(nominals(record, series)))
        if why and not record.plan.omits(series):
            yield Problem("points", why, code=Code.INCOMPLETE)


def _sets(record: StageRecord) -> Iterator[tuple[Series, Counter[Decimal], Counter[Decimal]]]:
    """Yields each set with its registered pieces, and with those that the record has."""
    for series in record.plan.series:
        if series.whole_set and series.nominals and not record.plan.omits(series):
            present = Counter(p.nominal for p in record.points if p.series is series and p.nominal)
            yield series, Counter(series.nominals), present


def unmeasured_pieces(record: StageRecord) -> Iterator[tuple[Series, Iterable[Decimal]]]:
    for series, registered, present in _sets(record):
        agreed = [size for size in registered if record.plan.omits_point(series, size)]
        if sizes := [size for size in registered - present if size not in agreed]:
            yield series, sizes


def incomplete_sets(record: StageRecord) -> Iterator[Problem]:
    """Yields a warning if the measured pieces differ from the registered set.

    This is not an error, because a customer may send part of a set.
    """
    for series, registered, present in _sets(record):
        for message, sizes, code in (
            (NOT_MEASURED, registered - present, Code.INCOMPLETE),
            (NOT_IN_THE_SET, present - registered, Code.ADVICE),
        ):
            if sizes:
                yield Problem("points", message.format(listed=listed(series, sizes)), code=code)


def uncertified_blocks(record: StageRecord) -> Iterator[Problem]:
    if record.blocks in ORDER_CLASSES:
        zeroed = record.plan.origin_mm and not all(map(record.plan.omits, record.plan.series))
        if zeroed and not record.readings.has(ZERO_BLOCK):
            yield Problem(f"readings.{ZERO_BLOCK}", NOT_CERTIFIED, code=Code.UNCERTIFIED_BLOCK)
        for point in record.points:
            if point.series.blocks and point.started and point.nominal and point.block_mm is None:
                yield Problem(f"{point.path}.block_mm", NOT_CERTIFIED, code=Code.UNCERTIFIED_BLOCK)


def missing_to_submit(record: StageRecord) -> Iterator[Problem]:
    """Yields what `evaluate` lets a record omit, but submitting the record requires."""
    yield from _missing_conditions(
        record, (each for each in record.plan.room if each.required_to_submit and not each.required)
    )
    for item in record.plan.items:
        if item.required_to_submit and not item.required and not record.plan.omits(item):
            yield from _missing_in_item(item, record.readings)
    if record.procedure.certified_blocks_required:
        yield from (
            Problem(problem.field, REQUIRED, code=Code.BLANK)
            for problem in uncertified_blocks(record)
        )
    seen = set()
    for point in record.points:
        if point.series.whole_set and point.series.tag and (point.nominal, point.tag) in seen:
            yield Problem(f"{point.path}.{point.series.tag[0]}", SAME_BLOCK)
        seen.add((point.nominal, point.tag))
