"""Tags for the signs and notes of printed documents."""

import re
from collections.abc import Iterable, Mapping

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe

from calibration.printed import signs
from calibration.printed.decisions import decided
from calibration.printed.earlier import Earlier, earlier_values
from calibration.printed.left_out import with_left_out
from calibration.printed.places import nominals
from calibration.templatetags.entry import words
from calibration.typed.sheet import Cell, ItemRows, PointRow, SeriesRows
from core.templatetags.words import both, english
from metrology.computed.points import PointResult
from metrology.declaration import Point, StageRecord
from metrology.own_figures import SCOPE_SIGN
from metrology.text import Text
from printing.names import lines

THIS_TIME = Text("本次实测{name}", "{name}, measured now")

# More than any table has, for a cell that spans them all.
EVERY_COLUMN = 30

_FIGURES = re.compile(r"[-+<>≤≥0-9.,°′\s]+")

register = template.Library()
register.simple_tag(decided)


def with_notes(html: str, notes: Iterable[Text]) -> str:
    listed = format_html_join("", '<p class="note inline">{}</p>', ((both(n),) for n in notes))
    return format_html("{}{}", mark_safe(html), listed)


@register.simple_block_tag(takes_context=True)
def raw_signs(context: template.Context, content: str) -> str:
    """Draws a raw record's tables, and then a note on each sign that they use."""
    stages = context["evaluation"].stages.values()
    return with_notes(*signs.explained(content, stages))


@register.simple_tag
def earlier_of(record: StageRecord, rows: SeriesRows) -> list[Earlier]:
    return list(earlier_values(record, rows.results))


@register.filter
def has_extremes(earlier: Iterable[Earlier]) -> bool:
    return any(each.extremes for each in earlier)


@register.filter
def measured(name: Text) -> Text:
    return (
        THIS_TIME.format(name=name) if english(name) else Text.same(THIS_TIME.format(name=name).zh)
    )


@register.simple_tag
def rows_of(record: StageRecord, rows: SeriesRows) -> list[PointRow]:
    """Returns a series' rows, with those of the points that were left out."""

    def row_of(point: Point) -> PointRow:
        field = rows.series.nominal_field
        return PointRow("", point, None, Cell("", "", field, field.label), [], [], [], [], "", True)

    return with_left_out(record, rows.series, rows.rows, row_of)


@register.simple_tag
def nominals_of(rows: Iterable[PointRow]) -> dict[int, str]:
    return nominals(row.point for row in rows)


@register.filter
def is_blank(row: PointRow) -> bool:
    return not any(group.has_text for group in row.readings)


@register.simple_tag(takes_context=True)
def columns_of(context: template.Context, rows: SeriesRows) -> dict[str, int]:
    """Returns how many columns hold a point's results, and how many stand after its nominal value."""
    limits = rows.has_limits * (1 if context.get("bilingual") else 3)
    figures = 0 if rows.crowded else len(rows.figure_columns)
    previous = bool(context.get("previous"))
    results = 2 + rows.has_means + limits + previous + figures + rows.has_decisions
    typed = rows.has_tags + rows.has_stacks + rows.has_blocks + len(rows.series.fields)
    return {"results": results, "all": typed + results}


@register.filter
def any_stated(items: Iterable[ItemRows]) -> bool:
    return any(rows.has_text or rows.omitted for rows in items)


@register.filter
def has_brackets(results: Iterable[PointResult]) -> bool:
    return any(result.deciding_error or result.unrounded_u for result in results)


@register.filter
def is_figure(text: object) -> bool:
    return bool(_FIGURES.fullmatch(str(text)))


@register.filter
def in_lines(name: str, most: int) -> str:
    """Returns a name in lines of up to about `most` ems. Its place's type shrinks until each fits."""
    return format_html_join("", "<span data-line>{}</span>", ((n,) for n in lines(name, most)))


@register.filter
def of_point(texts: dict[int, str], point: Point) -> str:
    return texts.get(point.index, "")


@register.filter
def lacks(rows: Iterable[Mapping[str, object]], key: str) -> bool:
    return not all(row.get(key) for row in rows)


@register.filter
def scope_sign(result: PointResult | None, record: StageRecord) -> str:
    return f" {SCOPE_SIGN}" if result and signs.beyond_scope(record, [result]) else ""


@register.simple_tag(takes_context=True)
def scope_note(
    context: template.Context,
    record: StageRecord,
    results: Iterable[PointResult],
    columns: int = EVERY_COLUMN,
) -> str:
    """Returns a table's foot, which repeats on each of its pages, if the table has the scope's sign."""
    if not signs.beyond_scope(record, results):
        return ""
    foot = '<tfoot><tr><td colspan="{}" class="inline">{}</td></tr></tfoot>'
    return format_html(foot, columns, words(context, signs.OUTSIDE_SCOPE))
