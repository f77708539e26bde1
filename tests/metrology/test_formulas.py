"""The formula language: values, exactness, units, blanks, refusals and limits."""

import contextlib
import math
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metrology.formulas import (
    NAME,
    PURE,
    TEXT,
    TRUTH,
    FormulaError,
    TooMuchWork,
    Type,
    Work,
    compile_formula,
)
from metrology.formulas.functions import FUNCTIONS
from metrology.text import Text
from metrology.units import scale_of


def number(unit="", listed=False):
    return Type("number", scale_of(unit), listed)


def column(spaced):
    return tuple(None if word == "_" else Decimal(word) for word in spaced.split())


SCOPE = {
    "x": (PURE, Decimal("3")),
    "L": (number("mm"), Decimal("20.010")),
    "m": (number("g"), Decimal("200")),
    "t": (number("℃"), Decimal("0.5")),
    "δα": (number("/K"), Decimal("0")),
    "示值": (PURE, Decimal("7")),
    "weights.U": (number("mg"), Decimal("0.3")),
    "max": (PURE, Decimal("9")),
    "blank": (PURE, None),
    "unknown": (TRUTH, None),
    "grade": (Type("text", choices=frozenset({"E2", "F1"})), "F1"),
    "readings": (number("mm", listed=True), column("1.0 1.2 _ 1.1")),
    "gaps": (number(listed=True), column("10 _")),
    "none": (number(listed=True), ()),
}
NAMES = {name: type_ for name, (type_, _) in SCOPE.items()}
VALUES = {name: value for name, (_, value) in SCOPE.items()}


def shown(value):
    """Returns the value with its kind visible: ~ marks a float, and _ a blank."""
    if isinstance(value, tuple):
        return f"[{' '.join(map(shown, value))}]"
    if isinstance(value, float):
        return f"~{value:.10g}"
    return "_" if value is None else str(value)


def cases(table):
    return [tuple(map(str.strip, line.split("|"))) for line in table.strip().splitlines()]


