"""A CMC that is a formula of the point, such as 0.5 μm + 5e-6 * L."""

import re
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from metrology.formulas import Formula, FormulaError, Type, Work, compile_formula
from metrology.numbers import Unit, as_decimal, narrow, trimmed
from metrology.problems import Unreadable
from metrology.text import Text
from metrology.units import Scale

MAX_LENGTH = 200
MAX_STEPS = 2_000
# A formula is tried at the ends of so many equal parts of its range.
PARTS_TRIED = 64
# The units of a relative result. An angle has no dimension either, but is no ratio.
RATIOS = ("", "%", "‰", "ppm", "ppb")
# Schedules of accreditation write the root sum of squares as Q[a, b].
_QUADRATURE = re.compile(r"Q\s*[\[【(](.*)[\]】)]")
_ROUNDED_UP = Context(prec=4, rounding=ROUND_CEILING)

NOT_ONE_LINE = Text(
    "公式应为不超过 {most} 个字符的一行文字。",
    "A formula must be one line of at most {most} characters.",
).format(most=MAX_LENGTH)
NEEDS_UNIT = Text(
    "公式的结果没有单位。请在数字后写上单位，如 0.5 {unit}。",
    "The formula's result has no unit. Write one after each number that has one, as in 0.5 {unit}.",
)
NO_VALUE = Text(
    "CMC 公式在 {point} 处没有结果。{why}", "The CMC's formula gives no result at {point}. {why}"
)
NOT_POSITIVE = Text(
    "CMC 公式在 {point} 处为 {value}，而 CMC 在整个范围内应大于 0。",
    "The CMC's formula gives {value} at {point}, but a CMC must be above 0 in all of its range.",
)


def same_quantity(one: Unit, other: Unit) -> bool:
    return one.agrees(other) and (one.symbol in RATIOS) == (other.symbol in RATIOS)


@dataclass(frozen=True)
class CmcFormula:
    """`x` is the point in `of_range`, and `L` is its size. The result is in `of_cmc`."""

    text: str
    of_range: Unit
    of_cmc: Unit
    compiled: Formula = field(compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    def at(self, point: Decimal) -> Decimal:
        """Returns the CMC, rounded up to four digits. Raises Unreadable unless it is above zero."""
        where = self.of_range.after(trimmed(point))
        try:
            found = self.compiled.evaluate({"x": point, "L": abs(point)}, Work(MAX_STEPS))
        except FormulaError as error:
            raise Unreadable(NO_VALUE.format(point=where, why=error.message)) from None
        if not isinstance(found, Decimal | Fraction | float):
            raise Unreadable(NO_VALUE.format(point=where, why=""))
        value = Decimal(trimmed(_ROUNDED_UP.plus(as_decimal(found))))
        if value <= 0:
            shown = self.of_cmc.after(trimmed(value))
            raise Unreadable(NOT_POSITIVE.format(point=where, value=shown))
        return value


def _is_percentage(scale: Scale) -> bool:
    return bool(scale.parts) and all(part in RATIOS for part, _power in scale.parts)


def _compiled(text: str, of_range: Unit, of_cmc: Unit) -> Formula:
    """Makes a percentage alone count as one of the point, and an amount as a share of the point."""
    names = dict.fromkeys(("x", "L"), Type("number", of_range.scale))
    body = text.removeprefix("=").strip()
    if quadrature := _QUADRATURE.fullmatch(body):
        body = f"RSS({quadrature[1]})"
    found = compile_formula(body, names).type
    if found.kind == "number" and of_cmc.symbol not in RATIOS:
        if not found.scale.parts:
            raise Unreadable(NEEDS_UNIT.format(unit=of_cmc.symbol))
        body = f"({body}) * L" if _is_percentage(found.scale) else body
    elif found.kind == "number" and of_range.symbol not in RATIOS:
        if found.scale.agrees(of_range.scale) and found.scale.parts:
            body = body if _is_percentage(found.scale) else f"({body}) / L"
        elif of_cmc.symbol and not found.scale.parts and not re.search("[%‰]|pp[mb]|[Lx]", body):
            raise Unreadable(NEEDS_UNIT.format(unit=of_cmc.symbol))
    return compile_formula(body, names, Type("number", of_cmc.scale))


@lru_cache(maxsize=512)
def read_formula(
    typed: str, of_range: Unit, of_cmc: Unit, ends: tuple[Decimal, Decimal] | None
) -> CmcFormula:
    """Returns the formula with its units checked, and tried between the ends. Raises Unreadable."""
    text = narrow(typed)
    if len(text) > MAX_LENGTH or not text.isprintable():
        raise Unreadable(NOT_ONE_LINE)
    try:
        formula = CmcFormula(text, of_range, of_cmc, _compiled(text, of_range, of_cmc))
    except FormulaError as error:
        raise Unreadable(error.message) from None
    if ends:
        low, high = ends
        between = (low + (high - low) * part / PARTS_TRIED for part in range(1, PARTS_TRIED))
        for point in (low, high, *([Decimal(0)] if low < 0 < high else []), *between):
            formula.at(point)
    return formula
