"""Propagation through terms: against GTC, scipy and cases that have a closed form."""

import itertools
import math

import GTC
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from metrology.formulas import FormulaError
from metrology.formulas.terms import Term
from metrology.uncertainty.propagation import (
    Coverage,
    Input,
    Model,
    Source,
    correlated_dof_warning,
    coverage_factor,
    higher_order_warning,
    propagate,
)
from metrology.uncertainty.student import student_factor

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)


def term(tree):
    """Builds a term from a name, a number, or a tuple of an operation and its arguments."""
    if isinstance(tree, tuple):
        return Term(tree[0], tuple(map(term, tree[1:])))
    return Term("input", name=tree) if isinstance(tree, str) else Term("const", value=tree)


def normal(name, value, u, dof=math.inf):
    return Input(name, value, (Source("normal", u, dof),))


def model(tree, *inputs, **options):
    return Model(term(tree), inputs, **options)


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


def positive(tree):
    return ("add", 1.5, ("sin", tree))


def _grown(trees):
    return st.one_of(
        st.tuples(st.sampled_from(["add", "sub", "mul"]), trees, trees),
        st.tuples(st.just("div"), trees, trees.map(positive)),
        st.tuples(st.just("pow"), trees.map(positive), trees.map(lambda t: ("cos", t))),
        st.tuples(st.just("pow"), trees.map(positive), st.sampled_from([-2.0, 0.5, 1.0, 3.0])),
        st.tuples(st.sampled_from(["neg", "sin", "cos", "atan"]), trees),
        st.tuples(st.sampled_from(["sqrt", "ln", "log10", "exp", "abs"]), trees.map(positive)),
        st.tuples(
            st.sampled_from(["tan", "asin", "acos"]), trees.map(lambda t: ("mul", 0.7, ("sin", t)))
        ),
    )


TREES = st.recursive(st.sampled_from(["x", "y", "z", 0.75]), _grown, max_leaves=8)
POINTS = st.tuples(*[st.integers(-200, 200).map(lambda n: n / 100 + 0.003)] * 3)
GTC_FUNCTIONS = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b,
    "pow": lambda a, b: a**b,
    "neg": lambda a: -a,
    "ln": GTC.log,
    "abs": GTC.magnitude,
}


def with_gtc(tree, inputs):
    if isinstance(tree, tuple):
        function = GTC_FUNCTIONS.get(tree[0]) or getattr(GTC, tree[0])
        return function(*(with_gtc(argument, inputs) for argument in tree[1:]))
    return inputs[tree] if isinstance(tree, str) else GTC.constant(tree)


def gtc_gradient(tree, point):
    inputs = {name: GTC.ureal(float(value), 1) for name, value in zip("xyz", point, strict=True)}
    result = with_gtc(tree, inputs)
    return np.array([GTC.reporting.u_component(result, each) for each in inputs.values()])


@SEEDED
@given(TREES, POINTS)
def test_sensitivities_match_gtc(tree, point):
    result = propagate(model(tree, *map(normal, "xyz", point, [0.1] * 3)))
    assert list(result.sensitivities.values()) == pytest.approx(
        gtc_gradient(tree, point), rel=1e-10, abs=1e-13
    )


@SEEDED
@given(TREES, POINTS, st.sampled_from([(0, 0, 0), (0.5, -0.3, 0.2), (1, -1, -1), (0, 0.9, 0)]))
def test_second_order_matches_differences_of_the_gradient_from_gtc(tree, point, r):
    u, h, axes = np.array([1e-3, 2e-3, 3e-3]), 1e-4, np.identity(3)
    covariance = np.array([[1, r[0], r[1]], [r[0], 1, r[2]], [r[1], r[2], 1]]) * np.outer(u, u)

    def g(shift):
        return gtc_gradient(tree, point + h * shift)

    first = g(np.zeros(3))
    assume(first @ covariance @ first > 1e-9)
    second = np.array([g(a) - g(-a) for a in axes]) / (2 * h)
    third = np.array([[g(a + b) - g(a - b) - g(b - a) + g(-a - b) for a in axes] for b in axes])
    square = np.trace(second @ covariance @ second @ covariance) / 2
    cross = np.einsum("i,jki,jk", covariance @ first, third / (4 * h * h), covariance)
    pairs = tuple((*pair, c) for pair, c in zip(itertools.combinations("xyz", 2), r, strict=True))
    result = propagate(model(tree, *map(normal, "xyz", point, u), correlations=pairs, order=2))
    assert result.second_order_variance == pytest.approx(
        square + cross, abs=1e-4 * (square + abs(cross)) + 1e-16
    )


