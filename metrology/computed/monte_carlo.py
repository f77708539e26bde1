"""Checks a result's budget by Monte Carlo, as in JCGM 101."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from metrology.budget import Budget, Component
from metrology.formulas import FormulaError
from metrology.numbers import UM, Unit
from metrology.problems import NoResult
from metrology.uncertainty.simulation import SEED, TRIALS, simulate_model


@dataclass(frozen=True)
class Simulation:
    """The simulated spread of the error about its estimate.

    The interval is probabilistically symmetric, for the budget's probability or else for 95 %.
    """

    u: float
    low: float
    high: float
    samples: NDArray[np.floating]
    unit: Unit = UM

    def histogram(self, reach: float, bins: int) -> list[int]:
        counts, _ = np.histogram(self.samples, bins, (-reach, reach))
        return [int(count) for count in counts]

    def as_json(self) -> dict[str, float]:
        figures = {"u": self.u, "low": self.low, "high": self.high}
        if self.unit == UM:
            return {f"{name}_um": round(value, 4) for name, value in figures.items()}
        return {name: float(f"{value:.6g}") for name, value in figures.items()}


def _draw(random: np.random.Generator, component: Component, trials: int) -> NDArray[np.float32]:
    # Draw in single precision, which halves the time. Its rounding is far below the sampling error.
    if component.distribution == "normal":
        drawn = random.standard_normal(trials, np.float32)
        drawn *= component.u
        return drawn
    drawn = random.random(trials, np.float32)
    if component.distribution == "triangular":
        drawn -= random.random(trials, np.float32)
        drawn *= component.bound
        return drawn
    drawn -= 0.5
    if component.distribution == "two-point":
        return np.copysign(np.float32(component.bound), drawn)
    drawn *= 2 * component.bound
    return drawn


def simulate(budget: Budget, trials: int = TRIALS, seed: int = SEED) -> Simulation:
    """Simulates through the budget's model, or adds up its components if it has none."""
    if budget.model and budget.propagation:
        try:
            run = simulate_model(budget.model, trials)
        except FormulaError as error:
            raise NoResult(error.message) from None
        centre = budget.propagation.value
        return Simulation(
            run.u, run.low - centre, run.high - centre, run.samples - centre, budget.unit
        )
    random = np.random.Generator(np.random.SFC64(seed))
    samples = np.zeros(trials, np.float32)
    for component in budget.components:
        samples += _draw(random, component, trials)
    tail, u = round(trials * 0.025), float(samples.std(ddof=1))
    low, high = (float(np.partition(samples, rank)[rank]) for rank in (tail - 1, -tail - 1))
    return Simulation(u, low, high, samples)
