"""Coverage factors from Student's t distribution and the normal distribution."""

import functools
import math
from statistics import NormalDist

# From here on the series in 1/dof is the more accurate method. Both are within 1e-11 at this point.
_SERIES_FROM = 2000


@functools.lru_cache(maxsize=4096)
def student_factor(p: float, dof: float) -> float:
    """Returns the k for which ±k holds the probability p. `dof` is at least 1, or infinite."""
    z = _normal_factor(p)
    if dof >= _SERIES_FROM:
        return _series(z, dof)
    # Newton's method can't overshoot from z, which is below the root of a concave function.
    t = z
    for _ in range(200):
        step = _newton_step(t, p, dof)
        t += step
        if step <= 1e-13 * t:
            break
    return t


def _normal_factor(p: float) -> float:
    z = -NormalDist().inv_cdf((1 - p) / 2)
    if p < 0.5:
        # Restore the digits of a small p that 1 - p has lost.
        z += (p - math.erf(z / math.sqrt(2))) / (2 * NormalDist().pdf(z))
    return z


def _series(z: float, dof: float) -> float:
    """Returns the Cornish–Fisher expansion of t about the normal quantile z."""
    s = z * z
    g1 = (s + 1) / 4
    g2 = ((5 * s + 16) * s + 3) / 96
    g3 = (((3 * s + 19) * s + 17) * s - 15) / 384
    g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160
    return z * (1 + (g1 + (g2 + (g3 + g4 / dof) / dof) / dof) / dof)


def student_probability(k: float, dof: float) -> float:
    """Returns the probability that ±k holds. `dof` is above 0, or infinite."""
    if dof >= 1e6:
        return math.erf(k / math.sqrt(2))
    return _areas(k, dof)[0]


def _newton_step(t: float, p: float, dof: float) -> float:
    inside, outside, slope = _areas(t, dof)
    # The smaller area has more correct digits.
    return (p - inside if inside < outside else outside - (1 - p)) / slope


def _areas(t: float, dof: float) -> tuple[float, float, float]:
    """Returns the probabilities inside and outside ±t, and the slope of the first."""
    half, square = dof / 2, t * t
    slope = 2 * math.exp(
        math.lgamma(half + 0.5)
        - math.lgamma(half)
        - math.log(dof * math.pi) / 2
        - (half + 0.5) * math.log1p(square / dof)
    )
    # The probabilities inside and outside ±t are incomplete beta functions. Use the one whose
    # continued fraction converges quickly.
    if square * (dof + 2) < 3 * dof:
        inside = slope * t * _beta_fraction(0.5, half, square / (dof + square))
        return inside, 1 - inside, slope
    outside = slope * t / dof * _beta_fraction(half, 0.5, dof / (dof + square))
    return 1 - outside, outside, slope


def _beta_fraction(a: float, b: float, x: float) -> float:
    """Returns the continued fraction of the incomplete beta function, by Lentz's method."""
    c, d = 1.0, 1 / (1 - (a + b) * x / (a + 1))
    fraction = d
    for m in range(1, 500):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for numerator in (even, odd):
            c, d = 1 + numerator / c, 1 / (1 + numerator * d)
            fraction *= c * d
        if abs(c * d - 1) < 1e-15:
            break
    return fraction
