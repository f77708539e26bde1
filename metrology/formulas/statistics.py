"""Statistics of readings. Each takes numbers without blanks, and is exact up to any square root."""

import math
from collections.abc import Sequence
from decimal import Decimal

from metrology.formulas.arithmetic import (
    ZERO,
    absolute,
    add,
    comparison_cost,
    divide,
    multiply,
    square_root,
    subtract,
)
from metrology.formulas.limits import FormulaError, Work
from metrology.text import Text
from metrology.units import Number

Numbers = Sequence[Number]

NO_LINE = Text(
    "各点的 x 值均相同，无法拟合直线。", "No line can be fitted, since all the x values are equal."
)


def total(work: Work, numbers: Numbers) -> Number:
    work.spend(len(numbers))
    result = numbers[0]
    for number in numbers[1:]:
        result = add(work, result, number)
    return result


def average(work: Work, numbers: Numbers) -> Number:
    return divide(work, total(work, numbers), Decimal(len(numbers)))


def spend_on_sorting(work: Work, numbers: Numbers) -> None:
    work.spend(len(numbers) * len(numbers).bit_length() * comparison_cost(numbers) // 2)


def ascending(work: Work, numbers: Numbers) -> tuple[Number, ...]:
    spend_on_sorting(work, numbers)
    return tuple(sorted(numbers))


def median(work: Work, numbers: Numbers) -> Number:
    ordered, middle = ascending(work, numbers), len(numbers) // 2
    return ordered[middle] if len(numbers) % 2 else average(work, ordered[middle - 1 : middle + 1])


def largest(work: Work, numbers: Numbers) -> Number:
    work.spend(len(numbers) * comparison_cost(numbers))
    return max(numbers)


def smallest(work: Work, numbers: Numbers) -> Number:
    work.spend(len(numbers) * comparison_cost(numbers))
    return min(numbers)


def spread(work: Work, numbers: Numbers) -> Number:
    return subtract(work, largest(work, numbers), smallest(work, numbers))


def farthest(work: Work, numbers: Numbers) -> Number:
    """Returns the first number of the largest magnitude, with its sign."""
    work.spend(len(numbers) * comparison_cost(numbers))
    return max(numbers, key=lambda number: absolute(work, number))


def _dot(work: Work, xs: Numbers, ys: Numbers) -> Number:
    work.spend(len(xs))
    return total(work, [multiply(work, x, y) for x, y in zip(xs, ys, strict=True)])


def sum_of_squares(work: Work, numbers: Numbers) -> Number:
    return _dot(work, numbers, numbers)


def root_sum_of_squares(work: Work, numbers: Numbers) -> Number:
    return square_root(work, sum_of_squares(work, numbers))


def _scatter(work: Work, xs: Numbers, ys: Numbers) -> Number:
    """Returns Σ(x − x̄)(y − ȳ)."""
    # Floats lose fewer digits when they are taken from the first point.
    work.spend(2 * len(xs))
    xs = [subtract(work, x, xs[0]) for x in xs]
    ys = [subtract(work, y, ys[0]) for y in ys]
    return subtract(work, _dot(work, xs, ys), multiply(work, total(work, xs), average(work, ys)))


def pooled_deviation(work: Work, groups: Sequence[Numbers]) -> float | None:
    """Returns the pooled sample standard deviation, or None if no group has two readings."""
    groups = [group for group in groups if len(group) > 1]
    if not groups:
        return None
    squares = total(work, [_scatter(work, group, group) for group in groups])
    freedom = Decimal(sum(len(group) - 1 for group in groups))
    return math.sqrt(max(float(divide(work, squares, freedom)), 0.0))


def deviation(work: Work, numbers: Numbers) -> float | None:
    return pooled_deviation(work, [numbers])


def slope(work: Work, ys: Numbers, xs: Numbers) -> Number:
    squares = _scatter(work, xs, xs)
    if squares <= ZERO:
        raise FormulaError(NO_LINE)
    return divide(work, _scatter(work, xs, ys), squares)


def intercept(work: Work, ys: Numbers, xs: Numbers) -> Number:
    rise = multiply(work, slope(work, ys, xs), average(work, xs))
    return subtract(work, average(work, ys), rise)
