"""Compiles a reading's `bounds` and `words`, which let it be a result by comparison."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from metrology.comparisons import folded, span_of
from metrology.definitions.limits import compile_limit
from metrology.definitions.names import Names
from metrology.definitions.nodes import Node
from metrology.definitions.scope import Level, Scope
from metrology.fields import Field, Word
from metrology.formulas import Value
from metrology.numbers import excerpt
from metrology.problems import NoResult
from metrology.text import Text

KEYS = ("bounds", "words")
MAX_WORDS, MAX_LETTERS = 12, 30

NEEDS_UNIT = Text(
    "只有带单位、且未勾选 indication 的读数才能填写比较结果。",
    "Only a reading with a unit, and which is no indication, can be a result by comparison.",
)
NOT_A_WORD = Text(
    "用语应以汉字或字母开头，不含数字，最多 30 个字符。",
    "A word starts with a letter, has no digits, and has at most 30 characters.",
)
SAME_WORD = Text("用语“{word}”重复。", "The word “{word}” stands twice.")
IMPOSSIBLE = Text(
    "“{word}”所表示的范围不在该读数可能的范围内。",
    "What “{word}” means lies outside the reading's possible range.",
)


def _entries(node: Node) -> list[tuple[Text, Node]]:
    """Returns the name of each word, with what it means. A word may be just its name."""
    found: list[tuple[Text, Node]] = []
    taken: set[str] = set()
    for each in node["words"].elements(MAX_WORDS):
        named = each.with_keys(("name", "means")).filled()["name"] if each.parts else each
        name = named.text()
        spellings = {folded(text) for text in (name.zh, name.en)}
        if not all(map(_is_word, (name.zh, name.en))):
            named.refuse(NOT_A_WORD)
        elif spellings & taken:
            named.refuse(SAME_WORD.format(word=excerpt(name.zh)))
        taken |= spellings
        found.append((name, each.part("means")))
    return found


def _is_word(text: str) -> bool:
    return text[:1].isalpha() and len(text) <= MAX_LETTERS and not any(map(str.isdigit, text))


def with_comparisons(field: Field, node: Node) -> Field:
    """Returns the field with its bounds and words. What the words mean is added for each instrument."""
    words = {name.zh: Word(name) for name, _means in _entries(node)}
    field = replace(field, bounds=node["bounds"].switch(), words=words)
    if field.by_comparison and (field.choices or field.indication):
        raise node["bounds" if field.bounds else "words"].refusal(NEEDS_UNIT)
    return field


def compile_words(field: Field, node: Node, names: Names) -> Callable[[Field, Scope], Field]:
    """Returns what gives the words of a completed field their meanings."""
    limits = [
        (name, compile_limit(means, names, field.unit, Level.INSTRUMENT))
        for name, means in (_entries(node) if field.words else ())
    ]

    def complete(own: Field, scope: Scope) -> Field:
        words = {
            name.zh: Word(name, limit.value(scope) if limit else None) for name, limit in limits
        }
        own = replace(own, words=words) if words else own
        for key, word in words.items():
            if span_of(own, key).empty:
                raise NoResult(IMPOSSIBLE.format(word=word.name))
        return own

    return complete


def as_ranges(key: str, level: Level, scope: Scope) -> tuple[Value, ...]:
    """Returns a reading's cells, with a range for each bound and word."""
    planned: Mapping[str, Field]
    if level is Level.POINT:
        parent, readings = scope.point.path, scope.point.readings
        planned = {field.key: field for field in scope.point.series.fields}
    else:
        parent, readings = "readings", scope.record.readings
        planned = {field.key: field for item in scope.record.plan.items for field in item.fields}

    def value(index: int, cell: Value) -> Value:
        if not isinstance(cell, str):
            return cell
        place = "" if planned[key].min_count is None else f".{index}"
        return span_of(planned[key], cell, f"{parent}.{key}{place}")

    return tuple(value(*each) for each in enumerate(readings.cells(key)))
