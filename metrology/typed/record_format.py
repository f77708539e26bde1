"""Reads a JSON document in the record format into a StageRecord for each stage."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from metrology import procedures
from metrology.blocks import BY_ORDER
from metrology.declaration import (
    MAX_POINTS,
    MAX_READINGS,
    SECOND_STACK,
    STACK,
    ZERO_BLOCK,
    ZERO_STACK,
    Family,
    Field,
    InstrumentProperties,
    Point,
    Procedure,
    Readings,
    Series,
    StageRecord,
)
from metrology.items import CERTIFIED_LENGTH, ENVIRONMENT
from metrology.numbers import excerpt, is_blank, plain
from metrology.problems import RecordError
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed.reader import NOT_AN_OBJECT, Reader, joined
from metrology.typed.record_options import EMPTY_RANGE, read_own_figures, read_request

FORMAT = 1
KEYS = (
    *("format", "procedure", "procedure_version", "date", "instrument", "environment"),
    *("blocks", "readings", "points", "laboratory", BEFORE),
)
BLOCK_LENGTH = Field("block_mm", CERTIFIED_LENGTH, positive=True)
EARLIER_THICKNESS = Field("thickness_mm", positive=True)

WRONG_FORMAT = Text("本版本只能读取格式 1。", "This version reads format 1 only.")
NO_SUCH_VERSION = Text("该方法没有版本“{typed}”。", "The procedure has no version “{typed}”.")
WRONG_SUM = Text(
    "这些量块之和为 {sum} mm，应为 {length} mm。",
    "These blocks add up to {sum} mm, not {length} mm.",
)
NOMINAL_BLOCKS = Text(
    "本方法的量块按标称值使用，不能填写实际长度。",
    "This procedure uses blocks at their nominal length, so block_mm is refused.",
)
NO_BLOCK_AT_ZERO = Text("零点不使用量块。", "The zero point has no gauge block.")
LATER_HISTORY = Text(
    "历史结果不能晚于测量日期。", "An earlier result can't be dated after this one."
)


def read_record(raw: object, reader: Reader) -> tuple[StageRecord, StageRecord | None]:
    """Returns the record as left, and the record as found or None if there was no adjustment.

    Errors are collected in `reader`. RecordError is raised only if the procedure, the instrument or
    the kind of verification can't be read, because everything else depends on them.
    """
    if not isinstance(raw, Mapping):
        reader.refuse("", NOT_AN_OBJECT)
        raise RecordError(reader.errors)
    procedure = _read_procedure(raw, reader)
    instrument = read_instrument(procedure.family, raw.get("instrument"), reader)
    verification = None
    if procedure.verifications:
        verification = reader.choice(
            raw.get("verification"), "verification", procedure.verifications
        )
        reader.demand("verification", verification)
    unusable = bool(reader.errors)
    reader.mapping(raw, "", (*KEYS, "verification" if procedure.verifications else "conformity"))
    if unusable:
        raise RecordError(reader.errors)

    room = reader.tree(ENVIRONMENT, raw.get("environment"), "environment")
    record = StageRecord(
        procedure=procedure,
        plan=procedure.plan(instrument, verification),
        instrument=instrument,
        verification=verification,
        date=reader.date(raw.get("date"), "date"),
        environment={key: cells[0] for key, cells in room.items() if isinstance(cells[0], Decimal)},
        blocks=reader.choice(raw.get("blocks"), "blocks", procedure.block_classes),
        readings=Readings(),
        points=(),
        laboratory=read_own_figures(procedure.own_figures, raw.get("laboratory"), reader),
    )
    before = None
    if raw.get(BEFORE) is not None:
        given = reader.mapping(raw[BEFORE], BEFORE, ("readings", "points"))
        before = _with_readings(record, given, Stage.AS_FOUND, reader)
    record = _with_readings(record, raw, Stage.AS_LEFT, reader)
    if raw.get("conformity") is not None and not procedure.verifications:
        record = replace(record, conformity=read_request(record, raw["conformity"], reader))
        before = before and replace(before, conformity=record.conformity)
    return record, before


def _read_procedure(raw: Mapping[str, Any], reader: Reader) -> Procedure:
    if excerpt(raw.get("format")).removesuffix(".0") != str(FORMAT):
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


def read_instrument(family: Family, raw: object, reader: Reader) -> InstrumentProperties:
    known = len(reader.errors)
    found = reader.tree(family.properties, raw, "instrument")
    values: dict[str, Any] = {}
    for field in family.properties:
        cells = [cell for cell in found.get(field.key, ()) if cell is not None]
        if cells:
            values[field.key] = cells[0] if field.min_count is None else tuple(cells)
        elif not field.optional:
            reader.demand(joined("instrument", field.key), None)
    instrument = InstrumentProperties(**values)
    if len(reader.errors) > known:
        return instrument
    if "upper_limit_mm" in values and instrument.span_mm <= 0:
        reader.refuse("instrument.upper_limit_mm", EMPTY_RANGE)
    else:
        for problem in family.check(instrument):
            reader.refuse(joined("instrument", problem.field), problem.message, problem.code)
    return instrument


def _with_readings(
    record: StageRecord, raw: Mapping[str, Any], stage: Stage, reader: Reader
) -> StageRecord:
    path = f"{stage.prefix}readings"
    fields = [field for item in record.plan.items for field in item.fields]
    readings = reader.tree(fields, raw.get("readings"), path)
    _check_stack(readings, ZERO_STACK, record.plan.origin_mm, path, reader)
    if record.plan.origin_mm == 0 and any(readings.pop(ZERO_BLOCK, ())):
        reader.refuse(joined(path, ZERO_BLOCK), NO_BLOCK_AT_ZERO)
    by_key = {series.key: series for series in record.plan.series}
    points = []
    listed = f"{stage.prefix}points"
    for index, given in enumerate(reader.sequence(raw.get("points"), listed, MAX_POINTS)):
        where = joined(listed, index)
        if not isinstance(given, Mapping):
            reader.refuse(where, NOT_AN_OBJECT)
        elif key := reader.choice(given.get("series"), joined(where, "series"), by_key):
            points.append(_read_point(record, by_key[key], index, given, where, reader))
        else:
            reader.demand(joined(where, "series"), None)
    return replace(record, readings=Readings(readings), points=tuple(points))


def _check_stack(
    cells: dict[str, list[Any]],
    field: Field,
    length_mm: Decimal | None,
    path: str,
    reader: Reader,
) -> None:
    """Refuses a stack whose blocks don't add up to its length, and removes that stack from `cells`."""
    stack, where = cells.pop(field.key, []), joined(path, field.key)
    if None in stack:
        reader.demand(joined(where, stack.index(None)), None)
    elif stack and sum(stack) != length_mm:
        reader.refuse(
            where,
            WRONG_SUM.format(
                sum=plain(sum(stack, Decimal(0))), length=plain(length_mm or Decimal(0))
            ),
        )
    elif stack:
        cells[field.key] = stack


