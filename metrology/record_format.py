"""The record format: from a JSON document to a Record, and back in its one spelling."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from metrology import procedures
from metrology.blocks import BY_ORDER
from metrology.conformity import RULES, Request
from metrology.declaration import (
    MAX_POINTS,
    MAX_READINGS,
    Family,
    Field,
    Instrument,
    Point,
    Procedure,
    Readings,
    Record,
    Series,
    Value,
)
from metrology.items import ENVIRONMENT
from metrology.numbers import excerpt, is_blank, plain
from metrology.problems import RecordError
from metrology.reader import NOT_AN_OBJECT, Reader, joined
from metrology.text import Text

FORMAT = 1
BEFORE = "before_adjustment"
KEYS = (
    *("format", "procedure", "procedure_version", "date", "instrument", "environment"),
    *("blocks", "readings", "points", BEFORE),
)
BLOCK_LENGTH = Field("block_mm", Text("量块实际长度", "Certified block length"), positive=True)
EARLIER_THICKNESS = Field("thickness_mm", positive=True)

WRONG_FORMAT = Text("本版本只能读取格式 1。", "This version reads format 1 only.")
NO_SUCH_VERSION = Text("该方法没有版本“{typed}”。", "The procedure has no version “{typed}”.")
EMPTY_RANGE = Text("测量上限应大于下限。", "The upper limit must be above the lower one.")
NOMINAL_BLOCKS = Text(
    "本方法的量块按标称值使用，不能填写实际长度。",
    "This procedure uses blocks at their nominal length, so block_mm is refused.",
)
NO_BLOCK_AT_ZERO = Text("零点不使用量块。", "The zero point has no gauge block.")
LATER_HISTORY = Text("历史结果不能晚于测量日期。", "An earlier result can't be dated after this one.")


def read_record(raw: object, reader: Reader) -> tuple[Record, Record | None]:
    """The record, and its readings before adjustment if it has any.

    Raises only where the procedure or the instrument is unknown, since all else depends on them.
    """
    if not isinstance(raw, Mapping):
        reader.refuse("", NOT_AN_OBJECT)
        raise RecordError(reader.errors)
    procedure = _read_procedure(raw, reader)
    instrument = read_instrument(procedure.family, raw.get("instrument"), reader)
    verification = None
    if procedure.verifications:
        verification = reader.choice(raw.get("verification"), "verification", procedure.verifications)
        reader.demand("verification", verification)
    unusable = bool(reader.errors)
    reader.mapping(raw, "", (*KEYS, "verification" if procedure.verifications else "conformity"))
    if unusable:
        raise RecordError(reader.errors)

    room = reader.tree(ENVIRONMENT, raw.get("environment"), "environment")
    record = Record(
        procedure=procedure,
        plan=procedure.plan(instrument, verification),
        instrument=instrument,
        verification=verification,
        date=reader.date(raw.get("date"), "date"),
        environment={key: cells[0] for key, cells in room.items() if isinstance(cells[0], Decimal)},
        blocks=reader.choice(raw.get("blocks"), "blocks", procedure.block_classes),
        readings=Readings(),
        points=(),
    )
    before = None
    if raw.get(BEFORE) is not None:
        given = reader.mapping(raw[BEFORE], BEFORE, ("readings", "points"))
        before = _with_readings(record, given, BEFORE, reader)
    record = _with_readings(record, raw, "", reader)
    if raw.get("conformity") is not None and not procedure.verifications:
        record = replace(record, conformity=_read_request(record, raw["conformity"], reader))
    return record, before


def _read_procedure(raw: Mapping[str, Any], reader: Reader) -> Procedure:
    if excerpt(raw.get("format")) != str(FORMAT):
        reader.refuse("format", WRONG_FORMAT)
    name = reader.choice(raw.get("procedure"), "procedure", procedures.newest())
    reader.demand("procedure", name)
    if name is not None and not reader.errors:
        if is_blank(version := raw.get("procedure_version")):
            return procedures.newest()[name]
        for procedure in procedures.every_version().values():
            if (procedure.id, str(procedure.version)) == (name, excerpt(version)):
                return procedure
        reader.refuse("procedure_version", NO_SUCH_VERSION.format(typed=excerpt(version)))
    raise RecordError(reader.errors)


def read_instrument(family: Family, raw: object, reader: Reader) -> Instrument:
    known = len(reader.errors)
    found = reader.tree(family.properties, raw, "instrument")
    values: dict[str, Any] = {}
    for declared in family.properties:
        cells = [cell for cell in found.get(declared.key, ()) if cell is not None]
        if cells:
            values[declared.key] = cells[0] if declared.least is None else tuple(cells)
        elif not declared.optional:
            reader.demand(joined("instrument", declared.key), None)
    instrument = Instrument(**values)
    if len(reader.errors) > known:
        return instrument
    if "upper_limit_mm" in values and instrument.span_mm <= 0:
        reader.refuse("instrument.upper_limit_mm", EMPTY_RANGE)
    else:
        for problem in family.check(instrument):
            reader.refuse(joined("instrument", problem.field), problem.message)
    return instrument


def _with_readings(record: Record, raw: Mapping[str, Any], path: str, reader: Reader) -> Record:
    fields = [declared for item in record.plan.items for declared in item.fields]
    readings = Readings(reader.tree(fields, raw.get("readings"), joined(path, "readings")))
    by_key = {series.key: series for series in record.plan.series}
    points = []
    listed = joined(path, "points")
    for index, given in enumerate(reader.sequence(raw.get("points"), listed, MAX_POINTS)):
        where = joined(listed, index)
        if not isinstance(given, Mapping):
            reader.refuse(where, NOT_AN_OBJECT)
        elif key := reader.choice(given.get("series"), joined(where, "series"), by_key):
            points.append(_read_point(record, by_key[key], index, given, where, reader))
        else:
            reader.demand(joined(where, "series"), None)
    return replace(record, readings=readings, points=tuple(points))


def nominal_field(series: Series) -> Field:
    return Field("nominal_mm", Text("标称值", "Nominal"), possible=series.range)


def _read_point(
    record: Record, series: Series, index: int, raw: Mapping[str, Any], path: str, reader: Reader
) -> Point:
    procedure = record.procedure
    known = ["series", "nominal_mm", "block_mm", *(declared.key for declared in series.fields)]
    known += [series.tag[0]] if series.tag else []
    known += ["history"] if procedure.history_days else []
    reader.mapping(raw, path, known)

    nominal = reader.number(nominal_field(series), raw, path)
    block = reader.number(BLOCK_LENGTH, raw, path)
    if block is not None and (BY_ORDER not in procedure.block_classes or nominal == 0):
        reader.refuse(joined(path, "block_mm"), NO_BLOCK_AT_ZERO if nominal == 0 else NOMINAL_BLOCKS)
        block = None
    readings = {f.key: reader.cells(f, raw.get(f.key), joined(path, f.key)) for f in series.fields}
    tag = reader.tag(raw.get(series.tag[0]), joined(path, series.tag[0])) if series.tag else ""
    history = raw.get("history") if procedure.history_days else None
    earlier = tuple(_read_history(record.date, history, joined(path, "history"), reader))
    return Point(index, series, nominal, block, Readings(readings), tag, earlier)


def _read_history(
    today: datetime.date | None, raw: object, path: str, reader: Reader
) -> Iterable[tuple[datetime.date, Decimal]]:
    for index, entry in enumerate(reader.sequence(raw, path, 4 * MAX_READINGS)):
        where = joined(path, index)
        given = reader.mapping(entry, where, ("date", "thickness_mm"))
        day = reader.date(given.get("date"), joined(where, "date"))
        thickness = reader.number(EARLIER_THICKNESS, given, where)
        reader.demand(joined(where, "date"), day)
        reader.demand(joined(where, "thickness_mm"), thickness)
        if day and today and day > today:
            reader.refuse(joined(where, "date"), LATER_HISTORY)
        elif day and thickness:
            yield day, thickness


def _read_request(record: Record, raw: object, reader: Reader) -> Request | None:
    given = reader.mapping(raw, "conformity", ("rule", "mpe_mm"))
    rule = reader.choice(given.get("rule"), "conformity.rule", RULES)
    reader.demand("conformity.rule", rule)
    path, keys = "conformity.mpe_mm", [series.key for series in record.plan.series]
    listed = reader.mapping(given.get("mpe_mm"), path, keys)
    limits = {}
    for key in keys:
        mpe = reader.number(Field(key, positive=True), listed, path)
        reader.demand(joined(path, key), mpe)
        if mpe is not None:
            limits[key] = mpe
    return Request(rule, limits) if rule and len(limits) == len(keys) else None


def write_record(record: Record, before: Record | None) -> dict[str, Any]:
    """Numbers become plain strings, blanks are left out, and the procedure's version is named."""
    document: dict[str, Any] = {
        "format": FORMAT,
        "procedure": record.procedure.id,
        "procedure_version": record.procedure.version,
        "date": record.date and record.date.isoformat(),
        "verification": record.verification,
        "instrument": write_instrument(record.procedure.family, record.instrument),
        "environment": {key: plain(value) for key, value in record.environment.items()},
        "blocks": record.blocks,
        **_write_readings(record),
        BEFORE: before and _write_readings(before),
    }
    if request := record.conformity:
        limits = {key: plain(mpe) for key, mpe in request.mpe_mm.items()}
        document["conformity"] = {"rule": request.rule, "mpe_mm": limits}
    return {key: value for key, value in document.items() if value is not None}