@pytest.mark.parametrize(
    ("text", "result"),
    cases("""
    1 + 2 * 3 - 4 / 8 | 6.5
    = (1 + 2) * 3 | 9
    （１＋２）×３÷２−1 | 3.5
    MAX（1，2、3）≥3 | True
    10 - x^2 | 1
    -(x^2) + (-x)^2 + --x | 3
    2^-2 | 0.25
    1.10^2 | 1.2100
    8^(1/3) | ~2
    示值 + max + Max(max, 1) | 25
    1.5e3 + .5 | 1500.5
    20.010 - 20.000 | 0.010
    1e30 + 1e-30 - 1e30 | 1E-30
    0.020 / 2 | 0.010
    1 / 3 | 1/3
    1 / 3 * 3 | 1
    -0.0 * 5 | 0.0
    0.1 + 0.2 = 0.3 | True
    1.50 + 0 * SQRT(2) + 0 / PI() + SIN(0°) | 1.50
    1 + SQRT(2) | ~2.414213562
    [1 < 2, 2 <= 2, 1 > 2, 1 ≠ 1, 1 <> 2, 1/3 < 0.34] | [True True False False True True]
    STDEV(1.0, 1.1, 1.2) <= 0.1 | True
    SIN(30°) = 0.5 | True
    grade = “F1” | True
    "甲，(乙) ""c\""" | 甲，(乙) "c"
    true <> FALSE | True
    L > 0 | True
    1 in = 25.4 mm | True
    [1, [2, 3], none] * 2 | [2 4 6]
    [1, 2] + gaps | [11 _]
    ABS([-1.0, 2]) > 1 | [False True]
    blank + 1 | _
    blank * 0 | _
    blank < 1 | _
    SQRT(0.0100) | 0.10
    SQRT([4e2, 1/9, 0]) | [2E+1 1/3 0]
    POWER(2, 10) + 4^0.5 | 1026
    [EXP(0), LN(1), LOG10(1), COS(0), TAN(0), ASIN(0), ACOS(1), ATAN(0)] | [1 0 0 1 0 0 0 0]
    [EXP(1), LN(2), LOG10(1000), PI()] | [~2.718281828 ~0.6931471806 ~3 ~3.141592654]
    [COS(60°), TAN(45°), ASIN(1) / ACOS(0), ATAN(1) * 4] | [~0.5 ~1 ~1 ~3.141592654]
    SIGN([-2 mm, 0, L]) | [-1 0 1]
    IF(x > 1, 1.0, 1 / 0) | 1.0
    IF(x > 5, "a", "b") | b
    IF(TRUE, 1, [2, 3]) | [1]
    IF([1, 5, blank] > 2, 1, 0) | [0 1 _]
    IF(unknown, 1, 2) | _
    IFS(x < 1, 1, x < 5, 2, TRUE, 3) | 2
    [AND(TRUE, unknown), AND(unknown, FALSE), AND(FALSE, 1 / 0 > 1), AND(TRUE)] | [_ False False True]
    [OR(FALSE, unknown), OR(unknown, TRUE), OR(TRUE, 1 / 0 > 1), OR(FALSE)] | [_ True True False]
    [AND([1, 2] > 0), AND(gaps > 0), AND(none > 0), OR([1, 2] > 1)] | [True _ _ True]
    NOT([TRUE, unknown]) | [False _]
    [ISBLANK(blank), ISBLANK(none), ISBLANK([blank]), ISBLANK(gaps), ISBLANK(0)] | [True True True False False]
    [IFBLANK(blank, 1), IFBLANK(0, 1 / 0)] | [1 0]
    IFBLANK(gaps, 0) | [10 0]
    IFBLANK(none, [1, 2]) | [1 2]
    [SUM(readings), AVERAGE(readings), MEDIAN(readings), RANGE(readings)] | [3.3 1.1 1.1 0.2]
    [MIN(readings), MAX(readings, 1.50 mm), STDEV(readings)] | [1.0 1.50 ~0.1]
    [AVERAGE(1, 1, 2), MEDIAN(4, 1, 2, 3), STDEV.S(2, 4, 6), SUMSQ(3, 4), RSS(3, 4)] | [4/3 2.5 ~2 25 5]
    STDEV(1e20 + [1, 2, 3]) | ~1
    MAXABS(1, -2.0, 2) | -2.0
    [COUNT(readings, 1), COUNT(none), COUNT("a")] | [4 0 1]
    [SUM(none), MAX(blank), AVERAGE([]), STDEV(gaps), POOLED(gaps), SLOPE(gaps, gaps)] | [_ _ _ _ _ _]
    POOLED([1, 2, 3], [10, 14], [5]) | ~1.825741858
    [SLOPE([3, 5, 8], [1, 2, 3]), INTERCEPT([3, 5, 8], [1, 2, 3])] | [2.5 1/3]
    INDEX([5, 6], [2, 1, 3]) | [6 5 _]
    SEQUENCE(3) | [1 2 3]
    FILTER(readings, readings > 1 mm) | [1.2 1.1]
    SORT([2, 1/3, blank, 1]) | [1/3 1 2]
    UNIQUE([2, 1, 2.0, blank, 1]) | [2 1]
    SORT(UNIQUE(["b", "a", "b"])) | [a b]
    CEILING([0.121, 0.12, -0.121, 1], 0.01) | [0.13 0.12 -0.12 1.00]
    FLOOR([0.129, -0.121], 0.01) | [0.12 -0.13]
    MROUND([0.25, -0.25, -0.04], 0.1) | [0.3 -0.3 0.0]
    ROUNDEVEN([0.25, 0.35, 0.2501, 1/3], 0.1) | [0.2 0.4 0.3 0.3]
    ROUNDEVEN(60.25, 0.5) | 60.0
    CEILING(SQRT(2) * SQRT(2), 0.1) | 2.0
    SIGNIFICANT([0.0996, 0.125, 1234, 5, -2/3, 0], 2) | [0.10 0.12 1.2E+3 5.0 -0.67 0]
    SIGNIFICANT(0.99999999999999, 14) | 0.99999999999999
    SIGNIFICANTUP([0.121, 0.0991, -0.121, SQRT(2) * SQRT(2)], 2) | [0.13 0.10 -0.13 2.0]
    BAND([1, 10, 10.1, blank], [10, 20], ["a", "b"]) | [a a b _]
    BAND(1e9, gaps, [1, 2]) | 2
    XLOOKUP(grade, ["E2", "F1"], [0.30, 1.0]) | 1.0
    XLOOKUP(0.2 kg, [100 g, m], [1, 2]) | 2
    INTERPOLATE([1, 3, 4.5, blank], [6, 0, 3], [2, 0, 1.0]) | [1/3 1.0 1.50 _]
    INTERPOLATE(1, [1, 2], gaps) | 10
    BRACKETMAX([1, 1.5, 2, 2.5], [1, 2, 3], [5, 3, 4]) | [5 5 3 4]
    WINDOWRANGE([0, 2, 0.5, 1, 1.5], [0, 9, 1, 5, 4], 1) | 5
    """),
)
def test_values_whatever_the_decimal_context(text, result):
    with localcontext(prec=2):
        assert shown(compile_formula(text, NAMES).evaluate(VALUES)) == result


