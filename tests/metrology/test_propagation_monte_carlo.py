"""Monte Carlo through a model, against distributions and intervals that are known."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from metrology.formulas import FormulaError
from metrology.uncertainty.propagation import Coverage, Input, Model, Source, propagate
from metrology.uncertainty.simulation import MAX_SOURCES_AND_TERMS, simulate_model
from tests.metrology.test_propagation import model, normal

# The upper end of each shape's 95 % interval, when its u is 1.
ENDS = {
    "normal": 1.95996,
    "rectangular": 0.95 * math.sqrt(3),
    "triangular": (1 - math.sqrt(0.05)) * math.sqrt(6),
    "arcsine": math.sin(0.95 * math.pi / 2) * math.sqrt(2),
    "two-point": 1,
}


def shaped(name, distribution, value=0.0, u=1.0):
    return Input(name, value, (Source(distribution, u),))


@pytest.mark.parametrize("shape", ENDS)
@pytest.mark.parametrize("correlated", [False, True])
def test_each_distribution_keeps_its_shape(shape, correlated):
    inputs = shaped("x", shape, 10), shaped("y", "triangular")
    pairs = (("x", "y", 0.6),) if correlated else ()
    result = simulate_model(model(("add", "x", ("mul", 0.0, "y")), *inputs, correlations=pairs))
    assert (result.value, result.u) == approx((10, 1), abs=0.004)
    assert (result.low, result.high) == approx((10 - ENDS[shape], 10 + ENDS[shape]), abs=0.008)
    assert result.agrees == (shape == "normal")


@pytest.mark.parametrize(
    ("first", "second"),
    [(shape, shape) for shape in ENDS] + [("normal", "two-point"), ("arcsine", "rectangular")],
)
@pytest.mark.parametrize("r", [-0.7, 0.4])
def test_the_stated_correlation_is_reached(first, second, r):
    inputs = shaped("x", first), shaped("y", second)
    result = simulate_model(model(("add", "x", "y"), *inputs, correlations=(("x", "y", r),)))
    assert result.u**2 / 2 - 1 == approx(r, abs=0.005)


def test_an_input_with_several_sources_can_be_correlated():
    x = Input("x", 0, (Source("two-point", 0.8), Source("rectangular", 0.6)))
    pairs = (("x", "y", 0.5),)
    result = simulate_model(model(("add", "x", "y"), x, normal("y", 0, 1), correlations=pairs))
    assert result.u == approx(math.sqrt(3), rel=0.004)


@pytest.mark.parametrize("shape", ENDS)
@pytest.mark.parametrize(("op", "r"), [("sub", 1), ("add", -1)])
def test_full_correlation_cancels(shape, op, r):
    inputs = shaped("x", shape, 5), shaped("y", shape, 3)
    result = simulate_model(model((op, "x", "y"), *inputs, correlations=(("x", "y", r),)), 10_000)
    assert result.u < 1e-12
    assert result.agrees


def test_finite_degrees_of_freedom_give_a_t_distribution():
    result = simulate_model(model("x", normal("x", 0, 1, 9), coverage=Coverage(p=0.99)))
    assert (result.u, result.high) == approx((math.sqrt(9 / 7), stats.t.ppf(0.995, 9)), rel=0.01)
    assert result.agrees


def test_simultaneous_inputs_share_one_t_distribution():
    inputs = normal("x", 0, 3, 4), normal("y", 0, 4, 4)
    result = simulate_model(model(("add", "x", "y"), *inputs, simultaneous=(("x", "y"),)))
    assert result.high == approx(5 * stats.t.ppf(0.975, 4), rel=0.005)


def test_the_mass_calibration_of_jcgm_101():
    buoyancy = ("mul", ("sub", "air", 1.2), ("sub", ("div", 1.0, "W"), ("div", 1.0, "R")))
    mass = model(
        ("sub", ("mul", ("add", "m", "dm"), ("add", 1.0, buoyancy)), 1e5),
        normal("m", 1e5, 0.05),
        normal("dm", 1.234, 0.02),
        shaped("air", "rectangular", 1.2, 0.1 / math.sqrt(3)),
        shaped("W", "rectangular", 8000, 1000 / math.sqrt(3)),
        shaped("R", "rectangular", 8000, 50 / math.sqrt(3)),
    )
    result = simulate_model(mass)
    assert (result.value, result.u) == approx((1.2341, 0.0754), abs=3e-4)
    assert (result.low, result.high) == approx((1.0834, 1.3825), abs=2e-3)
    assert not result.agrees
    assert propagate(mass).u == approx(0.0539, abs=5e-5)
    assert propagate(Model(mass.term, mass.inputs, order=2)).u == approx(0.0750, abs=5e-5)


@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
def test_it_repeats_at_any_size(size):
    first, second = (simulate_model(model("x", normal("x", size, size)), 50_000) for _ in "12")
    assert np.array_equal(first.samples, second.samples)
    assert (first.samples.dtype, len(first.samples)) == (np.float64, 50_000)
    assert first.u / size == approx(1, rel=0.02)


def test_a_model_without_uncertainty():
    result = simulate_model(model(("exp", "x"), Input("x", 0.3, ())), 1000)
    assert (result.value, result.low, result.high) == approx([math.exp(0.3)] * 3)
    assert (result.u, result.agrees) == (0, True)


@pytest.mark.parametrize(
    ("refused", "words"),
    [
        (model(("sqrt", "x"), normal("x", 3, 1)), "“sqrt” is undefined"),
        (model(("exp", "x"), normal("x", 1, 300)), "“exp” is undefined or too large"),
        (model("x", normal("x", 0, 1), coverage=Coverage(p=0.9999999)), "beyond each end"),
        (model("x", Input("x", 0, (Source("normal", 1),) * MAX_SOURCES_AND_TERMS)), "too large"),
    ],
)
def test_refusals(refused, words):
    with pytest.raises(FormulaError) as caught:
        simulate_model(refused)
    assert words in caught.value.message.en
