"""Lays a record out as rows of cells, from its procedure's plan. Cells are named by their paths."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from calibration.typed import naming
from metrology.blocks import CLASSES
from metrology.computed.points import PointResult
from metrology.computed.results import ItemResult, Results
from metrology.declaration import (
    INDICATION_ERROR,
    SECOND_STACK,
    ZERO_BLOCK,
    Field,
    Item,
    Point,
    Readings,
    Series,
)
from metrology.figures import Figure
from metrology.numbers import NO_UNIT, Unit
from metrology.stages import Stage
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.record_format import BLOCK_LENGTH

SHORT_CHARACTERS = 24
# A series with more further results than this, or with one that has a U, takes further tables.
ROOMY_COLUMNS = 3
PAGE_ROWS = 40


@dataclass
class Cell:
    name: str
    text: str
    field: Field
    label: Text
    caption: Text | None = None
    earlier: Sequence[str] = ()
    locked: bool = False
    placeholder: str = ""
    mark: str = ""

    @property
    def choice(self) -> Text | None:
        word = self.field.words.get(self.text)
        return word.name if word else self.field.choices.get(self.text)


@dataclass
class Group:
    path: str
    field: Field
    cells: list[Cell]
    # Whether Enter stops at these cells. It skips blocks and tags, which are not readings.
    step: bool = True
    css: str = ""

    @property
    def can_grow(self) -> bool:
        field = self.field
        return field.min_count is not None and not field.stack and len(self.cells) < field.max_count

    @property
    def short(self) -> bool:
        """Whether its readings, with those that were amended, fit on one line of a table."""
        texts = [text for cell in self.cells for text in (cell.text, *cell.earlier)]
        return len(texts) < 6 and len("".join(texts)) <= SHORT_CHARACTERS

    @property
    def has_text(self) -> bool:
        return any(cell.text or cell.earlier for cell in self.cells)


@dataclass
class ItemRows:
    id: str
    result: ItemResult
    lines: list[tuple[Text, list[Group]]]
    # True if it was left out by agreement. Series and points have this too.
    omitted: bool = False

    @property
    def item(self) -> Item:
        return self.result.item

    @property
    def has_text(self) -> bool:
        return any(group.has_text for _, groups in self.lines for group in groups)

    @property
    def title(self) -> Text:
        return self.unit.under(self.item.name)

    @property
    def css(self) -> str:
        """Marks an item that has only gauge block cells, so that it is hidden along with them."""
        groups = [group for _, groups in self.lines for group in groups]
        return "blocks-only" if groups and all(group.css for group in groups) else ""

    @property
    def unit(self) -> Unit:
        """The unit that all its readings share. If they differ, each reading's label has its own."""
        units = {field.unit for field in self.item.fields if not field.choices}
        return units.pop() if len(units) == 1 else NO_UNIT


@dataclass
class PointRow:
    id: str
    point: Point
    result: PointResult | None
    nominal: Cell
    tag: list[Group]
    stacks: list[Group]
    block: list[Group]
    readings: list[Group]
    # The point's error in the instrument's previous record.
    previous: str = ""
    omitted: bool = False

    @property
    def mean(self) -> str:
        return self.point.series.fields[0].unit.written(self.result.mean) if self.result else ""


@dataclass
class SeriesRows:
    series: Series
    unit: Unit
    rows: list[PointRow] = dataclasses.field(default_factory=list)
    omitted: bool = False

    @property
    def results(self) -> list[PointResult]:
        return [row.result for row in self.rows if row.result]

    @property
    def short(self) -> bool:
        """Whether its table fits on one printed page, and so is never split."""
        return len(self.rows) <= PAGE_ROWS

    @property
    def has_means(self) -> bool:
        """Whether its errors come from the mean of repeated readings."""
        first, *others = self.series.fields
        return not others and any(
            result.reading is None and len(result.point.readings.numbers(first.key)) > 1
            for result in self.results
        )

    def _any(self, name: str) -> bool:
        return any(group.has_text for row in self.rows for group in getattr(row, name))

    @property
    def has_readings(self) -> bool:
        return self._any("readings")

    @property
    def has_tags(self) -> bool:
        return self._any("tag")

    @property
    def has_stacks(self) -> bool:
        return self._any("stacks")

    @property
    def has_blocks(self) -> bool:
        return self._any("block")

    @property
    def has_limits(self) -> bool:
        return any(row.result and row.result.limit for row in self.rows)

    @property
    def has_decisions(self) -> bool:
        return any(row.result and row.result.decision for row in self.rows)

    @property
    def error_heading(self) -> Text:
        name = self.series.error_name
        return Text("误差", "Error") if name == INDICATION_ERROR else name

    @property
    def k(self) -> str:
        """The coverage factor that all its points share, or "" if they differ."""
        factors = {row.result.budget.k_text for row in self.rows if row.result}
        return factors.pop() if len(factors) == 1 else ""

    @cached_property
    def crowded(self) -> bool:
        figures = self.figure_columns
        return len(figures) > ROOMY_COLUMNS or any(figure.budget for figure in figures)

    @property
    def figure_tables(self) -> list[list[Figure]]:
        figures = self.figure_columns
        return [figures[n : n + ROOMY_COLUMNS] for n in range(0, len(figures), ROOMY_COLUMNS)]

    @cached_property
    def figure_columns(self) -> list[Figure]:
        """One example of each extra figure that the points have, for the headings of their columns."""
        return list(
            {
                f.key: f for row in self.rows if row.result for f in row.result.visible_figures
            }.values()
        )


