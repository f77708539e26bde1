"""Reads which items, series and points a calibration leaves out by agreement."""

from dataclasses import replace

from metrology.declaration import MAX_POINTS, Plan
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
