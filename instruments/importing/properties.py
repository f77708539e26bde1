"""Reads an instrument's properties from a row, as its type declares them."""

import dataclasses
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.language import say
from core.search import fold
from instruments.importing import cells
from instruments.importing.amounts import Amounts
from instruments.importing.recognising import most_specific, shipped_types
from instruments.importing.table import ImportedTable, Row
from instruments.importing.titles import Heading, measured_key_of
from instruments.models.properties import read_properties, split_list
from metrology import catalogue
from metrology.family import DIVISION, LOWER, SIZES, UPPER, Family
from metrology.fields import Field
from metrology.numbers import excerpt, plain, trimmed
from metrology.problems import Unreadable
from metrology.text import OR, Text

YES = ("是", "有", "带", "√", "✓", "✔", "yes", "y", "true", "1")
NO = ("否", "无", "不带", "没有", "×", "✗", "no", "n", "none", "false", "0")
NOT_YES_OR_NO = Text("“{typed}”应为“是”或“否”。", "“{typed}” must be yes or no.")


def heading_of(field: Field) -> Heading:
    return Heading(field.key, field.label)


def names_own_property(title: object) -> bool:
    """Returns whether the title names a property of one of the laboratory's own types."""
    own = (f for key, f in catalogue.families().items() if key not in shipped_types())
    fields = (heading_of(field) for family in own for field in family.properties)
    return bool(measured_key_of(title, {w: h.key for h in fields for w in h.spellings}))


RANGE = Heading(
    "range",
    Text("测量范围", "Range"),
    "量程|范围|量限|measuring range|measurement range",
    measured=True,
)
_DIVISION = Heading(
    "division",
    Text("分度值", "Division"),
    "分辨力|分辨率|分度|分度值/分辨力|最小分度值|resolution|graduation|scale division|scale interval",
    measured=True,
)
_SIZES = Heading("sizes", Text("各块标称厚度", "Sizes"), "标称厚度|blocks", measured=True)
_CHOICES = (
    Heading("kind", Text("型式", "Kind"), "显示方式|display"),
    Heading("jaws", Text("量爪", "Jaws"), "内外"),
)
# A register of several types may have one column for each type's own word, such as "Resolution".
HEADINGS = tuple(
    dataclasses.replace(heading, may_repeat=names_own_property)
    for heading in (RANGE, _DIVISION, *_CHOICES, _SIZES)
)


def _switch(cell: object) -> bool | None:
    typed = fold(str(cell)) if cell is not None else ""
    if typed in YES + NO:
        return typed in YES
    if cells.text_of(cell):
        raise Unreadable(NOT_YES_OR_NO.format(typed=excerpt(cell)))
    return None


def _choices(field: Field, stated: str, words: str) -> list[str]:
    """Returns each choice that the stated cell fits, or else the instrument's name."""
    spelled = {key: (key, name.zh, name.en) for key, name in field.choices.items()}
    found = [key for key, names in spelled.items() if stated in map(fold, names[1:])]
    found = found or [key for key in (field.renamed.get(stated, stated),) if key in spelled]
    if not stated.isascii():
        found = found or [key for key, name in field.choices.items() if name.zh.startswith(stated)]
    for clues in field.clues:
        folded = ((fold(clue), key) for key in clues for clue in clues[key])
        fitting = most_specific([pair for pair in folded if pair[0] in (stated or words)])
        found = found or list(dict.fromkeys(key for _clue, key in fitting))
    return found


