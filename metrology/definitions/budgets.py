"""Compiles a result's model and the table of its uncertainty budget."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from metrology.budget import Budget, Component
from metrology.definitions.faults import DefinitionError
from metrology.definitions.limits import decimal
from metrology.definitions.names import PER_OPERATION, Names, misfit, number
from metrology.definitions.nodes import Node
from metrology.definitions.rows import Row, as_float, compile_row, with_values
from metrology.definitions.scope import Scope
from metrology.definitions.stand_ins import UNKNOWN_UNIT, Unchecked, is_unknown
from metrology.definitions.symbols import symbols_of
from metrology.formulas import Formula, FormulaError, Type, Value, compile_formula
from metrology.numbers import Unit, decimals, plain, unit_of
from metrology.problems import NoResult
from metrology.rounding import half_even
from metrology.text import Text
from metrology.uncertainty.correlation import correlated_groups
from metrology.uncertainty.propagation import Coverage, Input, Model, Propagation, Source, propagate
from metrology.units import convert

KEYS = ("model", "budget", "budget_unit", "k", "p", "order", "correlations", "round_U")
MAX_ROWS = 40
USUAL_ROUNDING = "SIGNIFICANT(U, 2)"
# No rounding to the nearest value keeps less of U than this: 0.15 is the most that can give 0.1.
LEAST_KEPT = Fraction(2, 3)
# The steps of work that a budget costs, and each of its components, beyond their formulas.
STEPS_PER_BUDGET, STEPS_PER_COMPONENT = 100, 20

NOT_AN_INPUT = Text("输入量应为单个数值。", "An input must be a single number.")
OTHER_DIMENSION = Text(
    "单位 {a} 与 {b} 的量纲不同。", "The units {a} and {b} are of different dimensions."
)
NOT_IN_MODEL = Text(
    "测量模型没有用到输入量“{name}”。", "The model does not read the input “{name}”."
)
INSIDE_RESULT = Text(
    "“{name}”依赖于输入量“{input}”。请在模型或 let 中写出这一关系，才能求得灵敏系数。",
    "“{name}” depends on the input “{input}”. Write that in the model or in `let`, so that its sensitivity can be found.",
)
BAD_COVERAGE = Text(
    "请给出 k（1 至 10）或 p（50 % 至 99.99 %），不要同时给出。",
    "Give either k, from 1 to 10, or p, from 50 % to 99.99 %.",
)
BAD_CORRELATION = Text(
    "相关系数应写成 [输入量, 另一输入量, r]，r 在 −1 至 1 之间，每对只写一次。",
    "Write each correlation once, as [input, other input, r], with r from −1 to 1.",
)
INSIDE_INPUT = Text(
    "输入量“{name}”由输入量“{input}”算出，后者的影响会被漏掉。请在模型中另加一个输入量，如 {name} + δ。",
    "The input “{name}” is calculated from the input “{input}”, whose effect would be lost. Give this row an input of its own, as in {name} + δ.",
)
LARGER_ALONE = Text(
    "larger 在同一输入量的几行之间取较大者，但该输入量只有这一行带 larger。",
    "`larger` chooses among the rows of one input, but no other row of this input has it.",
)
NOT_ROUNDING = Text(
    "round_U 把 {unrounded} 变成了 {rounded}，舍去的超过了三分之一。",
    "round_U turns {unrounded} into {rounded}, which drops more than a third of it.",
)
NEEDS_ORDER = Text(
    "{name} 的灵敏系数为零，而二阶项会使 u 增大 5 % 以上。请在方法的“二阶项”中选定计入或略去。",
    "The sensitivity to {name} is zero, and second-order terms would add more than 5 % to u. The procedure must state order: 2, or order: 1 to leave them out.",
)
NO_ROW = Text("不确定度表中没有适用的行。", "No row of the budget applies.")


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


def _consistent(node: Node, inputs: Mapping[str, Type]) -> tuple[tuple[str, str, float], ...]:
    found = tuple(_correlations(node, inputs))
    try:
        correlated_groups(found, dict.fromkeys(inputs, 1.0))
    except FormulaError as error:
        raise node.refusal(error.message) from None
    return found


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
        names.spend(node, PER_OPERATION * model.size)


def _require_own_estimate(node: Node, name: str, names: Names, inputs: Mapping[str, Type]) -> None:
    """Refuses an input that is arithmetic on another input. A look-up in a table is let through."""
    if name not in names or not (hidden := sorted(names[name].rests_on.intersection(inputs))):
        return
    if formula := names[name].formula:
        try:
            _written_out(node, formula, names, inputs).require_smooth(inputs)
        except FormulaError:
            return
    node.refuse(INSIDE_INPUT.format(name=name, input=hidden[0]))


def _add_input(node: Node, row: Row, names: Names, inputs: dict[str, Type]) -> None:
    kind = names[row.input].type if row.input in names else number(row.unit)
    kind = inputs.setdefault(row.input, kind)
    if is_unknown(kind) or not row.input:
        return
    if kind.kind != "number" or kind.listed:
        node["input"].refuse(NOT_AN_INPUT)
    elif row.unit is not UNKNOWN_UNIT and not kind.scale.agrees(row.unit.scale):
        node.refuse(OTHER_DIMENSION.format(a=row.unit.symbol or "1", b=kind.scale.symbol or "1"))


def _one_line(formula: Formula) -> str:
    return " ".join(formula.text.split())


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
    # 0 if the definition states none.
    order: int
    round_u: Formula
    # The `let` formulas that the model reads, as "name = formula".
    where: tuple[str, ...]
    symbols: tuple[tuple[str, Text | None], ...]

    @classmethod
    def of(cls, node: Node, names: Names, of_result: Unit) -> "BudgetFormulas":
        unit = node["budget_unit"].unit() if node["budget_unit"] else of_result
        if UNKNOWN_UNIT not in (unit, of_result) and not unit.agrees(of_result):
            node["budget_unit"].refuse(OTHER_DIMENSION.format(a=unit.symbol, b=of_result.symbol))
            unit = of_result
        listed, rows, inputs = node["budget"].required().elements(MAX_ROWS), [], dict[str, Type]()
        for each in listed:
            with names.faults.noted():
                row = compile_row(each, names, unit)
                _add_input(each, row, names, inputs)
                rows.append(row)
        if len(rows) < len(listed):
            raise DefinitionError
        new = {name: kind for name, kind in inputs.items() if name not in names}
        model = written_out = names.model(node["model"], number(of_result), inputs)
        # In an inspection, a row may still lack its input.
        named = all(row.input for row in rows)
        if named and not isinstance(model, Unchecked) and unit is not UNKNOWN_UNIT:
            try:
                in_budget = names.formula(node["model"], number(unit), more=new)
                written_out = _written_out(node["model"], in_budget, names, inputs)
                written_out.require_smooth(inputs)
            except FormulaError as error:
                raise misfit(node["model"], model.text, error) from None
            for each, row in zip(listed, rows, strict=True):
                if row.input not in written_out.names:
                    each["input"].refuse(NOT_IN_MODEL.format(name=row.input))
                _require_own_estimate(each["input"], row.input, names, inputs)
        for each, row in zip(listed, rows, strict=True):
            if named and row.larger and sum(r.larger and r.input == row.input for r in rows) < 2:
                each["larger"].refuse(LARGER_ALONE)
        known = sorted(model.names.difference(new))
        where = {name: formula for name in known if (formula := names[name].formula)}
        of_u = {"U": number(of_result)}
        return cls(
            unit,
            model,
            written_out,
            tuple(rows),
            inputs,
            dict.fromkeys(new, Decimal(0)),
            _consistent(node["correlations"], inputs),
            _coverage(node),
            node["order"].whole(1, 2, 0),
            names.formula(node["round_U"], of_u["U"], more=of_u)
            if node["round_U"]
            else compile_formula(USUAL_ROUNDING, of_u, of_u["U"]),
            tuple(f"{name} = {_one_line(formula)}" for name, formula in where.items()),
            symbols_of([model, *where.values()], names, rows),
        )

    @property
    def formulas(self) -> list[Formula | None]:
        return [self.model, self.round_u, *(each for row in self.rows for each in row.formulas)]

    def estimate(self, scope: Scope) -> Value:
        return scope.value(self.model, with_values(scope, self.zeros))

    def _in_input(self, component: Component, value: float) -> float:
        return float(convert(value, component.unit.scale, self.inputs[component.input].scale))

    def _components(self, scope: Scope) -> tuple[list[Component], list[tuple[Component, Text]]]:
        """Returns those that count, and each other with the source that was taken in its place."""
        applying = [(row, row.components(scope)) for row in self.rows if scope.holds(row.when)]
        if not applying:
            raise NoResult(NO_ROW)
        largest: dict[str, tuple[float, Row]] = {}
        for row, components in applying:
            size = math.hypot(*(self._in_input(c, c.u) for c in components)) if row.larger else -1
            if size > largest.get(row.input, (-1, row))[0]:
                largest[row.input] = size, row
        counted, passed_over = list[Component](), list[tuple[Component, Text]]()
        for row, components in applying:
            if row.larger and (taken := largest[row.input][1]) is not row:
                passed_over += [(each, taken.source) for each in components]
            else:
                counted += components
        return counted, passed_over

    def _rounded(self, scope: Scope, step: Decimal | None, unrounded: Decimal) -> Decimal:
        """Returns U by the definition's rule, and with no more places than the result's `step`."""
        rounded = decimal(scope.stated(self.round_u, with_values(scope, {"U": unrounded})))
        if rounded < Fraction(unrounded) * LEAST_KEPT:
            raise NoResult(
                NOT_ROUNDING.format(unrounded=f"{unrounded:.3g}", rounded=plain(rounded))
            )
        if step and decimals(rounded) > (places := decimals(step)):
            last = Fraction(10) ** -places
            return half_even(math.ceil(Fraction(max(rounded, unrounded)) / last) * last, places)
        return rounded

    def _require_first_order(self, model: Model, found: Propagation, scope: Scope) -> None:
        """Refuses a U that lacks an input, as first order does with a product of two zeros."""
        lost = [each.name for each in model.inputs if each.u and not found.sensitivities[each.name]]
        if lost and not self.order:
            second = propagate(replace(model, order=2, coverage=Coverage()), scope.work)
            if second.u > 1.05 * found.u:
                raise NoResult(NEEDS_ORDER.format(name=lost[0]))

    def budget(self, scope: Scope, step: Decimal | None) -> Budget:
        (components, passed_over), values = self._components(scope), with_values(scope, self.zeros)
        inputs = []
        for name in self.inputs:
            if (estimate := values[name]) is None:
                raise scope.lacking(self.written_out)
            own = (c for c in components if c.input == name)
            sources = tuple(Source(c.distribution, self._in_input(c, c.u), c.dof) for c in own)
            inputs.append(Input(name, as_float(estimate), sources))
        try:
            scope.work.spend(STEPS_PER_BUDGET + STEPS_PER_COMPONENT * len(components))
            term = self.written_out.term(values, self.inputs, scope.work)
            model = Model(
                term,
                tuple(inputs),
                self.correlations,
                (),
                self.coverage,
                self.order or 1,
                takes_sides=True,
            )
            found = propagate(model, scope.work)
            self._require_first_order(model, found, scope)
        except FormulaError as error:
            raise NoResult(error.message) from None

        estimates = {each.name: each.value for each in inputs}

        def weighed(c: Component) -> Component:
            sensitivity = self._in_input(c, found.sensitivities.get(c.input, 0.0))
            estimate = estimates[c.input] and estimates[c.input] / self._in_input(c, 1.0)
            return replace(c, sensitivity=sensitivity, estimate=estimate)

        return Budget(
            tuple(map(weighed, components)),
            self.unit,
            _one_line(self.model),
            model,
            found,
            partial(self._rounded, scope, step),
            self.where,
            self.symbols,
            tuple((weighed(each), taken) for each, taken in passed_over),
        )
