"""The degrees of freedom of a formula's value, where it is a standard deviation of readings."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from metrology.formulas.limits import Work
from metrology.formulas.logic import taken_branch
from metrology.formulas.nodes import Node, Values, flattened
from metrology.uncertainty.model import effective_dof

DEVIATIONS = ("STDEV", "STDEV.S", "POOLED")


class Term(NamedTuple):
    """A value, its degrees of freedom, and every name that it rests on."""

    size: float
    dof: float
    names: frozenset[str]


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


def _independent(terms: Iterable[Term]) -> list[Term]:
    """Makes one term, with the fewest degrees of freedom, of those that may share their readings."""
    found: list[Term] = []
    for term in terms:
        linked = [term, *(each for each in found if each.names & term.names)]
        found = [each for each in found if not each.names & term.names]
        sizes, dofs, names = zip(*linked, strict=True)
        found.append(Term(math.hypot(*sizes), min(dofs), frozenset().union(*names)))
    return found


def dof_of(
    node: Node,
    values: Values,
    work: Work,
    of_name: Callable[[str], float],
    rests_on: Callable[[frozenset[str]], frozenset[str]],
) -> float:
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
        terms = []
        for each in _elements(node.arguments):
            if size := math.hypot(*map(float, flattened(work, [each.run(values, work)]))):
                dof = dof_of(each, values, work, of_name, rests_on)
                names = rests_on(each.names) if math.isfinite(dof) else frozenset()
                terms.append(Term(size, dof, names))
        return effective_dof([(term.size, term.dof) for term in _independent(terms)])
    deciding = _deciding(node, values, work)
    return min(
        (dof_of(each, values, work, of_name, rests_on) for each in deciding), default=math.inf
    )
