"""Compiles the functions that choose and combine conditions. They run only what they need."""

from collections.abc import Sequence
from typing import Any

from metrology.formulas.checks import alike, as_list, require
from metrology.formulas.limits import FormulaError, Work
from metrology.formulas.nodes import (
    TRUTH,
    Node,
    Run,
    Type,
    Value,
    Values,
    applied,
    flattened,
    for_each,
    mapped,
)
from metrology.text import Text

NEEDS_PAIRS = Text(
    "IFS 的参数须成对：条件, 值, 条件, 值……",
    "IFS takes pairs: a condition, its value, a condition, its value, and so on.",
)
NONE_HOLDS = Text(
    "IFS 的条件均不成立。可在最后加上 TRUE 和其余情况下的值。",
    "None of the conditions of IFS holds. End it with TRUE and a value for all other cases.",
)


def if_(arguments: Sequence[Node], column: int) -> Node:
    """Compiles IF and IFS, whose arguments are pairs of a condition and a value, then any "else"."""
    conditions = [require(node, "truth") for node in arguments[:-1:2]]
    branches = alike([*arguments[1::2], *arguments[2 * len(conditions) :]])
    by_element = any(node.type.listed for node in conditions)
    listed = any(node.type.listed for node in arguments)
    if listed and not by_element:
        branches = [as_list(node) for node in branches]
    paired = [node for pair in zip(conditions, branches, strict=False) for node in pair]
    paired += branches[len(conditions) :]
    type_ = Type(branches[0].type.kind, branches[0].type.scale, listed)
    if by_element:
        return applied("if", type_, column, paired, for_each(_choose))
    any_unit = all(node.any_unit for node in branches)
    return Node("if", type_, column, paired, _chooser, any_unit=any_unit)


def ifs(arguments: Sequence[Node], column: int) -> Node:
    if len(arguments) % 2:
        raise FormulaError(NEEDS_PAIRS, column)
    return if_(arguments, column)


def taken_branch(node: Node, values: Values, work: Work) -> Node | None:
    """Returns the branch of an IF or IFS that applies, or None if a condition is blank."""
    arguments = node.arguments
    for at in range(0, len(arguments) - 1, 2):
        holds = arguments[at].run(values, work)
        if holds is not False:
            return arguments[at + 1] if holds else None
    if len(arguments) % 2 == 0:
        raise FormulaError(NONE_HOLDS, node.column)
    return arguments[-1]


def _chooser(node: Node) -> Run:
    def run(values: Values, work: Work) -> Any:
        branch = taken_branch(node, values, work)
        return None if branch is None else branch.run(values, work)

    return run


def _choose(work: Work, *operands: Value) -> Value:
    work.spend(len(operands) // 2)
    for at in range(0, len(operands) - 1, 2):
        if operands[at] is not False:
            return operands[at + 1] if operands[at] else None
    if len(operands) % 2 == 0:
        raise FormulaError(NONE_HOLDS)
    return operands[-1]


def and_(arguments: Sequence[Node], column: int) -> Node:
    return _connective("AND", False, arguments, column)


def or_(arguments: Sequence[Node], column: int) -> Node:
    return _connective("OR", True, arguments, column)


def _connective(op: str, decisive: bool, arguments: Sequence[Node], column: int) -> Node:
    def build(node: Node) -> Run:
        runs = [argument.run for argument in node.arguments]

        def run(values: Values, work: Work) -> bool | None:
            result: bool | None = not decisive
            for argument in runs:
                value = argument(values, work)
                # An empty list counts as blank, so that no readings is never a pass.
                truths = value if isinstance(value, tuple) and value else (value,)
                if decisive in truths:
                    return decisive
                if None in truths or value == ():
                    result = None
            return result

        return run

    return Node(op, TRUTH, column, [require(node, "truth") for node in arguments], build)


def not_(arguments: Sequence[Node], column: int) -> Node:
    condition = require(arguments[0], "truth")
    return mapped("NOT", TRUTH, column, [condition], lambda work, holds: not holds)


def _is_blank(work: Work, value: Value) -> bool:
    return not flattened(work, [value])


def is_blank(arguments: Sequence[Node], column: int) -> Node:
    return applied("ISBLANK", TRUTH, column, arguments, _is_blank)


def if_blank(arguments: Sequence[Node], column: int) -> Node:
    first, other = alike(arguments)
    fills_gaps = first.type.listed and not other.type.listed
    if other.type.listed:
        first = as_list(first)

    def build(node: Node) -> Run:
        preferred, fallback = (argument.run for argument in node.arguments)

        def run(values: Values, work: Work) -> Any:
            value = preferred(values, work)
            if not fills_gaps:
                return fallback(values, work) if _is_blank(work, value) else value
            elements = value or (None,)
            work.spend(len(elements))
            if all(element is not None for element in elements):
                return value
            filler = fallback(values, work)
            return tuple([filler if element is None else element for element in elements])

        return run

    type_ = Type(first.type.kind, first.type.scale, first.type.listed)
    return Node("IFBLANK", type_, column, [first, other], build)