@pytest.mark.parametrize(
    ("tree", "x", "added"),
    [
        (("pow", "x", 2.0), 0, 2),
        (("mul", "x", "x"), 3, 2),
        (("pow", "x", 3.0), -2, 36 * 4),
        (("pow", "x", 3.0), 0, 0),
        (("pow", "x", 1.0), 0, 0),
        (("exp", "x"), 0, 1.5),
        (("pow", 2.0, "x"), 0, 1.5 * math.log(2) ** 4),
        (("sin", "x"), 0, -1),
        (("cos", "x"), 0, 0.5),
        (("ln", "x"), 2, 2.5 / 16),
        (("div", 1.0, "x"), -2, 8 / 64),
        (("max", ("mul", "x", "x"), ("sqrt", ("sub", "x", 3.0))), 3, 2),
    ],
)
def test_second_order_in_closed_form(tree, x, added):
    result = propagate(model(tree, normal("x", x, 0.1), order=2))
    assert result.second_order_variance == close(added * 0.1**4)


@pytest.mark.parametrize("r", [0, 0.6, -1])
@pytest.mark.parametrize("size", [1e-60, 1e-9, 1, 1e9, 1e60])
def test_second_order_is_exact_for_a_product_of_any_size(r, size):
    inputs = normal("x", 0, 2 * size, 5), normal("y", 0, 3 * size, 7)
    result = propagate(model(("mul", "x", "y"), *inputs, correlations=(("x", "y", r),), order=2))
    assert result.u == close(6 * size**2 * math.sqrt(1 + r * r))
    assert result.dof == 5


@pytest.mark.parametrize("size", [1e-100, 1e-9, 1e9, 1e100])
@pytest.mark.parametrize("order", [1, 2])
def test_the_size_of_the_numbers_does_not_matter(size, order):
    def at(s):
        inputs = normal("x", 3 * s, 0.1 * s, 4), normal("y", 2 * s, 0.2 * s, 9)
        return propagate(model(("div", 1.0, ("add", "x", "y")), *inputs, order=order))

    assert (at(size).u * size, at(size).dof) == close((at(1).u, at(1).dof))


def test_a_very_deep_sum_and_a_much_shared_term():
    deep = shared = term("x")
    for _ in range(5000):
        deep = Term("add", (deep, term("x")))
    for _ in range(100):
        shared = Term("add", (shared, shared))
    assert propagate(Model(deep, (normal("x", 1, 1),), order=2)).u == 5001
    assert propagate(Model(shared, (normal("x", 1, 1),))).u == 2**100


def test_each_source_counts_in_the_degrees_of_freedom():
    x = Input("x", 1, (Source("normal", 3, 4), Source("rectangular", 4), Source("normal", 0, 1)))
    result = propagate(model(("mul", -2.0, "x"), x, Input("unused", 1, ())))
    assert (result.u, result.dof, result.expanded) == close((10, 4 * 5**4 / 3**4, 20))
    assert result.sensitivities == {"x": -2, "unused": 0}


def test_an_exact_input_needs_no_derivative():
    tree = ("add", ("pow", "x", "n"), ("sqrt", "c"))
    inputs = normal("x", -3, 0.1), Input("n", 2, ()), normal("c", 0, 0)
    assert propagate(model(tree, *inputs, order=2)).sensitivities == {"x": -6, "n": 0, "c": 0}


def test_full_correlation_cancels():
    inputs = normal("x", 1, 0.3), normal("y", 1, 0.3)
    result = propagate(model(("sub", "x", "y"), *inputs, correlations=(("x", "y", 1),)))
    assert (result.u, result.dof) == (0, math.inf)


