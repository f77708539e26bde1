"""Checks kinds and units while a formula is compiled, and inserts the conversions."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from metrology.formulas import spans
from metrology.formulas.arithmetic import divide, multiply
from metrology.formulas.limits import FormulaError, Work
from metrology.formulas.nodes import Kind, Node, Type, applied, mapped
from metrology.text import Text
from metrology.units import MAX_MAGNITUDE, ONE, Exponent, Number, Scale, ratio_of

MAX_UNIT_POWER = 24

KINDS = {
    "number": Text("数值", "a number"),
    "text": Text("文本", "text"),
    "truth": Text("条件（真或假）", "a condition (true or false)"),
}
WRONG_KIND = Text("此处需要{wanted}，而不是{found}。", "This must be {wanted}, but it is {found}.")
NEEDS_SINGLE = Text(
    "此处需要单个值，而不是列表。可用 AVERAGE、MAX 或 AND 等函数汇总。",
    "This must be one value, but it is a list. Reduce it with a function such as AVERAGE, MAX or AND.",
)
NEEDS_LIST = Text("此处需要列表，如 [1, 2, 3]。", "This must be a list, such as [1, 2, 3].")
NO_UNIT = Text("纯数", "a pure number")
IN_UNIT = Text("以 {unit} 为单位的量", "a quantity in {unit}")
UNITS_DISAGREE = Text(
    "单位不一致：一个是{one}，另一个是{other}。",
    "The units don't agree: one value is {one}, and another is {other}.",
)
UNIT_TOO_BIG = Text("此处单位的幂次过高。", "The unit here has too high a power.")


def described(scale: Scale) -> Text:
    return NO_UNIT if scale == ONE else IN_UNIT.format(unit=scale.symbol)


def require(node: Node, kind: Kind | None = None, listed: bool | None = None) -> Node:
    """Returns the node if it has the kind and the shape. None allows any."""
    if kind and node.type.kind != kind:
        message = WRONG_KIND.format(wanted=KINDS[kind], found=KINDS[node.type.kind])
        raise FormulaError(message, node.column)
    if listed is not None and node.type.listed != listed:
        raise FormulaError(NEEDS_LIST if listed else NEEDS_SINGLE, node.column)
    return node


def is_too_high(power: Exponent) -> bool:
    return not -MAX_UNIT_POWER <= power <= MAX_UNIT_POWER or power.denominator > MAX_UNIT_POWER


def bounded(scale: Scale, column: int) -> Scale:
    """Returns a product or a power of units, unless it has grown past all use."""
    too_high = any(map(is_too_high, (scale.pi, *scale.dimension)))
    if too_high or max(scale.factor.as_integer_ratio()) > 10**MAX_MAGNITUDE:
        raise FormulaError(UNIT_TOO_BIG, column)
    return scale


def converted(node: Node, scale: Scale) -> Node:
    """Returns the number node in the unit. Raises FormulaError if its dimension is another."""
    source = require(node, "number").type.scale
    if source == scale:
        return node
    if node.any_unit:
        return replace(node, type=replace(node.type, scale=scale))
    if not source.agrees(scale):
        message = WRONG_KIND.format(wanted=described(scale), found=described(source))
        raise FormulaError(message, node.column)
    ratio = ratio_of(bounded(source, node.column), bounded(scale, node.column))
    top, bottom = map(Decimal, ratio.as_integer_ratio())

    def convert(work: Work, number: Number) -> Number:
        if isinstance(ratio, Decimal | float):
            return multiply(work, number, ratio)
        return divide(work, multiply(work, number, top), bottom)

    def operation(work: Work, amount: spans.Amount) -> spans.Amount:
        return spans.converted(work, amount, partial(convert, work))

    conversion = mapped("convert", Type("number", scale), node.column, [node], operation)
    conversion.detail = ratio
    return conversion


def pure(node: Node) -> Node:
    return converted(node, ONE)


def alike(nodes: Sequence[Node]) -> list[Node]:
    """Returns the nodes in one unit. Raises FormulaError if their kinds or dimensions differ."""
    for node in nodes:
        require(node, nodes[0].type.kind)
    if nodes[0].type.kind != "number":
        return list(nodes)
    sized = [node for node in nodes if not node.any_unit] or nodes
    first = sized[0].type.scale
    for node in sized:
        if not node.type.scale.agrees(first):
            message = UNITS_DISAGREE.format(one=described(first), other=described(node.type.scale))
            raise FormulaError(message, node.column)
    scale = _common([bounded(node.type.scale, node.column) for node in sized])
    return [converted(node, scale) for node in nodes]


def _common(scales: list[Scale]) -> Scale:
    """Returns the first of the units in which the others are finite decimals: s, for min and s."""
    # A simple unit reads better in a message than a product, such as %·mm.
    simplest, *others = sorted(scales, key=lambda scale: len(scale.parts) > 1)
    for other in others:
        if other != simplest and not _ends(other, simplest) and _ends(simplest, other):
            simplest = other
    return simplest


def _ends(source: Scale, target: Scale) -> bool:
    bottom = (source.factor / target.factor).denominator
    return source.pi == target.pi and pow(10, bottom.bit_length(), bottom) == 0


def numbers_alike(nodes: Sequence[Node]) -> list[Node]:
    return alike([require(node, "number") for node in nodes])


def as_list(node: Node) -> Node:
    if node.type.listed:
        return node
    type_ = replace(node.type, listed=True)
    wrapped = applied("list", type_, node.column, [node], lambda work, value: (value,))
    wrapped.any_unit = node.any_unit
    return wrapped


def fitted(node: Node, expected: Type) -> Node:
    """Returns the node with the kind, unit and shape that are expected of it."""
    require(node, expected.kind, None if expected.listed else False)
    if expected.kind == "number":
        node = converted(node, expected.scale)
    return as_list(node) if expected.listed else node
