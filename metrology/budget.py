"""Uncertainty budgets. The functions here give components in µm, with a sensitivity of 1."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from metrology.former_names import former_names
from metrology.numbers import UM, Unit, trimmed
from metrology.text import Text
from metrology.uncertainty.propagation import Model, Propagation
from metrology.uncertainty.student import student_probability

COVERAGE_FACTOR = 2
STEEL_EXPANSION = 11.5e-6

DISTRIBUTIONS = {
    "rectangular": Text("均匀", "rectangular"),
    "triangular": Text("三角", "triangular"),
    "arcsine": Text("反正弦", "arcsine"),
    "two-point": Text("两点", "two-point"),
    "normal": Text("正态", "normal"),
}


def _dof_text(dof: float) -> str:
    """Returns the degrees of freedom for print, or "" if they are infinite."""
    return "" if dof == math.inf else f"{dof:.0f}" if 100 <= dof < 1e6 else f"{dof:.3g}"


@former_names(bound_um="bound")
@dataclass(frozen=True)
class Component:
    """One row of a budget. `bound` and `u` are in `unit`, and `contribution` in the budget's."""

    source: Text
    distribution: str
    bound: float
    divisor: float
    unit: Unit = UM
    # The name of the model's input that the row belongs to.
    input: str = ""
    sensitivity: float = 1
    # The degrees of freedom that the procedure states. Only these can change k.
    dof: float = math.inf
    # Where it states none: those of the readings whose standard deviation is the bound.
    readings_dof: float = math.inf
    # The estimate of the model's input, in `unit`.
    estimate: float = 0

    @property
    def u(self) -> float:
        return self.bound / self.divisor

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity) * self.u

    # Procedures written for version 1.0 use this name.
    u_um = contribution

    @property
    def dof_text(self) -> str:
        return _dof_text(min(self.dof, self.readings_dof))

    @property
    def distribution_name(self) -> Text:
        return DISTRIBUTIONS[self.distribution]


@dataclass(frozen=True)
class Budget:
    """Without a model, the components are independent and add up to the result, and k is 2."""

    components: tuple[Component, ...]
    unit: Unit = UM
    # The model as the procedure writes it.
    formula: str = ""
    model: Model | None = None
    propagation: Propagation | None = None
    # Rounds U, which is in the result's unit. If None, the procedure's rule applies.
    round_u: Callable[[Decimal], Decimal] | None = None
    # What the names in `formula` stand for, each as "name = formula".
    where: tuple[str, ...] = ()
    # Each name that `formula` and `where` read, with its label if the definition gives one.
    symbols: tuple[tuple[str, Text | None], ...] = ()
    # Each component that does not count, with the source of the larger one that was taken for it.
    passed_over: tuple[tuple[Component, Text], ...] = ()

    @property
    def uc(self) -> float:
        if self.propagation:
            return self.propagation.u
        return math.hypot(*(component.contribution for component in self.components))

    uc_um = uc

    @property
    def k(self) -> float:
        return self.propagation.k if self.propagation else COVERAGE_FACTOR

    @property
    def k_text(self) -> str:
        return f"{self.k:.2f}" if self.probability else f"{self.k:g}"

    @property
    def probability(self) -> float | None:
        """Returns the coverage probability that gave k, or None if k is fixed."""
        return self.model.coverage.p if self.model else None

    @property
    def percent(self) -> str:
        """Returns the probability of a Monte Carlo interval, which is 95 % if k is fixed."""
        return f"{100 * (self.probability or 0.95):g}"

    @property
    def dof(self) -> float:
        """Returns the effective degrees of freedom, by Welch and Satterthwaite."""
        stated = self.propagation.dof if self.propagation else math.inf
        sampled = [c for c in self.components if c.readings_dof < math.inf and c.contribution]
        if not (sampled and (uc := self.uc)):
            return stated
        weight = 1 / stated + sum((c.contribution / uc) ** 4 / c.readings_dof for c in sampled)
        # Correlation can make uc smaller than a component, but never leaves fewer than the fewest.
        fewest = min(stated, *(c.readings_dof for c in sampled))
        return max(1 / weight, fewest) if weight else math.inf

    @property
    def dof_text(self) -> str:
        return _dof_text(self.dof)

    @property
    def covered(self) -> Decimal:
        """Returns the coverage probability that documents state: that of k at the effective dof.

        It is rounded to 1 %, or to 0.1 % near 100 %. The procedure's own p stands if k gives it.
        """
        found = student_probability(self.k, self.dof)
        if self.probability and found > self.probability - 1e-9:
            return Decimal(f"{self.probability:g}")
        return Decimal(f"{found:.2f}" if found < 0.985 else f"{min(found, 0.999):.3f}")

    @property
    def covered_percent(self) -> str:
        return trimmed(self.covered * 100)

    @property
    def expanded(self) -> float:
        return self.k * self.uc

    @property
    def shares(self) -> list[tuple[Component, float]]:
        """Returns each component with its percentage of the variance."""
        uc = self.uc
        return [(c, 100 * (c.contribution / uc) ** 2) for c in self.components]


def in_um(length_mm: Decimal) -> float:
    return float(length_mm * 1000)


def rectangular(source: Text, half_width_um: float) -> Component:
    return Component(source, "rectangular", half_width_um, math.sqrt(3))


def triangular(source: Text, half_width_um: float) -> Component:
    return Component(source, "triangular", half_width_um, math.sqrt(6))


def two_point(source: Text, half_width_um: float) -> Component:
    return Component(source, "two-point", half_width_um, 1)


def normal(
    source: Text, value_um: float, divisor: float = 1, *, dof: float = math.inf
) -> Component:
    return Component(source, "normal", value_um, divisor, readings_dof=dof)


def thermal(
    length_mm: Decimal, *, offset_c: float, expansion_difference: float, difference_c: float
) -> list[Component]:
    """Returns the two thermal components, L·Δt·a/√6 and L·α·δt/√3.

    Δt is `offset_c`, a is `expansion_difference`, δt is `difference_c`, and α is steel's
    coefficient.
    """
    length = in_um(length_mm)
    return [
        triangular(
            Text("线膨胀系数差", "Difference in expansion coefficients"),
            length * offset_c * expansion_difference,
        ),
        rectangular(
            Text("与量块的温度差", "Temperature difference from the blocks"),
            length * STEEL_EXPANSION * difference_c,
        ),
    ]
