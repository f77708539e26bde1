"""Single results, numeric or judged by eye, and their limits."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.numbers import MM, Unit, plain, trimmed
from metrology.rounding import half_even
from metrology.text import Text


@dataclass(frozen=True)
class Limit:
    low: Decimal | None = None
    high: Decimal | None = None

    def holds(self, value: Decimal | Fraction) -> bool:
        """Returns whether the value is within the limit. A value exactly on the limit is within it."""
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            sign, bound = ("≤", self.high) if self.low is None else ("≥", self.low)
            return f"{sign} {trimmed(bound)}" if bound is not None else ""
        if self.low == -self.high:
            return f"±{trimmed(self.high)}"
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

    @property
    def reported(self) -> Decimal:
        if self.places is None and isinstance(self.value, Decimal):
            return self.value
        return half_even(self.value, self.places or 0)

    @property
    def reported_text(self) -> str:
        text = plain(self.reported)
        return text if self.up_to in (None, self.value) else f"{text}～{self.up_to:f}"

    @property
    def outside(self) -> bool:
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
