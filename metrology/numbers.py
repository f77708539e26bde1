"""Reads numbers and dates as people type them, and writes them as the record format does."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.angles import as_angles, read_angle, write_angle
from metrology.problems import Unreadable
from metrology.rounding import without_float_noise
from metrology.text import Text
from metrology.units import Number, Scale, convert, scale_of

# These two limits keep a number within the 28 digits in which Decimal adds exactly.
MAX_WHOLE_DIGITS = 6
MAX_DECIMALS = 20
MAX_TYPED = 60
# The whole digits of a field that states its reach. Formulas add such numbers exactly.
MAX_WHOLE_DIGITS_OF_ANY = 12
UNBOUNDED = Decimal("Infinity")


@dataclass(frozen=True)
class Unit:
    key: str
    symbol: str
    # Other ways to type it, in lower case. The symbol itself must be typed in its own case.
    spellings: tuple[str, ...] = ()

    @property
    def scale(self) -> Scale:
        return scale_of(self.symbol)

    @property
    def in_decimals(self) -> "Unit":
        """Returns the unit for where only a plain number will do, as on a plot's axis."""
        return DEGREES if self == DEGREES_AND_MINUTES else self

    def agrees(self, other: "Unit") -> bool:
        return self == other or self.scale.agrees(other.scale)

    def is_spelled(self, typed: str) -> bool:
        bare = "".join(typed.split())
        return bare.lower() in self.spellings or _usual(bare) == _usual(self.symbol)

    def written(self, number: Decimal) -> str:
        """Returns the number as a record holds it, and as a column under this unit prints it."""
        return plain(number)

    def after(self, number: object) -> str:
        """Returns the number with this unit, spaced as the SI asks."""
        gap = "" if self.symbol in ("", "°", "′", "″") else " "
        return f"{number}{gap}{self.symbol}"

    def after_range(self, figures: object) -> str:
        """Is like `after`, but brackets a range, since the unit belongs to both its ends."""
        return self.after(self.bracketed(str(figures)))

    def bracketed(self, figures: str) -> str:
        bare = "～" in figures and "(" not in figures
        return f"({figures})" if bare and self.symbol and self != DEGREES_AND_MINUTES else figures

    def under(self, name: Text) -> Text:
        """Returns a column's heading, such as "Error / mm"."""
        symbol = f"({self.symbol})" if "/" in self.symbol else self.symbol
        return Text.same(" / ").join([name, Text.same(symbol)]) if symbol else name


class _DegreesAndMinutes(Unit):
    """Counts minutes of arc, and writes them as 15°10′. So a heading needs no unit."""

    def written(self, number: Decimal) -> str:
        return write_angle(number)

    def after(self, number: object) -> str:
        return as_angles(str(number))

    def under(self, name: Text) -> Text:
        return name


def _usual(symbol: str) -> str:
    bare = unicodedata.normalize("NFKC", "".join(symbol.split()))
    return re.sub("^u(?=.)", "μ", bare)


MM = Unit("mm", "mm", ("mm", "㎜", "毫米"))
UM = Unit("um", "μm", ("μm", "µm", "um", "㎛", "微米"))
UM_A_YEAR = Unit("um/a", "μm/a")
NEWTON = Unit("n", "N", ("n", "牛"))
CELSIUS = Unit("c", "℃", ("℃", "°c", "ºc", "c", "°", "度", "摄氏度"))
PERCENT = Unit("pct", "%", ("%", "%rh", "rh"))
MINUTES = Unit("min", "min", ("min", "分", "分钟"))
NO_UNIT = Unit("1", "")
DEGREES, ARC_MINUTES = Unit("°", "°"), Unit("′", "′")
DEGREES_AND_MINUTES = _DegreesAndMinutes("°′", "′")
_NAMED = {_usual(u.symbol): u for u in (MM, UM, UM_A_YEAR, NEWTON, CELSIUS, PERCENT, MINUTES)}


def unit_of(symbol: str) -> Unit:
    """Returns the unit with this symbol. Raises Unreadable if there is none."""
    scale_of(symbol)
    if symbol in ("", "1"):
        return NO_UNIT
    return _NAMED.get(_usual(symbol)) or Unit(symbol, symbol)


def as_decimal(value: Number) -> Decimal:
    """Returns the number exactly if it has a last digit, and otherwise to 12 significant digits."""
    if isinstance(value, Decimal):
        return value
    if isinstance(value, Fraction) and 10**24 % value.denominator == 0:
        return Decimal(value.numerator) / value.denominator
    return without_float_noise(float(value))


def in_unit(value: Decimal, source: Unit, target: Unit) -> Decimal:
    return value if source == target else as_decimal(convert(value, source.scale, target.scale))


