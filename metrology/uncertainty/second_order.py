"""The terms that the note to GUM 5.1.2 adds to the variance, generalised to correlated inputs.

With the gradient g, the second derivatives H, the third derivatives T and the covariance matrix C,
the terms are tr(HCHC)/2 + Σ (Cg)ᵢ Tᵢⱼₖ Cⱼₖ. Write C as a sum of d·dᵀ over independent directions d.
Both terms then need only the first two derivatives of the gradient along each d, so H and T are
never built.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import mul

from metrology.formulas import FormulaError, Work
from metrology.text import Text
from metrology.uncertainty.correlation import Group, combined
from metrology.uncertainty.derivatives import Step, power_derivative, slopes

MAX_INPUTS_TIMES_TERMS = 200_000

TOO_LARGE = Text(
    "模型过大，无法计算二阶项：有不确定度的输入量个数乘以项数不能超过 {limit}。",
    "The model is too large for second-order terms: its uncertain inputs times its terms may be at most {limit}.",
)
UNDEFINED = Text(
    "在输入量的估计值处，模型的二阶项为无穷大、过大或没有定义。",
    "The model's second-order terms are infinite, too large or undefined at the inputs' values.",
)

# A quantity's value, and its first and second derivatives along one direction.
Jet = tuple[float, float, float]


@dataclass(frozen=True, slots=True)
class _Node:
    """An operation on varying nodes: a weighted sum, a product of two, or a curve through one."""

    links: Sequence[tuple[int, float]] = ()
    name: str = ""
    product: bool = False
    # A curve's second derivative times a size, its third times the size squared, and that size.
    # The size keeps a high power of a very small or large argument from overflowing.
    curve: tuple[float, float, float] | None = None


def _curve(op: str, x: float, y: float, slope: float) -> tuple[float, float, float] | None:
    match op:
        case "sqrt":
            return _power_curve(x, 0.5, slope)
        case "ln" | "log10":
            return -slope, 2 * slope, x
        case "exp":
            return y, y, 1.0
        case "sin" | "cos":
            return -y, -slope, 1.0
        case "tan":
            return 2 * y * slope, 2 * slope * (1 + 3 * y * y), 1.0
        case "asin" | "acos":
            cube = slope * slope * slope
            return x * cube, (1 + 2 * x * x) * cube * slope * slope, 1.0
        case "atan":
            return -2 * x * slope * slope, (6 - 8 * slope) * slope * slope, 1.0
    return None


def _power_curve(x: float, exponent: float, slope: float) -> tuple[float, float, float]:
    if x:
        return (exponent - 1) * slope, (exponent - 1) * (exponent - 2) * slope, x
    return power_derivative(x, exponent, 2), power_derivative(x, exponent, 3), 1.0


def _nodes(steps: Sequence[Step], values: Sequence[float], u: Mapping[str, float]) -> list[_Node]:
    """Returns the steps that uncertain inputs move, as nodes. The last is the result, if it moves."""
    nodes: list[_Node] = []
    moved: dict[int, int] = {}

    def add(node: _Node) -> int:
        nodes.append(node)
        return len(nodes) - 1

    for place, (term, places) in enumerate(steps):
        if not places:
            if term.op == "input" and u[term.name]:
                moved[place] = add(_Node(name=term.name))
            continue
        op, y = term.op, values[place]
        links = [(moved[i], slope) for i, slope in slopes(steps[place], values, y) if i in moved]
        if not links:
            continue
        a, b, both = values[places[0]], values[places[-1]], len(links) == 2
        if op == "div" and places[1] in moved:
            # a/b is (a/b₀)·(b₀/b), where b₀ is the estimate of b.
            inverse = add(_Node([(links[-1][0], -1 / b)], curve=_power_curve(b, -1, -1 / b)))
            node = _Node([*links[:-1], (inverse, y)])
            if both:
                node = _Node([(add(_Node(links[:1])), 1.0), (inverse, y)], product=True)
        elif op == "pow" and places[1] in moved:
            # a^b is exp(b·ln a).
            logarithm = math.log(a) if a > 0 else math.nan
            factors = [(links[-1][0], logarithm)]
            if both:
                slope = 1 / a if a else math.nan
                ln = _Node([(links[0][0], slope)], curve=(-slope, 2 * slope, a or 1.0))
                factors.append((add(ln), b))
            node = _Node([(add(_Node(factors, product=both)), y)], curve=(y, y, 1.0))
        elif op == "pow":
            node = _Node(links, curve=_power_curve(a, b, links[0][1]))
        else:
            node = _Node(links, product=op == "mul" and both, curve=_curve(op, a, y, links[0][1]))
        moved[place] = add(node)
    return nodes if len(steps) - 1 in moved else []


def _slopes_along(
    nodes: Sequence[_Node], direction: Mapping[str, float]
) -> list[list[tuple[int, Jet]]]:
    """Returns how each node's slopes by its arguments change as the inputs move in the direction."""
    first: list[float] = []
    second: list[float] = []
    found = []
    for node in nodes:
        jets: list[tuple[int, Jet]]
        if node.curve:
            (i, slope), (bend, twist, size) = node.links[0], node.curve
            x1, x2 = first[i] / size, second[i] / size
            jets = [(i, (slope, bend * x1, bend * x2 + twist * x1 * x1))]
        elif node.product:
            (i, by_i), (j, by_j) = node.links
            jets = [(i, (by_i, first[j], second[j])), (j, (by_j, first[i], second[i]))]
        else:
            jets = [(i, (slope, 0.0, 0.0)) for i, slope in node.links]
        y1, y2 = direction.get(node.name, 0.0), 0.0
        for i, (s0, s1, _) in jets:
            y1 += s0 * first[i]
            y2 += s0 * second[i] + s1 * first[i]
        first.append(y1)
        second.append(y2)
        found.append(jets)
    return found