@pytest.mark.parametrize(
    ("text", "unit", "result"),
    cases("""
    L - 20 mm | μm | 10
    L + 5 μm | mm | 20.015
    m + weights.U | g | 200.0003
    100 mm * 11.5e-6 [/K] * 5 ℃ | μm | 5.7500
    L + L * (δα * SQRT(2) * t) | mm | 20.0100
    0.5 % * m | g | 1.000
    1 min + 20 s | s | 80
    20 s | min | 1/3
    30″ + 1' + 30" | ′ | 2
    ATAN(1) | ° | ~45
    183 d * 2 [μm/a] | μm | 488/487
    m / 1.25 [g/cm^3] | mL | 1.6E+2
    2 mm² + (2 mm)^2 + 2 [mm^2] | mm^2 | 8
    SQRT((3 μm)^2 + (0.004 mm)^2) | μm | 5
    SQRT(10 mm * 1 [m]) | m | 0.10
    (8 [m^3])^(1/3) | m | ~2
    (50 %)^x | 1 | 0.125000
    0 | MPa | 0
    IF(x > 1, 0, L) | mm | 0
    CEILING(0.00121 mm, 0.1 μm) | mm | 0.0013
    SIGNIFICANT(ATAN(0.0001), 2) | ″ | 21
    SLOPE([1 μm, 3 μm], [0, 1 K]) | nm/K | 2E+3
    """),
)
def test_results_come_in_the_expected_unit(text, unit, result):
    formula = compile_formula(text, NAMES, number(unit))
    assert formula.type == number(unit)
    assert shown(formula.evaluate(VALUES)) == result


@pytest.mark.parametrize(
    ("text", "at", "message"),
    cases("""
    = | 1 | is empty
    1 + | 4 | unfinished
    1 + * 2 | 5 | missing before “*”
    (1 + 2 | 1 | not closed
    1 + 2) | 6 | “)” does not belong
    1,5 | 2 | “,” does not belong
    2 x | 3 | operator, such as *, is missing before “x”
    2 SQRT(2) | 3 | operator
    x (2) | 3 | operator
    x & 1 | 3 | “&” can't be used
    x² | 2 | with ^
    "abc | 1 | no closing quotation mark
    -x^2 | 1 | -(x^2) or (-x)^2
    9^9^9 | 4 | (a^b)^c or a^(b^c)
    1 < x < 5 | 7 | can't be chained
    2 m | 3 | Write 2*m to multiply, or 2 [m]
    2 mm^2 | 3 | 2 [mm^2] or (2 mm)^2
    2 [foo] | 3 | not a known unit
    1 + reading | 5 | Did you mean “readings”?
    11.5e-6 /K | 10 | square brackets
    pi | 1 | Did you mean “PI()”?
    x.__class__ | 1 | not a known name
    AVERGE(1) | 1 | Did you mean “AVERAGE”?
    ROUND(x, 2) | 1 | ROUNDEVEN
    VLOOKUP(x, 2) | 1 | XLOOKUP
    SQRT(1, 2) | 1 | SQRT takes 1 argument, but has 2
    IF(TRUE, 1) | 1 | IF takes 3 arguments, but has 2
    MAX() | 1 | at least 1 argument,
    IFS(TRUE, 1, 2) | 1 | takes pairs
    L + m | 5 | one value is a quantity in mm, and another is a quantity in g
    L < 1 | 5 | another is a pure number
    SIN(L) | 5 | must be a pure number, but it is a quantity in mm
    L^x | 3 | simple constant
    (L^20)^20 | 2 | too high a power
    1 + "a" | 5 | must be a number, but it is text
    "a" < "b" | 1 | must be a number
    IF(1, 2, 3) | 4 | must be a condition
    COUNT(gaps > 1) | 7 | must be a number
    grade = "F2" | 9 | “F2” is not one of the choices, which are: E2, F1
    INDEX(x, 1) | 7 | must be a list
    SEQUENCE(gaps) | 10 | must be one value
    1e101 | 1 | too large or too small
    1e99999999999999999999 | 1 | too large or too small
    """),
)
def test_refusals_when_compiling(text, at, message):
    with pytest.raises(FormulaError) as refusal:
        compile_formula(text, NAMES)
    assert message in refusal.value.message.en
    assert refusal.value.column == int(at)


