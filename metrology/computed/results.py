"""Computes the results of one stage's readings."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from metrology.budget import Budget
from metrology.conformity import DECISIONS, decide, probability_outside, worst
from metrology.declaration import Item, Point, Series, StageRecord
from metrology.figures import Figure, Finding
from metrology.items import INDICATION_ERROR
from metrology.numbers import UM, decimals, mean, plain, trimmed
from metrology.own_figures import not_below
from metrology.rounding import half_even, without_float_noise
from metrology.text import DOT, Text


@dataclass(frozen=True)
class ItemResult:
    item: Item
    figures: tuple[Figure | Finding, ...]

    @property
    def visible_figures(self) -> list[Figure | Finding]:
        return [f for f in self.figures if not (isinstance(f, Figure) and f.quiet)]


@dataclass(frozen=True)
class PointResult:
    point: Point
    error: Figure
    expanded: Decimal
    budget: Budget
    figures: dict[str, Figure]
    # The laboratory's CMC, if U was raised to it. None if the budget gave U.
    cmc: Decimal | None
    mpe: Decimal | None
    decision: str | None
    # The error with more digits, if the rounded error would suggest another decision. Otherwise "".
    deciding_error: str

    @property
    def decision_name(self) -> Text | None:
        return DECISIONS.get(self.decision or "")

    @property
    def tolerance(self) -> Decimal | None:
        """Returns the customer's MPE, or else the procedure's limit, or None if there is neither."""
        return self.mpe or (self.error.limit.high if self.error.limit else None)

    @property
    def ratio(self) -> float | None:
        return float(self.tolerance / self.expanded) if self.tolerance else None

    @property
    def percent_outside(self) -> float | None:
        if not self.tolerance:
            return None
        figures = (self.error.value, self.expanded, self.tolerance)
        return 100 * probability_outside(*map(float, figures))

    @property
    def mean(self) -> Decimal:
        """Returns the mean reading, rounded like the error.

        A single reading is returned as it was typed.
        """
        values = self.point.readings.numbers(self.point.series.fields[0].key)
        return values[0] if len(values) == 1 else half_even(mean(values), self.error.places or 0)

    @property
    def visible_figures(self) -> list[Figure]:
        return [figure for figure in self.figures.values() if not figure.quiet]


def point_result(record: StageRecord, point: Point) -> PointResult:
    procedure = record.procedure
    measured = procedure.measure(record, point)
    budget = Budget(tuple(measured.components))
    from_um = 0 if procedure.unit is UM else -3
    own = procedure.round_u(
        without_float_noise(budget.expanded_um).scaleb(from_um), record.instrument
    )
    expanded, cmc = own, record.laboratory.cmc_um(point.length_mm).scaleb(from_um)
    if own < cmc:
        raised = not_below(procedure.round_u(cmc, record.instrument), cmc)
        expanded = procedure.round_u(raised, record.instrument)
    error = Figure(
        "error",
        INDICATION_ERROR,
        measured.error,
        procedure.unit,
        point.series.limit(point.length_mm),
        "indication_error",
        places=decimals(expanded),
    )
    mpe = decision = None
    deciding = error.reported
    if request := record.conformity:
        mpe = request.mpe_mm[point.series.key].scaleb(from_um + 3)
        decision = decide(request.rule, measured.error, expanded, mpe)
        while (
            decide(request.rule, Fraction(deciding), expanded, mpe) != decision
            and decimals(deciding) < 24
        ):
            deciding = half_even(measured.error, decimals(deciding) + 1)
    figures = {figure.key: figure for figure in measured.figures}
    return PointResult(
        point,
        error,
        expanded,
        budget,
        figures,
        cmc if own < cmc else None,
        mpe,
        decision,
        "" if deciding == error.reported else plain(deciding),
    )


def _only_warns(figure: Figure | Finding) -> bool:
    return isinstance(figure, Figure) and figure.warning is not None


class Results:
    """The results that can be computed so far: each item that has a reading, and each complete point."""

    def __init__(self, record: StageRecord) -> None:
        self.record = record
        self.items = [
            ItemResult(
                item, tuple(item.figures(record.readings)) if item.measured(record.readings) else ()
            )
            for item in record.plan.items
        ]
        self.points = {
            point.index: point_result(record, point)
            for point in record.points
            if point.complete and record.blocks
        }

    @cached_property
    def figures(self) -> dict[str, Figure | Finding]:
        return {figure.key: figure for result in self.items for figure in result.figures}

    @cached_property
    def series(self) -> dict[str, list[PointResult]]:
        """Returns each series' results in the order of a certificate: by position, then by length."""

        def place(result: PointResult) -> tuple[str, Decimal]:
            point = result.point
            return "" if point.series.whole_set else point.tag, point.nominal_mm or Decimal(0)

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
            summed_up = any(isinstance(f, Figure) and f.detail and not f.flag for f in failed)
            for figure in failed[:-1] if summed_up else failed:
                found.append((DOT.join(dict.fromkeys([result.item.name, figure.label])), figure))
        for point in self.points.values():
            where = Text.same(f"{point.point.nominal_mm} mm {point.point.tag}".strip())
            named = [
                (point.point.series.name, point.error),
                *((f.label, f) for f in point.figures.values()),
            ]
            found += [(DOT.join([name, where]), figure) for name, figure in named if figure.outside]
        return found

    @cached_property
    def outside(self) -> list[str]:
        every = list(self.figures.values())
        for result in self.points.values():
            every += [result.error, *result.figures.values()]
        return sorted({figure.flag for figure in every if figure.flag and figure.outside})

    def as_json(self) -> dict[str, Any]:
        numeric = [figure for figure in self.figures.values() if isinstance(figure, Figure)]
        return {
            "results": {f.key: trimmed(f.reported) for f in numeric if not f.detail},
            "details": {f.key: f.reported_text for f in numeric if f.detail},
            "points": [self._point_json(point) for point in self.record.points],
            "outside": self.outside,
        }

    def _point_json(self, point: Point) -> dict[str, Any]:
        procedure, result = self.record.procedure, self.points.get(point.index)
        written: dict[str, Any] = {
            "series": point.series.key,
            "nominal_mm": None if point.nominal_mm is None else plain(point.nominal_mm),
            "error": result and result.error.reported_text,
            "U": result and plain(result.expanded),
            "unit": procedure.unit.key,
            "uc_um": result and round(result.budget.uc_um, 4),
            **dict.fromkeys(procedure.point_keys),
        }
        if point.tag and point.series.tag:
            written[point.series.tag[0]] = point.tag
        if result:
            written |= {key: figure.reported_text for key, figure in result.figures.items()}
            written |= {f"{key}_provisional": True for key, f in result.figures.items() if f.note}
            if result.decision:
                written["decision"] = result.decision
        return written
