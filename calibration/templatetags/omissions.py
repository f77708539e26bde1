"""Draws the ticks that leave something out, and gives a document what it states of deviations."""

from collections.abc import Iterable
from decimal import Decimal

from django import template
from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from calibration.signed.copies import Content
from calibration.signed.deviations import Stated
from calibration.typed.omitted_cells import tick_name
from calibration.typed.sheet import Sheet
from core.language import say
from metrology.computed.evaluation import Evaluation
from metrology.declaration import Item, Series
from metrology.text import COMMA, Text
from metrology.typed.record_omitted import OMITTED

LEFT_OUT = Text(
    "经委托方同意，未校准以下项目：{names}。",
    "By agreement with the customer, these items were not calibrated: {names}.",
)

register = template.Library()


@register.simple_tag
def omit_tick(sheet: Sheet, part: Item | Series, nominal: Decimal | None = None) -> str:
    """Returns the tick for an item, a series or one of its points, if that may be left out."""
    plan, key = sheet.record.plan, sheet.record.plan.key_of(part)
    if isinstance(part, Series) and nominal is not None:
        key = plan.point_key(part, nominal)
    if sheet.record.verification or key not in plan.omissible:
        return ""
    return format_html(
        '<label class="omit"><input type="checkbox" class="form-check-input" name="{}" '
        'aria-label="{}"{}> {}</label>',
        tick_name(key),
        _("Leave out by agreement: %(what)s") % {"what": say(plan.omissible[key])},
        mark_safe(" checked" if key in sheet.document.get(OMITTED, ()) else ""),
        _("Leave out"),
    )


@register.simple_tag
def stated_deviations(content: Content, evaluation: Evaluation) -> Stated:
    return Stated.of(content, evaluation)


@register.filter
def left_out(names: Iterable[Text]) -> Text:
    return LEFT_OUT.format(names=COMMA.join(names))
