"""The entry form's ticks for what is left out by agreement, and the cells that they put away."""

from collections.abc import Iterator

from calibration.typed.sheet import Group, Sheet
from metrology.typed.record_omitted import OMITTED


def tick_name(key: str) -> str:
    return f"{OMITTED}.{key}"


def unused_cells(sheet: Sheet) -> Iterator[str]:
    """Yields the cells of each item and point that is left out, unless it still has a reading."""
    plan = sheet.record.plan
    # Each part's readings, and the cells that go with them.
    parts: list[tuple[list[Group], list[Group]]] = [
        ([group for _label, groups in rows.lines for group in groups], [])
        for rows in sheet.items
        if plan.omits(rows.item)
    ]
    parts += [
        (row.readings, row.stacks + row.block)
        for rows in sheet.series
        for row in rows.rows
        if plan.omits_point(rows.series, row.point.nominal)
    ]
    for readings, others in parts:
        if not any(group.has_text for group in readings):
            blank = (group for group in readings + others if not group.has_text)
            yield from (cell.name for group in blank for cell in group.cells)
