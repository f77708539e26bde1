"""The degrees of freedom of a formula's value, where it is a standard deviation of readings."""

import math
from collections.abc import Callable, Iterable, Iterator

from metrology.formulas.limits import Work
from metrology.formulas.logic import taken_branch
from metrology.formulas.nodes import Node, Values, flattened
from metrology.uncertainty.model import effective_dof

DEVIATIONS = ("STDEV", "STDEV.S", "POOLED")


def has_deviation(node: Node) -> bool:
    return node.op in DEVIATIONS or any(map(has_deviation, node.arguments))


def _elements(arguments: Iterable[Node]) -> Iterator[Node]:
    for each in arguments:
        yield from _elements(each.arguments) if each.op == "list" else [each]


def _deciding(node: Node, values: Values, work: Work) -> list[Node]:
    """Returns the arguments from which the node's value comes."""
    arguments = list(node.arguments)
    if node.op == "if" and not node.type.listed:
        return [branch] if (branch := taken_branch(node, values, work)) else []
    if node.op in ("MAX", "MIN", "IFBLANK"):
        value = node.run(values, work)
        arguments = list(_elements(arguments))
        return [each for each in arguments if each.run(values, work) == value] or arguments
    return arguments


def dof_of(node: Node, values: Values, work: Work, of_name: Callable[[str], float]) -> float:
    """Returns n − 1 for a standard deviation of n readings, and infinity for a value that rests on none.

    A root sum of squares has its effective degrees of freedom. Any other value that rests on
    several takes the fewest, which never overstates a coverage probability.
    """
    if node.op == "name":
        return of_name(node.detail)
    if node.op in DEVIATIONS:
        counts = [len(flattened(work, [each.run(values, work)])) for each in node.arguments]
        groups = [count for count in counts if count] if node.op == "POOLED" else [sum(counts)]
        return max(sum(groups) - len(groups), 0) or math.inf
    if node.op == "RSS":
        parts = [
            (abs(float(value)), dof_of(each, values, work, of_name))
            for each in _elements(node.arguments)
            for value in flattened(work, [each.run(values, work)])
        ]
        return effective_dof(parts)
    deciding = _deciding(node, values, work)
    return min((dof_of(each, values, work, of_name) for each in deciding), default=math.inf)
