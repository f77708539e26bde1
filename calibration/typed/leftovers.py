"""Readings that have no cell on the sheet, because the instrument was corrected after they were typed."""

import copy
from collections.abc import Mapping
from typing import Any

from calibration.models import Record
from calibration.typed import naming
from metrology.declaration import Field, Plan, Series
from metrology.stages import BEFORE
from metrology.typed import paths
from metrology.typed.record_format import BLOCK_LENGTH
from metrology.typed.record_omitted import OMITTED


def point_fields(series: Series) -> list[Field]:
    """Returns all that can be typed in a point of the series."""
    tag = [Field(*series.tag)] if series.tag else []
    block = [BLOCK_LENGTH] if series.blocks else []
    return [series.nominal_field, *block, *series.stack_fields, *series.fields, *tag]


def _values_for(fields: list[Field], holder: Mapping[str, Any]) -> dict[str, Any]:
    values = {}
    for field in fields:
        value = paths.get(holder, field.key)
        cells = value if isinstance(value, list) else [value]
        offered = not field.choices or all(cell in field.choices for cell in cells if cell)
        if value is not None and offered:
            values[field.key] = value
    return values


def fitted(document: Mapping[str, Any], plan: Plan) -> dict[str, Any]:
    """Returns a copy of a typed document without the values that the plan has no cell for."""
    kept = copy.deepcopy(dict(document))
    item_fields = [field for item in plan.items for field in item.fields]
    by_series = {series.key: point_fields(series) for series in plan.series}
    for part in filter(None, (kept, kept.get(BEFORE))):
        part["readings"] = paths.nest(_values_for(item_fields, part["readings"]))
        part["points"] = [
            {"series": point["series"]} | _values_for(by_series[point["series"]], point)
            for point in part["points"]
            if point["series"] in by_series
        ]
    if OMITTED in kept:
        kept[OMITTED] = [key for key in kept[OMITTED] if key in plan.omissible]
    return kept


def of_record(record: Record) -> dict[str, str]:
    """Returns the record's stored values that no longer have a cell, by their stable keys."""
    if not record.instrument_corrected:
        return {}
    kept = naming.keyed(fitted(record.typed, record.current_plan))
    # A point's nominal value alone is no reading.
    return {
        key: value
        for key, value in naming.keyed(record.typed).items()
        if key not in kept and not key.endswith((":nominal_mm", ":nominal"))
    }
