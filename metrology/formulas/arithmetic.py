"""Arithmetic on single numbers, which stays exact until a float takes part.

Each operation takes the work meter first, and charges it for anything slower than a Decimal sum.
"""

import math
import operator
from collections.abc import Callable, Iterable
from decimal import Context, Decimal, DecimalException, Inexact, Overflow, Subnormal
from fractions import Fraction

from metrology.formulas.limits import MAX_DIGITS, MAX_EXPONENT, FormulaError, Work
from metrology.numbers import excerpt
from metrology.rounding import without_float_noise
from metrology.text import Text
from metrology.units import MAX_MAGNITUDE, Number

ZERO = Decimal(0)
UNITY = Decimal(1)

# This context never changes a value: it raises where it would have to.
EXACT = Context(
    prec=MAX_DIGITS, Emin=-MAX_MAGNITUDE, Emax=MAX_MAGNITUDE, traps=[Inexact, Overflow, Subnormal]
)
_TWELVE_DIGITS = Context(prec=12, traps=[])
_LONGEST: int = 10**MAX_DIGITS
_SMALLEST, _TOO_LARGE = 10.0**-MAX_MAGNITUDE, 10.0 ** (MAX_MAGNITUDE + 1)

OUT_OF_RANGE = Text(
    "数值过大或过小：绝对值须在 1e-{most} 与 1e{most} 之间。",
    "A number is too large or too small. Sizes from 1e-{most} to 1e{most} are allowed.",
).format(most=MAX_MAGNITUDE)
TOO_MANY_DIGITS = Text(
    "精确结果超过 {most} 位数字。", "The exact result would have more than {most} digits."
).format(most=MAX_DIGITS)
EXPONENT_TOO_LARGE = Text(
    "指数的绝对值不能超过 {most}。", "An exponent must be between -{most} and {most}."
).format(most=MAX_EXPONENT)
DIVISION_BY_ZERO = Text("除数为零。", "This divides by zero.")
NEGATIVE_ROOT = Text(
    "负数不能开方，也不能取非整数次幂。", "A negative number has no root or fractional power."
)
ZERO_TO_ZERO = Text("0 的 0 次幂没有定义。", "0 to the power 0 has no value.")
OUTSIDE_DOMAIN = Text("{function} 对 {number} 没有定义。", "{function} has no value at {number}.")


def checked(number: Number | int) -> Number:
    """Returns the number if it is within the limits, and as a Decimal if it is one exactly."""
    if isinstance(number, float):
        if number and not _SMALLEST <= abs(number) < _TOO_LARGE:
            raise FormulaError(OUT_OF_RANGE)
        return number or 0.0
    if isinstance(number, Decimal) and not number.is_finite():
        raise FormulaError(OUT_OF_RANGE)
    try:
        if isinstance(number, Decimal | int):
            return EXACT.plus(number)
        top, bottom = number.as_integer_ratio()
        if abs(top.bit_length() - bottom.bit_length()) > MAX_MAGNITUDE * 10 // 3 + 2:
            raise FormulaError(OUT_OF_RANGE)
        if abs(top) >= _LONGEST or bottom >= _LONGEST:
            raise FormulaError(TOO_MANY_DIGITS)
        return number if _LONGEST % bottom else EXACT.divide(top, bottom)
    except DecimalException as error:
        raise _past_limit(error) from None


def _past_limit(error: DecimalException) -> FormulaError:
    too_far = isinstance(error, Overflow | Subnormal)
    return FormulaError(OUT_OF_RANGE if too_far else TOO_MANY_DIGITS)


def is_exact_zero(number: Number) -> bool:
    return not number and not isinstance(number, float)


def cost(number: Number) -> int:
    """Returns the steps that it takes to use the number together with one of another kind."""
    if isinstance(number, Decimal):
        return 2 + len(str(number)) // 10
    if isinstance(number, float):
        return 4
    return 4 + (number.numerator.bit_length() + number.denominator.bit_length()) // 32


def comparison_cost(numbers: Iterable[Number]) -> int:
    """Returns the most steps that it takes to compare two of the numbers."""
    return max((cost(number) for number in numbers if type(number) is not Decimal), default=1)


def _mixed(work: Work, operation: Callable[..., Number], a: Number, b: Number) -> Number:
    work.spend(cost(a) + cost(b))
    if isinstance(a, float) or isinstance(b, float):
        return checked(operation(float(a), float(b)))
    work.spend(6)
    return checked(operation(Fraction(a), Fraction(b)))


def add(work: Work, a: Number, b: Number) -> Number:
    if type(a) is Decimal and type(b) is Decimal:
        try:
            return EXACT.add(a, b)
        except DecimalException as error:
            raise _past_limit(error) from None
    return _mixed(work, operator.add, a, b)


def subtract(work: Work, a: Number, b: Number) -> Number:
    if type(a) is Decimal and type(b) is Decimal:
        try:
            return EXACT.subtract(a, b)
        except DecimalException as error:
            raise _past_limit(error) from None
    return _mixed(work, operator.sub, a, b)


def multiply(work: Work, a: Number, b: Number) -> Number:
    if type(a) is Decimal and type(b) is Decimal:
        try:
            product = EXACT.multiply(a, b)
        except DecimalException as error:
            raise _past_limit(error) from None
        return product or product.copy_abs()
    if is_exact_zero(a) or is_exact_zero(b):
        return ZERO
    return _mixed(work, operator.mul, a, b)