def test_correlated_inputs_take_their_fewest_degrees_of_freedom_and_warn():
    inputs = normal("x", 1, 1, 4), normal("y", 1, 1, 9)
    options = {"correlations": (("x", "y", 0.5),)}
    apart = model(("add", "x", "y"), *inputs, **options)
    together = model(("add", "x", "y"), *inputs, **options, simultaneous=(("x", "y"),))
    assert propagate(apart).dof == 4
    assert "x, y" in correlated_dof_warning(apart, propagate(apart)).en
    assert correlated_dof_warning(together, propagate(together)) is None


@pytest.mark.parametrize("p", [0.01, 0.5, 0.6827, 0.9, 0.95, 0.9545, 0.99, 0.9973, 1 - 1e-9])
def test_student_factor_matches_scipy(p):
    for dof in [*range(1, 60), 100, 500, 1500, 1999, 2000, 10**4, 10**9]:
        assert student_factor(p, dof) == close(stats.t.isf((1 - p) / 2, dof))
    assert student_factor(p, math.inf) == close(stats.norm.isf((1 - p) / 2))


@pytest.mark.parametrize(("dof", "whole"), [(3.9999999999, 4), (3.9999, 3), (1, 1), (10.7, 10)])
def test_degrees_of_freedom_are_cut(dof, whole):
    assert coverage_factor(Coverage(p=0.95), dof) == student_factor(0.95, whole)


@pytest.mark.parametrize(
    ("tree", "x", "u", "words"),
    [
        (("mul", "x", "x"), 0, 1, "5 %"),
        (("mul", "x", "x"), 1, 0.46, "5 %"),
        (("mul", "x", "x"), 1, 0.45, None),
        (("mul", "x", 0.0), 1, 1, None),
        (("sin", "x"), 0, 0.5, None),
        (("sin", "x"), 0, 2, "negative"),
        (("pow", "x", 1.5), 0, 1, "undefined"),
    ],
)
def test_higher_order_warning(tree, x, u, words):
    warning = higher_order_warning(model(tree, normal("x", x, u)))
    assert words in warning.en if words else warning is None
    assert higher_order_warning(model(tree, normal("x", x, u), order=2)) is None


X, Y, Z = (normal(name, 0, 2) for name in "xyz")


@pytest.mark.parametrize(
    ("refused", "words"),
    [
        (model(("sqrt", "x"), X), "sensitivity to x"),
        (model(("abs", "x"), X), "sensitivity to x"),
        (model(("sqrt", ("sub", ("add", "x", 0.2), 0.3)), normal("x", 0.1, 1)), "sensitivity to x"),
        (model(("max", "x", "y"), X, Y), "sensitivity to x"),
        (model(("asin", ("add", "x", 1.0)), X), "sensitivity to x"),
        (model(("pow", -2.0, "x"), X), "sensitivity to x"),
        (model(("ln", "x"), X), "ln(0)"),
        (model(("pow", ("sub", "x", 1.0), 0.5), X), "not defined"),
        (model(("tan", ("add", "x", math.pi / 2)), X), "not defined"),
        (model(("div", 1.0, "x"), X), "divides by zero"),
        (model(("exp", ("add", "x", 1e3)), X), "too large"),
        (model(("mul", "x", 1e308), X), "too large"),
        (model(("sin", "x"), X, order=2), "negative"),
        (model("y", X), "missing"),
        (model("x", X, order=3), "1 or 2"),
        (model("x", normal("x", 0, -1)), "not negative"),
        (model("x", normal("x", 0, 1, 0.5), coverage=Coverage(p=0.95)), "Below 1"),
        (model("x", X, coverage=Coverage(p=1)), "between 0 and 1"),
        (model("x", X, Y, correlations=(("x", "y", 1.1),)), "from −1 to 1"),
        (model("x", X, Y, Z, correlations=(("x", "y", 1), ("y", "z", 1))), "contradict"),
        (model("x", X, Y, Z, correlations=(("x", "y", 0.8), ("y", "z", 0.8))), "contradict"),
    ],
)
def test_refusals(refused, words):
    with pytest.raises(FormulaError) as caught:
        propagate(refused)
    assert words in caught.value.message.en
