"""Puts a CMC, as schedules of accreditation spell it, into the language of formulas."""

import re
from dataclasses import dataclass

from metrology.formulas import FormulaError
from metrology.formulas.tokens import tokens_of
from metrology.numbers import MM, Unit, unit_of
from metrology.problems import Unreadable
from metrology.text import Text

_PREFIX = re.compile(r"(?:U\s*_?\s*(?P<relative>rel|r)?|CMC)?\s*=", re.IGNORECASE)
_COVERAGE = re.compile(r"(?:[,;]\s*k\s*=\s*2|\(\s*k\s*=\s*2\s*\))$")
# Schedules of accreditation write the root sum of squares as Q[a, b].
QUADRATURE = re.compile(r"Q\s*[\[【(](.*)[\]】)]")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
# After a division or in a power, 5×10^-6 is not one number, so it is left as it is.
_POWER_OF_TEN = re.compile(
    rf"""(?P<bound>[/÷^√]\s*-?\s*)?(?<![0-9.])(?<![0-9][eE])(?<![0-9][eE][-+])
    (?:(?P<factor>{_NUMBER})\s*[×xX*·]\s*)?10
    (?P<power>\s*\^\s*(?:[-+]?[0-9]+|\([-+]?[0-9]+\))|[⁻⁺]?[⁰¹²³⁴-⁹]+)(?![0-9.]|\s*\^)""",
    re.VERBOSE,
)
# Pasting 5×10⁻⁶ as plain text often gives 5×10-6, which would be read as 50 − 6.
_FLATTENED_POWER = re.compile(
    r"""(?:[0-9Lx]\s*[×xX*·]\s*10\s*[-−]\s*|(?<![0-9.])10[-−](?=[0-9]+\s*[×*·]?\s*[Lx]))
    (?P<digits>[0-9]+)""",
    re.VERBOSE,
)
LOST_POWER = Text(
    "“10-{digits}”像是丢了上标的幂。10 的负 {digits} 次方请写 10^-{digits}。",
    "“10-{digits}” looks like a power that has lost its superscript. Write 10^-{digits}.",
)
_BEFORE_POINT = r"(?<=[0-9.%‰)])\s*(?=[{names}](?![\w.]))"
_BRACKETED = re.compile(
    r"""(?P<terms>Q?\s*[(\[【].*[)\]】])\s*(?P<unit>[^\s()\[\]【】*×·+\-/,;^0-9][^\s(),;]*)
    (?:\s*[,;(]\s*[Lx]\s*[:/]\s*(?P<of_point>[^\s()]+)\s*\)?)?""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Spelling:
    formula: str
    # True if it began with Urel=.
    relative: bool = False
    # For (a + bL) unit, if it does not say the unit of L: each text that does.
    choices: tuple[str, ...] = ()


def _as_exponent(found: re.Match[str]) -> str:
    if found["bound"]:
        return found[0]
    power = re.sub(r"[\s^()]", "", found["power"]).translate(_RAISED)
    return f"{found['factor'] or 1}e{power}"


def _has_litres(*units: Unit) -> bool:
    return any("L" in unit.symbol or unit.agrees(unit_of("m³")) for unit in units)


def _is_unit(symbol: str) -> bool:
    try:
        unit_of(symbol)
    except Unreadable:
        return False
    return symbol != "L"


def _units_of_point(terms: str, of_range: Unit, of_whole: str) -> list[str]:
    """Returns those that a schedule may mean. Beside a power of ten, L may share the whole's unit."""
    usual = [of_range.symbol, *(["mm", "m"] if of_range.agrees(MM) else [])]
    shared = re.search(r"[0-9]e-", terms) and unit_of(of_whole).agrees(of_range)
    return list(dict.fromkeys([*usual, *([of_whole] if shared else [])]))


def spelled_out(text: str, of_range: Unit, of_cmc: Unit) -> Spelling:
    """Raises FormulaError at a character that no formula has, or at a power that was flattened."""
    if flattened := _FLATTENED_POWER.search(text):
        raise FormulaError(LOST_POWER.format(digits=flattened["digits"]))
    prefix = _PREFIX.match(text)
    relative = bool(prefix and prefix["relative"])
    typed = _COVERAGE.sub("", text[prefix.end() if prefix else 0 :]).strip()
    # Where volumes are measured, 0.05L may be so many litres, and the compiler asks.
    names = "x" if _has_litres(of_range, of_cmc) else "Lx"

    def plainly(part: str) -> str:
        numbered = _POWER_OF_TEN.sub(_as_exponent, part)
        return re.sub(_BEFORE_POINT.format(names=names), " * ", numbered)

    outer = _BRACKETED.fullmatch(typed)
    if not (outer and _is_unit(outer["unit"])):
        return Spelling(plainly(typed), relative)
    terms = plainly(outer["terms"])
    if quadrature := QUADRATURE.fullmatch(terms):
        terms = f"RSS({quadrature[1]})"
    tokens = tokens_of(terms)
    if any(token.kind in ("unit", "bracketed") for token in tokens):
        return Spelling(plainly(typed), relative)
    of_point = outer["of_point"]
    if of_point:
        terms = re.sub(r"\b[Lx]\b", lambda name: f"({name[0]} / 1 [{of_point}])", terms)
    elif of_range.symbol and any(token.text in ("L", "x") for token in tokens):
        name = "L" if any(token.text == "L" for token in tokens) else "x"
        units = _units_of_point(terms, of_range, outer["unit"])
        start = "Urel=" if relative else ""
        return Spelling("", relative, tuple(f"{start}{typed}, {name}: {unit}" for unit in units))
    return Spelling(f"({terms}) * 1 [{outer['unit']}]", relative)
