"""A value that is known only to lie in a range, as a reading by comparison is."""

import dataclasses
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from metrology.numbers import UNBOUNDED, plain
from metrology.text import Text
from metrology.units import Number

# An end with no last digit is written to so many digits, rounded away from the range.
DIGITS = 6


@dataclass(frozen=True, order=True)
class End:
    """One end of a range. Ends sort by value, and an open end sorts just inside its value."""

    value: Number
    # 0 if the value itself is in the range. Otherwise 1 for a lower end, and -1 for an upper one.
    inward: int = 0
    # The paths of the readings that it comes from.
    cells: frozenset[str] = dataclasses.field(default=frozenset(), compare=False)

    @property
    def finite(self) -> bool:
        return self.value not in (UNBOUNDED, -UNBOUNDED)

    def written(self, rounding: str) -> str:
        if isinstance(self.value, Decimal):
            return plain(self.value)
        return plain(Context(DIGITS, rounding).divide(*self.value.as_integer_ratio()))


NO_LOW, NO_HIGH = End(-UNBOUNDED, 1), End(UNBOUNDED, -1)


@dataclass(frozen=True)
class Span:
    low: End = NO_LOW
    high: End = NO_HIGH
    # Which ends a reading stated. ≤0.8 states only its upper end, even where it can't be below 0.
    states_low: bool = False
    states_high: bool = False
    # The word that stands for this range, such as 重合.
    word: Text | None = None
    # Where some places were measured and the word covers them too: the largest of those values.
    measured: Number | None = None

    @property
    def empty(self) -> bool:
        return self.low > self.high

    def within(self, other: "Span") -> "Span":
        """Returns the part that lies in the other range, which may be empty."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return dataclasses.replace(self, low=low, high=high)

    def as_stated(self) -> "Span":
        """Returns the wider range that has only the stated ends, if it has any."""
        low = self.low if self.states_low else NO_LOW
        high = self.high if self.states_high else NO_HIGH
        return Span(low, high) if low.finite or high.finite else self

    @property
    def text(self) -> str:
        """Returns ≤0.8, >0.8 or 0.4～0.8. At least one end must be finite."""
        low, high = self.low, self.high
        if not low.finite:
            return ("<" if high.inward else "≤") + high.written(ROUND_CEILING)
        least = low.written(ROUND_FLOOR)
        if not high.finite:
            return (">" if low.inward else "≥") + least
        return f"{'>' * low.inward}{least}～{'<' * -high.inward}{high.written(ROUND_CEILING)}"
