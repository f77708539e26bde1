"""Writes a record back as a JSON document, in the record format's canonical form."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from metrology.declaration import (
    Family,
    Field,
    InstrumentProperties,
    Procedure,
    Readings,
    StageRecord,
    Value,
)
from metrology.numbers import MM, Unit, plain
from metrology.own_figures import OwnFigures
from metrology.stages import BEFORE
from metrology.typed.paths import put
from metrology.typed.record_omitted import OMITTED, as_judged
from metrology.typed.record_options import own_fields, write_request
from metrology.typed.record_procedure import naming_keys
from metrology.typed.record_scope import write_capabilities
from metrology.typed.record_standards import STANDARDS, write_standards


def write_record(record: StageRecord, before: StageRecord | None) -> dict[str, Any]:
    """Returns the document, with numbers as strings, blanks left out, and the procedure's version named."""
    document: dict[str, Any] = {
        **naming_keys(record.procedure),
        "date": record.date and record.date.isoformat(),
        "verification": record.verification,
        "instrument": write_instrument(record.procedure.family, record.instrument),
        "environment": {key: plain(value) for key, value in record.environment.items()},
        "blocks": record.blocks,
        OMITTED: list(record.plan.omitted) or None,
        **_write_readings(record),
        BEFORE: before and _write_readings(before),
    }
    document["laboratory"] = write_own_figures(record.procedure, record.laboratory) or None
    if request := record.conformity:
        document["conformity"] = write_request(as_judged(record, before, request.mpe), request)
    return {key: value for key, value in document.items() if value is not None}


def write_own_figures(procedure: Procedure | None, own: OwnFigures) -> dict[str, Any]:
    written = _write_fields(own_fields(procedure), Readings(own.values))
    if own.capabilities:
        written["cmc"] = write_capabilities(procedure, own.capabilities)
    return written


def write_instrument(family: Family, instrument: InstrumentProperties) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for field in family.properties:
        value = instrument.values.get(field.key)
        # Leave out an optional zero, or a switch that is off, where a blank means the same.
        if value is not None and (value or not field.optional or value != field.default):
            listed = field.min_count is not None
            written[field.key] = list(map(_json_value, value)) if listed else _json_value(value)
    return written


def _json_value(value: Value | None, unit: Unit = MM) -> str | bool:
    return unit.written(value) if isinstance(value, Decimal) else "" if value is None else value


def _write_fields(fields: Iterable[Field], readings: Readings) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for field in fields:
        if readings.has(field.key):
            cells = [_json_value(cell, field.unit) for cell in readings.cells(field.key)]
            put(written, field.key, cells[0] if field.min_count is None else cells)
    return written


def _write_readings(record: StageRecord) -> dict[str, Any]:
    fields = [field for item in record.plan.items for field in item.fields]
    points = []
    for point in record.points:
        written: dict[str, Any] = {
            "series": point.series.key,
            point.series.nominal_key: _json_value(point.nominal, point.series.nominal_unit),
        }
        if point.tag and point.series.tag:
            written[point.series.tag[0]] = point.tag
        if point.block_mm is not None:
            written["block_mm"] = plain(point.block_mm)
        written |= _write_fields(point.stack_fields + point.series.fields, point.readings)
        if point.history:
            written["history"] = [
                {"date": day.isoformat(), record.procedure.history_key: plain(value)}
                for day, value in point.history
            ]
        points.append(written)
    standards = {STANDARDS: write_standards(record.standards)} if record.standards else {}
    return {"readings": _write_fields(fields, record.readings), "points": points, **standards}
