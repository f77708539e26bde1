"""Rounds to a step or to significant digits. A result's exponent is the last place that it keeps."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from metrology.formulas.arithmetic import ZERO, checked, cost, cut, multiply, quoted
from metrology.formulas.limits import FormulaError, Work
from metrology.text import Text
from metrology.units import Number

MAX_SIGNIFICANT = 30

# A rule rounds to a whole number.
Rule = Callable[[Fraction], int]

STEP_NOT_POSITIVE = Text("修约间隔必须大于零。", "The rounding step must be more than zero.")
NOT_WHOLE = Text(
    "此处需要不小于 {least} 的整数，而不是 {number}。",
    "This needs a whole number of at least {least}, but has {number}.",
)
OVER_MOST = Text(
    "此处最大可为 {most}，而不是 {number}。", "This may be at most {most}, but is {number}."
)


def half_away(number: Fraction) -> int:
    size = math.floor(abs(number) + Fraction(1, 2))
    return -size if number < 0 else size


def away(number: Fraction) -> int:
    return math.floor(number) if number < 0 else math.ceil(number)


def _exact(number: Number) -> Decimal | Fraction:
    return cut(number) if isinstance(number, float) else number


def whole_number(number: Number, least: int, most: int | None = None) -> int:
    """Returns a count or a position as an int. Raises FormulaError if it is none, or is too large."""
    exact = _exact(number)
    if exact < least or exact != int(exact):
        raise FormulaError(NOT_WHOLE.format(least=least, number=quoted(number)))
    if most is not None and exact > most:
        raise FormulaError(OVER_MOST.format(most=most, number=quoted(number)))
    return int(exact)


def to_step(rule: Rule, work: Work, number: Number, step: Number) -> Number:
    if step <= 0:
        raise FormulaError(STEP_NOT_POSITIVE)
    work.spend(16 + cost(number) + cost(step))
    step = _exact(step)
    return multiply(work, checked(rule(Fraction(_exact(number)) / Fraction(step))), step)


def to_digits(rule: Rule, work: Work, number: Number, digits: Number) -> Number:
    work.spend(24 + 2 * cost(number) + cost(digits))
    count = whole_number(digits, 1, MAX_SIGNIFICANT)
    if not number:
        return ZERO
    exact = Fraction(_exact(number))
    first = cut(number).adjusted()
    if abs(exact) < Fraction(10) ** first:
        first -= 1
    last = first - count + 1
    kept = rule(exact / Fraction(10) ** last)
    if abs(kept) == 10**count:
        # A carry, as from 0.0996 to 0.100, has left one digit too many.
        kept, last = kept // 10, last + 1
    return checked(Decimal(f"{kept}e{last}"))