# Maps full-width characters to ASCII. NFKC would do that too, but would also turn "10²" into 102.
_NARROW = (
    {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "−–—‐‑‒﹣"), ord("-"))
    | dict.fromkeys(map(ord, "。｡"), ord("."))
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
)
_NUMBER = re.compile(r"([+-]?)\s*([0-9]+[.,]?[0-9]*|[.,][0-9]+)\s*([^0-9.,]*)")
_ANY_NUMBER = re.compile(
    r"([+-]?)\s*((?:[0-9]+(?:,[0-9]{3})*[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*([^0-9.,].*|)"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_DATE = re.compile(r"([0-9]{4})\s*[-/.年]\s*([0-9]{1,2})\s*[-/.月]\s*([0-9]{1,2})\s*[日号]?")
_PACKED_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")

NOT_A_NUMBER = Text("“{typed}”不是数字。", "“{typed}” is not a number.")
WRONG_UNIT = Text("“{typed}”不是以 {unit} 为单位的数字。", "“{typed}” is not a number in {unit}.")
TOO_MANY_DIGITS = Text("“{typed}”的位数过多。", "“{typed}” has too many digits.")
THOUSANDS = Text(
    "“{typed}”有歧义：是 {whole} 还是 {decimal}？请去掉逗号重新填写。",
    "“{typed}” is ambiguous: is it {whole} or {decimal}? Type it again without the comma.",
)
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


def read_number(value: object, unit: Unit, reach: Decimal | None = None) -> Decimal | None:
    """Returns the exact decimal that was typed, or None for a blank. Raises Unreadable otherwise.

    `reach` is the largest size that the value can have. Without it the value is taken to be under
    a thousand, so a comma is always a decimal one, and an exponent is refused.
    """
    if is_blank(value):
        return None
    if unit == DEGREES_AND_MINUTES or (unit == ARC_MINUTES and "°" in excerpt(value)):
        number = read_angle(narrow(excerpt(value)))
    elif isinstance(value, str):
        number = _read_typed(value, unit, reach)
    elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        number = Decimal(repr(value) if isinstance(value, float) else value)
    else:
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(value)))
    if not number.is_finite():
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(value)))
    whole = MAX_WHOLE_DIGITS if reach is None else MAX_WHOLE_DIGITS_OF_ANY
    too_long = len(number.as_tuple().digits) > MAX_WHOLE_DIGITS + MAX_DECIMALS
    if number.adjusted() >= whole or decimals(number) > MAX_DECIMALS or too_long:
        raise Unreadable(TOO_MANY_DIGITS.format(typed=excerpt(number)))
    return number if number else number.copy_abs()


def _read_typed(typed: str, unit: Unit, reach: Decimal | None) -> Decimal:
    text = narrow(typed)
    if len(text) > MAX_TYPED:
        raise Unreadable(TOO_MANY_DIGITS.format(typed=excerpt(text)))
    match = (_NUMBER if reach is None else _ANY_NUMBER).fullmatch(text)
    if not match:
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(typed)))
    sign, digits, suffix = match.groups()
    if suffix and not unit.is_spelled(suffix):
        message = WRONG_UNIT if unit.symbol else NOT_A_NUMBER
        raise Unreadable(message.format(typed=excerpt(typed), unit=unit.symbol))
    whole, decimal = sign + digits.replace(",", ""), sign + digits.replace(",", ".")
    if reach is not None and _GROUPED.fullmatch(digits):
        if decimal.count(".") > 1:
            return Decimal(whole)
        if abs(Decimal(whole)) <= reach:
            raise Unreadable(THOUSANDS.format(typed=excerpt(typed), whole=whole, decimal=decimal))
    if decimal.count(".") > 1:
        raise Unreadable(NOT_A_NUMBER.format(typed=excerpt(typed)))
    # Write an exponent out, so that 1e3 is read as 1000 is.
    return Decimal(format(Decimal(decimal), "f"))


def read_written(text: str) -> Decimal:
    """Returns the number that `Unit.written` wrote."""
    return read_angle(text) if "°" in text else Decimal(text)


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


def significant(number: float, digits: int = 3) -> str:
    """Returns a budget's figure with three decimals, or more if it needs them for its digits."""
    if not number:
        return "0"
    if not 1e-4 <= abs(number) < 1e7:
        return f"{number:.{digits - 1}e}"
    return f"{number:.{max(3, digits - 1 - Decimal(number).adjusted())}f}"


def trimmed(number: Decimal) -> str:
    return plain(number.normalize())


def padded(number: Decimal, places: int) -> str:
    """Returns the number with at least so many decimal places, and no other trailing zeros."""
    return f"{Decimal(trimmed(number)):.{max(places, decimals(number.normalize()))}f}"


def numbers(spaced: str) -> tuple[Decimal, ...]:
    return tuple(map(Decimal, spaced.split()))


def mean(values: Sequence[Decimal]) -> Fraction:
    """Returns the exact mean as a Fraction, so that a tie is still a tie when the mean is rounded."""
    return sum(map(Fraction, values), Fraction()) / len(values)


def spread(values: Sequence[Decimal]) -> Decimal:
    return max(values) - min(values)
