"""Compiles the operators: sums, products, powers, comparisons and lists."""

import operator
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from metrology.formulas import arithmetic, spans
from metrology.formulas.checks import (
    UNIT_TOO_BIG,
    alike,
    bounded,
    converted,
    described,
    is_too_high,
    numbers_alike,
    pure,
    require,
)
from metrology.formulas.limits import LIST_TOO_LONG, MAX_LIST, FormulaError, Work
from metrology.formulas.nodes import (
    PURE,
    TRUTH,
    Node,
    Operation,
    Run,
    Type,
    Value,
    Values,
    applied,
    for_each,
    mapped,
    unless_blank,
)
from metrology.numbers import excerpt
from metrology.problems import Unreadable
from metrology.text import COMMA, Text
from metrology.units import ONE, Number, Scale

ARITHMETIC: dict[str, Operation] = {
    "+": spans.add,
    "-": spans.subtract,
    "*": spans.multiply,
    "/": spans.divide,
}
COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

VARIABLE_EXPONENT = Text(
    "{base}，其指数必须是简单的常数，如 2、-1、0.5 或 (1/3)。",
    "The exponent of {base} must be a simple constant, such as 2, -1, 0.5 or (1/3).",
)
NOT_A_CHOICE = Text(
    "“{typed}”不是可选值。可选值为：{choices}。",
    "“{typed}” is not one of the choices, which are: {choices}.",
)

# An operator and its column.
Sign = tuple[str, int]


def sum_of(operands: Sequence[Node], signs: Sequence[Sign]) -> Node:
    operands = numbers_alike(operands)
    return _chain("sum", operands[0].type.scale, operands, signs)


def product_of(operands: Sequence[Node], signs: Sequence[Sign]) -> Node:
    scale, *others = [require(operand, "number").type.scale for operand in operands]
    for (sign, column), other in zip(signs, others, strict=True):
        if other != ONE:
            scale = bounded(scale * other if sign == "*" else scale / other, column)
    return _chain("product", scale, operands, signs)


def _chain(op: str, scale: Scale, operands: Sequence[Node], signs: Sequence[Sign]) -> Node:
    """Returns one node for a whole sum or product, so that a long one is not a deep tree."""
    listed = any(operand.type.listed for operand in operands)
    start = operands[0].column

    def build(node: Node) -> Run:
        first = node.arguments[0].run
        # A copy that was put into another formula has only the column of the name it replaced.
        steps = [
            (
                for_each(unless_blank(ARITHMETIC[sign])) if listed else ARITHMETIC[sign],
                operand.run,
                node.column if operand.column == node.column else column,
            )
            for (sign, column), operand in zip(signs, node.arguments[1:], strict=True)
        ]

        def run(values: Values, work: Work) -> Any:
            result = first(values, work)
            for operation, operand, column in steps:
                value = operand(values, work)
                if result is None or value is None:
                    result = None
                    continue
                try:
                    result = operation(work, result, value)
                except FormulaError as error:
                    error.column = column
                    raise
            return result

        return run

    detail = "".join(sign for sign, _ in signs)
    return Node(op, Type("number", scale, listed), start, operands, build, detail)


def negative(node: Node, column: int) -> Node:
    negated = mapped("neg", require(node, "number").type, column, [node], spans.negate)
    negated.any_unit = node.any_unit
    return negated


def power_of(base: Node, exponent: Node, column: int) -> Node:
    scale, exponent = require(base, "number").type.scale, pure(exponent)
    constant = None if scale == ONE else _simple_constant(exponent)
    if scale.agrees(ONE) and (constant is None or constant.denominator > 1):
        return mapped("pow", PURE, column, [pure(base), exponent], arithmetic.power)
    if constant is None:
        raise FormulaError(VARIABLE_EXPONENT.format(base=described(scale)), exponent.column)
    base, result = _raised(base, constant, column)
    return mapped("pow", result, column, [base, exponent], arithmetic.power)


def root_of(base: Node, column: int) -> Node:
    base, result = _raised(require(base, "number"), Fraction(1, 2), column)
    return mapped("sqrt", result, column, [base], arithmetic.square_root)


def _simple_constant(node: Node) -> Fraction | None:
    """Returns the exact value of plain arithmetic on literals, or None for any other node."""

    def is_simple(part: Node) -> bool:
        plain = part.op in ("literal", "neg", "sum", "product", "convert")
        return plain and all(map(is_simple, part.arguments))

    value = node.run({}, Work()) if is_simple(node) else None
    return None if value is None or isinstance(value, float) else Fraction(value)


def _raised(base: Node, exponent: Fraction, column: int) -> tuple[Node, Type]:
    """Returns the base in a unit that has an exact power, and the type of that power."""
    if is_too_high(exponent):
        raise FormulaError(UNIT_TOO_BIG, column)
    try:
        scale = bounded(base.type.scale, column) ** exponent
    except Unreadable:
        base = converted(base, base.type.scale.coherent)
        scale = base.type.scale**exponent
    return base, Type("number", bounded(scale, column))


def comparison(left: Node, sign: str, right: Node) -> Node:
    holds = COMPARISONS[sign]
    if sign not in ("=", "<>"):
        require(left, "number")
    operands = alike([left, right])
    if left.type.kind != "number":
        _check_choice(left, right)
        _check_choice(right, left)
        return mapped(sign, TRUTH, left.column, operands, lambda work, a, b: holds(a, b))

    def compare(work: Work, a: Number, b: Number) -> bool:
        return bool(holds(arithmetic.compare(work, a, b), 0))

    return mapped(sign, TRUTH, left.column, operands, compare)


def _check_choice(chosen: Node, other: Node) -> None:
    """Refuses a text that `chosen` can never equal, since it is surely misspelt."""
    choices = chosen.type.choices
    for text in other.arguments if other.op == "list" else [other]:
        if choices and text.op == "literal" and text.detail not in choices:
            listed = COMMA.join(map(Text.same, sorted(choices)))
            message = NOT_A_CHOICE.format(typed=excerpt(text.detail), choices=listed)
            raise FormulaError(message, text.column)


def list_of(elements: Sequence[Node], column: int) -> Node:
    elements = alike(elements) if elements else []
    first = elements[0].type if elements else PURE
    spliced = [element.type.listed for element in elements]

    def join(work: Work, *operands: Any) -> tuple[Value, ...]:
        joined: list[Value] = []
        for is_list, operand in zip(spliced, operands, strict=True):
            joined += (operand or ()) if is_list else (operand,)
            if len(joined) > MAX_LIST:
                raise FormulaError(LIST_TOO_LONG)
        work.spend(len(joined))
        return tuple(joined)

    node = applied("list", Type(first.kind, first.scale, listed=True), column, elements, join)
    return replace(node, any_unit=all(element.any_unit for element in elements))