def _gradient_along(
    nodes: Sequence[_Node], direction: Mapping[str, float], u: Mapping[str, float]
) -> tuple[dict[str, float], dict[str, float]]:
    """Returns the first and second derivatives of each sensitivity along the direction, times its u."""
    first, second = dict.fromkeys(u, 0.0), dict.fromkeys(u, 0.0)
    jets = _slopes_along(nodes, direction)
    weights: dict[int, Jet] = {len(nodes) - 1: (1.0, 0.0, 0.0)}
    for place in range(len(nodes) - 1, -1, -1):
        if place not in weights:
            continue
        w0, w1, w2 = weights[place]
        if name := nodes[place].name:
            first[name] += w1 * u[name]
            second[name] += w2 * u[name]
        for i, (s0, s1, s2) in jets[place]:
            v0, v1, v2 = weights.get(i, (0.0, 0.0, 0.0))
            weights[i] = (
                v0 + w0 * s0,
                v1 + w1 * s0 + w0 * s1,
                v2 + w2 * s0 + 2 * w1 * s1 + w0 * s2,
            )
    return first, second


def second_order_terms(
    steps: Sequence[Step],
    values: Sequence[float],
    u: Mapping[str, float],
    amounts: Mapping[str, float],
    groups: Sequence[Group],
    work: Work | None,
) -> tuple[float, float]:
    """Returns a size, and the added variance in units of that size squared, which can't overflow.

    `amounts` has each input's sensitivity times its u, in the order of `u`.
    """
    nodes = _nodes(steps, values, u)
    if not any(node.curve or node.product for node in nodes):
        return 0.0, 0.0
    read = {node.name for node in nodes if node.name}
    if len(read) * len(steps) > MAX_INPUTS_TIMES_TERMS:
        raise FormulaError(TOO_LARGE.format(limit=MAX_INPUTS_TIMES_TERMS))
    alone = read - {name for group in groups for name in group.names}
    directions = [{name: u[name]} for name in u if name in alone] + [
        {name: u[name] * share for name, share in zip(group.names, column, strict=True)}
        for group in groups
        if read.intersection(group.names)
        for column in group.columns
    ]
    if work:
        work.spend(len(directions) * len(nodes))
    bends, twists = [], dict.fromkeys(u, 0.0)
    for direction in directions:
        first, second = _gradient_along(nodes, direction, u)
        bends.append(math.hypot(*combined(first, groups)))
        for name, amount in second.items():
            twists[name] += amount
    bend, linear, cubic = math.hypot(*bends), combined(amounts, groups), combined(twists, groups)
    if not all(map(math.isfinite, [bend, *cubic])):
        raise FormulaError(UNDEFINED)
    if not (size := max(bend, math.hypot(*linear))):
        return 0.0, 0.0
    cross = sum(map(mul, (part / size for part in linear), (part / size for part in cubic)))
    if not math.isfinite(cross):
        raise FormulaError(UNDEFINED)
    return size, (bend / size) ** 2 / 2 + cross