class PropertyColumns:
    """The columns of one table from which one type's properties are read."""

    def __init__(self, table: ImportedTable, family: Family) -> None:
        self.table, self.family, self.shipped = table, family, family.id in shipped_types()
        self.lower, self.upper = family.meaning(LOWER), family.meaning(UPPER)
        self.columns = table.find(list(self._headings()))

    def _headings(self) -> Iterator[tuple[str, Heading]]:
        """Yields each property's key with a heading of it. Of two alike, the later one counts."""
        family, meant = self.family, set(self.family.meanings.values())
        usual = [(family.meaning(DIVISION), _DIVISION), (family.meaning(SIZES), _SIZES)]
        usual += [(f, each) for f in family.properties for each in _CHOICES if f.key == each.key]
        yield from ((field.key, heading) for field, heading in usual if field)
        ranged = self.lower or self.upper
        if ranged:
            yield RANGE.key, RANGE
        for field in family.properties:
            own = heading_of(field)
            # The upper limit may be called "Range", and its cells may then hold both ends.
            is_range = field in (self.lower, self.upper) and own.spellings & RANGE.spellings
            if not (self.shipped and field.key in meant):
                yield RANGE.key if is_range else field.key, own

    def _amounts(self, column: str) -> Amounts:
        return Amounts(self.table.titles[column], self.table.stated_units[column], self.shipped)

    def _written(self, number: Decimal | None) -> str | None:
        return None if number is None else trimmed(number) if self.shipped else plain(number)

    def _value(self, cell: object, field: Field, amounts: Amounts) -> Any:
        if field.switch:
            return _switch(cell)
        typed = cells.text_of(cell)
        if field.min_count and self.shipped:
            amounts.check_title(typed, field.unit)
            return split_list(field, typed) or None
        if field.min_count:
            listed = (
                amounts.number(each, field.unit, field.reach) for each in split_list(field, typed)
            )
            return list(map(self._written, listed)) or None
        is_division = field == self.family.meaning(DIVISION)
        if is_division and self.shipped:
            # Take the first division only. A brick caliper's two scales are written 0.5/0.1.
            typed = typed.partition("/")[0]
        return self._written(amounts.number(typed, field.unit, field.reach, difference=is_division))

    def _choice(self, row: Row, field: Field, words: str) -> Iterator[tuple[str, str]]:
        texts = [(column, fold(row.text(column))) for column in self.columns.get(field.key, ())]
        for column, stated in [pair for pair in texts if pair[1]] or [("name", "")]:
            found = _choices(field, stated, words)
            if len(found) == 1:
                yield column, found[0]
            elif found or stated or not field.optional:
                message = (
                    _("Say whether it is %(choices)s, in its name or in a column “%(column)s”.")
                    if field.clues
                    else _("Say whether it is %(choices)s, in a column “%(column)s”.")
                )
                names = {
                    "choices": say(OR.join(field.choices.values())),
                    "column": say(field.label),
                }
                row.refuse(column, message % names)

    def _stated(self, row: Row, words: str) -> Iterator[tuple[Field, str, Any]]:
        """Yields each value of the row with its property and its column. A blank is None."""
        if end := self.upper or self.lower:
            units = ((self.lower or end).unit, end.unit)
            for column in self.columns.get(RANGE.key, ()):
                low, high = row.read(column, self._amounts(column).range, *units) or (None, None)
                if (low and not self.lower) or (high is not None and not self.upper):
                    row.refuse(
                        column,
                        _("This type has only one limit: “%(name)s”.") % {"name": say(end.label)},
                    )
                for field, number in ((self.lower, low), (self.upper, high)):
                    if field:
                        yield field, column, self._written(number)
        for field in self.family.properties:
            if field.choices:
                yield from ((field, *chosen) for chosen in self._choice(row, field, words))
                continue
            for column in self.columns.get(field.key, ()):
                yield field, column, row.read(column, self._value, field, self._amounts(column))

    def read(self, row: Row, words: str) -> tuple[dict[str, Any], list[str]]:
        """Returns the row's properties, and the keys of those that it sets to what a blank means."""
        given: dict[str, Any] = {}
        places = {key: columns[0] for key, columns in self.columns.items()}
        ends = [field.key for field in (self.lower, self.upper) if field]
        places = dict.fromkeys(ends, places.get(RANGE.key, RANGE.key)) | places
        for field, column, value in self._stated(row, words):
            if value is not None and field.key not in given:
                given[field.key], places[field.key] = value, column
            elif value is not None and not same_value(field, value, given[field.key]):
                other = {"column": self.table.titles[places[field.key]]}
                row.refuse(column, _("The column “%(column)s” gives another value.") % other)
        lower, upper = self.lower, self.upper
        if lower and upper and not lower.optional and upper.key in given and lower.key not in given:
            row.refuse(places[upper.key], _("Give both ends of the range."))
        try:
            read = read_properties(self.family.id, given) if row.valid else {}
        except ValidationError as refusal:
            self._refuse(row, refusal, places)
            return {}, []
        return read, [
            key for key in given if key not in read and not (self.shipped and key in ends)
        ]

    def _refuse(self, row: Row, refusal: ValidationError, places: dict[str, str]) -> None:
        """Names a property that has no column by the title that its column needs."""
        labels = {field.key: say(field.label) for field in self.family.properties}
        usual = {
            self.family.meanings.get(DIVISION): _DIVISION.key,
            self.family.meanings.get(SIZES): _SIZES.key,
        }
        for key, texts in refusal.message_dict.items():
            self.table.titles.setdefault(absent := f"absent:{labels[key]}", labels[key])
            column = places.get(key) or (self.shipped and usual.get(key)) or absent
            row.refuse(column, " ".join(texts))


def same_value(field: Field, one: Any, other: Any) -> bool:
    """Returns whether two values of a property differ at most in their spelling."""
    if field.choices:
        return bool(field.renamed.get(one, one) == field.renamed.get(other, other))
    if field.switch:
        return bool(one == other)
    lists = (value if field.min_count else [value] for value in (one, other))
    first, second = ([Decimal(number) for number in each] for each in lists)
    return first == second
