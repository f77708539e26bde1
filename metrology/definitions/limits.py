"""Limits as a specification writes them, with a formula at each end: ± x, ≤ x, a ~ b or a ± b."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from metrology.definitions.names import Names, number
from metrology.definitions.nodes import Node
from metrology.definitions.scope import Level, Scope
from metrology.definitions.shared_units import with_units
from metrology.definitions.stand_ins import STAND_IN, Unchecked
from metrology.figures import Limit
from metrology.formulas import Formula, Value
from metrology.numbers import Unit, as_decimal, decimals, plain
from metrology.problems import NoResult
from metrology.text import Text

NOT_A_LIMIT = Text(
    "限值应写成 ± x、≤ x、< x、≥ x、> x、a ~ b 或 a ± b。",
    "Write a limit as ± x, ≤ x, < x, ≥ x, > x, a ~ b or a ± b.",
)
BACKWARDS = Text(
    "限值的下限 {low} 大于上限 {high}。",
    "The limit's lower end, {low}, is above its upper end, {high}.",
)

_SIGNS = {"<=": "≤", ">=": "≥", "～": "~", "〜": "~", "+/-": "±", "＜": "<", "＞": ">"}
_ONE_END = re.compile(r"\s*(<=|>=|\+/-|[±≤≥<>＜＞])(.*)", re.DOTALL)
_TWO_ENDS = re.compile(r"(.*?)(\+/-|[±~～〜])(.*)", re.DOTALL)


def decimal(value: Value) -> Decimal:
    """Returns the value of a formula that is known to give a number."""
    assert isinstance(value, Decimal | Fraction | float)
    return as_decimal(value)


def exact(value: Value) -> Decimal | Fraction:
    """Returns a formula's number in full. A float is cut to 12 digits, which drops its noise."""
    return value if isinstance(value, Decimal | Fraction) else Fraction(decimal(value))


@dataclass(frozen=True)
class LimitFormula:
    sign: str
    formulas: tuple[Formula, ...]

    def value(self, scope: Scope) -> Limit:
        *before, last = (exact(scope.stated(formula)) for formula in self.formulas)
        ends: tuple[Decimal | Fraction | None, Decimal | Fraction | None]
        if self.sign == "±":
            centre, half = Fraction(before[0] if before else 0), Fraction(last)
            ends = centre - half, centre + half
        elif self.sign == "~":
            ends = before[0], last
        else:
            ends = (None, last) if self.sign in "≤<" else (last, None)
        low, high = (None if end is None else as_decimal(end) for end in ends)
        if low is not None and high is not None and low > high:
            raise NoResult(BACKWARDS.format(low=plain(low), high=plain(high)))
        limit = Limit(low, high, self.sign in "<>", centred=self.sign == "±" and bool(before))
        if (low, high) == ends:
            return limit
        shown = (None if end is None else Decimal(f"{end:.6g}") for end in (low, high))
        full = [None if end is None else Fraction(end) for end in ends]
        return replace(limit, low=next(shown), high=next(shown), exact=(full[0], full[1]))

    def as_written(self, scope: Scope) -> Limit:
        """Returns the limit with the trailing zeros that its author gave it.

        Arithmetic makes zeros that nobody wrote, so a computed limit keeps them only up to two digits.
        """
        last = self.formulas[-1]
        bound = scope.stated(last)
        places = decimals(bound) if isinstance(bound, Decimal) and bound else 0
        if last.names and places:
            places = min(places, 1 - decimal(bound).adjusted())
        return replace(self.value(scope), places=max(0, places))


def ends_of(node: Node) -> tuple[str, list[Node]] | None:
    """Returns a limit's sign and the formula at each end, or None if it is not written as a limit."""
    if one := _ONE_END.fullmatch(node.string()):
        sign, found, groups = one[1], one, [2]
    elif two := _TWO_ENDS.fullmatch(node.string()):
        sign, found, groups = two[2], two, [1, 3]
    else:
        return None
    return _SIGNS.get(sign, sign), [
        replace(node, value=found[n].strip(), offset=found.end(n) - len(found[n].lstrip()))
        for n in groups
    ]


def compile_limit(
    node: Node, names: Names, unit: Unit, level: Level = Level.POINT
) -> LimitFormula | None:
    if not node:
        return None
    if not (found := ends_of(node)):
        node.refuse(NOT_A_LIMIT)
    at_fault = [replace(node, value=STAND_IN)]
    sign, ends = found or ("±", at_fault)
    if len(ends) == 2:
        ends = node.tolerated(partial(with_units, sign, ends[0], ends[1], unit), at_fault * 2)
    limit = LimitFormula(sign, tuple(names.formula(end, number(unit), level) for end in ends))
    if not any(formula.names or isinstance(formula, Unchecked) for formula in limit.formulas):
        try:
            limit.value(names.constants())
        except NoResult as failure:
            node.refuse(failure.message)
    return limit
