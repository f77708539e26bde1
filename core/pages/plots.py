"""Computes the geometry of plots. Templates draw it as SVG, so a page needs no script for a plot."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from metrology.computed import drift

LEFT, RIGHT, TOP, BOTTOM = 52, 14, 12, 26
# Two dots touch if they are nearer than this share of the axis.
TOUCHING = 0.03


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    half: float = 0
    # The lower and the upper limit, each None if there is none.
    limits: tuple[float | None, float | None] = (None, None)
    title: str = ""
    flagged: bool = False


def _ticks(low: float, high: float, about: int) -> list[float]:
    rough = (high - low) / about
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [float(f"{n * step:.14g}") for n in multiples]


def _logarithmic_ticks(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    steps = (1, 2, 5) if high / low < 2000 else (1,)
    # Label only some of many decades, since their labels would run into one another.
    powers = powers[:: math.ceil(len(powers) / 6)]
    return [tick for power in powers for n in steps if low <= (tick := n * 10.0**power) <= high]


def _least_gap(ascending: Sequence[float]) -> float:
    return min(b - a for a, b in pairwise(ascending)) / (ascending[-1] - ascending[0])


def _suits_logarithms(values: Sequence[float]) -> bool:
    """Returns whether a logarithmic axis would separate crowded small values, as in a set of blocks."""
    sizes = sorted(set(values))
    if sizes[0] <= 0 or sizes[-1] < 10 * sizes[0]:
        return False
    return _least_gap(sizes) < min(TOUCHING, _least_gap([math.log(size) for size in sizes]))


def _padded(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = (high - low) * 0.08 or abs(high) * 0.1 or 1
    return low - margin, high + margin


@dataclass
class Plot:
    title: str
    xs: Sequence[float]
    ys: Sequence[float]
    width: int = 420
    height: int = 200
    whole_x: bool = False
    logarithmic_x: bool = False
    # The room for the labels of the y axis.
    left: int = LEFT
    shapes: list[tuple[str, str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.x_range, self.y_range = _padded(self.xs), _padded(self.ys)
        if self.logarithmic_x:
            low, high = _padded([math.log(x) for x in self.xs])
            self.x_range = math.exp(low), math.exp(high)

    def x(self, value: float) -> str:
        low, high = self.x_range
        if self.logarithmic_x:
            low, high, value = math.log(low), math.log(high), math.log(value)
        return f"{self.left + (value - low) / (high - low) * (self.width - self.left - RIGHT):.1f}"

    def y(self, value: float) -> str:
        low, high = self.y_range
        return f"{TOP + (high - value) / (high - low) * (self.height - TOP - BOTTOM):.1f}"

    def line(self, css: str, points: Sequence[tuple[float, float]], title: str = "") -> None:
        path = "M" + "L".join(f"{self.x(x)} {self.y(y)}" for x, y in points)
        self.shapes.append((css, path, title))

    def dot(self, css: str, mark: Mark) -> None:
        self.shapes.append((css, f"M{self.x(mark.x)} {self.y(mark.y)}h0", mark.title))

    @property
    def has_limits(self) -> bool:
        return any(css == "limit" for css, _path, _title in self.shapes)

    @property
    def x_ticks(self) -> list[tuple[str, str]]:
        low, high = self.x_range
        ticks = _logarithmic_ticks(low, high) if self.logarithmic_x else _ticks(low, high, 6)
        return [(self.x(t), f"{t:g}") for t in ticks if not self.whole_x or t == int(t)]

    @property
    def levels(self) -> list[float]:
        return _ticks(*self.y_range, 5)

    @property
    def y_ticks(self) -> list[tuple[str, str]]:
        return [(self.y(tick), f"{tick:g}") for tick in self.levels]


def error_plot(
    title: str, marks: Sequence[Mark], earlier: Sequence[Mark] = (), *, years: bool = False
) -> Plot:
    """Returns a plot of errors with their uncertainty bars and their limits."""
    every = [*marks, *earlier]
    ys = [0.0, *(m.y + side * m.half for m in every for side in (1, -1))]
    ys += [limit for mark in marks for limit in mark.limits if limit is not None]
    xs = [mark.x for mark in every]
    plot = Plot(title, xs, ys, whole_x=years, logarithmic_x=_suits_logarithms(xs))
    for end in (1, 0):
        limited = sorted((m.x, limit) for m in marks if (limit := m.limits[end]) is not None)
        if not limited:
            continue
        # Draw the limits as steps. Each point's limit applies from the previous point up to that
        # point.
        starts = [plot.x_range[0], *(x for x, _ in limited)]
        steps = [
            (at, limit)
            for start, (x, limit) in zip(starts, limited, strict=False)
            for at in (start, x)
        ]
        plot.line("limit", [*steps, (plot.x_range[1], steps[-1][1])])
    plot.line("zero", [(x, 0) for x in plot.x_range])
    for mark in earlier:
        plot.dot("dot earlier", mark)
    for mark in marks:
        plot.line("bar", [(mark.x, mark.y - mark.half), (mark.x, mark.y + mark.half)])
        plot.dot("dot flagged" if mark.flagged else "dot", mark)
    return plot


def histogram(
    title: str, counts: Sequence[int], reach: float, lines: dict[str, Sequence[float]]
) -> Plot:
    width = 2 * reach / len(counts)
    shares = [100 * count / sum(counts) for count in counts]
    plot = Plot(title, [-reach, reach], [0, max(shares)], width=560, height=220)
    outline = [
        (-reach + (n + side) * width, share) for n, share in enumerate(shares) for side in (0, 1)
    ]
    plot.line("area", [(-reach, 0), *outline, (reach, 0)])
    for css, places in lines.items():
        for place in places:
            plot.line(css, [(place, 0), (place, max(shares))])
    return plot


def _in_years(day: datetime.date) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / drift.DAYS_A_YEAR


@dataclass(frozen=True)
class Drift:
    """The errors of one calibration point over the years, oldest first."""

    name: str
    unit: str
    observations: Sequence[drift.Observation]
    limit: float | None
    # The day of the last adjustment. The trend line ignores earlier observations.
    since: datetime.date = datetime.date.min

    @cached_property
    def trend(self) -> drift.Trend | None:
        return drift.trend([seen for seen in self.observations if seen.day >= self.since])

    @property
    def per_year(self) -> str:
        slope = round(self.trend.per_year, 9) if self.trend else 0
        return f"{slope:+.{max(0, 1 - math.floor(math.log10(abs(slope))))}f}" if slope else "0"

    @property
    def reached_on(self) -> datetime.date | None:
        return self.trend.reaches(self.limit) if self.trend and self.limit else None

    @property
    def already(self) -> bool:
        return self.reached_on == self.observations[-1].day

    @property
    def plot(self) -> Plot:
        marks = [
            Mark(
                _in_years(seen.day),
                seen.error,
                seen.expanded,
                (-self.limit, self.limit) if self.limit else (None, None),
                f"{seen.day}: {seen.error:g} ± {seen.expanded:g} {self.unit}",
                bool(self.limit and abs(seen.error) > self.limit),
            )
            for seen in self.observations
        ]
        plot = error_plot(f"{self.name} / {self.unit}", marks, years=True)
        if self.trend:
            ends = (max(self.since, self.observations[0].day), self.trend.last_day)
            plot.line("trend", [(_in_years(day), self.trend.at(day)) for day in ends])
        return plot
