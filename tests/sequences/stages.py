"""Reads the one or two sheets of readings out of a record's row."""

import datetime
from functools import lru_cache
from typing import NamedTuple

from metrology.typed.paths import flatten

AS_FOUND = "before_adjustment"
# These name a point or its blocks, or come from the registers. Nobody read them off an instrument.
NOT_READINGS = ("series", "nominal_mm", "serial", "history", "stack_mm", "block_mm")


class StageRow(NamedTuple):
    record_id: int
    as_found: bool
    day: datetime.date
    standards: list[int]
    document: dict
    # Each reading with its place on the sheet.
    readings: frozenset


@lru_cache(maxsize=500)
def _readings(record, as_found):
    document = record.typed[AS_FOUND] if as_found else record.typed
    sheet = {f"{point['series']} {point['nominal_mm']}": point for point in document["points"]}
    return frozenset(
        (path, value)
        for path, value in flatten(sheet | document.get("readings", {})).items()
        if value != "" and not any(word in path for word in NOT_READINGS)
    )


def stages_of(rows, record):
    """Returns the stage as found, if the record has one, and then the final stage."""

    def stage(as_found, day, document, not_used):
        standards = [key for key in rows.ticks[record.id] if key not in not_used]
        return StageRow(record.id, as_found, day, standards, document, _readings(record, as_found))

    final = stage(False, record.measured_on, record.typed, record.only_before)
    if AS_FOUND not in record.typed:
        return [final]
    found_on = record.found_on or record.measured_on
    return [stage(True, found_on, record.typed[AS_FOUND], record.only_after), final]


def readings_of(rows, record):
    return tuple(stage.readings for stage in stages_of(rows, record))