@pytest.mark.parametrize(
    ("text", "at", "message"),
    cases("""
    1 + 1 / (x - 3) | 7 | divides by zero
    0^-1 | 1 | divides by zero
    0^0 | 1 | has no value
    1 + SQRT(-1) | 5 | negative number
    (-8)^(1/3) | 2 | negative number
    LN(0) | 1 | LN has no value at 0
    ASIN(2) | 1 | ASIN has no value at 2
    EXP(1000) | 1 | too large
    EXP(-1000) | 1 | too small
    1e60 * 1e60 | 6 | too large
    PI()^1000 | 1 | too large
    10^1000000 | 1 | exponent must be between
    1.0001^1000 | 1 | more than 500 digits
    [1, 2] + [1, 2, 3] | 8 | one has 2 values, and another has 3
    IFS(FALSE, 1) | 1 | None of the conditions
    INDEX(gaps, 0) | 1 | whole number of at least 1
    SEQUENCE(1.5) | 1 | whole number
    SEQUENCE(1001) | 1 | at most 1000
    CEILING(1, 0) | 1 | more than zero
    SLOPE([1, 2], [1, 1]) | 1 | No line can be fitted
    BAND(L, [10 mm, 20 mm], [1, 2]) | 1 | 20.010 mm is beyond the last band, which ends at 20 mm
    BAND(2, [1, 2], gaps) | 1 | needs for 2 is blank
    BAND(2, none, none) | 1 | table is empty
    XLOOKUP(grade, ["E2"], [1]) | 1 | “F1” is not in the table
    INTERPOLATE(L, [0, 10 mm], [1, 2]) | 1 | 20.010 mm is outside the table, which runs from 0 mm to 10 mm
    BRACKETMAX(0, [1, 2], [1, 2]) | 1 | outside the table
    INTERPOLATE(1.5, [1, 2], gaps) | 1 | is blank
    INTERPOLATE(1, [1, 1.0], [1, 2]) | 1 | more than once
    INTERPOLATE(10, gaps, [1, 2]) | 1 | no x
    WINDOWRANGE([1], [1], -1) | 1 | can't be negative
    """),
)
def test_refusals_when_evaluating(text, at, message):
    formula = compile_formula(text, NAMES)
    with pytest.raises(FormulaError) as refusal:
        formula.evaluate(VALUES)
    assert message in refusal.value.message.en
    assert refusal.value.column == int(at)


@pytest.mark.parametrize(
    ("text", "expected", "message"),
    [
        ("L", number("g"), "a quantity in g, but it is a quantity in mm"),
        ("L", TEXT, "must be text"),
        ("readings", number("mm"), "must be one value"),
    ],
)
def test_a_result_of_another_type_is_refused(text, expected, message):
    with pytest.raises(FormulaError, match=message):
        compile_formula(text, NAMES, expected)


def test_a_single_value_is_wrapped_where_a_list_is_expected():
    assert compile_formula("L", NAMES, number("mm", True)).evaluate(VALUES) == (VALUES["L"],)


def test_only_the_taken_branch_is_read():
    formula = compile_formula("IF(x > 1,\n max, 示值)", NAMES)
    assert formula.names == {"x", "max", "示值"}
    assert formula.evaluate({"x": Decimal(2), "max": Decimal(5)}) == 5


