"""The law of propagation of uncertainty (GUM clause 5), with degrees of freedom and coverage."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from metrology.formulas import FormulaError, Work
from metrology.text import Text
from metrology.uncertainty.corners import steepest_side
from metrology.uncertainty.correlation import Group, combined, correlated_groups, joined, listing
from metrology.uncertainty.derivatives import OVERFLOW, evaluate, flatten, gradient
from metrology.uncertainty.model import DIVISORS, Coverage, Input, Model, Source, effective_dof
from metrology.uncertainty.second_order import second_order_terms
from metrology.uncertainty.student import student_factor

__all__ = [
    "Coverage",
    "Input",
    "Model",
    "Propagation",
    "Source",
    "correlated_dof_warning",
    "coverage_factor",
    "higher_order_warning",
    "propagate",
]

BAD_SOURCE = Text(
    "{name} 须有已知的分布、不为负的有限不确定度和大于零的自由度。",
    "{name} needs a known distribution, a finite uncertainty that is not negative, and degrees of freedom above zero.",
)
BAD_COVERAGE = Text(
    "包含因子须大于 0，包含概率须在 0 与 1 之间。",
    "A coverage factor must be above 0, and a coverage probability between 0 and 1.",
)
BAD_ORDER = Text("阶数须为 1 或 2。", "The order must be 1 or 2.")
NO_SENSITIVITY = Text(
    "在输入量的估计值处，{name} 的灵敏系数为无穷大或没有定义（例如 sqrt 或 abs 在 0 处）。",
    "The sensitivity to {name} is infinite or undefined at the inputs' values, as that of sqrt or abs is at 0.",
)
NEGATIVE_VARIANCE = Text(
    "二阶项使方差成为负数：在输入量的不确定度范围内，模型的非线性太强。",
    "The second-order terms make the variance negative: the model bends too much within its inputs' uncertainties.",
)
TOO_FEW_DOF = Text(
    "有效自由度为 {dof:.3g}，小于 1，无法由包含概率求出包含因子。",
    "The effective degrees of freedom are {dof:.3g}. Below 1, a probability gives no coverage factor.",
)
HIGHER_ORDER = Text(
    "二阶项会使 u 增大 5 % 以上（由 {first:.3g} 变为 {second:.3g}）。请改用二阶传播。",
    "The second-order terms would add more than 5 % to u, taking it from {first:.3g} to {second:.3g}. Use order 2.",
)
NOT_CHECKED = Text(
    "未能检查一阶传播是否足够。{reason}", "First order may not be enough for this model. {reason}"
)
CORRELATED_DOF = Text(
    "{names} 彼此相关且自由度有限，韦尔奇-萨特思韦特公式不适用。现将它们作为一个分量，并取其中最小的自由度。",
    "The Welch–Satterthwaite formula doesn't hold for {names}, which are correlated and have finite degrees of freedom. They count as one component, with the fewest degrees of freedom among them.",
)


@dataclass(frozen=True)
class Propagation:
    """Every input has a sensitivity. An input without uncertainty has 0 where it has no derivative."""

    value: float
    u: float
    dof: float
    k: float
    expanded: float
    sensitivities: Mapping[str, float]
    second_order_variance: float


def propagate(model: Model, work: Work | None = None) -> Propagation:
    """Returns the result and its uncertainty, or raises FormulaError. Only `dof` can be infinite."""
    _check(model)
    steps = flatten(model.term)
    if work:
        work.spend(len(steps) + len(model.correlations))
    values = evaluate(steps, {each.name: each.value for each in model.inputs})
    spreads = {each.name: each.u for each in model.inputs}
    groups = correlated_groups(model.correlations, spreads)

    def first_order(derivatives: Mapping[str, float]) -> float:
        slopes = _sensitivities(derivatives, spreads)
        return math.hypot(
            *combined({name: slopes[name] * u for name, u in spreads.items()}, groups)
        )

    if model.takes_sides:
        steps = steepest_side(steps, values, first_order, work)
    derivatives = gradient(steps, values)
    sensitivities = _sensitivities(derivatives, spreads)
    amounts = {name: sensitivities[name] * spread for name, spread in spreads.items()}
    u = math.hypot(*combined(amounts, groups))
    if not math.isfinite(u):
        raise FormulaError(OVERFLOW)
    dof, added = _dof(model, amounts, groups), 0.0
    if model.order == 2:
        size, share = second_order_terms(steps, values, spreads, amounts, groups, work)
        if share:
            if not u:
                # No first-order component is there to be weighed, so take the cautious figure.
                dof = min(each.dof for each in model.inputs if each.name in derivatives)
            if (total := (u / size) ** 2 + share) <= 0:
                raise FormulaError(NEGATIVE_VARIANCE)
            u, added = size * math.sqrt(total), share * size * size
    k = coverage_factor(model.coverage, dof)
    if not (math.isfinite(k * u) and math.isfinite(added)):
        raise FormulaError(OVERFLOW)
    return Propagation(values[-1] + 0.0, u, dof, k, k * u, sensitivities, added)


def coverage_factor(coverage: Coverage, dof: float) -> float:
    if coverage.p is None:
        return float(coverage.k)
    # Allow for rounding noise, so that 3.9999999999 is cut to 4.
    whole = math.floor(dof * (1 + 1e-9)) if dof < 1e15 else math.inf
    if whole < 1:
        raise FormulaError(TOO_FEW_DOF.format(dof=dof))
    return student_factor(coverage.p, whole)


def higher_order_warning(model: Model) -> Text | None:
    """Returns a warning if the model is of first order, and second order would add over 5 % to u.

    It also warns if the second-order terms can't be computed.
    """
    if model.order != 1:
        return None
    first = propagate(dataclasses.replace(model, coverage=Coverage())).u
    try:
        second = propagate(dataclasses.replace(model, coverage=Coverage(), order=2)).u
    except FormulaError as error:
        return NOT_CHECKED.format(reason=error.message)
    return HIGHER_ORDER.format(first=first, second=second) if second > 1.05 * first else None


def correlated_dof_warning(model: Model, result: Propagation) -> Text | None:
    """Returns a warning if inputs with finite degrees of freedom are correlated but not simultaneous."""
    dofs = {
        each.name: each.dof for each in model.inputs if each.u * result.sensitivities[each.name]
    }
    together = {name: place for place, names in enumerate(model.simultaneous) for name in names}
    doubtful = [
        name
        for a, b, r in model.correlations
        if r and a in dofs and b in dofs and min(dofs[a], dofs[b]) < math.inf
        if together.get(a, a) != together.get(b, b)
        for name in (a, b)
    ]
    return CORRELATED_DOF.format(names=listing([*dict.fromkeys(doubtful)])) if doubtful else None


def _check(model: Model) -> None:
    for each in model.inputs:
        for source in each.sources:
            known = source.distribution == "normal" or source.distribution in DIVISORS
            if not (known and 0 <= source.u < math.inf and source.dof > 0):
                raise FormulaError(BAD_SOURCE.format(name=each.name))
    coverage = model.coverage
    if not (0 < coverage.k < math.inf if coverage.p is None else 0 < coverage.p < 1):
        raise FormulaError(BAD_COVERAGE)
    if model.order not in (1, 2):
        raise FormulaError(BAD_ORDER)


def _sensitivities(derivatives: Mapping[str, float], u: Mapping[str, float]) -> dict[str, float]:
    found = {name: derivatives.get(name, 0.0) for name in u}
    for name, derivative in found.items():
        if not math.isfinite(derivative):
            if u[name]:
                raise FormulaError(NO_SENSITIVITY.format(name=name))
            found[name] = 0.0
    return found


def _dof(model: Model, amounts: Mapping[str, float], groups: Sequence[Group]) -> float:
    """Returns the effective degrees of freedom of the first-order variance.

    Inputs that are correlated or simultaneous make one component, with the fewest degrees of
    freedom among them.
    """
    dofs = {each.name: each.dof for each in model.inputs if amounts[each.name]}
    links = [*model.simultaneous, *((a, b) for a, b, r in model.correlations if r)]
    components = []
    for names in joined([name for name in link if name in dofs] for link in links):
        parts = combined({name: amounts[name] for name in names}, groups)
        components.append((math.hypot(*parts), min([dofs.pop(name) for name in names])))
    return effective_dof(components + [(abs(amounts[name]), dof) for name, dof in dofs.items()])
