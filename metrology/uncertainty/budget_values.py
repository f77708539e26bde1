"""Reads the single values and the keys of a budget file, and refuses a bad one by its field."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import NoReturn

from metrology.formulas import FormulaError
from metrology.numbers import excerpt
from metrology.problems import Problem, RecordError, Unreadable
from metrology.text import COMMA, Text
from metrology.units import ONE, Number, Scale, convert, read_quantity

FREE_TEXT = ("title", "description", "note", "source")

NOT_AN_OBJECT = Text("此处须为 JSON 对象 {…}。", "This must be a JSON object, {…}.")
NOT_A_LIST = Text("此处须为列表 […]。", "This must be a list, […].")
NOT_TEXT = Text("此处须为带引号的文字。", "This must be text in quotes.")
NOT_A_QUANTITY = Text(
    '此处须为数字或量值，如 "25 nm"。', 'This must be a number or a quantity, such as "25 nm".'
)
REQUIRED = Text("此项必须给出。", "This is required.")
UNKNOWN_KEY = Text(
    "无法识别键“{key}”。此处可用的键有 {known}。",
    "“{key}” is not a known key. The keys here are {known}.",
)
TOO_MANY = Text("最多只能有 {limit} 项。", "There may be at most {limit} of these.")
OTHER_DIMENSION = Text(
    "“{typed}”的量纲须与 {unit} 相同。", "“{typed}” must have the same dimension as {unit}."
)
NOT_PURE = Text("“{typed}”须为纯数。", "“{typed}” must be a pure number.")
NOT_POSITIVE = Text("此值须大于 0。", "This must be above 0.")
OUT_OF_RANGE = Text(
    "“{typed}”换算单位后过大或过小。", "“{typed}” is too large or too small once it is converted."
)


def refuse(field: str, message: Text) -> NoReturn:
    raise RecordError([Problem(field, message)])


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    """Reports an unreadable value or a formula's failure at the field."""
    try:
        yield
    except (Unreadable, FormulaError) as error:
        refuse(field, error.message)


@contextmanager
def collected(problems: list[Problem]) -> Iterator[None]:
    """Adds a refusal to the problems and goes on, so that one run lists all independent problems."""
    try:
        yield
    except RecordError as error:
        problems += error.problems


def read_object(value: object, field: str, keys: Collection[str]) -> dict[str, object]:
    """Returns an object that has only the given keys and free text."""
    if not isinstance(value, dict):
        refuse(field, NOT_AN_OBJECT)
    for key, inner in value.items():
        path = f"{field}.{excerpt(key)}" if field else excerpt(key)
        if key in FREE_TEXT:
            if isinstance(inner, list | dict):
                refuse(path, NOT_TEXT)
        elif key not in keys:
            known = COMMA.join(map(Text.same, [*keys, *FREE_TEXT]))
            refuse(path, UNKNOWN_KEY.format(key=excerpt(key), known=known))
    return value


def read_list(value: object, field: str, limit: int) -> list[object]:
    if value is None:
        return []
    if not isinstance(value, list):
        refuse(field, NOT_A_LIST)
    if len(value) > limit:
        refuse(field, TOO_MANY.format(limit=limit))
    return value


def read_text(value: object, field: str) -> str:
    if not isinstance(value, str):
        refuse(field, REQUIRED if value is None else NOT_TEXT)
    return value


def quantity(value: object, field: str) -> tuple[Decimal, Scale]:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        refuse(field, REQUIRED if value is None else NOT_A_QUANTITY)
    with blamed_on(field):
        return read_quantity(str(value))


def amount(value: object, field: str, scale: Scale = ONE) -> Number:
    """Returns a quantity as a number in the given unit."""
    number, own = quantity(value, field)
    if not own.agrees(scale):
        message = NOT_PURE if scale.agrees(ONE) else OTHER_DIMENSION
        refuse(field, message.format(typed=excerpt(value), unit=scale.symbol))
    try:
        converted = convert(number, own, scale)
        if not number or 1e-150 < abs(float(converted)) < 1e150:
            return converted
    except OverflowError:
        pass
    refuse(field, OUT_OF_RANGE.format(typed=excerpt(value)))


def positive(value: object, field: str) -> float:
    if (number := float(amount(value, field))) <= 0:
        refuse(field, NOT_POSITIVE)
    return number
