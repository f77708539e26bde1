"""Times the brick caliper's budget at 490 mm, against Suncal given the same components."""

import math
import sys
from dataclasses import replace
from typing import Any

from benchmarks.measure import Figure, against, interleaved, timed
from benchmarks.peers import SUNCAL
from metrology.budget import Budget
from metrology.computed.evaluation import Evaluation
from metrology.computed.monte_carlo import simulate
from metrology.computed.points import point_result
from metrology.uncertainty.simulation import TRIALS

RECORD = {
    "format": 1,
    "procedure": "brick-caliper-calibration",
    "instrument": {"upper_limit_mm": "500"},
    "blocks": "grade-3",
    "points": [{"series": "main", "nominal_mm": "490", "readings_mm": ["490.5"]}],
}


def _model(budget: Budget) -> Any:
    import suncal

    names = [f"x{index}" for index in range(len(budget.components))]
    model = suncal.Model("e = " + " + ".join(names))
    for name, component in zip(names, budget.components, strict=True):
        shape = component.distribution.replace("rectangular", "uniform")
        model.var(name).measure(0).typeb(dist=shape, a=component.contribution * component.divisor)
    return model


def run(quick: bool) -> dict[str, Figure]:
    sys.path.append(str(SUNCAL))
    record, rounds = Evaluation.of(RECORD).record, 9 if quick else 31
    budget = point_result(record, record.points[0]).budget
    model = _model(budget)
    assert math.isclose(model.calculate_gum().uncertainty["e"], budget.uc)

    def ours() -> float:
        # Time a hundred budgets, because one is too quick for the clock. A copy remembers no value.
        return (
            timed(lambda: [point_result(replace(record), record.points[0]) for _ in range(100)])()
            / 100
        )

    gum = interleaved(rounds, ours, timed(lambda: _model(budget).calculate_gum().expand("e", k=2)))
    trials = interleaved(
        rounds,
        timed(lambda: simulate(budget)),
        timed(lambda: model.monte_carlo(TRIALS).expand("e", conf=0.95)),
    )
    return {"budget_vs_suncal": against(*gum), "monte_carlo_vs_suncal": against(*trials)}
