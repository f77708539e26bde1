"""The language's functions: how many arguments each takes, and the units that it takes and gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from metrology.formulas import arithmetic, logic, rounding, spans, statistics, tables
from metrology.formulas.checks import alike, bounded, converted, numbers_alike, pure, require
from metrology.formulas.limits import MAX_LENGTH, MAX_SEQUENCE, Work
from metrology.formulas.nodes import (
    PURE,
    Kind,
    Node,
    Operation,
    Type,
    Value,
    applied,
    flattened,
    for_each,
    literal,
    mapped,
    unless_blank,
)
from metrology.formulas.operators import power_of, root_of

Arguments = Sequence[Node]
MANY = MAX_LENGTH


@dataclass(frozen=True)
class Function:
    least: int
    most: int
    # Takes the arguments and the column of the function's name.
    compile: Callable[[Arguments, int], Node]


def _single(node: Node) -> Type:
    return Type(node.type.kind, node.type.scale)


def _elementary(op: str, function: Callable[[float], float], exact_at: int, exact: int) -> Function:
    operation = arithmetic.elementary(op.upper(), function, exact_at, exact)
    return Function(1, 1, lambda nodes, at: mapped(op, PURE, at, [pure(nodes[0])], operation))


def _exp(number: float) -> float:
    # A result that underflows to zero is out of range, like one that overflows.
    return math.exp(number) or math.inf


def _abs(nodes: Arguments, column: int) -> Node:
    return mapped("abs", require(nodes[0], "number").type, column, nodes, spans.absolute)


def _sign(nodes: Arguments, column: int) -> Node:
    return mapped("SIGN", PURE, column, [require(nodes[0], "number")], arithmetic.sign)


def _statistic(op: str, statistic: Operation, power: int = 1) -> Function:
    def operation(work: Work, *operands: Value) -> Any:
        work.spend(3)
        numbers = flattened(work, operands)
        return statistic(work, numbers) if numbers else None

    def compile_(nodes: Arguments, column: int) -> Node:
        nodes = numbers_alike(nodes)
        scale = nodes[0].type.scale
        scale = scale if power == 1 else bounded(scale**power, column)
        return applied(op, Type("number", scale), column, nodes, operation)

    return Function(1, MANY, compile_)


def _count(nodes: Arguments, column: int) -> Node:
    for node in nodes:
        # COUNT(errors > limit) would count the false ones too.
        if node.type.kind == "truth":
            require(node, "number")
    return applied(
        "COUNT",
        PURE,
        column,
        nodes,
        lambda work, *operands: Decimal(len(flattened(work, operands))),
    )


def _pooled(nodes: Arguments, column: int) -> Node:
    def operation(work: Work, *groups: Value) -> Value:
        return statistics.pooled_deviation(work, [flattened(work, [group]) for group in groups])

    nodes = numbers_alike([require(node, listed=True) for node in nodes])
    return applied("POOLED", _single(nodes[0]), column, nodes, operation)


def _line(op: str, coefficient: Operation) -> Function:
    def operation(work: Work, ys: tables.Column | None, xs: tables.Column | None) -> Any:
        points = tables.points_of(work, ys, xs)
        return coefficient(work, *zip(*points, strict=True)) if len(points) > 1 else None

    def compile_(nodes: Arguments, column: int) -> Node:
        y, x = (require(node, "number", listed=True).type.scale for node in nodes)
        scale = bounded(y / x, column) if op == "SLOPE" else y
        return applied(op, Type("number", scale), column, nodes, operation)

    return Function(2, 2, compile_)


def _index(nodes: Arguments, column: int) -> Node:
    def operation(work: Work, elements: Sequence[Value] | None, positions: Value) -> Any:
        def element(work: Work, position: Any) -> Value:
            work.spend(arithmetic.cost(position))
            at = rounding.whole_number(position, 1)
            return elements[at - 1] if elements and at <= len(elements) else None

        return for_each(unless_blank(element))(work, positions)

    listed, position = require(nodes[0], listed=True), pure(nodes[1])
    type_ = Type(listed.type.kind, listed.type.scale, position.type.listed, listed.type.choices)
    return applied("INDEX", type_, column, [listed, position], operation)


def _sequence(nodes: Arguments, column: int) -> Node:
    def operation(work: Work, number: Any) -> Value:
        count = rounding.whole_number(number, 0, MAX_SEQUENCE)
        work.spend(count + arithmetic.cost(number))
        return tuple(map(Decimal, range(1, count + 1)))

    count = require(pure(nodes[0]), listed=False)
    return applied(
        "SEQUENCE", Type("number", listed=True), column, [count], unless_blank(operation)
    )


def _filter(nodes: Arguments, column: int) -> Node:
    def operation(work: Work, elements: tables.Column, truths: tables.Column) -> Value:
        return tuple([element for element, kept in tables.rows_of(work, elements, truths) if kept])

    nodes = [require(nodes[0], listed=True), require(nodes[1], "truth", listed=True)]
    return applied("FILTER", nodes[0].type, column, nodes, unless_blank(operation))


def _sort(nodes: Arguments, column: int) -> Node:
    is_number = require(nodes[0], listed=True).type.kind == "number"

    def operation(work: Work, elements: Value) -> Value:
        found = flattened(work, [elements])
        return statistics.ascending(work, found) if is_number else tuple(sorted(found))

    return applied("SORT", nodes[0].type, column, nodes, operation)


def _unique(nodes: Arguments, column: int) -> Node:
    is_number = require(nodes[0], listed=True).type.kind == "number"

    def operation(work: Work, elements: Value) -> Value:
        found = flattened(work, [elements])
        if not is_number:
            return tuple(dict.fromkeys(found))
        # Numbers are sorted to find the repeats, since a table of their hashes can be very slow.
        statistics.spend_on_sorting(work, found)
        order = sorted(range(len(found)), key=found.__getitem__)
        firsts = [at for n, at in enumerate(order) if not n or found[at] != found[order[n - 1]]]
        return tuple([found[at] for at in sorted(firsts)])

    return applied("UNIQUE", nodes[0].type, column, nodes, operation)


def _to_step(op: str, rule: rounding.Rule) -> Function:
    def compile_(nodes: Arguments, column: int) -> Node:
        number, step = numbers_alike(nodes)
        if not nodes[1].any_unit:
            # The rounding is done in the step's unit, so that the result has the step's decimals.
            number, step = converted(nodes[0], nodes[1].type.scale), nodes[1]
        return mapped(op, step.type, column, [number, step], partial(rounding.to_step, rule))

    return Function(2, 2, compile_)


def _to_digits(op: str, rule: rounding.Rule) -> Function:
    def compile_(nodes: Arguments, column: int) -> Node:
        number, digits = require(nodes[0], "number"), pure(nodes[1])
        return mapped(op, number.type, column, [number, digits], partial(rounding.to_digits, rule))

    return Function(2, 2, compile_)


def _lookup(
    op: str, prepare: Operation, find: Operation, keys: Kind | None, results: Kind | None
) -> Function:
    """Returns a function of x and two columns, which hold the kinds `keys` and `results`."""

    def compile_(nodes: Arguments, column: int) -> Node:
        xs, x = alike([require(nodes[1], keys, listed=True), nodes[0]])
        ys, unit = require(nodes[2], results, listed=True), xs.type.scale.symbol
        words = x.type.words

        def operation(work: Work, wanted: Value, *columns: tables.Column | None) -> Any:
            if wanted is None:
                return None
            work.spend(8)
            rows = prepare(work, unit, tables.rows_of(work, *columns))
            return for_each(
                unless_blank(lambda work, x: find(work, unit, rows, tables.with_name(x, words)))
            )(work, wanted)

        type_ = Type(ys.type.kind, ys.type.scale, x.type.listed)
        return applied(op, type_, column, [x, xs, ys], tables.naming_table(xs, operation))

    return Function(3, 3, compile_)


def _window_range(nodes: Arguments, column: int) -> Node:
    xs, width = numbers_alike([require(nodes[0], listed=True), require(nodes[2], listed=False)])
    ys = require(nodes[1], "number", listed=True)
    return applied("WINDOWRANGE", _single(ys), column, [xs, ys, width], tables.window_range)


FUNCTIONS = {
    "SQRT": Function(1, 1, lambda nodes, column: root_of(nodes[0], column)),
    "POWER": Function(2, 2, lambda nodes, column: power_of(nodes[0], nodes[1], column)),
    "ABS": Function(1, 1, _abs),
    "SIGN": Function(1, 1, _sign),
    "PI": Function(0, 0, lambda nodes, column: literal(math.pi, PURE, column)),
    "EXP": _elementary("exp", _exp, 0, 1),
    "LN": _elementary("ln", math.log, 1, 0),
    "LOG10": _elementary("log10", math.log10, 1, 0),
    "SIN": _elementary("sin", math.sin, 0, 0),
    "COS": _elementary("cos", math.cos, 0, 1),
    "TAN": _elementary("tan", arithmetic.tangent, 0, 0),
    "ASIN": _elementary("asin", math.asin, 0, 0),
    "ACOS": _elementary("acos", math.acos, 1, 0),
    "ATAN": _elementary("atan", math.atan, 0, 0),
    "IF": Function(3, 3, logic.if_),
    "IFS": Function(2, MANY, logic.ifs),
    "AND": Function(1, MANY, logic.and_),
    "OR": Function(1, MANY, logic.or_),
    "NOT": Function(1, 1, logic.not_),
    "ISBLANK": Function(1, 1, logic.is_blank),
    "IFBLANK": Function(2, 2, logic.if_blank),
    "SUM": _statistic("SUM", spans.total),
    "AVERAGE": _statistic("AVERAGE", spans.average),
    "MEDIAN": _statistic("MEDIAN", statistics.median),
    "MIN": _statistic("MIN", spans.smallest),
    "MAX": _statistic("MAX", spans.largest),
    "STDEV": _statistic("STDEV", statistics.deviation),
    "STDEV.S": _statistic("STDEV.S", statistics.deviation),
    "SUMSQ": _statistic("SUMSQ", statistics.sum_of_squares, power=2),
    "RSS": _statistic("RSS", statistics.root_sum_of_squares),
    "RANGE": _statistic("RANGE", statistics.spread),
    "MAXABS": _statistic("MAXABS", spans.farthest),
    "COUNT": Function(1, MANY, _count),
    "POOLED": Function(1, MANY, _pooled),
    "SLOPE": _line("SLOPE", statistics.slope),
    "INTERCEPT": _line("INTERCEPT", statistics.intercept),
    "INDEX": Function(2, 2, _index),
    "SEQUENCE": Function(1, 1, _sequence),
    "FILTER": Function(2, 2, _filter),
    "SORT": Function(1, 1, _sort),
    "UNIQUE": Function(1, 1, _unique),
    "CEILING": _to_step("CEILING", math.ceil),
    "FLOOR": _to_step("FLOOR", math.floor),
    "MROUND": _to_step("MROUND", rounding.half_away),
    "ROUNDEVEN": _to_step("ROUNDEVEN", round),
    "SIGNIFICANT": _to_digits("SIGNIFICANT", round),
    "SIGNIFICANTUP": _to_digits("SIGNIFICANTUP", rounding.away),
    "BAND": _lookup("BAND", tables.as_typed, tables.band, "number", None),
    "XLOOKUP": _lookup("XLOOKUP", tables.as_typed, tables.exact_match, None, None),
    "INTERPOLATE": _lookup("INTERPOLATE", tables.as_curve, tables.interpolate, "number", "number"),
    "BRACKETMAX": _lookup(
        "BRACKETMAX", tables.as_curve, tables.larger_neighbour, "number", "number"
    ),
    "WINDOWRANGE": Function(3, 3, _window_range),
}
