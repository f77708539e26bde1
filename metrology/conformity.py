"""Decision rules for a statement of conformity."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.text import Text

RULES = {
    "simple": Text("简单接受（ILAC G8）", "Simple acceptance (ILAC G8)"),
    "guarded": Text("保护带 w = U（ILAC G8）", "Guard band w = U (ILAC G8)"),
    "non-binary": Text("非二元判定，w = U（ILAC G8）", "Non-binary, w = U (ILAC G8)"),
    "jjf1094": Text.same("JJF 1094"),
}


@dataclass(frozen=True)
class Request:
    rule: str
    mpe_mm: dict[str, Decimal]


def decide(rule: str, error: Fraction, expanded: Decimal, mpe: Decimal) -> str:
    """From the unrounded error and the reported U, in one unit with the MPE."""
    size, guard, limit = abs(error), Fraction(expanded), Fraction(mpe)
    if rule == "simple" or (rule == "jjf1094" and 3 * guard <= limit):
        return "pass" if size <= limit else "fail"
    if size <= limit - guard:
        return "pass"
    if rule == "jjf1094":
        return "fail" if size >= limit + guard else "undetermined"
    if rule == "non-binary" and size <= limit + guard:
        return "conditional-pass" if size <= limit else "conditional-fail"
    return "fail"
