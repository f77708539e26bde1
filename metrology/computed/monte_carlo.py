"""Propagates the distributions of a budget's components by Monte Carlo, as in JCGM 101."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metrology.budget import Budget, Component

TRIALS = 1_000_000
SEED = 17025


@dataclass(frozen=True)
class Simulation:
    """The simulated spread of the error about its estimate.

    The 95 % interval is probabilistically symmetric.
    """

    u_um: float
    low_um: float
    high_um: float
    samples: NDArray[np.float32]

    def histogram(self, reach_um: float, bins: int) -> list[int]:
        counts, _ = np.histogram(self.samples, bins, (-reach_um, reach_um))
        return [int(count) for count in counts]

    def as_json(self) -> dict[str, float]:
        return {name: round(getattr(self, name), 4) for name in ("u_um", "low_um", "high_um")}


def _draw(random: np.random.Generator, component: Component, trials: int) -> NDArray[np.float32]:
    # Draw in single precision, which halves the time. Its rounding is far below the sampling error.
    if component.distribution == "normal":
        drawn = random.standard_normal(trials, np.float32)
        drawn *= component.u_um
        return drawn
    drawn = random.random(trials, np.float32)
    if component.distribution == "triangular":
        drawn -= random.random(trials, np.float32)
        drawn *= component.bound_um
        return drawn
    drawn -= 0.5
    if component.distribution == "two-point":
        return np.copysign(np.float32(component.bound_um), drawn)
    drawn *= 2 * component.bound_um
    return drawn


def simulate(budget: Budget, trials: int = TRIALS, seed: int = SEED) -> Simulation:
    random = np.random.Generator(np.random.SFC64(seed))
    samples = np.zeros(trials, np.float32)
    for component in budget.components:
        samples += _draw(random, component, trials)
    tail, u = round(trials * 0.025), float(samples.std(ddof=1))
    low, high = (float(np.partition(samples, rank)[rank]) for rank in (tail - 1, -tail - 1))
    return Simulation(u, low, high, samples)