def divide(work: Work, a: Number, b: Number) -> Number:
    if not b:
        raise FormulaError(DIVISION_BY_ZERO)
    if type(a) is Decimal and type(b) is Decimal:
        work.spend(2 + cost(b))
        try:
            quotient = EXACT.divide(a, b)
            return quotient or quotient.copy_abs()
        except DecimalException:
            pass
    return ZERO if is_exact_zero(a) else _mixed(work, operator.truediv, a, b)


def negate(work: Work, number: Number) -> Number:
    if isinstance(number, Decimal):
        return EXACT.minus(number)
    work.spend(2)
    return -number or number


def absolute(work: Work, number: Number) -> Number:
    return negate(work, number) if number < 0 else number


def sign(work: Work, number: Number) -> Number:
    work.spend(1)
    return Decimal((number > 0) - (number < 0))


def square_root(work: Work, number: Number) -> Number:
    """Returns the exact root of an exact square, such as 0.10 for 0.0100, and else a float."""
    if number < 0:
        raise FormulaError(NEGATIVE_ROOT)
    work.spend(4 + 2 * cost(number))
    if isinstance(number, Decimal):
        half = int(number.as_tuple().exponent) // 2
        top, bottom = number.as_integer_ratio()
        whole = top * 100**-half // bottom if half < 0 else top // 100**half
        if (root := math.isqrt(whole)) ** 2 == whole:
            return Decimal(f"{root}e{half}")
    elif not isinstance(number, float):
        top, bottom = map(math.isqrt, number.as_integer_ratio())
        if (top**2, bottom**2) == number.as_integer_ratio():
            return Fraction(top, bottom)
    return math.sqrt(number)


def power(work: Work, base: Number, exponent: Number) -> Number:
    work.spend(4 + cost(base) + cost(exponent))
    if not -MAX_EXPONENT <= exponent <= MAX_EXPONENT:
        raise FormulaError(EXPONENT_TOO_LARGE)
    if not base:
        if exponent <= 0:
            raise FormulaError(DIVISION_BY_ZERO if exponent else ZERO_TO_ZERO)
        return base
    whole = int(exponent)
    if whole == exponent:
        if not isinstance(base, float) and not isinstance(exponent, float):
            return _whole_power(work, base, whole)
    elif base < 0:
        raise FormulaError(NEGATIVE_ROOT)
    elif exponent.as_integer_ratio() == (1, 2):
        return square_root(work, base)
    if abs(math.log10(abs(float(base))) * float(exponent)) > MAX_MAGNITUDE + 1:
        raise FormulaError(OUT_OF_RANGE)
    return checked(math.pow(base, exponent))


def _whole_power(work: Work, base: Number, exponent: int) -> Number:
    if exponent < 0:
        return divide(work, UNITY, _whole_power(work, base, -exponent))
    result: Number = UNITY
    for bit in f"{exponent:b}":
        work.spend(3)
        result = multiply(work, result, result)
        if bit == "1":
            result = multiply(work, result, base)
    return result


def tangent(angle: float) -> float:
    # No float is exactly an odd number of right angles, where math.tan gives a meaningless number.
    if abs(math.cos(angle)) < max(1e-15, 2 * math.ulp(angle)):
        raise ValueError
    return math.tan(angle)


def elementary(
    name: str, function: Callable[[float], float], exact_at: int, exact: int
) -> Callable[[Work, Number], Number]:
    """Returns a function that gives floats, except that `exact_at` gives exactly `exact`."""

    def calculate(work: Work, number: Number) -> Number:
        work.spend(cost(number))
        if not isinstance(number, float) and number == exact_at:
            return Decimal(exact)
        try:
            return checked(function(float(number)))
        except OverflowError:
            raise FormulaError(OUT_OF_RANGE) from None
        except FormulaError:
            raise
        except ValueError:
            message = OUTSIDE_DOMAIN.format(function=name, number=quoted(number))
            raise FormulaError(message) from None

    return calculate


def cut(number: Number) -> Decimal:
    """Returns the number to 12 significant digits, which leaves out a float's noise."""
    if isinstance(number, Decimal):
        return _TWELVE_DIGITS.plus(number)
    if isinstance(number, float):
        return without_float_noise(number)
    return _TWELVE_DIGITS.divide(number.numerator, number.denominator)


def compare(work: Work, a: Number, b: Number) -> int:
    """Returns -1, 0 or 1 as a is under, equal to or over b.

    A float is compared to 12 digits, so that an s of 0.1 is within a limit of 0.1.
    """
    if type(a) is not Decimal or type(b) is not Decimal:
        work.spend(2 * (cost(a) + cost(b)))
        if isinstance(a, float) or isinstance(b, float):
            a, b = cut(a), cut(b)
    return (a > b) - (a < b)


def quoted(number: Number, unit: str = "") -> str:
    """Returns the number with its unit, for a message."""
    decimal = number if isinstance(number, Decimal) else cut(number)
    digits = excerpt(format(decimal, "f" if abs(decimal.adjusted()) < 20 else "e"))
    return digits if unit in ("", "1") else f"{digits} {unit}"
