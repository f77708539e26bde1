"""Readings by comparison: a bound such as ≤0.8, or a word such as 重合. A record holds them as text."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from metrology.fields import Field, Readings
from metrology.numbers import excerpt, narrow, read_number, read_written, trimmed
from metrology.problems import Unreadable
from metrology.spans import End, Span
from metrology.text import COMMA, Text

# The ways to type each sign, without spaces and in lower case.
SPELLINGS = {
    "≤": "≤ <= =< ≦ ⩽ 《= 不大于 不超过 不高于 小于等于 小于或等于 atmost notover",
    "≥": "≥ >= => ≧ ⩾ 》= 不小于 不低于 大于等于 大于或等于 atleast notunder",
    "<": "< ﹤ 《 〈 小于 低于 lessthan under below",
    ">": "> ﹥ 》 〉 大于 高于 超过 morethan greaterthan over above",
}
_SIGNS = {spelled: sign for sign, every in SPELLINGS.items() for spelled in every.split()}
_BOUND = re.compile(r"([^0-9.,+-]{1,20})([0-9.,+-].*)", re.DOTALL)

NO_BOUNDS = Text(
    "“{typed}”不是数字。此处不能填写比较结果，请填写实测值。",
    "“{typed}” is not a number. A bound is not allowed here, so type the measured value.",
)
IMPOSSIBLE = Text("没有可能的值符合“{typed}”。", "No possible value fits “{typed}”.")
NO_SUCH_WORD = Text("“{typed}”不是数字。{hint}", "“{typed}” is not a number. {hint}")
HINT = Text("除实测值外，也可填写：{forms}。", "Besides a measured value, you may type: {forms}.")
BOUNDS = Text("<、<=、> 或 >= 加数值", "a number after <, <=, > or >=")
MEANING = Text("{word}（按 {range} 判定）", "{word} (judged as {range})")


def folded(typed: str) -> str:
    return "".join(narrow(typed).split()).casefold()


def hint(field: Field) -> Text:
    """Says what the field takes besides numbers."""
    forms = [BOUNDS] if field.bounds else []
    for word in field.words.values():
        meant = word.means and field.unit.after(word.means)
        forms.append(MEANING.format(word=word.name, range=meant) if meant else word.name)
    return HINT.format(forms=Text("；", "; ").join(forms) if field.bounds else COMMA.join(forms))


def _possible(field: Field) -> Span:
    possible = field.possible.span
    return possible.within(Span(low=End(Decimal(0), 1))) if field.positive else possible


def read_comparison(field: Field, typed: str) -> str | None:
    """Returns a word or a bound as a record spells it, or None if the text is neither."""
    for key, word in field.words.items():
        if folded(typed) in (folded(word.name.zh), folded(word.name.en)):
            return key
    if field.words and folded(typed).isalpha():
        raise Unreadable(NO_SUCH_WORD.format(typed=excerpt(typed), hint=hint(field)))
    match = _BOUND.fullmatch(narrow(typed))
    if not (match and (sign := _SIGNS.get(folded(match[1])))):
        return None
    if not field.bounds:
        raise Unreadable(NO_BOUNDS.format(typed=excerpt(typed)))
    number = read_number(match[2], field.unit, field.reach)
    assert number is not None
    text = sign + field.unit.written(number)
    span, possible = span_of(field, text), _possible(field)
    if span.empty or possible.within(Span(End(number), End(number))).empty:
        raise Unreadable(IMPOSSIBLE.format(typed=excerpt(typed)))
    return text


def bound_in(field: Field, cell: object) -> Decimal | None:
    """Returns the number of a cell that holds a bound, and None for any other cell."""
    if field.bounds and isinstance(cell, str) and cell not in field.words:
        return read_written(cell[1:])
    return None


def numbers_named(field: Field, readings: Readings) -> list[Decimal]:
    """Returns the field's numbers, and those of its bounds, which its standard must reach too."""
    bounds = (bound_in(field, cell) for cell in readings.cells(field.key))
    return [*readings.numbers(field.key), *(bound for bound in bounds if bound is not None)]


def by_eye(fields: Iterable[Field], readings: Readings) -> bool:
    """Returns whether none of the fields has a number or a bound."""
    return not any(numbers_named(field, readings) for field in fields)


def without_zeros(field: Field, cell: str) -> str:
    """Returns a cell's text such that ≤0.8 and ≤0.80 are the same."""
    return cell if (bound := bound_in(field, cell)) is None else cell[0] + trimmed(bound)


def span_of(field: Field, text: str, path: str = "") -> Span:
    """Returns the values that a cell's text stands for. `path` is the cell's."""
    if word := field.words.get(text):
        span = Span(word=word.name)
        if word.means:
            span = replace(word.means.span, word=word.name).within(_possible(field))
    else:
        number, inward = read_written(text[1:]), int(text[0] in "<>")
        if text[0] in "<≤":
            span = Span(high=End(number, -inward), states_high=True).within(_possible(field))
        else:
            span = Span(low=End(number, inward), states_low=True).within(_possible(field))
    cells = frozenset([path])
    return replace(span, low=replace(span.low, cells=cells), high=replace(span.high, cells=cells))
