"""What the templates of a certificate's results pages are given."""

from typing import Any

from calibration.printed.decisions import decided
from certificates.results_page import blocks
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.numbers import Unit


def _judged(results: Results) -> list[list[PointResult]]:
    """Returns the points for the statement of conformity, in one table for each pair of units."""
    tables: dict[tuple[Unit, Unit], list[PointResult]] = {}
    for result in results.points.values():
        tables.setdefault((result.point.series.nominal_unit, result.error.unit), []).append(result)
    return list(tables.values())


def results_context(evaluation: Evaluation) -> dict[str, Any]:
    procedure = evaluation.record.procedure
    omitted = list(evaluation.omitted.values())
    return {
        "stages": [
            (stage.label if evaluation.before else None, results, list(blocks(results, omitted)))
            for stage, results in evaluation.stages.items()
        ],
        "results_template": "certificates/_results.html"
        if procedure.page
        else f"certificates/results/{procedure.id}.html",
        "judged": _judged(evaluation.results),
        "conformity": decided(evaluation),
    }
