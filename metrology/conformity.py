"""Decision rules for a statement of conformity."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

from metrology.former_names import former_names
from metrology.mpe_bands import Mpe
from metrology.text import Text

RULES = {
    "simple": Text("简单接受（ILAC G8）", "Simple acceptance (ILAC G8)"),
    "guarded": Text("保护带 w = U（ILAC G8）", "Guard band w = U (ILAC G8)"),
    "non-binary": Text("非二元判定，w = U（ILAC G8）", "Non-binary, w = U (ILAC G8)"),
    "jjf1094": Text.same("JJF 1094"),
}
# Each rule as the certificate states it. E is the error, and T is the limit.
RULE_STATEMENTS = {
    "simple": Text("|E| ≤ T 为符合，否则为不符合。", "Pass if |E| ≤ T, else fail."),
    "guarded": Text("|E| ≤ T − U 为符合，否则为不符合。", "Pass if |E| ≤ T − U, else fail."),
    "non-binary": Text(
        "|E| ≤ T − U 为符合，至 T 为有条件符合，至 T + U 为有条件不符合，再大为不符合。",
        "Pass up to |E| = T − U, conditional pass up to T, conditional fail up to T + U, then fail.",
    ),
    "jjf1094": Text(
        "U ≤ T/3 时，|E| ≤ T 为符合，否则为不符合；U > T/3 时，|E| ≤ T − U 为符合，|E| ≥ T + U 为不符合，其间为待定。",
        "Where U ≤ T/3: pass if |E| ≤ T, else fail. Otherwise pass if |E| ≤ T − U, fail if "
        "|E| ≥ T + U, and undetermined between.",
    ),
}
VERDICTS = {"pass": Text("合格", "Pass"), "fail": Text("不合格", "Fail")}
# From best to worst.
DECISIONS = {
    "pass": Text("符合", "Pass"),
    "conditional-pass": Text("有条件符合", "Conditional pass"),
    "undetermined": Text("待定", "Undetermined"),
    "conditional-fail": Text("有条件不符合", "Conditional fail"),
    "fail": Text("不符合", "Fail"),
}


@former_names(mpe_mm="mpe")
@dataclass(frozen=True)
class ConformityRequest:
    rule: str
    # By the key of the series, in the unit of `Procedure.mpe_unit`.
    mpe: dict[str, Mpe]


def decide(rule: str, error: Fraction, expanded: Decimal, mpe: Decimal) -> str:
    """Returns the decision for the unrounded error and U.

    All three values share one unit.
    """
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


def worst(decisions: Iterable[str]) -> str | None:
    return max(decisions, key=list(DECISIONS).index, default=None)


def probability_outside(error: float, u: float, low: Decimal | None, high: Decimal | None) -> float:
    """Returns the probability that the true error is beyond the limits.

    The true error is taken to be normally distributed about the measured error, with σ = u.
    """
    true_error = NormalDist(error, u)
    below = 0 if low is None else true_error.cdf(float(low))
    return below + (0 if high is None else 1 - true_error.cdf(float(high)))
