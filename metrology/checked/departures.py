"""Finds each way in which the work differs from what its procedure asks: its deviations.

What the instrument showed is no deviation, however far beyond a limit it lies.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from metrology import catalogue
from metrology.checked import completeness
from metrology.computed.results import Results
from metrology.declaration import ZERO_BLOCK, Series, StageRecord
from metrology.figures import FINDINGS, Figure
from metrology.problems import NoResult
from metrology.stages import Stage
from metrology.text import COMMA, DOT, Text

BUNCHED = Text(
    "{series}：测量点 {listed} 未按要求分布于 {range} 范围内",
    "{series}: the points {listed} are not spread over {range} as required",
)
TOO_FEW = Text("{item}：未记录{listed}的读数", "{item}: no reading was recorded for {listed}")
WENT_ON = Text(
    "{item}：检查不合格，仍继续校准", "{item}: the check failed, and the calibration went on"
)
NOMINAL_LENGTHS = Text(
    "量块按等使用，但 {listed} 的量块按标称长度计算，未采用实际长度",
    "Gauge blocks were used by order, but nominal and not certified lengths were taken at {listed}",
)
PIECES_NOT_MEASURED = Text(
    "组内 {listed} 未测量", "These pieces of the set were not measured: {listed}"
)


def departures(stages: Mapping[Stage, Results]) -> Iterator[Text]:
    """Yields every deviation but those of the conditions.

    The readings as found may be partial, and so may a verification that has already failed.
    """
    results = stages[Stage.AS_LEFT]
    record = results.record
    if not record.verification:
        yield from _failed_checks(record)
    if not (record.verification and results.outside):
        yield from _too_few_readings(record)
        yield from _bunched_points(record)
        for series, sizes in completeness.unmeasured_pieces(record):
            yield PIECES_NOT_MEASURED.format(listed=completeness.listed(series, sizes))
        yield from _declared(results)
    for stage, each in stages.items():
        for text in _nominal_lengths(each.record):
            yield DOT.join([stage.label, text]) if len(stages) > 1 else text


def _failed_checks(record: StageRecord) -> Iterator[Text]:
    for item in record.plan.items:
        judged = (field for field in item.fields if field.choices == FINDINGS)
        if any("fail" in record.readings.cells(field.key) for field in judged):
            yield WENT_ON.format(item=item.name)


def _too_few_readings(record: StageRecord) -> Iterator[Text]:
    """A caption names a place that the procedure asks a reading of, even if `count` allows fewer."""
    holders = [(item.name, item.fields, record.readings) for item in record.plan.items]
    holders += [
        (DOT.join([p.series.name, Text.same(p.name)]), list(p.series.fields), p.readings)
        for p in record.points
        if any(field.captions for field in p.series.fields)
    ]
    for name, fields, readings in holders:
        for field in fields:
            lacking = field.captions[len(readings.cells(field.key)) :]
            if lacking and readings.has(field.key) and not readings.blanks(field):
                yield TOO_FEW.format(item=name, listed=COMMA.join(lacking))


def _spread_rules(record: StageRecord) -> dict[str, Series]:
    """Returns the series, by key, whose rules say how the points must be spread.

    A shipped procedure in Python never changes, so it borrows these from the definition that follows
    it. Each shipped text wants an even spread wherever it leaves the choice of points open.
    """
    own, rules = record.procedure, {series.key: series for series in record.plan.series}
    text = own if own.definition else catalogue.every_version().get((own.id, own.version + 1))
    if text and text.definition and not text.digest:
        with suppress(NoResult):
            for series in text.plan(record.instrument, record.verification).series:
                rules[series.key] = replace(series, spread_evenly=not series.prescribed)
    return rules


def _bunched_points(record: StageRecord) -> Iterator[Text]:
    rules = _spread_rules(record)
    for series in record.plan.series:
        if record.plan.omits(series) or series.whole_set:
            continue
        # A movable probe must cover the range at each of its positions.
        for tag in sorted({point.tag for point in record.points if point.series is series}):
            points, rule = sorted(completeness.nominals(record, series, tag)), rules[series.key]
            # Where a rule names the ends of the range, a point at zero does not count.
            counted = [point for point in points if point or rule.prescribed or not rule.ends]
            too_few = len(counted) < rule.min_points <= len(points)
            if too_few or completeness.badly_spread(rule, counted):
                yield BUNCHED.format(
                    series=DOT.join([series.name, Text.same(tag)]) if tag else series.name,
                    listed=completeness.listed(series, points),
                    range=series.nominal_unit.after_range(rule.range),
                )


def _declared(results: Results) -> Iterator[Text]:
    """Yields the warnings that a definition declares to be deviations."""
    figures = [figure for each in results.items for figure in each.figures]
    figures += [figure for point in results.points.values() for figure in point.figures.values()]
    for figure in figures:
        if isinstance(figure, Figure) and figure.warning and figure.outside and figure.deviation:
            yield figure.warning


def _nominal_lengths(record: StageRecord) -> Iterator[Text]:
    at = {f"{point.path}.block_mm": point.length_mm for point in record.points}
    at[f"readings.{ZERO_BLOCK}"] = record.plan.origin_mm or Decimal(0)
    lengths = {at[problem.field] for problem in completeness.uncertified_blocks(record)}
    # With no point, as among partial readings as found, the zeroing block bears on no result.
    if lengths and any(point.started for point in record.points):
        series = next(each for each in record.plan.series if each.blocks)
        yield NOMINAL_LENGTHS.format(listed=completeness.listed(series, sorted(lengths)))
