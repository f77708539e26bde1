"""Filters and tags that every template can use without loading them."""

import datetime
from decimal import Decimal

from django import template
from django.utils import timezone
from django.utils.html import format_html

from core import language
from metrology.numbers import Unit, plain
from metrology.text import Text

register = template.Library()


@register.filter
def say(text: Text | dict[str, str] | None) -> str:
    return language.say(Text(**text) if isinstance(text, dict) else text) if text else ""


@register.filter
def both(text: Text | dict[str, str] | None) -> str:
    """Returns HTML with the Chinese above the English, as documents print it."""
    if not text:
        return ""
    words = Text(**text) if isinstance(text, dict) else text
    if words.zh == words.en:
        return words.zh
    return format_html("{}<small>{}</small>", words.zh, words.en)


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