def nominal_field(series: Series) -> Field:
    return Field("nominal_mm", Text("标称值", "Nominal"), possible=series.range)


def _read_point(
    record: StageRecord,
    series: Series,
    index: int,
    raw: Mapping[str, Any],
    path: str,
    reader: Reader,
) -> Point:
    procedure = record.procedure
    nominal = reader.number(nominal_field(series), raw, path)
    point = Point(index, series, nominal, None, Readings())
    fields = series.fields + point.stack_fields
    known = ["series", "nominal_mm", "block_mm", *(field.key for field in fields)]
    known += [series.tag[0]] if series.tag else []
    known += ["history"] if procedure.history_days else []
    reader.mapping(raw, path, known)

    block = reader.number(BLOCK_LENGTH, raw, path)
    if block is not None and (BY_ORDER not in procedure.block_classes or nominal == 0):
        reader.refuse(
            joined(path, "block_mm"), NO_BLOCK_AT_ZERO if nominal == 0 else NOMINAL_BLOCKS
        )
        block = None
    readings = {f.key: reader.cells(f, raw.get(f.key), joined(path, f.key)) for f in fields}
    for field in point.stack_fields:
        _check_stack(readings, field, point.length_mm, path, reader)
    if nominal is None and reader.has_refused(joined(path, "nominal_mm")):
        reader.mark_follow_on([joined(path, field.key) for field in (STACK, SECOND_STACK)])
    tag = reader.tag(raw.get(series.tag[0]), joined(path, series.tag[0])) if series.tag else ""
    history = raw.get("history") if procedure.history_days else None
    earlier = tuple(_read_history(record.date, history, joined(path, "history"), reader))
    return replace(point, block_mm=block, readings=Readings(readings), tag=tag, history=earlier)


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
