"""Evaluates a budget file, which docs/budget-format.md describes."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, cast

from metrology.formulas import Formula, FormulaError, Term, Type, compile_formula
from metrology.formulas.arithmetic import TOO_MANY_DIGITS
from metrology.numbers import excerpt
from metrology.problems import Problem, RecordError
from metrology.text import Text
from metrology.uncertainty.budget_correlations import read_correlations, read_simultaneous
from metrology.uncertainty.budget_inputs import MAX_READINGS, Entry, read_entry
from metrology.uncertainty.budget_names import new_name
from metrology.uncertainty.budget_values import (
    NOT_AN_OBJECT,
    REQUIRED,
    TOO_MANY,
    amount,
    blamed_on,
    collected,
    positive,
    read_object,
    read_text,
    refuse,
)
from metrology.uncertainty.derivatives import OVERFLOW, flatten, names_read
from metrology.uncertainty.propagation import (
    BAD_ORDER,
    Coverage,
    Input,
    Model,
    Propagation,
    correlated_dof_warning,
    coverage_factor,
    higher_order_warning,
    propagate,
)
from metrology.uncertainty.simulation import simulate_model
from metrology.units import ONE, Number, Scale, scale_of

MAX_INPUTS = 200

_KEYS = ("model", "unit", "inputs", "correlations", "simultaneous", "coverage", "order")

K_OR_P = Text("须给出 k 或 p，且只能给出其中一个。", "Give either k or p, but not both.")
BAD_PROBABILITY = Text(
    "包含概率须在 0 与 1 之间，如 0.95 或 95 %。",
    "A coverage probability must be between 0 and 1, such as 0.95 or 95 %.",
)
TOO_MANY_READINGS = Text(
    "一个文件最多可有 {limit} 个读数。", "A file may have at most {limit} readings in all."
)
AT_COLUMN = Text("第 {column} 个字符：{message}", "Column {column}: {message}")
UNREAD = Text(
    "{name} 有不确定度，但模型没有用到它。",
    "{name} has an uncertainty, but the model doesn't use it.",
)
BARE = Text(
    "{name} 的不确定度没有单位，已按纯数读取：1 即 100 % 或 1 rad。",
    "The uncertainty of {name} has no unit, and was read as a pure number: 1 is 100 % or 1 rad.",
)
DOF_OF_CONSTANT = Text(
    "{name} 有自由度但没有不确定度，因此按常量处理。",
    "{name} has degrees of freedom but no uncertainty, so it is a constant.",
)
NO_VARIANCE = Text(
    "{name} 的自由度不超过 2，其 t 分布没有方差。蒙特卡洛法的 u 不可靠，请使用其包含区间。",
    "{name} has at most 2 degrees of freedom, so its t distribution has no variance. Rely on the Monte Carlo interval, and not on its u.",
)
TOO_FINE = Text(
    "u 小于结果的 1e-14，接近浮点数的分辨力。请改为对相对于标称值的偏差建模。",
    "u is under 1e-14 of the value, which is near the resolution of a float. Model the deviation from a nominal value instead.",
)


@dataclass(frozen=True)
class _Budget:
    model: Model
    # The result, from the formula's own arithmetic, which is exact where it can be.
    value: float
    # The name of each input, as the file spells it.
    spellings: Mapping[str, str]
    warnings: tuple[Text, ...]


def evaluate_budget(document: object, monte_carlo: bool = False) -> dict[str, Any]:
    """Returns the result of a parsed budget file, ready for JSON, or raises RecordError."""
    budget = _read(document)
    model = budget.model
    with blamed_on("model"):
        result = propagate(dataclasses.replace(model, coverage=Coverage()))
    with blamed_on("coverage.p"):
        k = coverage_factor(model.coverage, result.dof)
    if not math.isfinite(k * result.u):
        refuse("coverage", OVERFLOW)
    with blamed_on("model"):
        simulation = simulate_model(model) if monte_carlo else None
        warnings = [warning.en for warning in _warnings(budget, result, monte_carlo) if warning]
    found: dict[str, Any] = {
        "value": budget.value,
        "u": result.u,
        "dof": result.dof if math.isfinite(result.dof) else None,
        "k": k,
        "U": k * result.u,
        "contributions": {
            budget.spellings[each.name]: abs(result.sensitivities[each.name]) * each.u
            for each in model.inputs
        },
        "warnings": warnings,
    }
    if simulation:
        keys = ("value", "u", "low", "high", "agrees")
        found["monte_carlo"] = {key: getattr(simulation, key) for key in keys}
    return found


def _warnings(budget: _Budget, result: Propagation, monte_carlo: bool) -> Iterator[Text | None]:
    model = budget.model
    yield higher_order_warning(model)
    yield correlated_dof_warning(model, result)
    yield from budget.warnings
    read = names_read(flatten(model.term))
    for each in model.inputs:
        if each.name not in read:
            yield UNREAD.format(name=each.name)
        elif monte_carlo and each.dof <= 2 and each.sources[0].distribution == "normal":
            yield NO_VARIANCE.format(name=each.name)
    if 0 < result.u < 1e-14 * abs(result.value):
        yield TOO_FINE


def _read(document: object) -> _Budget:
    given = read_object(document, "", _KEYS)
    problems: list[Problem] = []
    with collected(problems):
        text = read_text(given.get("model"), "model")
    with collected(problems):
        unit = _unit(given.get("unit"))
    with collected(problems):
        typed = _typed_inputs(given.get("inputs"))
        entries, spellings = _entries(typed)
        simultaneous = read_simultaneous(given.get("simultaneous"), entries)
        correlations = read_correlations(given.get("correlations"), entries, simultaneous)
    with collected(problems):
        coverage = _coverage(given.get("coverage"))
    with collected(problems):
        order = 1 if given.get("order") is None else amount(given["order"], "order")
        if order not in (1, 2):
            refuse("order", BAD_ORDER)
    if problems:
        raise RecordError(problems)
    inputs = tuple(
        Input(name, float(entry.value), (entry.source,))
        for name, entry in entries.items()
        if entry.source
    )
    types = {name: Type("number", entry.scale) for name, entry in entries.items()}
    values = {name: entry.value for name, entry in entries.items()}
    try:
        formula = compile_formula(text, types, Type("number", unit))
        term, value = _term_and_value(formula, values, [each.name for each in inputs])
    except FormulaError as error:
        placed = AT_COLUMN.format(column=error.column, message=error.message)
        refuse("model", placed if error.column else error.message)
    warnings = tuple(
        DOF_OF_CONSTANT.format(name=name)
        for name, entry in entries.items()
        if not entry.source and typed[spellings[name]].get("dof") is not None
    )
    warnings += tuple(BARE.format(name=name) for name, entry in entries.items() if entry.bare)
    model = Model(term, inputs, correlations, simultaneous, coverage, int(order))
    return _Budget(model, value + 0.0, spellings, warnings)


def _term_and_value(
    formula: Formula, values: Mapping[str, Number], inputs: list[str]
) -> tuple[Term, float]:
    try:
        return formula.term(values, inputs), float(cast(Number, formula.evaluate(values)))
    except FormulaError as error:
        if error.message != TOO_MANY_DIGITS:
            raise
    # A high power or a long product outgrows exact arithmetic, and a budget can do without it.
    floats = {name: float(value) for name, value in values.items()}
    return formula.term(floats, inputs), float(cast(Number, formula.evaluate(floats)))


def _unit(value: object) -> Scale:
    if type(value) in (int, Decimal) and value == 1:
        return ONE
    with blamed_on("unit"):
        return scale_of(read_text(value, "unit"))


def _typed_inputs(value: object) -> dict[str, Any]:
    """Returns the inputs once their numbers are within the limits, before any of them is read."""
    if not isinstance(value, dict):
        refuse("inputs", REQUIRED if value is None else NOT_AN_OBJECT)
    if len(value) > MAX_INPUTS:
        refuse("inputs", TOO_MANY.format(limit=MAX_INPUTS))
    lists = [each.get("readings") for each in value.values() if isinstance(each, dict)]
    if sum(len(each) for each in lists if isinstance(each, list)) > MAX_READINGS:
        refuse("inputs", TOO_MANY_READINGS.format(limit=MAX_READINGS))
    return value


def _entries(typed: Mapping[str, object]) -> tuple[dict[str, Entry], dict[str, str]]:
    entries: dict[str, Entry] = {}
    spellings: dict[str, str] = {}
    problems: list[Problem] = []
    for spelling, document in typed.items():
        field = f"inputs.{excerpt(spelling)}"
        with collected(problems):
            name = new_name(spelling, field, spellings)
            spellings[name] = spelling
            entries[name] = read_entry(document, field)
    if problems:
        raise RecordError(problems)
    return entries, spellings


def _coverage(value: object) -> Coverage:
    if value is None:
        return Coverage()
    given = read_object(value, "coverage", ("k", "p"))
    if ("k" in given) == ("p" in given):
        refuse("coverage", K_OR_P)
    if "k" in given:
        return Coverage(k=positive(given["k"], "coverage.k"))
    if not 0 < (p := float(amount(given["p"], "coverage.p"))) < 1:
        refuse("coverage.p", BAD_PROBABILITY)
    return Coverage(p=p)
