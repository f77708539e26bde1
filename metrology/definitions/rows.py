"""Compiles one row of an uncertainty budget."""

import math
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from metrology.budget import Component
from metrology.definitions.limits import decimal
from metrology.definitions.names import Names, checked_name, number
from metrology.definitions.nodes import Node
from metrology.definitions.readings import only_one
from metrology.definitions.scope import Scope
from metrology.definitions.stand_ins import UNKNOWN_UNIT, Unchecked
from metrology.formulas import PURE, Formula, Value
from metrology.numbers import MM, Unit, trimmed, unit_of
from metrology.problems import NoResult, Unreadable
from metrology.text import Text
from metrology.uncertainty.model import DIVISORS as BOUNDED

DIVISORS = {"normal": 1, **BOUNDED}
ROW_KEYS = (
    *DIVISORS,
    "input",
    "source",
    "unit",
    "divisor",
    "dof",
    "when",
    "larger",
    "length",
    "stacks",
)

NEEDS_UNIT = Text("请填写此分量的单位。", "Give this row's unit under `unit`.")
ONLY_NORMAL = Text("只有正态分布可以给出除数。", "Only a normal distribution takes a divisor.")
IMPOSSIBLE_ROW = Text(
    "{source}：半宽不能为负，除数和自由度应大于 0。",
    "{source}: the bound can't be negative, and the divisor and degrees of freedom must be above 0.",
)
SIZE_TAKEN = Text(
    "在填写了 length 的分量中，“size”指量块的长度，但此符号已另有所指。",
    "In a row with `length`, size is the length of a block, but that name is taken.",
)


def with_values(scope: Scope, values: Mapping[str, Value]) -> Mapping[str, Value]:
    maps: list[Any] = [values, scope]
    return ChainMap(*maps)


def as_float(value: Value) -> float:
    assert isinstance(value, Decimal | Fraction | float)
    return float(value)


@dataclass(frozen=True)
class Row:
    input: str
    source: Text
    distribution: str
    unit: Unit
    bound: Formula
    divisor: Formula | None
    dof: Formula | None
    when: Formula | None
    # Of one input's rows that have this, only the largest counts.
    larger: bool
    # For gauge blocks: the whole length, and the stacks that were wrung for it.
    length: Formula | None
    stacks: tuple[Formula, ...]
    # Whether the row states no degrees of freedom, though it rests on a standard deviation.
    sampled: bool

    @property
    def formulas(self) -> list[Formula | None]:
        return [self.bound, self.divisor, self.dof, self.when, self.length, *self.stacks]

    def _component(self, scope: Scope, source: Text, size: Value = None) -> Component:
        bound = as_float(
            scope.stated(self.bound, with_values(scope, {"size": size}) if self.length else None)
        )
        divisor = (
            as_float(scope.stated(self.divisor)) if self.divisor else DIVISORS[self.distribution]
        )
        dof = as_float(scope.stated(self.dof)) if self.dof else math.inf
        if bound < 0 or divisor <= 0 or dof <= 0:
            raise NoResult(IMPOSSIBLE_ROW.format(source=source))
        freedom = {"dof": dof, "readings_dof": scope.dof(self.bound) if self.sampled else math.inf}
        return Component(
            source, self.distribution, bound, divisor, self.unit, self.input, **freedom
        )

    def components(self, scope: Scope) -> list[Component]:
        """Returns one component, or one for each block of a stack if those combine to more."""
        if not self.length:
            return [self._component(scope, self.source)]
        candidates = [[self._component(scope, self.source, scope.stated(self.length))]]
        for stack in map(scope.value, self.stacks):
            sizes = [decimal(size) for size in stack] if isinstance(stack, tuple) else []
            named = (
                Text.same(" ").join([self.source, Text.same(MM.after(trimmed(s)))]) for s in sizes
            )
            candidates.append(
                [self._component(scope, *each) for each in zip(named, sizes, strict=True)]
            )
        return max(candidates, key=lambda each: math.hypot(*(c.u for c in each)))


def _row_unit(node: Node, bound: Formula, of_budget: Unit) -> Unit:
    if node["unit"]:
        return node["unit"].unit()
    if isinstance(bound, Unchecked):
        return UNKNOWN_UNIT
    if (
        bound.type.scale.agrees(of_budget.scale)
        and bound.type.scale.dimension != PURE.scale.dimension
    ):
        return of_budget
    try:
        return unit_of(bound.type.scale.symbol)
    except Unreadable:
        if of_budget is not UNKNOWN_UNIT:
            node.refuse(NEEDS_UNIT)
        return UNKNOWN_UNIT


def compile_row(node: Node, names: Names, of_budget: Unit) -> Row:
    node = node.with_keys(ROW_KEYS).filled()
    distribution = only_one(node, list(DIVISORS))
    if node["divisor"] and distribution != "normal":
        node["divisor"].refuse(ONLY_NORMAL)
    length = node["length"].required() if node["stacks"] else node["length"]
    if length and "size" in names:
        length.refuse(SIZE_TAKEN)
    size = {"size": number(MM)} if length else {}
    unit = _row_unit(node, names.formula(node[distribution], more=size), of_budget)
    name, bound = node["input"], names.formula(node[distribution], number(unit), more=size)
    return Row(
        name.tolerated(lambda: checked_name(name, name.required().string(), dotted=True), ""),
        node["source"].text(),
        distribution,
        unit,
        bound,
        names.optional(node["divisor"], PURE),
        names.optional(node["dof"], PURE),
        names.condition(node["when"]),
        node["larger"].switch(),
        names.optional(length, number(MM)),
        tuple(names.formula(each, number(MM, listed=True)) for each in node["stacks"].elements(4)),
        not (node["dof"] or length) and names.is_sampled(bound),
    )
