"""Reads numbers and dates as people type them, and writes them as the record format does."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.problems import Unreadable
from metrology.text import Text

# These two limits keep a number within the 28 digits in which Decimal adds exactly.
MAX_WHOLE_DIGITS = 6
MAX_DECIMALS = 20
MAX_TYPED = 60


@dataclass(frozen=True)
class Unit:
    key: str
    symbol: str
    spellings: tuple[str, ...] = ()


MM = Unit("mm", "mm", ("mm", "㎜", "毫米"))
UM = Unit("um", "μm", ("μm", "µm", "um", "㎛", "微米"))
UM_A_YEAR = Unit("um/a", "μm/a")
NEWTON = Unit("n", "N", ("n", "牛"))
CELSIUS = Unit("c", "℃", ("℃", "°c", "ºc", "c", "°", "度", "摄氏度"))
PERCENT = Unit("pct", "%", ("%", "%rh", "rh"))
MINUTES = Unit("min", "min", ("min", "分", "分钟"))

# Maps full-width characters to ASCII. NFKC would do that too, but would also turn "10²" into 102.
_NARROW = (
    {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–—‐‑‒﹣"), ord("-"))
    | dict.fromkeys(map(ord, "。｡"), ord("."))
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
)
_NUMBER = re.compile(r"([+-]?)\s*([0-9]+[.,]?[0-9]*|[.,][0-9]+)\s*([^0-9.,]*)")
_DATE = re.compile(r"([0-9]{4})\s*[-/.年]\s*([0-9]{1,2})\s*[-/.月]\s*([0-9]{1,2})\s*[日号]?")
_PACKED_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")

NOT_A_NUMBER = Text("“{typed}”不是数字。", "“{typed}” is not a number.")
WRONG_UNIT = Text("“{typed}”不是以 {unit} 为单位的数字。", "“{typed}” is not a number in {unit}.")
TOO_MANY_DIGITS = Text("“{typed}”的位数过多。", "“{typed}” has too many digits.")
COMMA_IN_LIST = Text(
    "“{typed}”有歧义：逗号可能是小数点。请用空格分隔。",
    "“{typed}” is ambiguous: a comma could be a decimal one. Separate the values with spaces.",
)
NOT_A_DATE = Text(
    "“{typed}”不是日期，请按 2026-03-14 的形式填写。",
    "“{typed}” is not a date. Write it like 2026-03-14.",
)
NO_SUCH_DATE = Text("日期不完整或不存在。", "This date is unfinished, or does not exist.")


def narrow(typed: str) -> str:
    """Returns the text with a Chinese input method's full-width digits, letters and signs as ASCII."""
    return (typed if typed.isascii() else typed.translate(_NARROW)).strip()


def excerpt(value: object) -> str:
    """Returns up to 30 characters of a refused value, for quoting in an error message."""
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    text = str(Decimal(value) if type(value) is int else value).encode(errors="replace").decode()
    return text if len(text) <= 30 else text[:29] + "…"


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not narrow(value))


def read_number(value: object, unit: Unit) -> Decimal | None:
    """Returns the exact decimal that was typed, or None for a blank. Raises Unreadable otherwise."""
    if is_blank(value):
        return None
    if isinstance(value, str):
        number = _read_typed(value, unit)
    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        number = Decimal(repr(value) if isinstance(value, float) else value)
    else:
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(value)))
    if not number.is_finite():
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(value)))
    if number.adjusted() >= MAX_WHOLE_DIGITS or decimals(number) > MAX_DECIMALS:
        raise Unreadable(TOO_MANY_DIGITS.format(typed=excerpt(number)))
    return number if number else number.copy_abs()


def _read_typed(typed: str, unit: Unit) -> Decimal:
    text = narrow(typed)
    if len(text) > MAX_TYPED:
        raise Unreadable(TOO_MANY_DIGITS.format(typed=excerpt(text)))
    match = _NUMBER.fullmatch(text)
    if not match:
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(typed)))
    sign, digits, suffix = match.groups()
    if suffix and "".join(suffix.lower().split()) not in unit.spellings:
        raise Unreadable(WRONG_UNIT.format(typed=excerpt(typed), unit=unit.symbol))
    return Decimal(sign + digits.replace(",", "."))


def split_numbers(typed: str) -> list[str]:
    """Splits a typed list of numbers. Raises Unreadable if a comma could also be a decimal comma."""
    text = re.sub(r"(?<=[0-9])\s+(?=[^\W\d])", "", narrow(typed))
    if "." not in text and re.search(r"[0-9],[0-9]", text):
        raise Unreadable(COMMA_IN_LIST.format(typed=excerpt(typed)))
    return re.findall(r"[^\s,;、]+", text)


def read_date(value: object) -> datetime.date | None:
    """Returns the date, or None for a blank. The year must come first, the only unambiguous order."""
    if is_blank(value):
        return None
    text = narrow(value) if isinstance(value, str) else ""
    if text == "?":
        # gaugebook.js sends "?" when a date picker holds an unfinished or impossible date.
        raise Unreadable(NO_SUCH_DATE)
    if match := _DATE.fullmatch(text) or _PACKED_DATE.fullmatch(text):
        try:
            return datetime.date(*map(int, match.groups()))
        except ValueError:
            pass
    raise Unreadable(NOT_A_DATE.format(typed=excerpt(value)))


def decimals(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)


def plain(number: Decimal) -> str:
    """Returns the number as text with its trailing zeros, and never with an exponent or as -0."""
    return format(number if number else number.copy_abs(), "f")


def trimmed(number: Decimal) -> str:
    return plain(number.normalize())


def numbers(spaced: str) -> tuple[Decimal, ...]:
    return tuple(map(Decimal, spaced.split()))


def mean(values: Sequence[Decimal]) -> Fraction:
    """Returns the exact mean as a Fraction, so that a tie is still a tie when the mean is rounded."""
    return sum(map(Fraction, values), Fraction()) / len(values)


def spread(values: Sequence[Decimal]) -> Decimal:
    return max(values) - min(values)
