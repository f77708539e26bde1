"""Reads a JSON document in the record format into a StageRecord for each stage."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from metrology.blocks import ORDER_CLASSES
from metrology.catalogue import DEFINITION, DIGEST
from metrology.certified import size_of
from metrology.declaration import (
    ANY_SIGN,
    MAX_POINTS,
    MAX_READINGS,
    ZERO_BLOCK,
    ZERO_STACK,
    Field,
    Point,
    Procedure,
    Readings,
    Series,
    StageRecord,
)
from metrology.items import CERTIFIED_LENGTH
from metrology.numbers import UNBOUNDED, in_unit, plain
from metrology.problems import RecordError
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed.reader import NOT_AN_OBJECT, Reader, joined
from metrology.typed.record_omitted import OMITTED, as_judged, read_omitted
from metrology.typed.record_options import read_own_figures, read_request
from metrology.typed.record_procedure import plan_of, read_instrument, read_procedure
from metrology.typed.record_standards import STANDARDS, read_standards

KEYS = (
    *("format", "procedure", "procedure_version", DIGEST, DEFINITION, "date", "instrument"),
    *("environment", "laboratory", BEFORE),
)
BLOCK_LENGTH = Field("block_mm", CERTIFIED_LENGTH, positive=True)

WRONG_SUM = Text(
    "这些量块之和为 {sum}，应为 {total}。", "These blocks add up to {sum}, not {total}."
)
WRONG_LOAD = Text("各件之和为 {sum}，应为 {total}。", "These pieces add up to {sum}, not {total}.")
SAME_PIECE = Text(
    "{piece} 填写了两次。同值的第二件请加星号，如 200*。",
    "{piece} is listed twice. Mark a second piece of one value with a star, as in 200*.",
)
NOMINAL_BLOCKS = Text(
    "本方法的量块按标称值使用，不能填写实际长度。",
    "This procedure uses blocks at their nominal length, so block_mm is refused.",
)
NO_BLOCK_AT_ZERO = Text("零点不使用量块。", "The zero point has no gauge block.")
ONLY_CALIBRATIONS = Text(
    "检定项目由规程规定，不能协商省略。只有校准可以。",
    "A verification's items are set by its regulation. Only a calibration may leave some out.",
)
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
    procedure = read_procedure(raw, reader)
    instrument = read_instrument(procedure.family, raw.get("instrument"), reader)
    verification = None
    if procedure.verifications:
        verification = reader.choice(
            raw.get("verification"), "verification", procedure.verifications
        )
        reader.demand("verification", verification)
    unusable = bool(reader.errors)
    known = [*KEYS, *_stage_keys(procedure), *(["blocks"] if procedure.block_classes else [])]
    known += ["verification"] if procedure.verifications else ["conformity"]
    reader.mapping(raw, "", (*known, OMITTED))
    if unusable:
        raise RecordError(reader.errors)

    plan, classes = plan_of(procedure, instrument, verification), procedure.block_classes
    if procedure.verifications and raw.get(OMITTED):
        reader.refuse(OMITTED, ONLY_CALIBRATIONS)
    else:
        plan = read_omitted(plan, raw.get(OMITTED), reader)
    room = reader.tree(plan.environment, raw.get("environment"), "environment")
    record = StageRecord(
        procedure=procedure,
        plan=plan,
        instrument=instrument,
        verification=verification,
        date=reader.date(raw.get("date"), "date"),
        environment={key: cells[0] for key, cells in room.items() if isinstance(cells[0], Decimal)},
        blocks=reader.choice(raw.get("blocks"), "blocks", classes) if classes else None,
        readings=Readings(),
        points=(),
        laboratory=read_own_figures(procedure, raw.get("laboratory"), reader),
    )
    before = None
    if raw.get(BEFORE) is not None:
        given = reader.mapping(raw[BEFORE], BEFORE, _stage_keys(procedure))
        before = _with_readings(record, given, Stage.AS_FOUND, reader)
    record = _with_readings(record, raw, Stage.AS_LEFT, reader)
    if raw.get("conformity") is not None and not procedure.verifications:
        asked = raw["conformity"]
        limits = asked.get(procedure.mpe_key) if isinstance(asked, Mapping) else None
        request = read_request(as_judged(record, before, limits), asked, reader)
        record = replace(record, conformity=request)
        before = before and replace(before, conformity=record.conformity)
    return record, before


def _stage_keys(procedure: Procedure) -> list[str]:
    return ["readings", "points", *([STANDARDS] if procedure.roles else [])]


def _with_readings(
    record: StageRecord, raw: Mapping[str, Any], stage: Stage, reader: Reader
) -> StageRecord:
    path = f"{stage.prefix}readings"
    fields = [field for item in record.plan.items for field in item.fields]
    readings = reader.tree(fields, raw.get("readings"), path)
    for field in fields:
        if field.key == ZERO_STACK.key:
            _check_stack(readings, field, record.plan.origin_mm or Decimal(0), path, reader)
        elif field.pieces_of:
            _check_stack(readings, field, None, path, reader)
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
    roles, standards = record.procedure.roles, {}
    if roles:
        standards = read_standards(roles, raw.get(STANDARDS), stage.prefix + STANDARDS, reader)
    return replace(record, readings=Readings(readings), points=tuple(points), standards=standards)


def _check_stack(
    cells: dict[str, list[Any]], field: Field, total: Decimal | None, path: str, reader: Reader
) -> None:
    """Refuses a stack or load that does not add up to `total`, and removes it from `cells`."""
    stack, where = cells.pop(field.key, []), joined(path, field.key)
    if None in stack:
        reader.demand(joined(where, stack.index(None)), None)
        return
    added = sum(map(size_of, stack) if field.pieces_of else stack, Decimal(0))
    if field.pieces_of and (twice := [piece for piece in stack if stack.count(piece) > 1]):
        reader.refuse(where, SAME_PIECE.format(piece=twice[0]))
    elif stack and total is not None and added != total:
        sums = {"sum": field.unit.after(plain(added)), "total": field.unit.after(plain(total))}
        reader.refuse(where, (WRONG_LOAD if field.pieces_of else WRONG_SUM).format(**sums))
    elif stack:
        cells[field.key] = stack


def _read_point(
    record: StageRecord,
    series: Series,
    index: int,
    raw: Mapping[str, Any],
    path: str,
    reader: Reader,
) -> Point:
    procedure = record.procedure
    nominal = reader.number(series.nominal_field, raw, path)
    point = Point(index, series, nominal, None, Readings())
    fields = series.fields + point.stack_fields
    known = ["series", series.nominal_key, *(field.key for field in fields)]
    known += [BLOCK_LENGTH.key] if series.blocks else []
    known += [series.tag[0]] if series.tag else []
    known += ["history"] if procedure.history_days else []
    reader.mapping(raw, path, known)

    block = reader.number(BLOCK_LENGTH, raw, path) if series.blocks else None
    if block is not None and (
        ORDER_CLASSES.keys().isdisjoint(procedure.block_classes) or nominal == 0
    ):
        reader.refuse(
            joined(path, "block_mm"), NO_BLOCK_AT_ZERO if nominal == 0 else NOMINAL_BLOCKS
        )
        block = None
    readings = {f.key: reader.cells(f, raw.get(f.key), joined(path, f.key)) for f in fields}
    for field in point.stack_fields:
        total = in_unit(point.length_mm, series.nominal_unit, field.unit)
        _check_stack(readings, field, total, path, reader)
    if nominal is None and reader.has_refused(joined(path, series.nominal_key)):
        reader.mark_follow_on([joined(path, field.key) for field in series.stack_fields])
    tag = reader.tag(raw.get(series.tag[0]), joined(path, series.tag[0])) if series.tag else ""
    history = raw.get("history") if procedure.history_days else None
    earlier = (
        tuple(_read_history(record, history, joined(path, "history"), reader))
        if history is not None
        else ()
    )
    return replace(point, block_mm=block, readings=Readings(readings), tag=tag, history=earlier)


def _read_history(
    record: StageRecord, raw: object, path: str, reader: Reader
) -> Iterable[tuple[datetime.date, Decimal]]:
    today, key = record.date, record.procedure.history_key
    # A thickness is above zero and under a thousand. Any other result may have any sign and size.
    earlier = Field(key, possible=ANY_SIGN, reach=UNBOUNDED)
    if key == "thickness_mm":
        earlier = Field(key, positive=True)
    for index, entry in enumerate(reader.sequence(raw, path, 4 * MAX_READINGS)):
        where = joined(path, index)
        given = reader.mapping(entry, where, ("date", key))
        day = reader.date(given.get("date"), joined(where, "date"))
        value = reader.number(earlier, given, where)
        reader.demand(joined(where, "date"), day)
        reader.demand(joined(where, key), value)
        if day and today and day > today:
            reader.refuse(joined(where, "date"), LATER_HISTORY)
        elif day and value is not None:
            yield day, value
