"""Computes one point: its error, its U as reported, and its decision."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction

from metrology.budget import Budget
from metrology.computed.scope import cmc_at, covers
from metrology.conformity import DECISIONS, decide, probability_outside
from metrology.declaration import Point, StageRecord
from metrology.figures import Figure, Limit
from metrology.mpe_bands import mpe_at
from metrology.numbers import Unit, decimals, in_unit, mean, plain
from metrology.own_figures import not_below
from metrology.problems import NoResult
from metrology.rounding import half_even, without_float_noise
from metrology.text import Text

MAX_PLACES = 24
NO_BAND = Text(
    "客户的最大允许误差没有包含 {point} 的分段。请添加一段，或把最后一段的上限留空。",
    "No band of the customer's MPE covers {point}. Add a band, or leave the last one's end blank.",
)
NO_UNCERTAINTY = Text("{name}：不确定度为零。", "{name}: the uncertainty is zero.")


@dataclass(frozen=True)
class PointResult:
    point: Point
    error: Figure
    expanded: Decimal
    budget: Budget
    figures: dict[str, Figure]
    # Why each of the point's other results is missing.
    failures: tuple[Text, ...] = ()
    reading: Decimal | Fraction | None = None
    mpe: Decimal | None = None
    decision: str | None = None
    # The error with more digits, if the rounded error would suggest another decision. Otherwise "".
    deciding_error: str = ""
    # U with more digits, if the reported U was rounded down and so did not decide.
    unrounded_u: Decimal | None = None
    # True if the record has an accredited scope, and this point lies outside it.
    beyond_scope: bool = False

    def figure(self, key: str) -> Figure | None:
        return self.error if key == self.error.key else self.figures.get(key)

    @property
    def cmc(self) -> Decimal | None:
        return self.error.cmc

    @property
    def decision_name(self) -> Text | None:
        return DECISIONS.get(self.decision or "")

    @property
    def limit(self) -> Limit | None:
        """Returns the customer's MPE, or else the procedure's limit, or None if there is neither."""
        return Limit(-self.mpe, self.mpe) if self.mpe else self.error.limit

    @property
    def tolerance(self) -> Decimal | None:
        """Returns T if the limit is ±T."""
        return self.limit.half_width if self.limit else None

    @property
    def ratio(self) -> float | None:
        """Returns half the width of the limit over U, or None unless the limit has two ends."""
        if not self.limit or self.limit.low is None or self.limit.high is None:
            return None
        return float((self.limit.high - self.limit.low) / 2 / self.expanded)

    @property
    def percent_outside(self) -> float | None:
        if not self.limit:
            return None
        error, u = float(self.error.value), float(self.expanded) / self.budget.k
        return 100 * probability_outside(error, u, self.limit.low, self.limit.high)

    @property
    def mean(self) -> Decimal:
        """Returns the reading to print, which is the mean unless the procedure names another.

        A single reading is returned as it was typed, and a mean is rounded like the error.
        """
        if isinstance(self.reading, Decimal):
            return self.reading
        field = self.point.series.fields[0]
        values = self.point.readings.numbers(field.key)
        if self.reading is None and len(values) == 1:
            return values[0]
        places = self.error.places or 0
        if self.point.series.unit and field.unit != self.error.unit:
            # Keep one place more than was typed, since the error's places are of another unit.
            places = max(map(decimals, values), default=0) + 1
        return half_even(mean(values) if self.reading is None else self.reading, places)

    @property
    def visible_figures(self) -> list[Figure]:
        return [figure for figure in self.figures.values() if not figure.quiet]


def _expanded(budget: Budget, unit: Unit) -> Decimal:
    return in_unit(without_float_noise(budget.expanded), budget.unit, unit)


def with_uncertainty(
    figure: Figure, round_u: Callable[[Decimal], Decimal], unit: Unit, cmc: Decimal = Decimal(0)
) -> Figure:
    """Returns the figure with U rounded from its budget, and no lower than the CMC."""
    assert figure.budget
    unrounded = _expanded(figure.budget, unit)
    expanded = own = round_u(unrounded)
    if own < cmc:
        expanded = round_u(not_below(round_u(cmc), cmc))
    if figure.budget.model and not (unrounded and expanded > 0):
        raise NoResult(NO_UNCERTAINTY.format(name=figure.label))
    places = decimals(expanded) if figure.places is None else figure.places
    return replace(figure, expanded=expanded, places=places, cmc=cmc if own < cmc else None)


def stated_at(record: StageRecord, point: Point, figure: Figure, unit: Unit) -> Figure:
    """Returns a point's figure with the U that is reported for it, if it has a budget."""
    if not figure.budget:
        return figure
    round_u = figure.budget.round_u or (lambda u: record.procedure.round_u(u, record.instrument))
    return with_uncertainty(figure, round_u, unit, cmc_at(record, point, unit))


def _decided(record: StageRecord, result: PointResult) -> PointResult:
    request, series = record.conformity, result.point.series
    if not request:
        return result
    rule, unit = request.rule, record.procedure.computing_unit(series)
    if (stated := mpe_at(request.mpe[series.key], result.point.value)) is None:
        raise NoResult(NO_BAND.format(point=result.point.name))
    mpe = in_unit(stated, record.procedure.mpe_unit(series), unit)
    error, guard, unrounded = Fraction(result.error.value), result.expanded, None
    if record.procedure.decides_unrounded and rule != "simple":
        guard = max(guard, _expanded(result.budget, unit))
    decision = decide(rule, error, guard, mpe)
    if guard != result.expanded:
        # Print the fewest digits, rounded up, with which a reader comes to the same decision.
        steps = (
            Decimal(1).scaleb(-n) for n in range(decimals(result.expanded) + 1, decimals(guard))
        )
        shorter = (guard.quantize(step, ROUND_CEILING) for step in steps)
        unrounded = guard = next(
            (each for each in shorter if decide(rule, error, each, mpe) == decision), guard
        )
    shown = result.error.reported
    while decide(rule, Fraction(shown), guard, mpe) != decision and decimals(shown) < MAX_PLACES:
        shown = half_even(error, decimals(shown) + 1)
    deciding = "" if shown == result.error.reported else plain(shown)
    return replace(
        result, mpe=mpe, decision=decision, deciding_error=deciding, unrounded_u=unrounded
    )


def point_result(record: StageRecord, point: Point) -> PointResult:
    """Returns the results of a complete point. Raises NoResult if its error can't be computed."""
    procedure, series = record.procedure, point.series
    measured = procedure.measure(record, point)
    budget = measured.budget or Budget(tuple(measured.components))
    error = Figure(
        "error",
        series.error_name,
        measured.error,
        procedure.unit_of(series),
        measured.limit or series.limit(point.length_mm),
        series.flag,
        measured.places,
        budget=budget,
        step=measured.step,
    )
    error, figures = stated_at(record, point, error, procedure.computing_unit(series)), {}
    failures = list(measured.failures)
    for figure in measured.figures:
        try:
            figures[figure.key] = stated_at(record, point, figure, figure.unit)
        except NoResult as failure:
            failures.append(failure.message)
    assert error.expanded is not None
    result = PointResult(
        point, error, error.expanded, budget, figures, tuple(failures), measured.reading
    )
    if (rows := record.laboratory.capabilities) and not covers(procedure, rows, point, error.unit):
        result = replace(result, beyond_scope=True)
    return _decided(record, result)
