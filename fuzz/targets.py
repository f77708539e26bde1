"""What is fuzzed. Each target takes any text, and lets only its own refusal pass in silence."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from metrology.checked.worked_examples import faults_in_examples
from metrology.definitions import DefinitionError, compile_definition
from metrology.formulas import PURE, TEXT, TRUTH, FormulaError, Type, Value, compile_formula
from metrology.numbers import UNBOUNDED, read_number, unit_of
from metrology.problems import RecordError, Unreadable
from metrology.uncertainty.budget_file import evaluate_budget
from metrology.uncertainty.propagation import Input, Model, Source, propagate
from metrology.units import convert, dsi_name, read_quantity, scale_of

ROOT = Path(__file__).parent.parent
LENGTH = Type("number", scale_of("mm"))
LENGTHS = Type("number", scale_of("mm"), listed=True)
NAMES: dict[str, tuple[Type, Value]] = {
    "x": (LENGTH, Decimal("20.010")),
    "y": (PURE, 0.5),
    "t": (Type("number", scale_of("℃")), Fraction(61, 3)),
    "blank": (LENGTH, None),
    "xs": (LENGTHS, (Decimal(1), Decimal("2.5"), Decimal(40))),
    "ys": (LENGTHS, (Decimal(0), None, -1e-9)),
    "kind": (TEXT, "digital"),
    "on": (TRUTH, True),
}


def formula(text: str) -> None:
    types = {name: kind for name, (kind, _value) in NAMES.items()}
    values = {name: value for name, (_kind, value) in NAMES.items()}
    with suppress(FormulaError):
        compiled = compile_formula(text, types)
        compiled.evaluate(values)
        inputs = tuple(Input(name, 0.5, (Source("normal", 0.1, 4),)) for name in "xy")
        propagate(Model(compiled.term(values, "xy"), inputs, order=2))


def quantity(text: str) -> None:
    typed, _, symbol = text.partition("\n")
    with suppress(Unreadable):
        read_number(typed, unit_of(symbol), UNBOUNDED)
        dsi_name(symbol)
    with suppress(Unreadable):
        number, scale = read_quantity(typed)
        if scale.agrees(target := scale_of(symbol)):
            convert(number, scale, target)


def budget(text: str) -> None:
    try:
        document = json.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError):
        return
    with suppress(RecordError):
        json.dumps(evaluate_budget(document), allow_nan=False)


def definition(text: str) -> None:
    with suppress(DefinitionError):
        list(faults_in_examples(compile_definition(text)))


def _texts(*patterns: str) -> Iterator[str]:
    return (path.read_text("utf-8") for each in patterns for path in sorted(ROOT.glob(each)))


def _quoted_in(test: str) -> list[str]:
    return [text for each in _texts(test) for text in re.findall(r'"([^"\n]+)"', each)]


# Each target, and the texts that it starts from.
TARGETS: dict[str, tuple[Callable[[str], None], list[str]]] = {
    "formula": (formula, _quoted_in("tests/metrology/test_formulas*.py")),
    "quantity": (quantity, [f"1,5 {u}\n{u}" for u in _quoted_in("tests/metrology/test_units.py")]),
    "budget": (budget, list(_texts("tests/budgets/*.budget.json"))),
    "definition": (definition, list(_texts("metrology/procedures/*.yaml", "examples/*.yaml"))),
}
