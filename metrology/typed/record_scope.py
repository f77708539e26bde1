"""Reads and writes the rows of the accredited scope, which a record has under `laboratory.cmc`."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from metrology.cmc_formula import CmcFormula, read_formula
from metrology.declaration import ANY_SIGN, MAX_READINGS, Field, Procedure
from metrology.numbers import UM, UNBOUNDED, excerpt, narrow, plain, read_number
from metrology.own_figures import Capability, overlaps
from metrology.problems import Unreadable
from metrology.text import Text
from metrology.typed.reader import NOT_A_CHOICE, Reader, joined

SERIES = Field("series", Text("项目", "Series"))
CAPABILITY = (
    Field("from_mm", Text("长度下限", "From length")),
    Field("to_mm", Text("长度上限", "To length"), positive=True),
    Field("cmc_um", Text("CMC（k = 2）", "CMC (k = 2)"), UM, positive=True),
)

EMPTY_RANGE = Text("上限应大于下限。", "The upper limit must be above the lower one.")
OVERLAP = Text("与 {low} 至 {high} 的范围重叠。", "This overlaps the range from {low} to {high}.")


def capability_fields(procedure: Procedure | None, series: str = "") -> tuple[Field, ...]:
    """Returns the fields of one row of a CMC: the two ends of its range, and its value."""
    if not procedure or (procedure.in_mm and procedure.block_classes):
        return CAPABILITY
    (of_range, of_cmc), low, high, cmc = procedure.cmc_units_of(series), *CAPABILITY
    keys = (low.key, high.key, cmc.key) if procedure.in_mm else ("from", "to", "cmc")
    return (
        Field(keys[0], Text("下限", "From"), of_range, ANY_SIGN, reach=UNBOUNDED),
        Field(keys[1], Text("上限", "To"), of_range, ANY_SIGN, reach=UNBOUNDED),
        Field(keys[2], Text.same("CMC"), of_cmc, positive=True, reach=UNBOUNDED),
    )


def _may_name(procedure: Procedure | None, series: str) -> bool:
    """A procedure in Python does not list its series, so a row may name any."""
    listed = procedure.series_units if procedure else {}
    return not series or not listed or series in listed


def rows_known_to(
    procedure: Procedure | None, rows: Iterable[Mapping[str, Any]]
) -> list[Mapping[str, Any]]:
    """Returns those stored rows whose keys and series this version of a procedure has."""
    columns = {field.key for field in capability_fields(procedure)}
    return [
        row
        for row in rows
        if row.keys() - {SERIES.key} == columns and _may_name(procedure, row.get(SERIES.key, ""))
    ]


def _is_formula(typed: object, field: Field) -> bool:
    if not isinstance(typed, str):
        return False
    try:
        read_number(typed, field.unit, field.reach)
    except Unreadable:
        return not re.fullmatch(r"[-+]?[0-9.,\s]*", narrow(typed))
    return False


def _read_row(
    procedure: Procedure | None, entry: object, where: str, reader: Reader
) -> Capability | None:
    given = reader.mapping(entry, where, [f.key for f in (SERIES, *capability_fields(procedure))])
    named = joined(where, SERIES.key)
    series = reader.tag(given.get(SERIES.key), named)
    if procedure and not _may_name(procedure, series):
        listed = ", ".join(procedure.series_units)
        reader.refuse(named, NOT_A_CHOICE.format(typed=excerpt(series), listed=listed))
        return None
    fields = of_low, of_high, of_cmc = capability_fields(procedure, series)
    low, high = (reader.number(field, given, where) for field in (of_low, of_high))
    ends = (low, high) if low is not None and high is not None and low < high else None
    cmc: Decimal | CmcFormula | None
    if _is_formula(typed := given.get(of_cmc.key), of_cmc):
        path = joined(where, of_cmc.key)
        cmc = reader.attempt(path, read_formula, typed, of_low.unit, of_cmc.unit, ends)
    else:
        cmc = reader.number(of_cmc, given, where)
    for field, value in zip(fields, (low, high, cmc), strict=True):
        reader.demand(joined(where, field.key), value)
    if low is not None and high is not None and not ends:
        reader.refuse(joined(where, of_high.key), EMPTY_RANGE)
    return Capability(*ends, cmc, series) if ends and cmc is not None else None


def read_capabilities(
    procedure: Procedure | None, raw: object, path: str, reader: Reader
) -> list[Capability]:
    places: dict[str, Capability] = {}
    for index, entry in enumerate(reader.sequence(raw, path, MAX_READINGS)):
        if row := _read_row(procedure, entry, joined(path, index), reader):
            places[joined(path, index)] = row
    for lower, upper in overlaps(places.values()):
        where = [key for key, capability in places.items() if capability == upper][-1]
        field = capability_fields(procedure, upper.series)[0]
        message = OVERLAP.format(low=plain(lower.low), high=field.unit.after(plain(lower.high)))
        reader.refuse(joined(where, field.key), message)
    return list(places.values())


def write_capabilities(
    procedure: Procedure | None, rows: Iterable[Capability]
) -> list[dict[str, str]]:
    low, high, cmc = (field.key for field in capability_fields(procedure))
    return [
        ({SERIES.key: row.series} if row.series else {})
        | {low: plain(row.low), high: plain(row.high), cmc: row.cmc_text}
        for row in rows
    ]
