"""Finds the limits that a criterion sets on the result, for the chart. They decide nothing."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from metrology.formulas import FormulaError, Value, compile_formula
from metrology.formulas.tokens import tokens_of
from metrology.numbers import as_decimal, plain
from metrology.units import Number
from monitoring.terms import Terms

# Each form of a condition, with the formulas of its lower and its upper limit.
_FORMS = (
    (r"ABS \( y \) <=? (.+)", "-({0})", "{0}"),
    (r"ABS \( y ([-+] [^<>]+) \) <=? (.+)", "-(0 {0}) - ({1})", "-(0 {0}) + ({1})"),
    (r"y <=? (.+)", "", "{0}"),
    (r"y >=? (.+)", "{0}", ""),
    (r"(.+) <=? y", "{0}", ""),
    (r"(.+) >=? y", "", "{0}"),
)


def _conditions(criterion: str) -> Iterator[str]:
    """Yields the criterion, or each argument of its AND, with one space between the tokens."""
    tokens = tokens_of(criterion)[:-1]
    words = [
        token.text if token.kind in ("number", "name", "unit", "bracketed") else token.kind
        for token in tokens[tokens[0].kind == "=" :]
    ]
    words = [word.upper() if word.upper() in ("ABS", "AND") else word for word in words]
    if words[:2] == ["AND", "("] and words[-1] == ")":
        words = words[2:-1]
    depth = start = 0
    for at, word in enumerate([*words, ","]):
        depth += (word in ("(", "[")) - (word in (")", "]"))
        if word == "," and not depth:
            yield " ".join(words[start:at])
            start = at + 1


def _limit(terms: Terms, text: str, values: Mapping[str, Value]) -> Decimal | None:
    names = {name: type_ for name, type_ in terms.criterion_names.items() if name != "y"}
    try:
        value = compile_formula(text, names, terms.compiled_formula.type).evaluate(values)
    except FormulaError:
        return None
    return as_decimal(value) if isinstance(value, Number) else None


def bounds(terms: Terms, values: Mapping[str, Value]) -> tuple[str, str]:
    """Returns the lower and the upper limit. Each is blank if the criterion states none plainly."""
    lower: list[Decimal] = []
    upper: list[Decimal] = []
    for condition in _conditions(terms.criterion):
        for pattern, *ends in _FORMS:
            if match := re.fullmatch(pattern, condition):
                for found, end in zip((lower, upper), ends, strict=True):
                    limit = _limit(terms, end.format(*match.groups()), values) if end else None
                    found += [] if limit is None else [limit]
    return plain(max(lower)) if lower else "", plain(min(upper)) if upper else ""
