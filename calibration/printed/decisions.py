"""What a document says of how a statement of conformity was reached."""

from dataclasses import dataclass

from metrology.computed.evaluation import Evaluation
from metrology.conformity import DECISIONS, RULE_STATEMENTS, RULES
from metrology.text import Text


@dataclass(frozen=True)
class Decided:
    rule: Text
    in_words: Text
    # None until a point has a decision.
    statement: Text | None
    # Whether a table has more digits in brackets, since the rounded value did not decide.
    error_in_brackets: bool
    u_in_brackets: bool


def decided(evaluation: Evaluation, *, every_stage: bool = False) -> Decided | None:
    """Returns None if the customer asked for no statement."""
    if not (request := evaluation.record.conformity):
        return None
    stages = evaluation.stages.values() if every_stage else [evaluation.results]
    points = [result for stage in stages for result in stage.points.values()]
    return Decided(
        RULES[request.rule],
        RULE_STATEMENTS[request.rule],
        DECISIONS.get(evaluation.results.statement or ""),
        any(result.deciding_error for result in points),
        any(result.unrounded_u for result in points),
    )
