"""Lays out one series of points as a table of the results page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.html import format_html, strip_tags

from calibration.printed import places
from calibration.printed.left_out import with_left_out
from calibration.printed.signs import NOT_MEASURED, NOTED, OMITTED
from calibration.templatetags.printed import scope_sign
from certificates.templatetags.results import (
    across,
    by_sign,
    certified,
    tagged,
    value,
)
from core.templatetags.words import both, english
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.declaration import Field, Point
from metrology.figures import Figure
from metrology.numbers import NO_UNIT, plain
from metrology.page import BLOCK, EXPANDED, NOMINAL, READING, Column, Points
from metrology.text import Text

TAG = "tag"
_BENEATH = re.compile('<small|<span class="(?:fine|tag)')
# With more columns than this, the table is set in smaller type.
ROOMY_COLUMNS = 6
ROOMY_CHARACTERS = 64
# In the smaller type: the digits that fit across the page, and the least that a heading needs.
LINE_CHARACTERS, HEADING_CHARACTERS = 104, 9
ONE_LINE_COLUMNS = 4
# A table with more rows than this is too long to move whole to the next page.
KEPT_ROWS = 16


@dataclass(frozen=True)
class _LeftOut:
    point: Point


class _LeftOutCells(list[str]):
    """The cells of a point that was left out. The template spans the words over the empty ones."""

    omitted = True


@dataclass(frozen=True)
class PointsTable:
    number: str
    title: Text
    # The headings over the two halves of a table that is split by sign.
    halves: Sequence[Text]
    # The next two hold the columns of one point, as HTML. A row has one or more points.
    headings: list[str]
    rows: list[list[list[str]]]
    side_by_side: int
    # Whether a cell holds several readings.
    has_lists: bool
    series: str
    points: Sequence[PointResult]
    # Whether the whole series was left out by agreement.
    omitted: bool

    @property
    def kept(self) -> bool:
        return len(self.rows) <= KEPT_ROWS

    @property
    def groups(self) -> range:
        return range(self.side_by_side)

    @property
    def width(self) -> int:
        return len(self.headings) * self.side_by_side

    @property
    def one_line(self) -> bool:
        """Whether each heading has room for its English beside its Chinese."""
        return self.width <= ONE_LINE_COLUMNS

    @property
    def crowded(self) -> bool:
        return self.width > ROOMY_COLUMNS or self.long

    @property
    def unbroken(self) -> bool:
        """Whether the page has room for each cell's several readings on one line."""
        columns = zip(
            *([cell for cells in row for cell in cells] for row in self.rows), strict=False
        )
        widths = (
            max(HEADING_CHARACTERS, *(len(strip_tags(c)) for c in column)) for column in columns
        )
        return self.has_lists and sum(width + 2 for width in widths) <= LINE_CHARACTERS

    @property
    def long(self) -> bool:
        """Whether a cell would not fit a column if all had the same width."""
        words = (
            word
            for row in self.rows
            for cells in row
            for cell in cells
            for word in strip_tags(_BENEATH.split(cell)[0]).split()
        )
        return self.has_lists or max(map(len, words), default=0) * self.width > ROOMY_CHARACTERS


def _with_budget(result: PointResult, column: str) -> Figure | None:
    """Returns the figure whose U a column prints, or None for any other column."""
    if column == EXPANDED:
        return result.error
    return result.figure(column.removesuffix("_U")) if column.endswith("_U") else None


def _shared_k(points: Sequence[PointResult], column: str) -> str:
    figures = (_with_budget(result, column) for result in points)
    factors = {figure.budget.k_text for figure in figures if figure and figure.budget}
    return factors.pop() if len(factors) == 1 else ""


def _nominal(results: Results, result: PointResult, text: str, *, tag_beneath: bool) -> str:
    marked = text + scope_sign(result, results.record)
    if tag_beneath and result.point.tag:
        return format_html('{}<span class="fine tag">{}</span>', marked, result.point.tag)
    return marked


def _readings(result: PointResult, field: Field, read: int) -> str:
    """Returns a point's readings. One by comparison stays the text that it is."""
    cells = [cell for cell in result.point.readings.cells(field.key) if cell is not None]
    if len(cells) == 1 and cells[0] in field.words:
        return both(field.words[str(cells[0])].name)
    return " ".join(
        places.reading(cell, field.unit, result, read) if isinstance(cell, Decimal) else str(cell)
        for cell in cells
    )


def _result(results: Results, result: PointResult, key: str) -> str:
    if (figure := _with_budget(result, key.removesuffix("_k"))) and figure.budget:
        return (
            figure.budget.k_text
            if key.endswith("_k")
            else plain(figure.expanded or result.expanded)
        )
    if key.endswith("_limit") and (figure := result.figure(key.removesuffix("_limit"))):
        return str(figure.limit or NOT_MEASURED)
    if not (figure := result.figure(key)):
        return NOT_MEASURED
    if figure is places.kept_value(results.record, result) and figure.quiet:
        figure = replace(figure, places=places.places_of_kept(result, figure), step=None)
    printed = format_html("{} {}", NOTED, value(figure)) if figure.note else value(figure)
    # A calibration passes no judgement, and a limit with a warning only advises.
    fails = results.record.verification and figure.outside and not figure.warning
    return format_html('<span class="outside">{}</span>', printed) if fails else printed


