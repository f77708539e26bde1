"""The filters and tags for a procedure's results template."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join

from calibration.printed.left_out import AtPoint, Row
from calibration.printed.signs import NOT_MEASURED, OMITTED, figures_of
from core.templatetags.words import both
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.figures import Figure, Finding
from metrology.numbers import NO_UNIT, plain
from metrology.text import Text

register = template.Library()


@register.filter
def value(figure: Figure | Finding | None) -> str:
    """Returns the printed value, with more digits in brackets if rounding hides that it exceeds its limit."""
    if not figure:
        return NOT_MEASURED
    if figure.words:
        return both(figure.words)
    assert isinstance(figure, Figure)
    return (
        f"{figure.reported_text} ({figure.unrounded})" if figure.unrounded else figure.reported_text
    )


@register.filter
def with_unit(figure: Figure | None) -> str:
    return figure.unit.after_range(value(figure)) if figure and not figure.words else value(figure)


@register.filter
def limit_with_unit(figure: Figure) -> str:
    return figure.unit.after_range(figure.limit) if figure.limit else NOT_MEASURED


def stated(figure: Figure, *, bare: bool = False, language: str = "") -> str:
    """Returns the value, with its unit unless `bare`, and with its U and its note if it has them.

    The note is in both languages, unless one is named.
    """
    if figure.words:
        return both(figure.words)
    unit = NO_UNIT if bare else figure.unit
    printed = unit.after_range(value(figure))
    if figure.note and language:
        printed += f"（{figure.note.zh}）" if language == "zh" else f" ({figure.note.en})"
    elif figure.note:
        printed = format_html('{}<span class="inline">（{}）</span>', printed, both(figure.note))
    if not figure.budget or figure.expanded is None:
        return printed
    pattern = '{}；<span class="unit"><i>U</i> = {} (<i>k</i> = {})</span>'
    return format_html(pattern, printed, unit.after(plain(figure.expanded)), figure.budget.k_text)


def _omits(results: Results, name: str, keys: Sequence[str]) -> bool:
    """Returns whether a template's row is an item that was left out. Its name or a key tells which."""
    plan = results.record.plan
    return any(
        name.startswith(each.name.zh) or any(f.key.split(".")[0] in keys for f in each.fields)
        for each in filter(plan.omits, plan.items)
    )


@register.simple_tag(takes_context=True)
def item(context: template.Context, number: int, zh: str, en: str, *keys: str) -> str:
    """A numbered row of the results table, with a line for each of these figures."""
    name, measured = both(Text(zh, en)), context["results"].figures
    figures = [measured[key] for key in keys if key in measured]
    if len(keys) == 1 or not figures:
        omitted = not figures and _omits(context["results"], zh, keys)
        row = '<tr><td>{}</td><td colspan="2" class="left">{}</td><td>{}</td></tr>'
        return format_html(
            row, number, name, both(OMITTED) if omitted else value(measured.get(keys[0]))
        )
    head = format_html(
        '<td rowspan="{0}">{1}</td><td rowspan="{0}" class="left">{2}</td>',
        len(figures),
        number,
        name,
    )
    lines = (
        (head if figure is figures[0] else "", both(figure.label), value(figure))
        for figure in figures
    )
    return format_html_join("", '<tr>{}<td class="inline">{}</td><td>{}</td></tr>', lines)


@register.filter
def across(points: Sequence[Row], count: int) -> list[list[Row | None]]:
    """Rows of `count` points, in reading order, so that a page break keeps their order."""
    padded: list[Row | None] = [*points, *[None] * (-len(points) % count)]
    return [padded[start : start + count] for start in range(0, len(padded), count)]


@register.filter
def by_sign(points: Sequence[AtPoint]) -> list[tuple[Any, Any]]:
    """Pairs the points below zero with the other points, for two columns side by side."""
    below = [result for result in points if (result.point.nominal or 0) < 0]
    return list(zip_longest(below, [result for result in points if result not in below]))


@register.filter
def tagged(points: Iterable[PointResult]) -> bool:
    return any(result.point.tag for result in points)


@register.filter
def certified(points: Iterable[PointResult], results: Results) -> bool:
    """Returns whether any block's length differs from its nominal value, so that the table must print it."""
    return any(
        results.record.block_length_mm(result.point) != result.point.nominal for result in points
    )


@register.filter
def block_length(result: PointResult, results: Results) -> str:
    """Kept for results templates that were copied from version 1.0, as is `hides_excess`."""
    return plain(results.record.block_length_mm(result.point))


@register.filter
def expanded(points: Iterable[PointResult]) -> str:
    """A series' U in one phrase: its one value, or the range of its points'."""
    listed = sorted(points, key=lambda result: result.expanded)
    if not listed:
        return NOT_MEASURED
    ends = dict.fromkeys(plain(result.expanded) for result in (listed[0], listed[-1]))
    budgets = sorted((result.budget for result in listed), key=lambda budget: budget.k)
    factors = dict.fromkeys(budget.k_text for budget in (budgets[0], budgets[-1]))
    phrase = listed[0].error.unit.after_range("～".join(ends))
    return format_html("<i>U</i> = {} (<i>k</i> = {})", phrase, "～".join(factors))


@register.filter
def hides_excess(results: Results) -> bool:
    return any(figure.unrounded for figure in figures_of(results))
