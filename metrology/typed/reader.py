"""Reads the values of a JSON document by their declarations, and collects what is wrong."""

import datetime
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, TypeVar

from metrology.certified import read_piece
from metrology.comparisons import read_comparison
from metrology.fields import Field, Value
from metrology.numbers import excerpt, is_blank, narrow, read_date, read_number
from metrology.problems import Code, Problem, Unreadable
from metrology.text import Text

T = TypeVar("T")
MAX_TAG = 40

REQUIRED = Text("此项必填。", "This is required.")
UNKNOWN_KEY = Text("“{key}”不是此处适用的键。", "“{key}” is not a key that applies here.")
NOT_AN_OBJECT = Text("应为 JSON 对象。", "This must be a JSON object.")
NOT_A_LIST = Text("应为列表。", "This must be a list.")
NOT_A_SWITCH = Text("应为 true 或 false。", "This must be true or false.")
NOT_A_TAG = Text(
    "应为不超过 {most} 个字符的一行文字。", "This must be one line of at most {most} characters."
)
TOO_LONG = Text("最多 {most} 个。", "There may be at most {most}.")
NOT_A_CHOICE = Text("“{typed}”无效，应为：{listed}。", "“{typed}” is not one of: {listed}.")
NEGATIVE = Text("不能为负数。", "This can't be negative.")
NOT_POSITIVE = Text("应大于 0。", "This must be greater than 0.")
OUT_OF_RANGE = Text("超出范围：{range}。", "This is out of range: {range}.")


def joined(path: str, key: object) -> str:
    return f"{path}.{key}" if path else str(key)


def read_value(field: Field, raw: object) -> Value | None:
    if is_blank(raw):
        return None
    if field.choices:
        today = field.renamed.get(raw, raw) if isinstance(raw, str) else raw
        return read_choice(today, field.choices)
    if field.pieces_of:
        return read_piece(raw, field.unit)
    if field.switch:
        if not isinstance(raw, bool):
            raise Unreadable(NOT_A_SWITCH)
        return raw
    try:
        number = read_number(raw, field.unit, field.reach)
    except Unreadable:
        if isinstance(raw, str) and (compared := read_comparison(field, raw)):
            return compared
        raise
    assert number is not None
    if field.positive and number <= 0:
        raise Unreadable(NOT_POSITIVE)
    if not field.possible.holds(number):
        if number < 0 and field.possible.low == 0:
            raise Unreadable(NEGATIVE)
        raise Unreadable(OUT_OF_RANGE.format(range=field.unit.after(field.possible)))
    return number


def read_choice(raw: object, choices: Collection[str]) -> str:
    if isinstance(raw, str) and (word := narrow(raw).lower()) in choices:
        return word
    raise Unreadable(NOT_A_CHOICE.format(typed=excerpt(raw), listed=", ".join(choices)))


class Reader:
    """Reads values and collects errors.

    An unreadable value is noted and read as a blank, so reading goes on.
    """

    def __init__(self) -> None:
        self.errors: list[Problem] = []

    def refuse(self, path: str, message: Text, code: Code = Code.INVALID) -> None:
        self.errors.append(Problem(path, message, code=code))

    def attempt(self, path: str, read: Callable[..., T], *arguments: object) -> T | None:
        try:
            return read(*arguments)
        except Unreadable as error:
            self.refuse(path, error.message)
            return None

    def has_refused(self, path: str) -> bool:
        return any(error.field == path for error in self.errors)

    def demand(self, path: str, value: object) -> None:
        if value is None and not self.has_refused(path):
            self.refuse(path, REQUIRED, Code.BLANK)

    def mark_follow_on(self, paths: Collection[str]) -> None:
        self.errors[:] = [
            replace(error, code=Code.FOLLOW_ON) if error.field in paths else error
            for error in self.errors
        ]

    def mapping(self, raw: object, path: str, known: Collection[str]) -> Mapping[str, Any]:
        if raw is None:
            return {}
        if not isinstance(raw, Mapping):
            self.refuse(path, NOT_AN_OBJECT)
            return {}
        for key in raw:
            if key not in known:
                self.refuse(joined(path, excerpt(key)), UNKNOWN_KEY.format(key=excerpt(key)))
        return raw

    def sequence(self, raw: object, path: str, max_count: int) -> Sequence[Any]:
        if raw is None:
            return []
        if not isinstance(raw, list | tuple):
            self.refuse(path, NOT_A_LIST)
            return []
        if len(raw) > max_count:
            self.refuse(path, TOO_LONG.format(most=max_count))
            return []
        return raw

    def choice(self, raw: object, path: str, choices: Collection[str]) -> str | None:
        return None if is_blank(raw) else self.attempt(path, read_choice, raw, choices)

    def date(self, raw: object, path: str) -> datetime.date | None:
        return self.attempt(path, read_date, raw)

    def number(self, field: Field, raw: Mapping[str, Any], path: str) -> Decimal | None:
        where = joined(path, field.key)
        value = self.attempt(where, read_value, field, raw.get(field.key))
        return value if isinstance(value, Decimal) else None

    def tag(self, raw: object, path: str) -> str:
        if is_blank(raw):
            return ""
        if not isinstance(raw, str) or len(raw) > MAX_TAG or not narrow(raw).isprintable():
            self.refuse(path, NOT_A_TAG.format(most=MAX_TAG))
            return ""
        return narrow(raw)

    def cells(self, field: Field, raw: object, path: str) -> list[Value | None]:
        if field.min_count is None:
            value = self.attempt(path, read_value, field, raw)
            return [] if value is None else [value]
        return [
            self.attempt(joined(path, index), read_value, field, cell)
            for index, cell in enumerate(self.sequence(raw, path, field.max_count))
        ]

    def tree(
        self,
        fields: Sequence[Field],
        raw: Any,
        path: str,
        prefix: str = "",
        *,
        check_keys: bool = True,
    ) -> dict[str, list[Value | None]]:
        """Returns the cells of each field by key. A dotted key stands for nested objects in `raw`."""
        below: dict[str, list[Field]] = {}
        for field in fields:
            below.setdefault(field.key.removeprefix(prefix).split(".")[0], []).append(field)
        given = self.mapping(raw, path, below) if check_keys else raw
        found: dict[str, list[Value | None]] = {}
        for name, members in below.items():
            where, key = joined(path, name), prefix + name
            if members[0].key != key:
                found |= self.tree(members, given.get(name), where, key + ".")
            elif cells := self.cells(members[0], given.get(name), where):
                found[key] = cells
        return found
