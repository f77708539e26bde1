"""Finds the readings by comparison that must be measured before a limit can be judged."""

from collections.abc import Iterable

from metrology.figures import Figure
from metrology.problems import Code, Problem
from metrology.text import Text

UNDECIDED = Text(
    "结果“{value}”不能判定是否符合限值 {limit}。如需判定，请填写实测值。",
    "The result “{value}” does not decide whether the limit of {limit} is met. To decide it, type a measured value.",
)


def undecided_readings(figures: Iterable[Figure]) -> list[Problem]:
    found: dict[str, Problem] = {}
    for figure in figures:
        if not (figure.compared and figure.limit and figure.undecided):
            continue
        low, high, limit = figure.compared.low, figure.compared.high, figure.limit.span
        # Name the readings that reach beyond the limit. If a number does, the others leave it open.
        beyond = [*low.cells] * (low < limit.low) + [*high.cells] * (high > limit.high)
        message = UNDECIDED.format(
            value=figure.words or figure.unit.after(figure.reported_text),
            limit=figure.unit.after(figure.limit),
        )
        for path in sorted(beyond or low.cells | high.cells) or ["readings"]:
            found.setdefault(path, Problem(path, message, code=Code.INCOMPLETE))
    return list(found.values())
