"""Formulas as measurement models: substitution, smoothness and terms."""

import math
import operator
from decimal import Decimal

import pytest

from metrology.formulas import PURE, FormulaError, Term, Type, compile_formula
from metrology.units import scale_of

MM, UM = (Type("number", scale_of(unit)) for unit in ("mm", "μm"))
NAMES = {
    **dict.fromkeys(["x", "y", "k", "blank"], PURE),
    "L": MM,
    "d": UM,
    "table": Type("number", listed=True),
}
INPUTS = {"x": 0.3, "y": 1.7, "L": 50.0, "d": 0.2}
FIXED = {"k": Decimal(2), "blank": None, "table": (Decimal(1), None, Decimal(4))}
OPERATIONS = {
    **vars(math),
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "neg", "abs")},
    **{"div": operator.truediv, "ln": math.log, "max": max, "min": min},
}


def value_of(term):
    if term.op in ("const", "input"):
        return INPUTS[term.name] if term.name else term.value
    return OPERATIONS[term.op](*map(value_of, term.arguments))


@pytest.mark.parametrize(
    "text",
    [
        "L + d - 2 μm + L * x * 1 %",
        "1 - x - y + k - x - y - x + y",
        "k / x / y * x / 3 / y",
        "-(x^2) + y^x + SQRT(ABS(x - y))",
        "EXP(x) + LN(y) + LOG10(y) + SIN(x * 1°) + COS(x) + TAN(x) + ASIN(x) * ACOS(x) / ATAN(y)",
        "MAX(x, y, k) + MIN(x, table) + SUM(x, y, table) + AVERAGE(x, y, table)",
        "IF(k > 1, x, blank) + IFS(k > 5, x, TRUE, y) * ROUNDEVEN(k / 3, 0.1)",
        "-".join("xy" * 500),
        "k",
    ],
)
def test_the_term_has_the_formulas_value(text):
    formula = compile_formula(text, NAMES)
    expected = float(formula.evaluate(FIXED | INPUTS))
    assert value_of(formula.term(FIXED, INPUTS)) == pytest.approx(expected, rel=1e-12)


def test_constants_are_folded_exactly_and_units_become_factors():
    term = compile_formula("L + 0.1 mm * k + 0.1 mm", NAMES, UM).term(FIXED, INPUTS)
    inner = Term("add", (Term("input", name="L"), Term("const", value=0.3)))
    assert term == Term("mul", (inner, Term("const", value=1000.0)))


@pytest.mark.parametrize("text", ["x + blank", "IF(blank > 1, x, y)", "MAX(x, blank)"])
def test_a_blank_constant_is_refused(text):
    with pytest.raises(FormulaError, match="is blank"):
        compile_formula(text, NAMES).term(FIXED, INPUTS)


@pytest.mark.parametrize(
    ("text", "place", "column"),
    [
        ("1 + CEILING(x, 0.1)", "CEILING", 5),
        ("IF(x > 0, 1, 2)", "a condition", 4),
        ("IF(k > 0, 1, SIGN(x))", "SIGN", 14),
        ("SUM(table * x)", "a list", 5),
        ("INTERPOLATE(x, table, table)", "INTERPOLATE", 1),
    ],
)
def test_an_input_may_go_only_through_smooth_steps(text, place, column):
    formula = compile_formula(text, NAMES)
    formula.require_smooth(["y"])
    with pytest.raises(FormulaError, match=f"“x” goes through {place},") as refusal:
        formula.require_smooth(["x"])
    assert refusal.value.column == column


def test_substitution_replaces_names_and_keeps_the_text():
    outer = compile_formula("L + d", NAMES, MM)
    whole = outer.substituted({"d": compile_formula("x * 1 mm", NAMES, UM)})
    assert (whole.text, whole.type, whole.names) == ("L + d", MM, {"L", "x"})
    assert whole.evaluate({"L": Decimal(1), "x": Decimal("0.5")}) == Decimal("1.5")
    assert value_of(whole.term({}, INPUTS)) == pytest.approx(50.3)
    assert outer.names == {"L", "d"}


def test_an_error_in_a_substituted_formula_points_at_its_name():
    inner = compile_formula("1 + 1 + 1 / x", NAMES)
    with pytest.raises(FormulaError, match="divides by zero") as refusal:
        compile_formula("2 * y", NAMES).substituted({"y": inner}).evaluate({"x": Decimal(0)})
    assert refusal.value.column == 5


@pytest.mark.parametrize("text", ["x + x", "ABS(x)"])
def test_substitution_stops_at_the_size_limits(text):
    step = formula = compile_formula(text, NAMES)
    with pytest.raises(FormulaError, match="too complex"):
        for _ in range(300):
            formula = step.substituted({"x": formula})