def _cells(
    results: Results, points: Sequence[PointResult], key: str, *, tag_beneath: bool
) -> list[str]:
    """Returns a column's cells. The column as a whole decides their decimal places."""
    record, fields = results.record, points[0].point.series.fields if points else ()
    if key == NOMINAL:
        texts = places.nominals(result.point for result in points)
        return [_nominal(results, r, texts[r.point.index], tag_beneath=tag_beneath) for r in points]
    if key == TAG:
        return [format_html('<span class="tag">{}</span>', result.point.tag) for result in points]
    if key == BLOCK:
        return [plain(record.block_length_mm(result.point)) for result in points]
    for field in fields:
        if key in (READING, field.key):
            read = places.places_read(record, field, points)
            if key == READING:
                return [places.reading(each.mean, field.unit, each, read) for each in points]
            return [_readings(result, field, read) for result in points]
    return [_result(results, result, key) for result in points]


def _usual_heading(results: Results, points: Sequence[PointResult], key: str) -> Text:
    if key == NOMINAL:
        return Text("检定点" if results.record.verification else "校准点", "Point")
    if key == BLOCK:
        return Text("量块长度", "Block")
    first = (r.point.readings.numbers(r.point.series.fields[0].key) for r in points)
    return (
        Text("平均示值", "Mean")
        if any(len(each) > 1 for each in first)
        else Text("示值", "Reading")
    )


def _columns(results: Results, points: Sequence[PointResult], block: Points) -> Iterator[Column]:
    """Yields the block's columns, less those that say nothing here, and with a tag and k if needed."""
    for column in block.columns:
        series = points[0].point.series if points else None
        if column.key != BLOCK or (series and series.blocks and certified(points, results)):
            yield column
        single = block.side_by_side == 1 and not block.by_sign
        if column.key == NOMINAL and single and series and series.tag and tagged(points):
            yield Column(TAG, series.tag[1], None)
        if any(_with_budget(r, column.key) for r in points) and not _shared_k(points, column.key):
            yield Column(f"{column.key}_k", None, None)


def _heading(results: Results, points: Sequence[PointResult], column: Column, *, bare: bool) -> str:
    unit = NO_UNIT if bare or not column.unit else column.unit
    if column.key.endswith("_k"):
        return format_html("<i>{}</i>", "k")
    if column.key == EXPANDED or column.key.endswith("_U"):
        name = both(column.heading) if column.heading else format_html("<i>{}</i>", "U")
        of_unit = unit.under(Text.same("")).zh
        if not (k := _shared_k(points, column.key)):
            return format_html("{}{}", name, of_unit)
        pattern = "{}{} (<i>k</i> = {})" if bare else '{}{}<span class="fine"><i>k</i> = {}</span>'
        return format_html(pattern, name, of_unit, k)
    words = column.heading or _usual_heading(results, points, column.key)
    return both(Text(unit.under(words).zh, english(words)))


def _left_out_cells(point: Point, nominal: str, columns: Sequence[Column]) -> _LeftOutCells:
    """Names the point in the first column only if that is the column of nominal values."""
    if len(columns) > 1 and columns[0].key == NOMINAL:
        return _LeftOutCells([nominal, both(OMITTED), *[""] * (len(columns) - 2)])
    words = format_html("{} {}", point.series.nominal_unit.after(nominal), both(OMITTED))
    return _LeftOutCells([words, *[""] * (len(columns) - 1)])


def points_table(
    results: Results, block: Points, points: Sequence[PointResult] | None = None
) -> PointsTable | None:
    """Returns the table of these points, or else of the whole series.

    Returns None if the instrument has no such series, or a calibration did not have to measure it.
    """
    record = results.record
    if not (series := next((s for s in record.plan.series if s.key == block.series), None)):
        return None
    points = results.series[series.key] if points is None else points
    omitted = not points and record.plan.omits(series)
    measured: Sequence[PointResult | _LeftOut] = points
    entries = with_left_out(record, series, measured, _LeftOut)
    if not (entries or omitted or record.verification):
        return None
    columns = list(_columns(results, points, block))
    units = {column.unit for column in columns if column.unit}
    shared = units.pop() if len(units) == 1 and not omitted else None
    name, count = block.name or series.name, 2 if block.by_sign else block.side_by_side
    by_column = (_cells(results, points, column.key, tag_beneath=count > 1) for column in columns)
    cells = {r.point.index: own for r, *own in zip(points, *by_column, strict=True)}
    nominals = places.nominals(each.point for each in entries)
    for point in (each.point for each in entries if isinstance(each, _LeftOut)):
        cells[point.index] = _left_out_cells(point, nominals[point.index], columns)
    grouped = by_sign(entries) if block.by_sign else across(entries, count)
    return PointsTable(
        block.number,
        Text((shared.under(name) if shared else name).zh, english(name)),
        block.by_sign,
        [_heading(results, points, column, bare=bool(shared)) for column in columns],
        [[cells[r.point.index] if r else [""] * len(columns) for r in row] for row in grouped],
        count,
        any(
            len(result.point.readings.cells(column.key)) > 1
            for column in columns
            for result in points
        ),
        series.key,
        points,
        omitted,
    )
