"""A result by comparison holds whatever numbers its readings could have been."""

from decimal import Decimal
from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from metrology.figures import Figure, Limit
from metrology.formulas import Type, compile_formula
from metrology.numbers import MM
from metrology.spans import NO_HIGH, NO_LOW, End, Span
from metrology.text import Text

NAMES = dict.fromkeys("abc", Type("number", MM.scale, compared=True))
RESULT = Type("number", MM.scale, compared=True)
WHOLE = st.integers(-3, 3).map(Decimal)
# Each end, a value just inside each, and two values far out.
GRID = [Decimal(n) + Decimal(off) for n in range(-3, 4) for off in ("-0.01", "0", "0.01")]
GRID = [Decimal(-50), *GRID, Decimal(50)]

LOWS = st.just(NO_LOW) | st.builds(End, WHOLE, st.sampled_from([0, 1]))
HIGHS = st.just(NO_HIGH) | st.builds(End, WHOLE, st.sampled_from([0, -1]))
SPANS = st.builds(Span, LOWS, HIGHS, st.booleans(), st.booleans()).filter(lambda s: not s.empty)
READINGS = st.fixed_dictionaries(dict.fromkeys(NAMES, WHOLE | SPANS))
LIMITS = st.builds(Limit, st.none() | WHOLE, st.none() | WHOLE, st.booleans())

OF_ONE = ["-({})", "ABS({})", "({}) * -2", "0 * ({})", "({}) / 3", "(1 μm + {})", "INDEX([{}], 1)"]
OF_TWO = ["({}) + ({})", "({}) - ({})", "IF(TRUE, {}, {})", "IFBLANK({}, {})"]
OF_MANY = ["MAX", "MIN", "MAXABS", "SUM", "AVERAGE"]
FORMULAS = st.recursive(
    st.sampled_from([*NAMES, "1 mm"]),
    lambda inner: st.one_of(
        st.builds(str.format, st.sampled_from(OF_ONE), inner),
        st.builds(str.format, st.sampled_from(OF_TWO), inner, inner),
        st.builds(
            "{}({})".format,
            st.sampled_from(OF_MANY),
            st.lists(inner, min_size=1, max_size=4).map(", ".join),
        ),
    ),
    max_leaves=6,
)


def holds(amount, number):
    return (
        amount.low <= End(number) <= amount.high if isinstance(amount, Span) else amount == number
    )


def possible_results(formula, readings):
    choices = [[n for n in GRID if holds(readings[name], n)] for name in sorted(formula.names)]
    for numbers in product(*choices):
        yield formula.evaluate(dict(zip(sorted(formula.names), numbers, strict=True)))


def printed(text):
    """The limit that a reader takes a printed range for."""
    low, high = NO_LOW, NO_HIGH
    for n, end in enumerate(text.split("～")):
        number = Fraction(end.lstrip("<≤>≥"))
        if end[0] in "<≤" or n:
            high = End(number, -(end[0] == "<"))
        else:
            low = End(number, int(end[0] == ">"))
    return Span(low, high)


@settings(max_examples=300, deadline=None)
@given(FORMULAS, READINGS, LIMITS)
def test_a_range_its_text_and_its_judgement_are_true_of_every_possible_result(
    text, readings, limit
):
    formula = compile_formula(text, NAMES, RESULT)
    found, results = formula.evaluate(readings), set(possible_results(formula, readings))
    assert results and all(holds(found, number) for number in results)
    if isinstance(found, Span) and (found.low.finite or found.high.finite):
        figure = Figure("x", Text.same("x"), Decimal("NaN"), limit=limit, compared=found)
        assert all(holds(printed(figure.reported_text), number) for number in results)
        if not figure.undecided:
            assert {limit.holds(number) for number in results} == {not figure.outside}


@settings(max_examples=150, deadline=None)
@given(st.sampled_from(["MAX", "MIN", "SUM"]), READINGS, LIMITS)
def test_the_usual_functions_decide_whenever_the_readings_do(function, readings, limit):
    formula = compile_formula(f"{function}(a, b)", NAMES, RESULT)
    if isinstance(found := formula.evaluate(readings), Span):
        figure = Figure("x", Text.same("x"), Decimal("NaN"), limit=limit, compared=found)
        if figure.undecided:
            assert not all(map(limit.holds, possible_results(formula, readings)))
