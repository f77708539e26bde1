"""Names the values that the registers supply to a record, by their paths in the record format.

A path that no declaration has is returned as it is.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from metrology.blocks import UP_TO_MM
from metrology.declaration import Field, Procedure, Series
from metrology.text import DOT, OR, Text
from metrology.typed.paths import flatten, get
from metrology.typed.record_options import BLOCK_TABLE, band_fields, own_fields
from metrology.typed.record_scope import SERIES, capability_fields

CMC_ROW = Text("CMC 第 {row} 行", "CMC, row {row}")
BAND = Text("第 {row} 段", "Band {row}")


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


def figure_name(procedure: Procedure | None, path: str, series: str = "") -> Text:
    """Names one of the laboratory's own figures. `series` gives the units of a row of the CMC."""
    match path.split("."):
        case ["cmc", row, key] if row.isdigit():
            fields = (SERIES, *capability_fields(procedure, series))
            return DOT.join([CMC_ROW.format(row=int(row) + 1), field_name(fields, key)])
    return field_name(own_fields(procedure), path)


def figures_in_words(
    procedure: Procedure | None, values: Mapping[str, Any]
) -> Iterator[tuple[Text, Text]]:
    """Yields the name and the value of each of the laboratory's own figures."""
    names = procedure.series_names if procedure else {}
    for path, value in flatten(dict(values)).items():
        cell = f"{path.rpartition('.')[0]}.{SERIES.key}"
        series = (get(values, cell) or "") if path.startswith("cmc.") else ""
        shown = names.get(series) if series and path == cell else None
        yield figure_name(procedure, path, series), shown or Text.same(str(value))


def series_name(series: Iterable[Series], key: str) -> Text:
    return next((each.name for each in series if each.key == key), Text.same(key))


def mpe_name(declared: Iterable[tuple[Procedure, Series]], path: str) -> Text:
    """Names a series' MPE, or one of its bands, or a cell of that band."""
    key, *below = path.split(".")
    found = next((pair for pair in declared if pair[1].key == key), None)
    if not found:
        return Text.same(path)
    band = [BAND.format(row=int(row) + 1) for row in below[:1] if row.isdigit()]
    cell = [field_name(band_fields(*found), column) for column in below[1:]]
    return DOT.join([found[1].name, *band, *cell])
