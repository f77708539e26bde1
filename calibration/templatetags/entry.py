"""Draws a sheet's cells as inputs or as values. Templates are too slow for a set's thousands of cells."""

import math
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from calibration.printed.model_statement import Statement
from calibration.typed import figure_html
from calibration.typed.sheet import Cell, Group, PointRow
from core.language import say
from core.templatetags.words import both
from metrology.budget import Component
from metrology.declaration import NO_LABEL, StageRecord
from metrology.figures import Figure
from metrology.numbers import Unit, plain, significant
from metrology.text import Text

LARGER_TAKEN = Text(
    "“{taken}”与“{other}”只取较大者，即“{taken}”。",
    "Only the larger of “{taken}” and “{other}” counts, which is “{taken}”.",
)
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

register = template.Library()
register.filter("symbol", Statement.math)
register.simple_tag(figure_html.decision_html, name="decision")
register.simple_tag(figure_html.figures_html, name="figures")


@register.simple_tag
def statement_of(record: StageRecord, figure: Figure) -> Statement:
    return Statement.of(record, figure)


@register.filter(name="significant")
def budget_figure(number: float, digits: int = 3) -> str:
    """Returns a budget's figure, with a power of ten in place of an exponent."""
    return _with_power(significant(number, digits))


def _with_power(number: str) -> str:
    figures, _e, exponent = number.partition("e")
    return f"{figures}×10{str(int(exponent)).translate(RAISED)}" if exponent else figures


@register.filter
def estimate(component: Component) -> str:
    """Returns the input's estimate with at least the places that its uncertainty bears on."""
    if not (value := component.estimate):
        return "0"
    orders = math.log10(abs(value)) - math.log10(component.u or abs(value))
    return component.unit.after(_with_power(f"{value:.{min(max(math.ceil(orders) + 3, 6), 15)}g}"))


@register.simple_tag(takes_context=True)
def words(
    context: template.Context,
    text: Text | dict[str, str] | str,
    en: str = "",
    unit: Unit | None = None,
) -> str:
    """Returns the text in both languages for a document, and in the reader's language for a page."""
    said = (
        Text(text, en)
        if isinstance(text, str)
        else Text(**text)
        if isinstance(text, dict)
        else text
    )
    if context.get("bilingual"):
        return both(Text(unit.under(said).zh, said.en) if unit else said)
    return say(unit.under(said) if unit else said)


@register.filter
def per(unit: Unit) -> str:
    """Returns what follows a name in a heading, such as "/ (s/d)", kept on one line."""
    return unit.under(NO_LABEL).zh.strip().replace(" ", "\N{NO-BREAK SPACE}")


@register.simple_tag(takes_context=True)
def live(context: template.Context, tag: str, *parts: str) -> str:
    name = "".join(parts)
    return format_html(
        '<{0} id="{1}" data-live>{2}</{0}>', tag, name, context["feedback"].html.get(name, "")
    )


def _caption(group: Group, cell: Cell, captioned: bool) -> str:
    caption = cell.caption or (group.field.label if captioned and cell is group.cells[0] else None)
    return (
        format_html('<span class="caption">{}</span>', say(caption))
        if caption and caption.zh
        else ""
    )


@register.simple_tag(name="cell")
def cell_input(cell: Cell, step: bool = False, css: str = "", caption: str = "") -> str:
    attributes: dict[str, Any] = {
        "name": cell.name,
        "aria-label": say(cell.label),
        "data-mark": cell.mark,
        "data-column": cell.field.key,
    }
    attributes |= {"data-step": ""} if step else {}
    attributes |= {"data-falling": ""} if cell.field.falling else {}
    if choices := cell.field.choices:
        options = (
            ("", "", ""),
            *(
                (key, mark_safe(" selected" if key == cell.text else ""), say(name))
                for key, name in choices.items()
            ),
        )
        inner = format_html_join("", '<option value="{}"{}>{}</option>', options)
        pattern = '<label class="cell {}">{}<select {}>{}</select></label>'
    else:
        attributes |= {"type": "text", "value": cell.text, "placeholder": cell.placeholder}
        attributes |= {"readonly": "", "tabindex": "-1"} if cell.locked else {}
        inner, pattern = mark_safe(""), '<label class="cell {}">{}<input {}>{}</label>'
    return format_html(
        pattern, css, caption, format_html_join(" ", '{}="{}"', attributes.items()), inner
    )


@register.simple_tag
def cells(group: Group, captioned: bool = False) -> str:
    parts = [
        cell_input(cell, group.step, group.css, _caption(group, cell, captioned))
        for cell in group.cells
    ]
    if group.can_grow:
        button = '<button class="icon" name="action" value="more:{0}" tabindex="-1" aria-label="{1}" title="{1}">+</button>'
        parts.append(format_html(button, group.path, _("One more reading")))
    return figure_html.joined(parts)


@register.simple_tag
def readings(group: Group, captioned: bool = False) -> str:
    def one(cell: Cell) -> str:
        struck = format_html_join("", "<del>{}</del> ", ((text,) for text in cell.earlier))
        value = say(cell.choice) if cell.choice else cell.text
        return format_html(
            '<span class="reading">{} {}{}</span> ',
            _caption(group, cell, captioned),
            struck,
            value,
        )

    return figure_html.joined(one(cell) for cell in group.cells if cell.text or cell.earlier)


@register.simple_tag
def sensitivity(component: Component, of_budget: Unit) -> str:
    """Returns the sensitivity, with its unit unless the input's and the budget's are the same."""
    rounded = float(f"{component.sensitivity:.4g}")
    size = f"{rounded:z.7g}"
    over, under = of_budget.symbol, component.unit.symbol
    if over == under or not under:
        return size if over == under else of_budget.after(size)
    if under.startswith("/"):
        return f"{size} {over}·{under[1:]}" if over else f"{size} {under[1:]}"
    return f"{size} {over}/({under})" if set(under) & set("/·*") else f"{size} {over}/{under}"


@register.simple_tag(takes_context=True)
def larger_taken(context: template.Context, other: Component, taken: Text) -> str:
    return words(context, LARGER_TAKEN.format(taken=taken, other=other.source))


def _figure(row: PointRow, key: str) -> Figure | None:
    return row.result.figure(key) if row.result else None


@register.simple_tag
def value(row: PointRow, key: str) -> str:
    figure = _figure(row, key)
    return figure_html.value_html(figure) if figure else ""


@register.simple_tag(takes_context=True)
def expanded(context: template.Context, row: PointRow, key: str, stated_k: str = "") -> str:
    """Returns a result's U, with its k unless the column's heading states it. A page links its budget."""
    if not ((figure := _figure(row, key)) and figure.budget and figure.expanded is not None):
        return ""
    path = row.id if key == "error" else f"{row.id}.{key}"
    link = figure_html.budget_link(
        None if context.get("bilingual") else context["record"], path, figure
    )
    k = "" if stated_k else format_html(" (<i>k</i>={})", figure.budget.k_text)
    return figure_html.joined([link or plain(figure.expanded), k])
