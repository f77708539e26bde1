"""Names the values that the registers supply to a record, by their paths in the record format.

A path that no declaration has is returned as it is.
"""

from collections.abc import Iterable

from metrology.blocks import UP_TO_MM
from metrology.declaration import Field, Procedure, Series
from metrology.text import DOT, OR, Text
from metrology.typed.record_options import BLOCK_TABLE, capability_fields, own_fields

CMC_ROW = Text("CMC 第 {row} 行", "CMC, row {row}")


def field_name(fields: Iterable[Field], path: str) -> Text:
    """Names one of the fields, or a place in its list. Fields that share the key are all named."""
    found = [field for field in fields if f"{path}.".startswith(f"{field.key}.")]
    if not found:
        return Text.same(path)
    name = OR.join(dict.fromkeys(field.heading for field in found))
    index = path.removeprefix(found[0].key).removeprefix(".")
    if not index.isdigit():
        return name
    in_table = found[0] in BLOCK_TABLE and int(index) < len(UP_TO_MM)
    place = f"L ≤ {UP_TO_MM[int(index)]} mm" if in_table else str(int(index) + 1)
    return DOT.join([name, Text.same(place)])


def figure_name(procedure: Procedure | None, path: str) -> Text:
    """Names one of the laboratory's own figures."""
    match path.split("."):
        case ["cmc", row, key] if row.isdigit():
            return DOT.join(
                [CMC_ROW.format(row=int(row) + 1), field_name(capability_fields(procedure), key)]
            )
    return field_name(own_fields(procedure), path)


def series_name(series: Iterable[Series], key: str) -> Text:
    return next((each.name for each in series if each.key == key), Text.same(key))
