"""Reads a record's optional parts: a request for conformity, and the laboratory's own figures."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from metrology.blocks import UP_TO_MM
from metrology.conformity import RULES, ConformityRequest
from metrology.declaration import ANY_SIGN, Field, Procedure, Readings, Series, StageRecord
from metrology.figures import Limit
from metrology.mpe_bands import MAX_BANDS, Band, Mpe
from metrology.numbers import UM, UNBOUNDED, plain
from metrology.own_figures import OwnFigures
from metrology.text import Text
from metrology.typed.reader import Reader, joined
from metrology.typed.record_scope import capability_fields as capability_fields
from metrology.typed.record_scope import read_capabilities

BLOCK_TABLE = tuple(
    Field(
        f"block_table.{key}",
        label,
        UM,
        positive=True,
        min_count=len(UP_TO_MM),
        max_count=len(UP_TO_MM),
    )
    for key, label in (
        ("te_um", Text("极限偏差 te", "Limit deviation te")),
        ("tv_um", Text("长度变动量 tv", "Length variation tv")),
    )
)
UP_TO, BAND_MPE = Text("标称值上限（含）", "Nominal up to"), Text("± 最大允许误差", "± MPE")

NOT_RISING = Text(
    "应大于上一段的上限 {bound}。", "This must be above {bound}, where the band before it ends."
)
OPEN_TOO_SOON = Text("只有最后一段可以没有上限。", "Only the last band may have no end.")


def own_fields(procedure: Procedure | None) -> tuple[Field, ...]:
    """Returns the figures that a laboratory may set. With no procedure, that is the block table."""
    if not procedure:
        return BLOCK_TABLE
    return procedure.own_figures + (BLOCK_TABLE if procedure.block_classes else ())


def mpe_field(procedure: Procedure, series: Series) -> Field:
    unit = procedure.mpe_unit(series)
    return Field(series.key, series.name, unit, positive=True, reach=series.reach)


def band_fields(procedure: Procedure, series: Series) -> tuple[Field, Field]:
    """Returns the fields of one band of an MPE. Lengths of blocks count without their sign."""
    possible = Limit(Decimal(0)) if series.blocks else ANY_SIGN
    return (
        Field("up_to", UP_TO, series.nominal_unit, possible, reach=series.reach or UNBOUNDED),
        replace(mpe_field(procedure, series), key="mpe", label=BAND_MPE),
    )


def _read_bands(fields: tuple[Field, Field], raw: object, path: str, reader: Reader) -> Mpe | None:
    (of_end, of_mpe), errors = fields, len(reader.errors)
    entries = reader.sequence(raw, path, MAX_BANDS)
    bands, bound = [], None
    for index, entry in enumerate(entries):
        where = joined(path, index)
        given, end = reader.mapping(entry, where, (of_end.key, of_mpe.key)), f"{where}.{of_end.key}"
        up_to, mpe = (reader.number(field, given, where) for field in fields)
        reader.demand(joined(where, of_mpe.key), mpe)
        if up_to is None and index + 1 < len(entries) and not reader.has_refused(end):
            reader.refuse(end, OPEN_TOO_SOON)
        elif up_to is not None and bound is not None and up_to <= bound:
            reader.refuse(end, NOT_RISING.format(bound=of_end.unit.after(plain(bound))))
        bound = up_to
        bands += [Band(up_to, mpe)] if mpe else []
    if len(reader.errors) > errors or not bands:
        return None
    return bands[0].mpe if bands[0].up_to is None else tuple(bands)


def read_mpe(
    procedure: Procedure, series: Series, listed: Mapping[str, Any], path: str, reader: Reader
) -> Mpe | None:
    """Returns the series' MPE among those listed by key. It is a number, or a list of bands."""
    if isinstance(raw := listed.get(series.key), list):
        return _read_bands(band_fields(procedure, series), raw, joined(path, series.key), reader)
    return reader.number(mpe_field(procedure, series), listed, path)


def write_mpe(series: Series, mpe: Mpe) -> str | list[dict[str, str]]:
    if isinstance(mpe, Decimal):
        return plain(mpe)
    return [
        ({} if band.up_to is None else {"up_to": series.nominal_unit.written(band.up_to)})
        | {"mpe": plain(band.mpe)}
        for band in mpe
    ]


def write_request(record: StageRecord, request: ConformityRequest) -> dict[str, Any]:
    limits = {each.key: write_mpe(each, request.mpe[each.key]) for each in record.plan.series}
    return {"rule": request.rule, record.procedure.mpe_key: limits}


def registered_request(
    record: StageRecord, rule: str, registered: Mapping[str, Any]
) -> ConformityRequest | None:
    """Returns the request against an instrument's MPEs, or None unless each series has one."""
    limits = {each.key: registered.get(each.key) for each in record.plan.series}
    return read_request(record, {"rule": rule, record.procedure.mpe_key: limits}, Reader())


def read_request(record: StageRecord, raw: object, reader: Reader) -> ConformityRequest | None:
    name = record.procedure.mpe_key
    given = reader.mapping(raw, "conformity", ("rule", name))
    rule = reader.choice(given.get("rule"), "conformity.rule", RULES)
    reader.demand("conformity.rule", rule)
    path, keys = f"conformity.{name}", [series.key for series in record.plan.series]
    listed = reader.mapping(given.get(name), path, keys)
    limits = {}
    for series in record.plan.series:
        errors = len(reader.errors)
        if (mpe := read_mpe(record.procedure, series, listed, path, reader)) is not None:
            limits[series.key] = mpe
        elif len(reader.errors) == errors:
            reader.demand(joined(path, series.key), None)
    return ConformityRequest(rule, limits) if rule and len(limits) == len(keys) else None


def read_own_figures(procedure: Procedure | None, raw: object, reader: Reader) -> OwnFigures:
    path, fields = "laboratory", own_fields(procedure)
    given = dict(reader.mapping(raw, path, {"cmc", *(f.key.split(".")[0] for f in fields)}))
    capabilities = read_capabilities(procedure, given.pop("cmc", None), joined(path, "cmc"), reader)
    found = Readings(reader.tree(fields, given, path, check_keys=False))
    values = {}
    for field in fields:
        if field.key in found.values:
            for index in (blanks := found.blanks(field)):
                reader.demand(f"{path}.{field.key}.{index}", None)
            if not blanks:
                values[field.key] = found.numbers(field.key)
    return OwnFigures(values, capabilities)
