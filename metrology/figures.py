"""Single results, numeric or judged by eye, and their limits."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from metrology.budget import Budget
from metrology.numbers import MM, Unit, padded, plain, trimmed
from metrology.rounding import half_even
from metrology.spans import NO_HIGH, NO_LOW, End, Span
from metrology.text import Text


@dataclass(frozen=True)
class Limit:
    low: Decimal | None = None
    high: Decimal | None = None
    # True if a value exactly on an end is beyond the limit.
    strict: bool = False
    # True for a limit that is written about its middle, as (20±5).
    centred: bool = False
    # The two ends in full, if one has no last digit. `low` and `high` are then only for print.
    exact: tuple[Fraction | None, Fraction | None] | None = None
    # The decimal places with which a definition wrote it, so that 0.10 does not print as 0.1.
    places: int = field(default=0, compare=False)

    def holds(self, value: Decimal | Fraction) -> bool:
        low, high = self.exact or (self.low, self.high)
        if self.strict and value in (low, high):
            return False
        return (low is None or value >= low) and (high is None or value <= high)

    @property
    def span(self) -> Span:
        low, high = self.exact or (self.low, self.high)
        return Span(
            NO_LOW if low is None else End(low, int(self.strict)),
            NO_HIGH if high is None else End(high, -int(self.strict)),
            low is not None,
            high is not None,
        )

    @property
    def half_width(self) -> Decimal | None:
        """Returns T for a limit of ±T, and None for any other."""
        return self.high if self.high is not None and self.low == -self.high else None

    @property
    def reach(self) -> Decimal | None:
        """Returns the largest size of a value within the limit, or None if an end is open."""
        return None if self.low is None or self.high is None else max(-self.low, self.high)

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            at_most, at_least = "<>" if self.strict else "≤≥"
            sign, bound = (at_most, self.high) if self.low is None else (at_least, self.low)
            return f"{sign} {padded(bound, self.places)}" if bound is not None else ""
        if self.low == -self.high:
            return f"±{padded(self.high, self.places)}"
        if self.centred:
            return f"({trimmed((self.low + self.high) / 2)}±{trimmed((self.high - self.low) / 2)})"
        return f"{plain(self.low)}～{plain(self.high)}"


def at_most(high: str) -> Limit:
    return Limit(high=Decimal(high))


def between(low: str, high: str) -> Limit:
    return Limit(Decimal(low), Decimal(high))


def plus_minus(bound: str) -> Limit:
    return Limit(-Decimal(bound), Decimal(bound))


@dataclass(frozen=True)
class Figure:
    key: str
    label: Text
    value: Decimal | Fraction
    unit: Unit = MM
    limit: Limit | None = None
    # The name that the result's `outside` lists if this figure is beyond its limit.
    flag: str = ""
    # The decimal places to report. If None, a Decimal value is reported unrounded.
    places: int | None = None
    # The upper end, if the figure is a range of readings. `value` is then the lower end.
    up_to: Decimal | None = None
    # True for the value of one scale or face. The result lists it in `details`, not in `results`.
    detail: bool = False
    # True for a figure that the JSON result has, but that pages and documents don't list.
    quiet: bool = False
    note: Text | None = None
    warning: Text | None = None
    budget: Budget | None = None
    # U as it is reported. The engine sets it from the budget.
    expanded: Decimal | None = None
    # The laboratory's CMC, if U was raised to it. None if the budget gave U.
    cmc: Decimal | None = None
    # The value is reported as a multiple of this, such as 0.5. It has `places` decimal places.
    step: Decimal | None = None
    # For a result that is one of several choices, such as a grade: its key and its name. `value` is
    # then its place among them.
    choice: str = ""
    words: Text | None = None
    # For a result by comparison: the range in which it lies. `value` is then NaN, and `words` is set
    # if a word stands for the range.
    compared: Span | None = None
    # True if its `warning` means that the work departed from the procedure.
    deviation: bool = False

    @property
    def reported(self) -> Decimal:
        if self.step:
            step = Fraction(self.step)
            return half_even(round(Fraction(self.value) / step) * step, self.places or 0)
        if self.places is None and isinstance(self.value, Decimal):
            return self.value
        return half_even(self.value, self.places or 0)

    @property
    def reported_text(self) -> str:
        if self.compared:
            word = self.compared.word
            return word.zh if word else self._shown(self.compared).text
        text = self.choice or plain(self.reported)
        return text if self.up_to in (None, self.value) else f"{text}～{self.up_to:f}"

    def _shown(self, span: Span) -> Span:
        """Returns the ends that were stated, or both if those would not show why it fails."""
        stated = span.as_stated()
        hides = self.outside and self.limit and not stated.within(self.limit.span).empty
        return span if hides else stated

    @property
    def undecided(self) -> bool:
        """Whether it is a result by comparison that may lie on either side of its limit."""
        if not (self.compared and self.limit) or self.outside:
            return False
        return self.compared.within(self.limit.span) != self.compared

    @property
    def outside(self) -> bool:
        if self.compared:
            return self.limit is not None and self.compared.within(self.limit.span).empty
        values = [self.value] if self.up_to is None else [self.value, self.up_to]
        return self.limit is not None and not all(map(self.limit.holds, values))

    @property
    def unrounded(self) -> str:
        """Returns more digits if rounding hides that the value is beyond its limit, or else ""."""
        if self.limit is None or self.places is None:
            return ""
        if not (self.outside and self.limit.holds(self.reported)):
            return ""
        places = self.places + 1
        while self.limit.holds(half_even(self.value, places)) and places < 24:
            places += 1
        return plain(half_even(self.value, places))


@dataclass(frozen=True)
class Finding:
    """A pass or a fail that is judged by eye or by hand. An item may give one in place of a Figure."""

    key: str
    label: Text
    outside: bool
    flag: str

    @property
    def words(self) -> Text:
        return FINDINGS["fail" if self.outside else "pass"]


FINDINGS = {"pass": Text("正常", "In order"), "fail": Text("有缺陷", "Defective")}
