"""Reads which items, series and points a calibration leaves out by agreement."""

from collections.abc import Mapping
from dataclasses import replace

from metrology.declaration import MAX_POINTS, Plan, StageRecord
from metrology.numbers import excerpt
from metrology.typed.reader import NOT_A_CHOICE, Reader, joined

OMITTED = "omitted"


def read_omitted(plan: Plan, raw: object, reader: Reader) -> Plan:
    """Returns the plan with the keys of what is left out, in the plan's order."""
    named = reader.sequence(raw, OMITTED, MAX_POINTS)
    if not named:
        return plan
    for index, key in enumerate(named):
        if not isinstance(key, str) or key not in plan.omissible:
            message = NOT_A_CHOICE.format(typed=excerpt(key), listed=", ".join(plan.omissible))
            reader.refuse(joined(OMITTED, index), message)
    # A series that is left out takes its points with it.
    within = {
        plan.point_key(series, nominal)
        for series in plan.series
        if plan.key_of(series) in named
        for nominal in series.nominals
    }
    return replace(
        plan, omitted=tuple(key for key in plan.omissible if key in named and key not in within)
    )


def as_judged(record: StageRecord, before: StageRecord | None, limits: object) -> StageRecord:
    """Returns the record with only the series whose MPE a statement of conformity reads.

    A series that is left out needs none, but one that `limits` gives for it is kept.
    """
    points = (*record.points, *(before.points if before else ()))
    kept = {point.series.key for point in points if point.started}
    kept |= {key for key, mpe in limits.items() if mpe} if isinstance(limits, Mapping) else set()
    plan = record.plan
    series = tuple(each for each in plan.series if each.key in kept or not plan.omits(each))
    return replace(record, plan=replace(plan, series=series))
