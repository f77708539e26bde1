"""Reads a record's optional parts: a request for conformity, and the laboratory's own figures."""

from decimal import Decimal

from metrology.blocks import UP_TO_MM
from metrology.conformity import RULES, ConformityRequest
from metrology.declaration import (
    ANY_SIGN,
    MAX_READINGS,
    Field,
    Procedure,
    Readings,
    Series,
    StageRecord,
)
from metrology.numbers import UM, UNBOUNDED, plain
from metrology.own_figures import Capability, OwnFigures, overlaps
from metrology.text import Text
from metrology.typed.reader import Reader, joined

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
CAPABILITY = (
    Field("from_mm", Text("长度下限", "From length")),
    Field("to_mm", Text("长度上限", "To length"), positive=True),
    Field("cmc_um", Text("CMC（k = 2）", "CMC (k = 2)"), UM, positive=True),
)

EMPTY_RANGE = Text("上限应大于下限。", "The upper limit must be above the lower one.")
OVERLAP = Text("与 {low} 至 {high} 的范围重叠。", "This overlaps the range from {low} to {high}.")


def capability_fields(procedure: Procedure | None) -> tuple[Field, ...]:
    """Returns the fields of one row of a CMC: the two ends of its range, and its value."""
    if not procedure or (procedure.in_mm and procedure.block_classes):
        return CAPABILITY
    (of_range, of_cmc), low, high, cmc = procedure.cmc_units, *CAPABILITY
    keys = (low.key, high.key, cmc.key) if procedure.in_mm else ("from", "to", "cmc")
    return (
        Field(keys[0], Text("下限", "From"), of_range, ANY_SIGN, reach=UNBOUNDED),
        Field(keys[1], Text("上限", "To"), of_range, ANY_SIGN, reach=UNBOUNDED),
        Field(keys[2], Text.same("CMC"), of_cmc, positive=True, reach=UNBOUNDED),
    )


def own_fields(procedure: Procedure | None) -> tuple[Field, ...]:
    """Returns the figures that a laboratory may set. With no procedure, that is the block table."""
    if not procedure:
        return BLOCK_TABLE
    return procedure.own_figures + (BLOCK_TABLE if procedure.block_classes else ())


def mpe_field(procedure: Procedure, series: Series) -> Field:
    unit = procedure.mpe_unit(series)
    return Field(series.key, series.name, unit, positive=True, reach=series.reach)


def read_request(record: StageRecord, raw: object, reader: Reader) -> ConformityRequest | None:
    name = record.procedure.mpe_key
    given = reader.mapping(raw, "conformity", ("rule", name))
    rule = reader.choice(given.get("rule"), "conformity.rule", RULES)
    reader.demand("conformity.rule", rule)
    path, keys = f"conformity.{name}", [series.key for series in record.plan.series]
    listed = reader.mapping(given.get(name), path, keys)
    limits = {}
    for series in record.plan.series:
        mpe = reader.number(mpe_field(record.procedure, series), listed, path)
        reader.demand(joined(path, series.key), mpe)
        if mpe is not None:
            limits[series.key] = mpe
    return ConformityRequest(rule, limits) if rule and len(limits) == len(keys) else None


def read_own_figures(procedure: Procedure | None, raw: object, reader: Reader) -> OwnFigures:
    path, fields = "laboratory", own_fields(procedure)
    given = dict(reader.mapping(raw, path, {"cmc", *(f.key.split(".")[0] for f in fields)}))
    capabilities = _read_capabilities(
        capability_fields(procedure), given.pop("cmc", None), joined(path, "cmc"), reader
    )
    found = Readings(reader.tree(fields, given, path, check_keys=False))
    values = {}
    for field in fields:
        if field.key in found.values:
            for index in (blanks := found.blanks(field)):
                reader.demand(f"{path}.{field.key}.{index}", None)
            if not blanks:
                values[field.key] = found.numbers(field.key)
    return OwnFigures(values, capabilities)


def _read_capabilities(
    fields: tuple[Field, ...], raw: object, path: str, reader: Reader
) -> list[Capability]:
    places: dict[str, Capability] = {}
    for index, entry in enumerate(reader.sequence(raw, path, MAX_READINGS)):
        where = joined(path, index)
        given = reader.mapping(entry, where, [field.key for field in fields])
        values: list[Decimal] = []
        for field in fields:
            value = reader.number(field, given, where)
            reader.demand(joined(where, field.key), value)
            values += [] if value is None else [value]
        if len(values) == len(fields):
            if values[1] <= values[0]:
                reader.refuse(joined(where, fields[1].key), EMPTY_RANGE)
            else:
                places[where] = Capability(*values)
    for lower, upper in overlaps(places.values()):
        where = [key for key, capability in places.items() if capability == upper][-1]
        message = OVERLAP.format(low=plain(lower.low), high=fields[0].unit.after(plain(lower.high)))
        reader.refuse(joined(where, fields[0].key), message)
    return list(places.values())
