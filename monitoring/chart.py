"""The control chart of a plan's results."""

import datetime
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby, pairwise

from core.pages.plots import Mark, Plot
from metrology.numbers import decimals
from metrology.text import Text
from monitoring.judging import Verdict
from monitoring.models import Result

MOST_RESULTS = 60
LEAST_FOR_CONTROL = 8
# Three standard deviations, in mean moving ranges of two: 3 / d₂, with d₂ = 1.128.
MOVING_RANGES = 2.66
WIDTH, HEIGHT = 680, 220
DATES, MARGIN_DAYS = 8, 3
# Each shape's colour, width and dashes. A document's SVG takes no stylesheet, so the shapes carry them.
PENS = {
    "criterion": ("#b02318", "1.4", "7 4"),
    "control": ("#9a6700", "1.4", "2 3"),
    "centre": ("#58646f", "1", "none"),
    "run": ("#1d5c8f", "1", "none"),
    "point": ("#1d5c8f", "4", "none"),
    "beyond": ("#9a6700", "1.4", "none"),
    "failed": ("#b02318", "2.4", "none"),
}
SAMPLES = {"beyond": "M7 7a6 6 0 1 0 12 0a6 6 0 1 0 -12 0", "failed": "M8 2l10 10m0 -10l-10 10"}
KEY = {
    "criterion": Text("判据的限值", "Limits of the criterion"),
    "centre": Text("中心线 {centre}", "Centre line {centre}"),
    "control": Text("控制限 {control}", "Control limits {control}"),
    "beyond": Text("合格，但超出控制限", "Passed, but beyond the control limits"),
    "failed": Text("不合格", "Failed"),
}
CENTRE = Text(
    "中心线为图中合格结果的平均值。", "The centre line is the mean of the passed results shown."
)
CONTROL = Text(
    "控制限为中心线 ± 2.66 × 相邻合格结果之差绝对值的平均值，仅供参考，不用于判定。",
    "The control limits are the centre ± 2.66 times the mean moving range of those results. They are advice, and decide no verdict.",
)
TOO_FEW = Text(
    "合格结果达到 {least} 个且不全相同时绘出控制限。",
    "Control limits are drawn from {least} passed results on, unless all are equal.",
).format(least=LEAST_FOR_CONTROL)
DEPENDENT = Text(
    "各结果依赖于以前的结果，故不计算控制限。",
    "Each result depends on earlier ones, so no control limits are computed.",
)
NO_LIMITS = Text(
    "本判据不能表示为结果的上下限。", "This criterion can't be drawn as limits on the result."
)
LEFT_OUT = Text(
    "按其他公式或单位计算的结果未绘出。", "Results of another formula or unit are not shown."
)


def _ring(x: str, y: str, radius: int) -> str:
    arc = f"a{radius} {radius} 0 1 0"
    return f"M{x} {y}m-{radius} 0{arc} {2 * radius} 0{arc} -{2 * radius} 0"


