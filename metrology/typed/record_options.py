"""Reads a record's optional parts: a request for conformity, and the laboratory's own figures."""

from collections.abc import Sequence
from decimal import Decimal

from metrology.blocks import UP_TO_MM
from metrology.conformity import RULES, ConformityRequest
from metrology.declaration import MAX_READINGS, Field, Readings, StageRecord
from metrology.numbers import UM, plain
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
OVERLAP = Text(
    "与 {low} mm 至 {high} mm 的范围重叠。", "This overlaps the range from {low} to {high} mm."
)


def read_request(record: StageRecord, raw: object, reader: Reader) -> ConformityRequest | None:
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
    return ConformityRequest(rule, limits) if rule and len(limits) == len(keys) else None


def read_own_figures(own_fields: Sequence[Field], raw: object, reader: Reader) -> OwnFigures:
    path, fields = "laboratory", (*own_fields, *BLOCK_TABLE)
    given = dict(reader.mapping(raw, path, {"cmc", *(f.key.split(".")[0] for f in fields)}))
    capabilities = _read_capabilities(given.pop("cmc", None), joined(path, "cmc"), reader)
    found = Readings(reader.tree(fields, given, path, check_keys=False))
    values = {}
    for field in fields:
        if field.key in found.values:
            for index in (blanks := found.blanks(field)):
                reader.demand(f"{path}.{field.key}.{index}", None)
            if not blanks:
                values[field.key] = found.numbers(field.key)
    return OwnFigures(values, capabilities)


def _read_capabilities(raw: object, path: str, reader: Reader) -> list[Capability]:
    places: dict[str, Capability] = {}
    for index, entry in enumerate(reader.sequence(raw, path, MAX_READINGS)):
        where = joined(path, index)
        given = reader.mapping(entry, where, [field.key for field in CAPABILITY])
        values: list[Decimal] = []
        for field in CAPABILITY:
            value = reader.number(field, given, where)
            reader.demand(joined(where, field.key), value)
            values += [] if value is None else [value]
        if len(values) == len(CAPABILITY):
            if values[1] <= values[0]:
                reader.refuse(joined(where, "to_mm"), EMPTY_RANGE)
            else:
                places[where] = Capability(*values)
    for lower, upper in overlaps(places.values()):
        where = [key for key, capability in places.items() if capability == upper][-1]
        message = OVERLAP.format(low=plain(lower.from_mm), high=plain(lower.to_mm))
        reader.refuse(joined(where, "from_mm"), message)
    return list(places.values())
