"""Computes the results of one stage's readings."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from metrology.checked.undecided import undecided_readings
from metrology.computed.points import PointResult, point_result, with_uncertainty
from metrology.conformity import worst
from metrology.declaration import Item, Point, Series, StageRecord
from metrology.figures import Figure, Finding
from metrology.numbers import UM, plain, trimmed
from metrology.problems import Code, NoResult, Problem
from metrology.text import DOT, Text


@dataclass(frozen=True)
class ItemResult:
    item: Item
    figures: tuple[Figure | Finding, ...]
    # Why each of the item's other results is missing.
    failures: tuple[Text, ...] = ()

    @property
    def path(self) -> str:
        return f"readings.{self.item.fields[0].key}" if self.item.lines else "points"

    @property
    def visible_figures(self) -> list[Figure | Finding]:
        return [f for f in self.figures if not (isinstance(f, Figure) and f.quiet)]


def _item_result(record: StageRecord, item: Item) -> ItemResult:
    if item.lines and not item.measured(record.readings):
        return ItemResult(item, ())
    figures: list[Figure | Finding] = []
    failures = []
    for found in item.results(record) if item.results else item.figures(record.readings):
        if isinstance(found, Text):
            failures.append(found)
        elif isinstance(found, Figure) and found.budget and found.budget.round_u:
            try:
                figures.append(with_uncertainty(found, found.budget.round_u, found.unit))
            except NoResult as failure:
                failures.append(failure.message)
        else:
            figures.append(found)
    return ItemResult(item, tuple(figures), tuple(failures))


def _uncertainty_json(figure: Figure, prefix: str) -> dict[str, Any]:
    """Returns U and uc, and k unless it is a fixed 2. The name of uc says so if it is in µm."""
    if not figure.budget or figure.expanded is None:
        return {}
    budget = figure.budget
    written: dict[str, Any] = {f"{prefix}U": plain(figure.expanded)}
    if budget.unit == UM and (budget.uc >= 0.01 or not budget.model):
        written[f"{prefix}uc_um"] = round(budget.uc, 4)
    else:
        written[f"{prefix}uc{'_um' if budget.unit == UM else ''}"] = float(f"{budget.uc:.7g}")
    return written | ({f"{prefix}k": budget.k_text} if budget.k_text != "2" else {})


def _result_json(figure: Figure) -> str:
    if figure.choice or figure.compared:
        return figure.reported_text
    return plain(figure.reported) if figure.budget else trimmed(figure.reported)


def _only_warns(figure: Figure | Finding) -> bool:
    return isinstance(figure, Figure) and figure.warning is not None


class Results:
    """The results that can be computed so far: each item that has a reading, and each complete point."""

    def __init__(self, record: StageRecord) -> None:
        self.record = record
        self.items = [_item_result(record, item) for item in record.plan.items]
        self.points: dict[int, PointResult] = {}
        failed: list[tuple[str, Text]] = []
        for point in record.points:
            if point.complete and (record.blocks or not point.series.blocks):
                try:
                    self.points[point.index] = result = point_result(record, point)
                    failed += [(point.path, message) for message in result.failures]
                except NoResult as failure:
                    failed.append((point.path, failure.message))
        self.items += [_item_result(record, item) for item in record.plan.overall]
        failed += [(each.path, message) for each in self.items for message in each.failures]
        # The results that a formula failed to give, each at its point or item.
        self.failures = [Problem(*pair, code=Code.NO_RESULT) for pair in dict.fromkeys(failed)]

    @property
    def budgets(self) -> dict[str, tuple[Text, Figure]]:
        """Returns the title and the figure of each result that has a budget, by its path."""
        found = {}
        for result in self.points.values():
            point = result.point
            where = Text.same(point.name)
            found[point.path] = (
                DOT.join([self.record.plan.title_of(point.series), where]),
                result.error,
            )
            for key, figure in result.figures.items():
                if figure.budget:
                    found[f"{point.path}.{key}"] = DOT.join([figure.label, where]), figure
        for each in self.items:
            for own in each.figures:
                if isinstance(own, Figure) and own.budget:
                    title = DOT.join(dict.fromkeys([each.item.name, own.label]))
                    found[f"results.{own.key}"] = title, own
        return found

    @cached_property
    def figures(self) -> dict[str, Figure | Finding]:
        return {figure.key: figure for result in self.items for figure in result.figures}

    @cached_property
    def series(self) -> dict[str, list[PointResult]]:
        """Returns each series' results in the order of a certificate: by position, then by length."""

        def place(result: PointResult) -> tuple[str, Decimal]:
            point = result.point
            return "" if point.series.whole_set else point.tag, point.nominal or Decimal(0)

        return {
            series.key: sorted(self.of_series(series), key=place)
            for series in self.record.plan.series
        }

    def of_series(self, series: Series) -> list[PointResult]:
        return [result for result in self.points.values() if result.point.series is series]

    @property
    def statement(self) -> str | None:
        """Returns the instrument's statement of conformity, which is the decision of its worst point."""
        return worst(result.decision for result in self.points.values() if result.decision)

    @property
    def beyond_limits(self) -> list[tuple[Text, Figure | Finding]]:
        """Returns the name and figure of each result that is beyond its limit.

        If an item's details show which face failed, the item's summary figure is left out.
        """
        found: list[tuple[Text, Figure | Finding]] = []
        for result in self.items:
            failed = [
                figure
                for figure in result.visible_figures
                if figure.outside and not _only_warns(figure)
            ]
            details = [f for f in failed if isinstance(f, Figure) and f.detail]
            summed_up = (
                any(f.flag in ("", failed[-1].flag) for f in details) and failed[-1] not in details
            )
            for figure in failed[:-1] if summed_up else failed:
                found.append((DOT.join(dict.fromkeys([result.item.name, figure.label])), figure))
        for point in self.points.values():
            where = Text.same(point.point.name)
            named = [
                (self.record.plan.title_of(point.point.series), point.error),
                *((f.label, f) for f in point.figures.values()),
            ]
            found += [
                (DOT.join([name, where]), figure)
                for name, figure in named
                if figure.outside and not _only_warns(figure)
            ]
        return found

    @cached_property
    def outside(self) -> list[str]:
        every = list(self.figures.values())
        for result in self.points.values():
            every += [result.error, *result.figures.values()]
        return sorted({figure.flag for figure in every if figure.flag and figure.outside})

    @cached_property
    def undecided(self) -> list[Problem]:
        """Returns a problem at each reading by comparison that leaves a result's limit undecided."""
        every = [figure for figure in self.figures.values() if isinstance(figure, Figure)]
        every += [figure for result in self.points.values() for figure in result.figures.values()]
        return undecided_readings(figure for figure in every if not _only_warns(figure))

    def as_json(self) -> dict[str, Any]:
        numeric = [figure for figure in self.figures.values() if isinstance(figure, Figure)]
        return {
            "results": {f.key: _result_json(f) for f in numeric if not f.detail}
            | {k: v for f in numeric for k, v in _uncertainty_json(f, f"{f.key}_").items()},
            "details": {f.key: f.reported_text for f in numeric if f.detail},
            "points": [self._point_json(point) for point in self.record.points],
            "outside": self.outside,
        }

    def _point_json(self, point: Point) -> dict[str, Any]:
        procedure, result = self.record.procedure, self.points.get(point.index)
        written: dict[str, Any] = {
            "series": point.series.key,
            point.series.nominal_key: point.nominal_text or None,
            "error": result and result.error.reported_text,
            "U": None,
            "unit": procedure.unit_of(point.series).key,
            **({"uc_um": None} if point.series.blocks and not result else {}),
            **(_uncertainty_json(result.error, "") if result else {}),
            **dict.fromkeys(procedure.point_keys),
        }
        if point.tag and point.series.tag:
            written[point.series.tag[0]] = point.tag
        if result:
            for key, figure in result.figures.items():
                written |= {key: figure.reported_text} | _uncertainty_json(figure, f"{key}_")
            written |= {f"{key}_provisional": True for key, f in result.figures.items() if f.note}
            if result.decision:
                written["decision"] = result.decision
        return written
