"""GB/T 8170 rounding of values, and the procedures' rules for U."""

from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from fractions import Fraction

HUNDREDTH = Decimal("0.01")


def half_even(value: Fraction | Decimal, places: int) -> Decimal:
    return Decimal(round(Fraction(value) * Fraction(10) ** places)).scaleb(-places)


def without_float_noise(uncertainty: float) -> Decimal:
    """Returns 12 significant digits, so that 0.03000000000000001 is not later rounded up to 0.04."""
    return Decimal(f"{uncertainty:.12g}")


def up_to_hundredth(expanded: Decimal) -> Decimal:
    return expanded.quantize(HUNDREDTH, ROUND_CEILING)


def nearest_hundredth(expanded: Decimal) -> Decimal:
    """Rounds U to the nearest 0.01, but up if rounding down would lose more than 15 % of U."""
    nearest = expanded.quantize(HUNDREDTH, ROUND_HALF_EVEN)
    return up_to_hundredth(expanded) if nearest < expanded * Decimal("0.85") else nearest


def two_significant(expanded: Decimal) -> Decimal:
    rounded = half_even(expanded, 1 - expanded.adjusted())
    # Round again, because a carry, as from 0.0996 to 0.100, leaves one digit too many.
    return half_even(rounded, 1 - rounded.adjusted())
