"""Fits a straight line to a point's errors over the years. The line is advice, never a result."""

import datetime
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

DAYS_A_YEAR = 365.25
HORIZON_YEARS = 20


@dataclass(frozen=True)
class Observation:
    day: datetime.date
    error: float
    expanded: float


@dataclass(frozen=True)
class Trend:
    per_year: float
    last_day: datetime.date
    at_last_day: float

    def at(self, day: datetime.date) -> float:
        return self.at_last_day + self.per_year * (day - self.last_day).days / DAYS_A_YEAR

    def reaches(self, limit: float) -> datetime.date | None:
        """Returns the day on which the line reaches ±limit, or None if that is over 20 years away.

        If the line is already beyond the limit, the day of the last observation is returned.
        """
        if abs(self.at_last_day) >= limit:
            return self.last_day
        room = limit - self.at_last_day if self.per_year > 0 else limit + self.at_last_day
        if room > abs(self.per_year) * HORIZON_YEARS:
            return None
        return self.last_day + datetime.timedelta(
            days=round(room / abs(self.per_year) * DAYS_A_YEAR)
        )


def trend(observations: Sequence[Observation]) -> Trend | None:
    """Returns the least-squares line, or None if the observations are from fewer than three days."""
    days = {observation.day for observation in observations}
    if len(days) < 3:
        return None
    last = max(days)
    years = [(observation.day - last).days / DAYS_A_YEAR for observation in observations]
    line = statistics.linear_regression(years, [observation.error for observation in observations])
    return Trend(line.slope, last, line.intercept)