@pytest.mark.parametrize("error", [ZeroDivisionError(), FormulaError(Text.same("no"), 99)])
def test_errors_from_the_values_pass_through_untouched(error):
    class Failing(dict):
        def __missing__(self, name):
            raise error

    before = dict(vars(error))
    with pytest.raises(type(error)) as raised:
        compile_formula("1 + MAX(2 * x, 1)", NAMES).evaluate(Failing())
    assert raised.value is error
    assert vars(error) == before


@pytest.mark.parametrize("value", [math.nan, math.inf, Decimal("NaN"), Decimal("1e200"), "3", ()])
def test_a_value_that_is_no_usable_number_is_refused(value):
    with pytest.raises(FormulaError):
        compile_formula("x", NAMES).evaluate({"x": value})


def test_what_a_name_may_be():
    assert all(map(NAME.fullmatch, ["e", "δα_1", "示值", "_x", "t₀"]))
    assert not any(map(NAME.fullmatch, ["", "1x", "a.b", "a b", "x²", "ｘ"]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1+" * 1000 + "1", "at most 2000 characters"),
        ("(" * 1000, "at most 40 deep"),
        ("ABS(" * 41 + "1" + ")" * 41, "at most 40 deep"),
        ("0." + "1" * 501, "more than 500 digits"),
        ("[" + ",".join(["SEQUENCE(1000)"] * 6) + "]", "at most 5000 values"),
    ],
)
def test_limits(text, message):
    with pytest.raises(FormulaError, match=message):
        compile_formula(text, NAMES).evaluate(VALUES)


def test_formulas_at_the_limits_work():
    assert compile_formula("+".join("x" * 1000), NAMES).evaluate(VALUES) == 3000
    assert compile_formula("ABS(0+1*" * 40 + "x" + ")" * 40, NAMES).evaluate(VALUES) == 3


def test_evaluations_share_a_meter():
    formula, work = compile_formula("SUM(SEQUENCE(1000))", {}), Work(5000)
    assert formula.evaluate({}, work) == 500500
    with pytest.raises(TooMuchWork):
        formula.evaluate({}, work)


def test_big_numbers_cost_more():
    def steps(value):
        work = Work(1000)
        compile_formula("x + x", NAMES).evaluate({"x": value}, work)
        return 1000 - work.left

    assert steps(Decimal(1)) < steps(Fraction(1, 3)) < steps(Fraction(2**600, 3**400))


def test_the_reference_names_every_function():
    reference = (Path(__file__).parents[2] / "docs/formulas.md").read_text(encoding="utf-8")
    assert [name for name in FUNCTIONS if f"`{name}" not in reference] == []


ATOMS = [
    *NAMES,
    *[
        "0",
        "1",
        "2",
        "0.5",
        "1e100",
        "1e-100",
        "999",
        "(1/3)",
        "(-1)",
        "PI()",
        "TRUE",
        "[]",
        "[1,2]",
        "2mm",
        "30°",
        "5%",
        "1min",
    ],
]
SIGNS = ["+", "-", "*", "/", "^", "=", "<", "≥"]
SOUP = st.lists(
    st.sampled_from([*ATOMS, *SIGNS, *'()[],". ', *(f"{name}(" for name in FUNCTIONS)])
    | st.text(max_size=2),
    max_size=12,
).map("".join)
WELL_FORMED = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from(SIGNS), inner)
        | st.sampled_from(sorted(FUNCTIONS)).flatmap(
            lambda name: st.lists(
                inner, min_size=FUNCTIONS[name].least, max_size=min(FUNCTIONS[name].most, 4)
            ).map(lambda arguments: f"{name}({','.join(arguments)})")
        )
    ),
    max_leaves=8,
)


@settings(max_examples=500, deadline=None)
@given(SOUP | WELL_FORMED)
def test_any_text_gives_a_value_or_a_formula_error(text):
    with contextlib.suppress(FormulaError):
        formula = compile_formula(text, NAMES)
        value = formula.evaluate(VALUES)
        assert value is None or isinstance(value, tuple) == formula.type.listed
        formula.term(VALUES, ["x", "L"])


@pytest.mark.parametrize("angle", ["90°", "-270°", "PI() / 2", "3690°"])
def test_a_right_angle_has_no_tangent(angle):
    with pytest.raises(FormulaError, match="TAN has no value"):
        compile_formula(f"TAN({angle})", {}).evaluate({})
