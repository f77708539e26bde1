"""Checks what a calibration leaves out by agreement against what it measured and computes."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from metrology.computed.results import Results
from metrology.declaration import Item, Point, Readings, StageRecord, Value
from metrology.figures import Figure, Finding
from metrology.plan import SERIES_READ
from metrology.problems import Code, NoResult, Problem
from metrology.text import COMMA, Text
from metrology.typed.record_omitted import OMITTED

HAS_READINGS = Text(
    "{name}已有读数，不能同时列为未校准。请取消不校准，或清除其读数。",
    "{name} has readings, so it can't also be left out. Calibrate it, or clear its readings.",
)
NEEDED = Text(
    "{name}不能省略：{user}的结果或不确定度要用到它。",
    "{name} can't be left out: the result or uncertainty of {user} rests on it.",
)
NOTHING_LEFT = Text(
    "至少应测量一个有数值结果的项目。", "At least one item with a measured value must remain."
)
NOTHING_TO_JUDGE = Text(
    "没有测量任何点，无法作出符合性判定。",
    "No point is measured, so there can be no statement of conformity.",
)
HOW_TO_OMIT = Text(
    "如经委托方同意不校准，请在 omitted 中列出：{keys}。",
    "If the customer agreed to leave these out, list them under omitted: {keys}.",
)


@dataclass(frozen=True)
class _Watched(Readings):
    """Readings that note each key that is asked for."""

    asked: set[str] = dataclasses.field(default_factory=set)

    def cells(self, key: str) -> Sequence[Value | None]:
        self.asked.add(key)
        return super().cells(key)


def _is_omitted(record: StageRecord, point: Point) -> bool:
    return record.plan.omits_point(point.series, point.nominal)


def _without_omitted_points(record: StageRecord) -> StageRecord:
    return replace(record, points=tuple(p for p in record.points if not _is_omitted(record, p)))


def _omitted_inputs(record: StageRecord, compute: Callable[[StageRecord], object]) -> list[Text]:
    """Runs a computation, and returns the name of each part that it read and that is left out.

    Watching it works alike for a definition's formulas and for a procedure in Python.
    """
    plan, readings = record.plan, _Watched(record.readings.values)
    watched = replace(_without_omitted_points(record), readings=readings)
    with suppress(NoResult):
        compute(watched)
    keys = [
        plan.key_of(item)
        for item in plan.items
        if any(field.key in readings.asked for field in item.fields)
    ]
    for series in plan.series:
        if series.key in watched.memo.get(SERIES_READ, ()):
            keys += [plan.key_of(series), *(plan.point_key(series, n) for n in series.nominals)]
    return [plan.omissible[key] for key in plan.omitted if key in keys]


def _figures(item: Item, record: StageRecord) -> list[Figure | Finding | Text]:
    return list(item.results(record) if item.results else item.figures(record.readings))


def _measure(points: Iterable[Point], record: StageRecord) -> None:
    for point in points:
        with suppress(NoResult):
            record.procedure.measure(record, point)


def without_unfounded(record: StageRecord) -> tuple[StageRecord, dict[str, Text]]:
    """Takes out each result across the points that would rest on something left out.

    Returns the record, and the names of those results by their keys.
    """
    if not (record.plan.omitted and record.plan.overall):
        return record, {}
    plan, kept, withheld = record.plan, [], {}
    no_series = all(map(plan.omits, plan.series))
    for index, item in enumerate(plan.overall):
        if no_series or _omitted_inputs(record, partial(_figures, item)):
            withheld[f"overall.{index}"] = item.name
        else:
            # It must not wait for the blank rows of what is left out.
            kept.append(replace(item, results=partial(_across_the_rest, item)))
    return replace(record, plan=replace(plan, overall=tuple(kept))), withheld


def _across_the_rest(item: Item, record: StageRecord) -> list[Figure | Finding | Text]:
    return _figures(item, _without_omitted_points(record))


def _measured_too(record: StageRecord) -> Iterator[str]:
    plan = record.plan
    yield from (plan.key_of(item) for item in plan.items if item.measured(record.readings))
    for point in record.points:
        if point.started:
            yield plan.key_of(point.series)
            if point.nominal is not None:
                yield plan.point_key(point.series, point.nominal)


def contradictions(results: Results) -> Iterator[Text]:
    """Yields why something can't be left out: it has readings, or a result rests on it."""
    record, plan = results.record, results.record.plan
    if not plan.omitted:
        return
    measured = set(_measured_too(record))
    if both := [key for key in plan.omitted if key in measured]:
        yield from (HAS_READINGS.format(name=plan.omissible[key]) for key in both)
        return
    users: list[tuple[Text, Callable[[StageRecord], object]]] = [
        (item.name, partial(_figures, item))
        for item in plan.items
        if item.measured(record.readings)
    ]
    for series in plan.series:
        points = [p for p in record.points if p.series is series and p.complete]
        if record.blocks or not series.blocks:
            users.append((series.name, partial(_measure, points)))
    for user, compute in users:
        if names := _omitted_inputs(record, compute):
            yield NEEDED.format(name=COMMA.join(names), user=user)


def too_little(results: Results) -> Iterator[Problem]:
    """Yields a problem if a record that lacks nothing else has left out too much."""
    if not results.record.plan.omitted or results.points:
        return
    if not any(isinstance(figure, Figure) for figure in results.figures.values()):
        yield Problem(OMITTED, NOTHING_LEFT, code=Code.INCOMPLETE)
    elif results.record.conformity:
        yield Problem(OMITTED, NOTHING_TO_JUDGE, code=Code.INCOMPLETE)


def how_to_omit(record: StageRecord) -> Text | None:
    """Returns how to leave out the required items and series that have no reading at all."""
    plan, measured = record.plan, set(_measured_too(record))
    required = [plan.key_of(item) for item in plan.items if item.required]
    required += [plan.key_of(each) for each in plan.series if each.prescribed or each.min_points]
    keys = [k for k in required if k in plan.omissible and k not in (*measured, *plan.omitted)]
    if record.verification or not keys or not measured:
        return None
    return HOW_TO_OMIT.format(keys=", ".join(keys))
