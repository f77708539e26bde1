"""Results as HTML, for the entry page and the record's sheets."""

from collections.abc import Iterable, Sequence

from django.urls import reverse
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from calibration.models import Record
from core.language import say
from metrology.computed.points import PointResult
from metrology.figures import Figure, Finding
from metrology.numbers import plain
from metrology.text import Text

UNDECIDED = Text("不能判定", "undecided")


def _aside(figure: Figure) -> str:
    note = UNDECIDED if figure.undecided else figure.note
    return f" ({say(note)})" if note and not figure.unrounded else ""


def _bold(figure: Figure, value: str) -> SafeString:
    css, unrounded = "outside" if figure.outside else "", figure.unrounded
    shown = say(figure.words) if figure.words else value
    return format_html('<b class="{}">{}</b>{}', css, shown, f" ({unrounded})" if unrounded else "")


def value_html(figure: Figure | Finding) -> SafeString:
    if isinstance(figure, Finding):
        css = "outside" if figure.outside else ""
        return format_html('<b class="{}">{}</b>', css, say(figure.words))
    return joined([_bold(figure, figure.reported_text), _aside(figure)])


def expanded_html(figure: Figure, link: str = "") -> str:
    """Returns " ± U" for a result with a budget, as a link to that budget if there is one."""
    if figure.expanded is None:
        return ""
    return format_html(" ± {}", link or plain(figure.expanded))


def figure_html(figure: Figure | Finding, link: str = "", *, labelled: bool = True) -> SafeString:
    if isinstance(figure, Finding):
        return format_html('<span class="figure">{}</span>', value_html(figure))
    return format_html(
        '<span class="figure">{} <span class="quantity">{}{} <span class="limit">{}</span></span>{} '
        '<span class="limit quantity">{}</span></span>',
        say(figure.label) if labelled else "",
        _bold(figure, figure.unit.bracketed(figure.reported_text)),
        expanded_html(figure, link),
        "" if figure.words else figure.unit.symbol,
        _aside(figure),
        f"[{figure.unit.after_range(figure.limit) if figure.words else figure.limit}]"
        if figure.limit
        else "",
    )


def joined(parts: Iterable[str]) -> SafeString:
    return mark_safe("".join(map(conditional_escape, parts)))


def figures_html(
    figures: Sequence[Figure | Finding], record: Record | None = None, prefix: str = ""
) -> str:
    """Returns an item's figures. A single figure needs no label, since the item's name is beside it."""
    return joined(
        figure_html(
            f, budget_link(record, f"{prefix}results.{f.key}", f), labelled=len(figures) > 1
        )
        for f in figures
    )


def budget_link(record: Record | None, path: str, figure: Figure | Finding) -> str:
    if not (record and isinstance(figure, Figure) and figure.expanded is not None):
        return ""
    if record.pk:
        target = format_html('href="{}" data-dialog', reverse("budget", args=[record.pk, path]))
    else:
        # A record that is only tried has no pages, so its script asks for the budget.
        target = format_html('href="#" data-budget="{}"', path)
    link = '<a {} title="{}">{}</a>'
    return format_html(link, target, _("Uncertainty budget"), plain(figure.expanded))


def decision_html(result: PointResult) -> str:
    if not result.decision_name:
        return ""
    return format_html(
        '<span class="state decision-{}">{}</span>', result.decision, say(result.decision_name)
    )
