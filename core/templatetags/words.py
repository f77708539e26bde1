"""Filters and tags that every template can use without loading them."""

import datetime
import re
from decimal import Decimal

from django import template
from django.utils import timezone
from django.utils.html import format_html

from core import language
from metrology.numbers import Unit, plain
from metrology.text import DOT, Text

register = template.Library()
_CHINESE = re.compile("[一-鿿]")


@register.filter
def say(text: Text | dict[str, str] | None) -> str:
    return language.say(Text(**text) if isinstance(text, dict) else text) if text else ""


@register.filter
def english(text: Text | dict[str, str]) -> str:
    """Returns the English to print beneath a text's Chinese, or "" if it would only repeat it.

    A line that is put together from a definition's names has Chinese in its English wherever a name
    has no English. Such parts are left out.
    """
    zh, en = (text["zh"], text.get("en", "")) if isinstance(text, dict) else (text.zh, text.en)
    parts = [part for part in en.split(DOT.en) if not _repeats(part, zh)]
    return DOT.en.join(parts) if any(part not in zh.split(DOT.zh) for part in parts) else ""


def _repeats(part: str, zh: str) -> bool:
    return not part.strip() or (part in zh and bool(_CHINESE.search(part)))


@register.filter
def both(text: Text | dict[str, str] | None) -> str:
    """Returns HTML with the Chinese above the English, as documents print it."""
    if not text:
        return ""
    zh, beneath = text["zh"] if isinstance(text, dict) else text.zh, english(text)
    return format_html("{}<small>{}</small>", zh, beneath) if beneath else zh


@register.simple_tag
def two(zh: str, en: str) -> str:
    return both(Text(zh, en))


@register.filter
def uncapitalised(words: str) -> str:
    """Lowers the first letter of an ordinary word. A unit or an abbreviation, such as MPa, keeps its case."""
    first = words.partition(" ")[0]
    return words[0].lower() + words[1:] if first.istitle() and first.isalpha() else words


@register.filter
def under(name: object, unit: Unit) -> str:
    """Returns a heading with its unit, such as "Error / mm"."""
    return language.say(unit.under(name if isinstance(name, Text) else Text.same(str(name))))


@register.filter
def exact(number: Decimal | None) -> str:
    return plain(number) if isinstance(number, Decimal) else ""


@register.filter
def day(value: datetime.date | None) -> str:
    if isinstance(value, datetime.datetime):
        value = timezone.localdate(value)
    return value.isoformat() if value else ""


@register.filter
def moment(value: datetime.datetime | None) -> str:
    return f"{timezone.localtime(value):%Y-%m-%d %H:%M}" if value else ""


@register.filter
def zh_day(iso: str) -> str:
    return "{} 年 {} 月 {} 日".format(*iso[:10].split("-")) if iso else ""


@register.filter
def badge(label: object, tone: str) -> str:
    return format_html('<span class="state state-{}">{}</span>', tone, label)
