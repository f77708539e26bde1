"""A measurement model: its formula, its inputs, and what is known about their uncertainties."""

import math
from dataclasses import dataclass

from metrology.formulas.terms import Term

# The half-width of each bounded distribution, in standard uncertainties.
DIVISORS = {
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "arcsine": math.sqrt(2),
    "two-point": 1.0,
}


@dataclass(frozen=True)
class Source:
    """One cause of uncertainty. Its distribution is "normal" or a key of DIVISORS."""

    distribution: str
    u: float
    dof: float = math.inf


@dataclass(frozen=True)
class Input:
    """An estimate, plus sources that are independent of each other and centred on zero."""

    name: str
    value: float
    sources: tuple[Source, ...]

    @property
    def u(self) -> float:
        return math.hypot(*[source.u for source in self.sources])

    @property
    def dof(self) -> float:
        return effective_dof([(source.u, source.dof) for source in self.sources])


@dataclass(frozen=True)
class Coverage:
    """A coverage factor, or a coverage probability, which overrides it."""

    k: float = 2
    p: float | None = None


@dataclass(frozen=True)
class Model:
    """Each group in `simultaneous` counts as one component in the Welch–Satterthwaite formula.

    The correlation coefficients within such a group belong in `correlations`, like any others.
    """

    term: Term
    inputs: tuple[Input, ...]
    correlations: tuple[tuple[str, str, float], ...] = ()
    simultaneous: tuple[tuple[str, ...], ...] = ()
    coverage: Coverage = Coverage()
    order: int = 1
    # If true, a tie in max or min, or abs at zero, takes the side with the larger u. Else it is refused.
    takes_sides: bool = False


def effective_dof(components: list[tuple[float, float]]) -> float:
    """Returns the Welch–Satterthwaite degrees of freedom of independent pairs of u and dof."""
    present = [(u, dof) for u, dof in components if u]
    if len(present) == 1:
        return float(present[0][1])
    total = math.hypot(*[u for u, _ in present])
    # Divide before raising to the fourth power, which could overflow or underflow.
    weight = sum((u / total) ** 4 / dof for u, dof in present)
    return 1 / weight if weight else math.inf
