"""Reads a formula for its looks alone, and gives it as a specification's appendix would print it.

It follows the grammar of `parser`, but needs no names or units to agree, so a half-made model shows.
"""

from collections.abc import Mapping

from metrology.formulas import mathml
from metrology.formulas.functions import FUNCTIONS
from metrology.formulas.limits import MAX_LENGTH, MAX_NESTING, FormulaError
from metrology.formulas.mathml import Part
from metrology.formulas.operators import COMPARISONS
from metrology.formulas.tokens import RESERVED, Token, tokens_of, usual_name
from metrology.problems import Unreadable
from metrology.units import scale_of

MAX_RESULT = 200
# The functions that mathematics has a spelling of its own for.
_SPELLED = {name: name.lower() for name in ("EXP", "LN", "SIN", "COS", "TAN", "MAX", "MIN")} | {
    "LOG10": "lg",
    "ASIN": "arcsin",
    "ACOS": "arccos",
    "ATAN": "arctan",
    "SIGN": "sgn",
}


class _Malformed(Exception):
    """The tokens make no formula. Saying why is the parser's job."""


def typeset(formula: str, result: str = "", renamed: Mapping[str, str] | None = None) -> str | None:
    """Returns a <math> element for "result = formula", or None if the text is no formula.

    All text in it is escaped. static/authoring/math.css styles it inside an element of class
    `typeset`. `renamed` has the symbols to show in place of some names.
    """
    if len(formula) > MAX_LENGTH:
        return None
    renamed = renamed or {}
    try:
        part = _Reader(tokens_of(formula), renamed).formula()
    except (_Malformed, FormulaError, Unreadable):
        return None
    if symbol := usual_name(result[:MAX_RESULT]).strip():
        part = mathml.compared(mathml.name(renamed.get(symbol, symbol)), "=", part)
    return mathml.document(part)


class _Reader:
    """A recursive descent, with one method for each level of precedence."""

    def __init__(self, tokens: list[Token], renamed: Mapping[str, str]) -> None:
        self.renamed = renamed
        self.tokens = tokens[::-1]
        self.nesting = 0

    def take(self, *kinds: str) -> Token | None:
        return self.tokens.pop() if self.comes(*kinds) else None

    def comes(self, *kinds: str) -> bool:
        return self.tokens[-1].kind in kinds

    def formula(self) -> Part:
        self.take("=")
        part = self.comparison()
        if not self.comes("end"):
            raise _Malformed
        return part

    def comparison(self) -> Part:
        left = self.sum()
        sign = self.take(*COMPARISONS)
        return mathml.compared(left, sign.kind, self.sum()) if sign else left

    def sum(self) -> Part:
        part = self.product()
        while sign := self.take("+", "-"):
            part = mathml.added(part, sign.kind, self.product())
        return part

    def product(self) -> Part:
        """Puts each run of factors over the divisors that follow it: a*b/c/d*e is ab/(cd) · e."""
        factors: list[Part] = []
        while not factors or self.take("*"):
            above, below = [self.power()], []
            while self.take("*"):
                above.append(self.power())
            while self.take("/"):
                below.append(self.power())
            part = mathml.product(above)
            factors.append(mathml.fraction(part, mathml.product(below)) if below else part)
        return mathml.product(factors)

    def power(self) -> Part:
        base, has_minus = self.signed()
        if not self.take("^"):
            return base
        if has_minus:
            raise _Malformed
        return mathml.power(base, self.signed()[0])

    def signed(self) -> tuple[Part, bool]:
        minuses = sum(sign.kind == "-" for sign in iter(lambda: self.take("+", "-"), None))
        part = self.value()
        return mathml.negated(part) if minuses % 2 else part, minuses > 0

    def value(self) -> Part:
        if token := self.take("number"):
            return self.quantity(token.text)
        if token := self.take("text"):
            return mathml.quoted(token.text)
        if token := self.take("name"):
            if self.take("("):
                return self.call(token.text.upper())
            if token.text.upper() in RESERVED:
                return mathml.word(token.text.upper())
            return mathml.name(self.renamed.get(token.text, token.text))
        if self.take("√"):
            return self.root()
        if self.take("["):
            return mathml.fenced(self.enclosed("]"), "[", "]")
        if self.take("(") and len(inside := self.enclosed(")")) == 1:
            return inside[0]
        raise _Malformed

    def root(self) -> Part:
        if not self.comes("number", "name", "(") or self.tokens[-2].kind in ("unit", "bracketed"):
            raise _Malformed
        return mathml.root(self.value())

    def enclosed(self, closing: str) -> list[Part]:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise _Malformed
        parts = [] if self.comes(closing) else [self.comparison()]
        while self.take(","):
            parts.append(self.comparison())
        if not self.take(closing):
            raise _Malformed
        self.nesting -= 1
        return parts

    def quantity(self, digits: str) -> Part:
        if unit := self.take("bracketed"):
            return mathml.number(digits, scale_of(unit.text[1:-1].replace("*", "·")))
        if unit := self.take("unit"):
            if self.comes("^"):
                raise _Malformed
            return mathml.number(digits, scale_of(unit.text))
        return mathml.number(digits)

    def call(self, name: str) -> Part:
        of_one_name = [token.kind for token in self.tokens[-2:]] == [")", "name"]
        function, arguments = FUNCTIONS.get(name), self.enclosed(")")
        if function is None or not function.least <= len(arguments) <= function.most:
            raise _Malformed
        match name:
            case "SQRT":
                return mathml.root(*arguments)
            case "POWER":
                return mathml.power(*arguments)
            case "ABS":
                return mathml.fenced(arguments, "|", "|")
            case "PI":
                return mathml.word("π")
            case "AVERAGE" if of_one_name:
                return mathml.mean(*arguments)
        return mathml.call(_SPELLED.get(name, name), arguments)
