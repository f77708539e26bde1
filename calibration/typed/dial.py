"""Readings that are typed as a dial shows them, counted from the length at which it was zeroed.

A record stores whole lengths, so such readings are shifted on their way to and from the page.
"""

import copy
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from metrology.declaration import Field, Plan
from metrology.numbers import plain, read_number
from metrology.problems import Unreadable
from metrology.stages import Stage
from metrology.typed import paths


def rows_of_cells(
    document: Mapping[str, Any], plan: Plan, stage: Stage
) -> Iterator[tuple[Field, list[str]]]:
    """Yields each list of readings in the stage with its field. The lists are the document's own."""
    for field in (field for item in plan.items for field in item.fields):
        if isinstance(cells := paths.get(document, f"{stage.prefix}readings.{field.key}"), list):
            yield field, cells
    fields = {series.key: series.fields for series in plan.series}
    for point in paths.get(document, f"{stage.prefix}points") or ():
        listed = (f for f in fields[point["series"]] if isinstance(point.get(f.key), list))
        yield from ((field, point[field.key]) for field in listed)


def shifted(
    document: Mapping[str, Any], plan: Plan, stage: Stage, by_mm: Decimal | None
) -> dict[str, Any]:
    """Returns a copy with `by_mm` added to each of the stage's indications that is a number."""
    moved = copy.deepcopy(dict(document))
    if not by_mm:
        return moved
    for field, cells in rows_of_cells(moved, plan, stage):
        for index, text in enumerate(cells if field.indication else ()):
            try:
                number = read_number(text, field.unit, field.reach)
            except Unreadable:
                continue
            cells[index] = text if number is None else plain(number + by_mm)
    return moved
