"""A CMC that is a formula of the point, such as 0.5 μm + 5e-6 * L."""

import re
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from metrology.cmc_spelling import QUADRATURE, Spelling, spelled_out
from metrology.formulas import Formula, FormulaError, Type, Work, compile_formula
from metrology.formulas.tokens import tokens_of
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
_ROUNDED_UP = Context(prec=4, rounding=ROUND_CEILING)

NOT_ONE_LINE = Text(
    "公式应为不超过 {most} 个字符的一行文字。",
    "A formula must be one line of at most {most} characters.",
).format(most=MAX_LENGTH)
NEEDS_UNIT = Text(
    "公式中有一项没有单位。请在数字后写上单位，如 0.5 {unit}；或给整个式子加括号后写单位，如 (10 + 0.05L) {unit}。",
    "A term of the formula has no unit. Write it after the number, as in 0.5 {unit}, or after brackets around the whole, as in (10 + 0.05L) {unit}.",
)
WHICH_UNIT = Text(
    "各认可附表中测量点的单位不尽相同，须注明。请核对附表，照抄下面相符的公式：\n{choices}",
    "Schedules differ on the unit of the point, so it must be stated. Check yours, and copy the formula that agrees:\n{choices}",
)
WHICH_SHARE = Text(
    "范围和结果都是比值，Urel 有两种读法：结果本身是相对误差时用第一个公式，是绝对误差时用第二个。请照抄相符的公式：\n{choices}",
    "The range and the results are both ratios, so Urel has two meanings. Copy the first formula if the results are relative errors, and the second if they are absolute:\n{choices}",
)
CHOICE = Text("“{formula}”在 {point} 处为 {value}", "“{formula}” gives {value} at {point}")
NOT_RELATIVE = Text(
    "Urel 应为相对值，如 0.1 % 或 5×10^-6。", "Urel must be a share, such as 0.1 % or 5×10^-6."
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


def _has_bare_term(terms: str) -> bool:
    """Finds the 2 of 2 + 0.01 * L, which in an angle or a ratio would pass for 2 rad or 200 %."""
    depth, outer = 0, []
    for token in tokens_of(terms):
        depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
        outer += [] if depth else [token.kind]
    return bool(re.search(r"(^|,|(?<![*/^]) [-+]) ?number (end|[-+,])", " ".join(outer)))


def _as_share(body: str, names: dict[str, Type]) -> str:
    """Returns what follows Urel= as a percentage."""
    if re.fullmatch(r"[0-9.]+[eE]-[0-9]+", body):
        return f"{body} * 100 %"
    if _has_bare_term(body) or not _is_percentage(compile_formula(body, names).type.scale):
        raise Unreadable(NOT_RELATIVE)
    return body


class _Ambiguous(Exception):
    """The text has several meanings. Each of `choices` is a text that has one."""

    def __init__(self, question: Text, choices: tuple[str, ...]) -> None:
        self.question, self.choices = question, choices


def _compiled(spelling: Spelling, of_range: Unit, of_cmc: Unit) -> Formula:
    """Makes a percentage alone count as one of the point, and an amount as a share of the point."""
    if spelling.choices:
        raise _Ambiguous(WHICH_UNIT, spelling.choices)
    names = dict.fromkeys(("x", "L"), Type("number", of_range.scale))
    terms = body = spelling.formula
    if quadrature := QUADRATURE.fullmatch(body):
        terms, body = quadrature[1], f"RSS({quadrature[1]})"
    if spelling.relative:
        body = _as_share(body, names)
        if {of_range.symbol, of_cmc.symbol} <= set(RATIOS):
            raise _Ambiguous(WHICH_SHARE, (body, f"({body}) * L"))
        terms = terms if quadrature else body
    unitless = NEEDS_UNIT.format(unit=of_cmc.symbol)
    if of_cmc.symbol and _has_bare_term(terms):
        raise Unreadable(unitless)
    scale = compile_formula(body, names).type.scale
    if of_cmc.symbol not in RATIOS:
        if _is_percentage(scale):
            body = f"({body}) * L"
        elif not scale.parts and of_cmc.scale.agrees(scale):
            raise Unreadable(unitless)
    elif of_range.symbol not in RATIOS and scale.agrees(of_range.scale):
        body = f"({body}) / L" if scale.parts and not _is_percentage(scale) else body
    return compile_formula(body, names, Type("number", of_cmc.scale))


def _choice(text: str, of_range: Unit, of_cmc: Unit, ends: tuple[Decimal, Decimal] | None) -> Text:
    formula = read_formula(text, of_range, of_cmc, None)
    if not ends:
        return Text.same(text)
    far = max(ends, key=abs)
    value = of_cmc.after(trimmed(formula.at(far)))
    return CHOICE.format(formula=text, point=of_range.after(trimmed(far)), value=value)


@lru_cache(maxsize=512)
def read_formula(
    typed: str, of_range: Unit, of_cmc: Unit, ends: tuple[Decimal, Decimal] | None
) -> CmcFormula:
    """Returns the formula with its units checked, and tried between the ends. Raises Unreadable."""
    text = narrow(typed)
    if len(text) > MAX_LENGTH or not text.isprintable():
        raise Unreadable(NOT_ONE_LINE)
    try:
        spelling = spelled_out(text, of_range, of_cmc)
        formula = CmcFormula(text, of_range, of_cmc, _compiled(spelling, of_range, of_cmc))
    except FormulaError as error:
        raise Unreadable(error.message) from None
    except _Ambiguous as doubt:
        choices = (_choice(each, of_range, of_cmc, ends) for each in doubt.choices)
        raise Unreadable(doubt.question.format(choices=Text.same("\n").join(choices))) from None
    if ends:
        low, high = ends
        between = (low + (high - low) * part / PARTS_TRIED for part in range(1, PARTS_TRIED))
        for point in (low, high, *([Decimal(0)] if low < 0 < high else []), *between):
            formula.at(point)
    return formula
