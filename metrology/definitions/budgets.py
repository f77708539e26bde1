"""Compiles a result's model and the table of its uncertainty budget."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from metrology.budget import Budget, Component
from metrology.definitions.faults import DefinitionError
from metrology.definitions.limits import decimal
from metrology.definitions.names import Names, checked_name, number, placed
from metrology.definitions.nodes import Node
from metrology.definitions.readings import only_one
from metrology.definitions.scope import Scope
from metrology.formulas import PURE, Formula, FormulaError, Type, Value, compile_formula
from metrology.numbers import MM, Unit, trimmed, unit_of
from metrology.problems import NoResult, Unreadable
from metrology.text import Text
from metrology.uncertainty.propagation import Coverage, Input, Model, Source, propagate
from metrology.units import convert

KEYS = ("model", "budget", "budget_unit", "k", "p", "order", "correlations", "round_U")
DIVISORS = {"normal": 1, "rectangular": 3**0.5, "triangular": 6**0.5, "arcsine": 2**0.5, "two-point": 1}
ROW_KEYS = (*DIVISORS, "input", "source", "unit", "divisor", "dof", "when", "larger", "length", "stacks")
MAX_ROWS = 40
USUAL_ROUNDING = "SIGNIFICANT(U, 2)"

NOT_AN_INPUT = Text("输入量应为单个数值。", "An input must be a single number.")
NEEDS_UNIT = Text("请用 unit 给出此行的单位。", "Give this row's unit under `unit`.")
OTHER_DIMENSION = Text("单位 {a} 与 {b} 的量纲不同。", "The units {a} and {b} are of different dimensions.")
NOT_IN_MODEL = Text("测量模型没有用到输入量“{name}”。", "The model does not read the input “{name}”.")
INSIDE_RESULT = Text(
    "“{name}”依赖于输入量“{input}”。请在模型或 let 中写出这一关系，才能求得灵敏系数。",
    "“{name}” depends on the input “{input}”. Write that in the model or in `let`, so that its sensitivity can be found.",
)
ONLY_NORMAL = Text("只有正态分布可以给出除数。", "Only a normal distribution takes a divisor.")
BAD_COVERAGE = Text(
    "请给出 k（1 至 10）或 p（50 % 至 99.99 %），不要同时给出。",
    "Give either k, from 1 to 10, or p, from 50 % to 99.99 %.",
)
BAD_CORRELATION = Text(
    "相关系数应写成 [输入量, 另一输入量, r]，r 在 −1 至 1 之间，每对只写一次。",
    "Write each correlation once, as [input, other input, r], with r from −1 to 1.",
)
IMPOSSIBLE_ROW = Text(
    "{source}：半宽不能为负，除数和自由度应大于 0。",
    "{source}: the bound can't be negative, and the divisor and degrees of freedom must be above 0.",
)
NO_ROW = Text("不确定度表中没有适用的行。", "No row of the budget applies.")


def _with(scope: Scope, values: Mapping[str, Value]) -> Mapping[str, Value]:
    maps: list[Any] = [values, scope]
    return ChainMap(*maps)


def _float(value: Value) -> float:
    assert value is not None and not isinstance(value, str | tuple)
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

    @property
    def formulas(self) -> list[Formula | None]:
        return [self.bound, self.divisor, self.dof, self.when, self.length, *self.stacks]

    def _component(self, scope: Scope, source: Text, size: Value = None) -> Component:
        bound = _float(scope.stated(self.bound, _with(scope, {"size": size}) if self.length else None))
        divisor = _float(scope.stated(self.divisor)) if self.divisor else DIVISORS[self.distribution]
        dof = _float(scope.stated(self.dof)) if self.dof else math.inf
        if bound < 0 or divisor <= 0 or dof <= 0:
            raise NoResult(IMPOSSIBLE_ROW.format(source=source))
        return Component(source, self.distribution, bound, divisor, self.unit, self.input, dof=dof)

    def components(self, scope: Scope) -> list[Component]:
        """Returns one component, or one for each block of a stack if those combine to more."""
        if not self.length:
            return [self._component(scope, self.source)]
        candidates = [[self._component(scope, self.source, scope.stated(self.length))]]
        for stack in map(scope.value, self.stacks):
            sizes = [decimal(size) for size in stack] if isinstance(stack, tuple) else []
            named = (Text.same(" ").join([self.source, Text.same(MM.after(trimmed(s)))]) for s in sizes)
            candidates.append([self._component(scope, *each) for each in zip(named, sizes, strict=True)])
        return max(candidates, key=lambda each: math.hypot(*(c.u for c in each)))


def _row_unit(node: Node, bound: Formula, of_budget: Unit) -> Unit:
    if node["unit"]:
        return node["unit"].unit()
    if bound.type.scale.agrees(of_budget.scale) and bound.type.scale.dimension != PURE.scale.dimension:
        return of_budget
    try:
        return unit_of(bound.type.scale.symbol)
    except Unreadable:
        raise node.refusal(NEEDS_UNIT) from None


def _row(node: Node, names: Names, of_budget: Unit) -> Row:
    distribution = only_one(node.with_keys(ROW_KEYS), list(DIVISORS))
    if node["divisor"] and distribution != "normal":
        raise node["divisor"].refusal(ONLY_NORMAL)
    length = node["length"].required() if node["stacks"] else node["length"]
    size = {"size": number(MM)} if length else {}
    unit = _row_unit(node, names.formula(node[distribution], more=size), of_budget)
    return Row(
        checked_name(node["input"], node["input"].required().string(), dotted=True),
        node["source"].text(),
        distribution,
        unit,
        names.formula(node[distribution], number(unit), more=size),
        names.optional(node["divisor"], PURE),
        names.optional(node["dof"], PURE),
        names.condition(node["when"]),
        node["larger"].switch(),
        names.optional(length, number(MM)),
        tuple(names.formula(each, number(MM, listed=True)) for each in node["stacks"].elements(4)),
    )


def _coverage(node: Node) -> Coverage:
    k, percent = node["k"].number(), node["p"].number(unit_of("%"))
    if percent is None and (k is None or 1 <= k <= 10):
        return Coverage(float(k or 2))
    if k is None and percent and 50 <= percent <= Decimal("99.99"):
        return Coverage(p=float(percent / 100))
    raise node["p" if node["p"] else "k"].refusal(BAD_COVERAGE)


def _correlations(node: Node, inputs: Mapping[str, Type]) -> Iterator[tuple[str, str, float]]:
    seen = set()
    for each in node.elements():
        if len(cells := each.elements()) != 3:
            raise each.refusal(BAD_CORRELATION)
        one, other, r = cells[0].one_of(inputs), cells[1].one_of(inputs), cells[2].number()
        if one == other or r is None or abs(r) > 1 or frozenset((one, other)) in seen:
            raise each.refusal(BAD_CORRELATION)
        seen.add(frozenset((one, other)))
        yield one, other, float(r)


def _written_out(node: Node, model: Formula, names: Names, inputs: Mapping[str, Type]) -> Formula:
    """Returns the model with each name that depends on an input replaced by its own formula."""
    while True:
        inside = {}
        for name in sorted(model.names.difference(inputs)):
            binding = names[name]
            if hidden := sorted(binding.rests_on.intersection(inputs)):
                if not binding.formula:
                    raise node.refusal(INSIDE_RESULT.format(name=name, input=hidden[0]))
                inside[name] = binding.formula
        if not inside:
            return model
        model = model.substituted(inside)


@dataclass(frozen=True)
class BudgetFormulas:
    unit: Unit
    # The model in the result's unit, and written out in the budget's.
    model: Formula
    written_out: Formula
    rows: tuple[Row, ...]
    inputs: Mapping[str, Type]
    # The inputs that only the budget names. Their estimates are zero.
    zeros: Mapping[str, Value]
    correlations: tuple[tuple[str, str, float], ...]
    coverage: Coverage
    order: int
    round_u: Formula

    @classmethod
    def of(cls, node: Node, names: Names, of_result: Unit) -> "BudgetFormulas":
        unit = node["budget_unit"].unit() if node["budget_unit"] else of_result
        if not unit.agrees(of_result):
            raise node["budget_unit"].refusal(OTHER_DIMENSION.format(a=unit.symbol, b=of_result.symbol))
        listed, rows, inputs = node["budget"].required().elements(MAX_ROWS), [], dict[str, Type]()
        for each in listed:
            with names.faults.noted():
                row = _row(each, names, unit)
                kind = names[row.input].type if row.input in names else number(row.unit)
                kind = inputs.setdefault(row.input, kind)
                if kind.kind != "number" or kind.listed:
                    raise each["input"].refusal(NOT_AN_INPUT)
                if not kind.scale.agrees(row.unit.scale):
                    units = {"a": row.unit.symbol or "1", "b": kind.scale.symbol or "1"}
                    raise each.refusal(OTHER_DIMENSION.format(**units))
                rows.append(row)
        if len(rows) < len(listed):
            raise DefinitionError
        new = {name: kind for name, kind in inputs.items() if name not in names}
        model = names.formula(node["model"], number(of_result), more=new)
        try:
            in_budget = names.formula(node["model"], number(unit), more=new)
            written_out = _written_out(node["model"], in_budget, names, inputs)
            written_out.require_smooth(inputs)
        except FormulaError as error:
            raise node["model"].refusal(placed(error)) from None
        for each, row in zip(listed, rows, strict=True):
            if row.input not in written_out.names:
                raise each["input"].refusal(NOT_IN_MODEL.format(name=row.input))
        of_u = {"U": number(of_result)}
        return cls(
            unit,
            model,
            written_out,
            tuple(rows),
            inputs,
            dict.fromkeys(new, Decimal(0)),
            tuple(_correlations(node["correlations"], inputs)),
            _coverage(node),
            node["order"].whole(1, 2, 1),
            names.formula(node["round_U"], of_u["U"], more=of_u)
            if node["round_U"]
            else compile_formula(USUAL_ROUNDING, of_u, of_u["U"]),
        )

    @property
    def formulas(self) -> list[Formula | None]:
        return [self.model, self.round_u, *(each for row in self.rows for each in row.formulas)]

    def estimate(self, scope: Scope) -> Value:
        return scope.value(self.model, _with(scope, self.zeros))

    def _in_input(self, component: Component, value: float) -> float:
        return float(convert(value, component.unit.scale, self.inputs[component.input].scale))

    def _components(self, scope: Scope) -> list[Component]:
        applying = [(row, row.components(scope)) for row in self.rows if scope.holds(row.when)]
        if not applying:
            raise NoResult(NO_ROW)
        largest: dict[str, tuple[float, Row]] = {}
        for row, components in applying:
            size = math.hypot(*(self._in_input(c, c.u) for c in components)) if row.larger else -1
            if size > largest.get(row.input, (-1, row))[0]:
                largest[row.input] = size, row
        counted = (each for row, each in applying if not row.larger or largest[row.input][1] is row)
        return [component for components in counted for component in components]

    def budget(self, scope: Scope) -> Budget:
        components, values = self._components(scope), _with(scope, self.zeros)
        inputs = []
        for name in self.inputs:
            if (estimate := values[name]) is None:
                raise scope.lacking(self.written_out)
            own = (c for c in components if c.input == name)
            sources = tuple(Source(c.distribution, self._in_input(c, c.u), c.dof) for c in own)
            inputs.append(Input(name, _float(estimate), sources))
        try:
            term = self.written_out.term(values, self.inputs, scope.work)
            model = Model(term, tuple(inputs), self.correlations, (), self.coverage, self.order)
            found = propagate(model, scope.work)
        except FormulaError as error:
            raise NoResult(error.message) from None
        return Budget(
            tuple(
                replace(c, sensitivity=self._in_input(c, found.sensitivities.get(c.input, 0.0)))
                for c in components
            ),
            self.unit,
            " ".join(self.model.text.split()),
            model,
            found,
            lambda u: decimal(scope.stated(self.round_u, _with(scope, {"U": u}))),
        )