def write_instrument(family: Family, instrument: Instrument) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for declared in family.properties:
        value = getattr(instrument, declared.key)
        if value or not declared.optional:
            listed = declared.least is not None
            written[declared.key] = list(map(_spelled, value)) if listed else _spelled(value)
    return written


def _spelled(value: Value | None) -> str | bool:
    return plain(value) if isinstance(value, Decimal) else "" if value is None else value


def _write_fields(fields: Iterable[Field], readings: Readings) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for declared in fields:
        if readings.has(declared.key):
            *parents, name = declared.key.split(".")
            place = written
            for parent in parents:
                place = place.setdefault(parent, {})
            cells = list(map(_spelled, readings.cells(declared.key)))
            place[name] = cells[0] if declared.least is None else cells
    return written


def _write_readings(record: Record) -> dict[str, Any]:
    fields = [declared for item in record.plan.items for declared in item.fields]
    points = []
    for point in record.points:
        written: dict[str, Any] = {
            "series": point.series.key,
            "nominal_mm": _spelled(point.nominal_mm),
        }
        if point.tag and point.series.tag:
            written[point.series.tag[0]] = point.tag
        if point.block_mm is not None:
            written["block_mm"] = plain(point.block_mm)
        written |= _write_fields(point.series.fields, point.readings)
        if point.history:
            written["history"] = [
                {"date": day.isoformat(), "thickness_mm": plain(value)} for day, value in point.history
            ]
        points.append(written)
    return {"readings": _write_fields(fields, record.readings), "points": points}
