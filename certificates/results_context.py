"""What the templates of a certificate's results pages are given."""

from typing import Any

from certificates.results_page import blocks
from metrology.computed.evaluation import Evaluation
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.conformity import DECISIONS, RULE_STATEMENTS, RULES
from metrology.numbers import Unit


def _judged(results: Results) -> list[list[PointResult]]:
    """Returns the points for the statement of conformity, in one table for each pair of units."""
    tables: dict[tuple[Unit, Unit], list[PointResult]] = {}
    for result in results.points.values():
        tables.setdefault((result.point.series.nominal_unit, result.error.unit), []).append(result)
    return list(tables.values())


def results_context(evaluation: Evaluation) -> dict[str, Any]:
    procedure = evaluation.record.procedure
    request, statement = evaluation.record.conformity, evaluation.results.statement
    omitted = list(evaluation.omitted.values())
    return {
        "stages": [
            (stage.label if evaluation.before else None, results, list(blocks(results, omitted)))
            for stage, results in evaluation.stages.items()
        ],
        "results_template": "certificates/_results.html"
        if procedure.page
        else f"certificates/results/{procedure.id}.html",
        "u_in_brackets": any(each.unrounded_u for each in evaluation.results.points.values()),
        "error_in_brackets": any(r.deciding_error for r in evaluation.results.points.values()),
        "judged": _judged(evaluation.results),
        "conformity": request
        and statement
        and (RULES[request.rule], RULE_STATEMENTS[request.rule], DECISIONS[statement]),
    }
