"""Gauge blocks: their classes, and what they add to a budget."""

from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal

from metrology.budget import Component, normal
from metrology.text import Text

BY_GRADE = "grade-3"
BY_ORDER = "order-5"
CLASSES = {
    BY_GRADE: Text("按级使用（3 级）", "By grade (grade 3)"),
    BY_ORDER: Text("按等使用（5 等）", "By order (order 5)"),
}
GAUGE_BLOCK = Text("量块", "Gauge block")

# The texts confirm te at 10, 15, 30 and 500 mm and tv at 10 and 200 mm.
# The other cells are recalled from JJG 146-2011 and not checked against it.
UP_TO_MM = (10, 25, 50, 75, 100, 150, 200, 250, 300, 400, 500)
LIMIT_DEVIATION_UM = (1.0, 1.2, 1.6, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 9.0)
LENGTH_VARIATION_UM = (0.50, 0.50, 0.55, 0.55, 0.60, 0.65, 0.70, 0.75, 0.80, 0.90, 1.00)
LONGEST_MM = Decimal(UP_TO_MM[-1])


def limit_deviation_um(length_mm: Decimal) -> float:
    """te of a grade 3 block. At zero there is no block."""
    return LIMIT_DEVIATION_UM[bisect_left(UP_TO_MM, length_mm)] if length_mm else 0


def length_variation_um(length_mm: Decimal) -> float:
    return LENGTH_VARIATION_UM[bisect_left(UP_TO_MM, length_mm)]


def order_5_um(length_mm: Decimal) -> float:
    """U₅ = 0.5 µm + 5×10⁻⁶·L."""
    return 0.5 + 0.005 * float(length_mm) if length_mm else 0


def block_term(
    used: str | None,
    length_mm: Decimal,
    by_grade: Callable[[Text, float], Component],
    source: Text = GAUGE_BLOCK,
) -> Component:
    """te with the distribution that the procedure gives it, or U₅/2.58."""
    if used == BY_ORDER:
        return normal(source, order_5_um(length_mm), 2.58)
    return by_grade(source, limit_deviation_um(length_mm))
