"""Draws a sheet's cells as inputs or as values. Templates are too slow for a set's thousands of cells."""

from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from calibration.typed import feedback
from calibration.typed.sheet import Cell, Group
from core.language import say
from core.templatetags.words import both
from metrology.computed.results import PointResult
from metrology.numbers import Unit
from metrology.text import Text

register = template.Library()
register.simple_tag(feedback.decision_html, name="decision")
register.simple_tag(feedback.figures_html, name="figures")
register.simple_tag(feedback.budget_link)


@register.simple_tag(takes_context=True)
def words(
    context: template.Context, text: Text | str, en: str = "", unit: Unit | None = None
) -> str:
    """Returns the text in both languages for a document, and in the reader's language for a page."""
    said = text if isinstance(text, Text) else Text(text, en)
    if context.get("bilingual"):
        return both(Text(f"{said.zh} / {unit.symbol}", said.en) if unit else said)
    return f"{say(said)} / {unit.symbol}" if unit else say(said)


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
    return feedback.joined(parts)


@register.simple_tag
def readings(group: Group, captioned: bool = False) -> str:
    def one(cell: Cell) -> str:
        struck = format_html_join("", "<del>{}</del>", ((text,) for text in cell.earlier))
        value = say(cell.choice) if cell.choice else cell.text
        return format_html(
            '<span class="reading">{} {}{}</span> ',
            _caption(group, cell, captioned),
            struck,
            value,
        )

    return feedback.joined(one(cell) for cell in group.cells if cell.text or cell.earlier)


@register.simple_tag
def value(result: PointResult | None, key: str) -> str:
    figure = result and {"error": result.error, **result.figures}.get(key)
    return feedback.value_html(figure) if figure else ""