def item_id(index: int, stage: Stage) -> str:
    return f"{stage.prefix}item.{index}"


class Sheet:
    """One stage's rows and cells. Their text comes from `document`, even where it is unreadable."""

    def __init__(
        self,
        results: Results,
        document: Mapping[str, Any],
        stage: Stage,
        *,
        earlier: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.results, self.document, self.stage, self.earlier = (
            results,
            document,
            stage,
            earlier or {},
        )
        self.record = record = results.record
        self.keys = naming.StableKeys(document)
        self.date = self._cell("date", Field("date"))
        offered = {key: CLASSES[key] for key in record.procedure.block_classes}
        self.blocks = self._cell("blocks", Field("blocks", choices=offered))
        self.environment = [self._cell(f"environment.{f.key}", f) for f in record.plan.environment]
        every = [
            ItemRows(
                item_id(index, stage),
                result,
                [
                    (line.label, [self._group(f"{stage.prefix}readings", f) for f in line.fields])
                    for line in result.item.lines
                ],
                bool(result.item.lines) and record.plan.omits(result.item),
            )
            for index, result in enumerate(results.items)
        ]
        self.items = [rows for rows in every if rows.lines]
        self.overall = [rows for rows in every if not rows.lines]
        self.series = [
            SeriesRows(
                series,
                record.procedure.unit_of(series),
                list(self._rows(series)),
                record.plan.omits(series),
            )
            for series in record.plan.series
        ]

    def _cell(self, name: str, field: Field, caption: Text | None = None) -> Cell:
        value, key = paths.get(self.document, name), self.keys.of(name)
        text = "+".join(value) if isinstance(value, list) else value or ""
        return Cell(
            name,
            text,
            field,
            naming.name_of(self.record, key),
            caption,
            self.earlier.get(key, ()),
        )

    def _group(self, parent: str, field: Field, *, step: bool = True) -> Group:
        path = f"{parent}.{field.key}"
        if field.min_count is None or field.stack:
            css = (
                "stack"
                if field.stack
                else "certified"
                if field.key in (ZERO_BLOCK, BLOCK_LENGTH.key)
                else ""
            )
            # Nothing suggests the pieces for an item, so Enter stops there.
            needs_typing = bool(field.pieces_of) and parent.endswith("readings")
            return Group(
                path, field, [self._cell(path, field)], step and (not css or needs_typing), css
            )
        count = max(field.min_count, len(field.captions), len(paths.get(self.document, path) or ()))
        captions = [*field.captions, *[None] * count]
        return Group(
            path, field, [self._cell(f"{path}.{n}", field, captions[n]) for n in range(count)]
        )

    def _unread_points(self) -> list[Point]:
        """Returns stand-ins for a list of points that was refused as too long, so that its rows show."""
        series = {each.key: each for each in self.record.plan.series}
        typed = paths.get(self.document, f"{self.stage.prefix}points") or ()
        return [
            Point(index, series[point["series"]], None, None, Readings())
            for index, point in enumerate(typed)
            if point["series"] in series
        ]

    def _rows(self, series: Series) -> Iterator[PointRow]:
        fixed = set(series.nominals) if series.prescribed else set()
        for point in self.record.points or self._unread_points():
            if point.series is not series:
                continue
            path = f"{self.stage.prefix}{point.path}"
            nominal = self._cell(f"{path}.{series.nominal_key}", series.nominal_field)
            if point.nominal in fixed:
                fixed.remove(point.nominal)
                nominal.locked = True
            # Keep a second stack visible after its point stops needing one, so that it can be cleared.
            second = SECOND_STACK in point.stack_fields or paths.get(
                self.document, f"{path}.{SECOND_STACK.key}"
            )
            yield PointRow(
                path,
                point,
                self.results.points.get(point.index),
                nominal,
                [self._group(path, Field(*series.tag), step=False)] if series.tag else [],
                [self._group(path, field) for field in series.stack_fields[: 2 if second else 1]],
                [self._group(path, BLOCK_LENGTH)] if series.blocks else [],
                [self._group(path, field) for field in series.fields],
                omitted=self.record.plan.omits_point(series, point.nominal),
            )

    @property
    def conditions(self) -> list[tuple[Cell, str]]:
        """The cell of each condition, with what the procedure requires of it."""
        room = self.record.plan.room
        return [(c, each.requirement) for c, each in zip(self.environment, room, strict=True)]

    @property
    def wide(self) -> bool:
        """Whether a point has so many readings that its row needs the whole page."""
        return any(sum(f.min_count or 1 for f in rows.series.fields) > 2 for rows in self.series)

    @property
    def groups(self) -> Iterator[Group]:
        for rows in self.items:
            yield from (group for _, groups in rows.lines for group in groups)
        for row in (row for series in self.series for row in series.rows):
            yield from (*row.tag, *row.stacks, *row.block, *row.readings)

    @property
    def cells(self) -> Iterator[Cell]:
        yield from (self.date, self.blocks, *self.environment)
        yield from (row.nominal for series in self.series for row in series.rows)
        yield from (cell for group in self.groups for cell in group.cells)
