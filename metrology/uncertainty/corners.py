"""Chooses a side where a model has a corner at the estimates: a tie in max or min, or abs at zero.

Equal readings are common, and the model has a slope on each side of them. The side that gives the
largest uncertainty is taken.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

from metrology.formulas import FormulaError, Term, Work
from metrology.text import Text
from metrology.uncertainty.derivatives import Step, gradient

MAX_TRIES = 300

TOO_MANY_TIES = Text(
    "模型中有太多 MAX、MIN 或 ABS 的参数恰好相等，无法求灵敏系数。",
    "Too many of the model's MAX, MIN and ABS are at a tie for its sensitivities to be found.",
)


def _varying(steps: Sequence[Step]) -> list[bool]:
    found: list[bool] = []
    for term, places in steps:
        found.append(term.op == "input" or any(found[place] for place in places))
    return found


def _last_corner(steps: Sequence[Step], values: Sequence[float]) -> tuple[int, list[Step]] | None:
    """Returns the last corner that the result depends on, and a step for each of its sides."""
    reached, varying = {len(steps) - 1}, _varying(steps)
    for place in range(len(steps) - 1, -1, -1):
        term, arguments = steps[place]
        if place not in reached or not varying[place]:
            continue
        if term.op == "abs" and not values[place]:
            return place, [(Term("max"), arguments), (Term("neg"), arguments)]
        if term.op in ("max", "min"):
            arguments = tuple({at: None for at in arguments if values[at] == values[place]})
            if len(arguments) > 1:
                return place, [(term, (at,)) for at in arguments]
        reached.update(arguments)
    return None


def _sides(steps: list[Step], values: Sequence[float], work: Work) -> Iterator[list[Step]]:
    waiting = [steps]
    for _ in range(MAX_TRIES):
        work.spend(len(steps))
        tried = waiting.pop()
        if corner := _last_corner(tried, values):
            place, sides = corner
            waiting += [[*tried[:place], side, *tried[place + 1 :]] for side in reversed(sides)]
        else:
            yield tried
        if not waiting:
            return
    raise FormulaError(TOO_MANY_TIES)


def steepest_side(
    steps: list[Step],
    values: Sequence[float],
    uncertainty: Callable[[Mapping[str, float]], float],
    work: Work | None,
) -> list[Step]:
    """Returns the steps with no corner left. `uncertainty` gives u from the derivatives."""
    if not (
        any(term.op in ("abs", "max", "min") for term, _ in steps) and _last_corner(steps, values)
    ):
        return steps
    sides = _sides(steps, values, work or Work())
    return max(sides, key=lambda side: uncertainty(gradient(side, values)))
