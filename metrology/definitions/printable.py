"""Lists what a definition offers its results page."""

from collections.abc import Iterable, Mapping, Sequence

from metrology.definitions.items import DeclaredItem
from metrology.definitions.page import Printable
from metrology.definitions.series import DeclaredSeries
from metrology.text import Text


def printable(
    items: Sequence[DeclaredItem],
    overall: Sequence[DeclaredItem],
    series: Mapping[str, DeclaredSeries],
    reading_keys: list[str],
    *,
    verified: bool,
) -> Printable:
    def listed(items: Iterable[DeclaredItem]) -> list[tuple[Text, tuple[str, ...]]]:
        return [
            (item.name, tuple(r.key for r in item.results.compiled()[0] if r.listed != "never"))
            for item in items
        ]

    results = [key for item in (*items, *overall) for key in item.results.keys]
    owners = {
        key: item.name
        for item in (*items, *overall)
        for key in (*item.results.keys, *(field.key for field, _node in item.fields))
    }
    return Printable(
        *(listed(items), listed(overall), results, reading_keys),
        *(series, verified, owners),
    )