@dataclass(frozen=True)
class Chart:
    # The judged results that stand, oldest first.
    every: Sequence[Result]

    @cached_property
    def _alike(self) -> list[Result]:
        def quantity(result: Result) -> object:
            return "".join(result.terms.formula.split()), result.terms.unit_of_result

        newest = quantity(self.every[-1])
        return [result for result in self.every if quantity(result) == newest]

    @property
    def results(self) -> list[Result]:
        return self._alike[-MOST_RESULTS:]

    @cached_property
    def _passed(self) -> list[float]:
        return [float(each.value) for each in self.results if each.verdict == Verdict.PASSED]

    @property
    def _dependent(self) -> bool:
        return self.results[-1].terms.reads_earlier

    @cached_property
    def centre(self) -> float | None:
        return statistics.fmean(self._passed) if self._passed else None

    @cached_property
    def control(self) -> tuple[float, float] | None:
        if self.centre is None or len(self._passed) < LEAST_FOR_CONTROL or self._dependent:
            return None
        reach = MOVING_RANGES * statistics.fmean(abs(b - a) for a, b in pairwise(self._passed))
        return (self.centre - reach, self.centre + reach) if reach else None

    @cached_property
    def plot(self) -> Plot:
        marks = [
            Mark(
                each.checked_on.toordinal(),
                float(each.value),
                limits=(_number(each.lower_limit), _number(each.upper_limit)),
                title=f"{each} · {each.checked_on}: {each.stated}",
                flagged=each.verdict == Verdict.FAILED,
            )
            for each in self.results
        ]
        limits = [limit for mark in marks for limit in mark.limits if limit is not None]
        ys = [*(mark.y for mark in marks), *limits, *(self.control or ())]
        xs = [marks[0].x - MARGIN_DAYS, marks[-1].x + MARGIN_DAYS]
        title = self.results[-1].terms.unit_of_result.under(Text.same("y")).en
        plot = Plot(title, xs, ys, WIDTH, HEIGHT)
        plot.left = 14 + 6 * max(map(len, _labels(plot.levels)))
        # Each limit holds from halfway to the result before, since the plan may have changed.
        edges = [plot.x_range[0], *((a.x + b.x) / 2 for a, b in pairwise(marks)), plot.x_range[1]]
        for pair, run in groupby(range(len(marks)), key=lambda index: marks[index].limits):
            at = list(run)
            for limit in (each for each in pair if each is not None):
                plot.line("criterion", [(edges[at[0]], limit), (edges[at[-1] + 1], limit)])
        for level in self.control or ():
            plot.line("control", [(x, level) for x in plot.x_range])
        if self.centre is not None:
            plot.line("centre", [(x, self.centre) for x in plot.x_range])
        plot.line("run", [(mark.x, mark.y) for mark in marks])
        for mark in marks:
            self._point(plot, mark)
        return plot

    def _point(self, plot: Plot, mark: Mark) -> None:
        x, y = plot.x(mark.x), plot.y(mark.y)
        if mark.flagged:
            plot.shapes.append(("failed", f"M{x} {y}m-5 -5l10 10m0 -10l-10 10", mark.title))
            return
        plot.shapes.append(("point", _ring(x, y, 2), mark.title))
        if self.control and not self.control[0] <= mark.y <= self.control[1]:
            plot.shapes.append(("beyond", _ring(x, y, 7), mark.title))

    @property
    def shapes(self) -> list[tuple[tuple[str, str, str], str, str]]:
        return [(PENS[name], path, title) for name, path, title in self.plot.shapes]

    @property
    def levels(self) -> list[tuple[str, str]]:
        plot = self.plot
        return list(zip(map(plot.y, plot.levels), _labels(plot.levels), strict=True))

    @property
    def dates(self) -> list[tuple[str, str]]:
        """Returns the place and label of some first days of a month, or of some days."""
        low, high = math.ceil(self.plot.x_range[0]), math.floor(self.plot.x_range[1])
        days = [datetime.date.fromordinal(number) for number in range(low, high + 1)]
        months = [day for day in days if day.day == 1]
        if len(months) > 2:
            rough = math.ceil(len(months) / DATES)
            step = next((n for n in (1, 2, 3, 6) if n >= rough), 12 * math.ceil(rough / 12))
            chosen = [day for day in months if (12 * day.year + day.month - 1) % step == 0]
        else:
            chosen = days[:: math.ceil(len(days) / DATES)]
        form = "%Y-%m" if len(months) > 2 else "%Y-%m-%d"
        placed = ((self.plot.x(day.toordinal()), f"{day:{form}}") for day in chosen)
        return [(x, label) for x, label in placed if float(x) < WIDTH - 35]

    def _figure(self, number: float) -> str:
        low, high = self.plot.y_range
        return _fixed(number, 2 - math.floor(math.log10(high - low)))

    @property
    def key(self) -> list[tuple[tuple[str, str, str], str, Text]]:
        """Returns the pen, a sample and the meaning of each kind of line or mark that is drawn."""
        terms, drawn = self.results[-1].terms, {name for name, _path, _title in self.plot.shapes}
        figures = {
            "centre": terms.unit_of_result.after(self._figure(self.centre or 0)),
            "control": self.control and terms.between(*map(self._figure, self.control)),
        }
        return [
            (PENS[name], SAMPLES.get(name, "M0 7H26"), meaning.format(**figures))
            for name, meaning in KEY.items()
            if name in drawn
        ]

    @property
    def notes(self) -> Text:
        newest = self.results[-1]
        notes = [] if self.centre is None else [CENTRE]
        notes.append(CONTROL if self.control else DEPENDENT if self._dependent else TOO_FEW)
        notes += [] if newest.limits else [NO_LIMITS]
        notes += [LEFT_OUT] if len(self._alike) < len(self.every) else []
        return Text("", " ").join(notes)


def _labels(levels: Sequence[float]) -> list[str]:
    places = max(decimals(Decimal(repr(level)).normalize()) for level in levels)
    return [_fixed(level, places) for level in levels]


def _fixed(number: float, places: int) -> str:
    return f"{number:z.{max(0, places)}f}".replace("-", "−")


def _number(text: str) -> float | None:
    return float(text) if text else None


def chart_of(results: Sequence[Result]) -> Chart | None:
    """Returns the chart of these results, which are oldest first, or None if none is judged."""
    judged = [result for result in results if result.value and not result.void_reason]
    return Chart(judged) if judged else None


def chart_up_to(result: Result) -> Chart | None:
    """Returns the chart that ends with this result. Those that were entered later are left out."""
    earlier = result.plan.standing_results.filter(pk__lte=result.pk)
    return chart_of(list(earlier.filter(checked_on__lte=result.checked_on)))
