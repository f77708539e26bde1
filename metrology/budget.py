"""Uncertainty budgets. Every component is in µm and already multiplied by its sensitivity."""

import math
from dataclasses import dataclass
from decimal import Decimal

from metrology.text import Text

COVERAGE_FACTOR = 2
STEEL_EXPANSION = 11.5e-6

DISTRIBUTIONS = {
    "rectangular": Text("均匀", "rectangular"),
    "triangular": Text("三角", "triangular"),
    "two-point": Text("两点", "two-point"),
    "normal": Text("正态", "normal"),
}


@dataclass(frozen=True)
class Component:
    source: Text
    distribution: str
    bound_um: float
    divisor: float

    @property
    def u_um(self) -> float:
        return self.bound_um / self.divisor

    @property
    def distribution_name(self) -> Text:
        return DISTRIBUTIONS[self.distribution]


@dataclass(frozen=True)
class Budget:
    components: tuple[Component, ...]

    @property
    def uc_um(self) -> float:
        return math.hypot(*(component.u_um for component in self.components))

    @property
    def expanded_um(self) -> float:
        return COVERAGE_FACTOR * self.uc_um

    @property
    def shares(self) -> list[tuple[Component, float]]:
        """Returns each component with its percentage of the variance."""
        uc = self.uc_um
        return [(c, 100 * (c.u_um / uc) ** 2) for c in self.components]


def in_um(length_mm: Decimal) -> float:
    return float(length_mm * 1000)


def rectangular(source: Text, half_width_um: float) -> Component:
    return Component(source, "rectangular", half_width_um, math.sqrt(3))


def triangular(source: Text, half_width_um: float) -> Component:
    return Component(source, "triangular", half_width_um, math.sqrt(6))


def two_point(source: Text, half_width_um: float) -> Component:
    return Component(source, "two-point", half_width_um, 1)


def normal(source: Text, value_um: float, divisor: float = 1) -> Component:
    return Component(source, "normal", value_um, divisor)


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
