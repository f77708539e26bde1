"""Budget files: published examples, random models against GTC, refusals and the command."""

import io
import json
import math
from pathlib import Path

import GTC
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from core.files.decoding import load_json
from gaugebook.management.commands.budget import Command
from metrology.problems import RecordError
from metrology.uncertainty.budget_file import MAX_INPUTS, evaluate_budget
from metrology.uncertainty.budget_inputs import MAX_READINGS
from tests.metrology.test_propagation import SEEDED, close, with_gtc

BUDGETS = Path(__file__).parent.parent / "budgets"
X = {"value": "10 mm", "u": "2 μm"}
READ = {"readings": ["1 mm", "2 mm", "4 mm"]}


def evaluated(document, **options):
    return evaluate_budget(load_json(json.dumps(document).encode()), **options)


def budget(model="x + y", x=X, y=X, **more):
    return {"model": model, "unit": "mm", "inputs": {"x": x, "y": y}, **more}


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.budget.json")), ids=lambda path: path.name)
def test_published_examples(path):
    expected = json.loads(Path(str(path).replace(".budget.", ".result.")).read_bytes())
    simulated = expected.pop("monte_carlo", None)
    result = evaluate_budget(load_json(path.read_bytes()), monte_carlo=True)
    for key, value in expected.items():
        assert result[key] == (value and close(value, 1e-9)), key
    for key, value in (simulated or {}).items():
        assert result["monte_carlo"][key] == approx(value, abs=0.15), key
    assert any("5 %" in each for each in result["warnings"]) == ("gauge-block" in path.name)


SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^"}
SIZES = {"m": 1, "mm": 1e-3, "µm": 1e-6, "km": 1e3}
DIVISORS = {"u": 1, "U": 2.5, "rectangular": 3**0.5, "triangular": 6**0.5, "arcsine": 2**0.5}
DIVISORS["two_point"] = 1
NAMES = ["a", "δb", "长度", "d_1", "e", "f"]


def written(tree):
    if not isinstance(tree, tuple):
        return f"({tree}/L)" if isinstance(tree, str) else str(tree)
    parts = [written(argument) for argument in tree[1:]]
    return f"({SIGNS[tree[0]].join(parts)})" if tree[0] in SIGNS else f"{tree[0]}({parts[0]})"


def _grown(trees):
    above_zero = trees.map(lambda tree: ("add", 2.0, ("cos", tree)))
    return st.one_of(
        st.tuples(st.sampled_from(["add", "sub", "mul"]), trees, trees),
        st.tuples(st.just("div"), trees, above_zero),
        st.tuples(st.just("pow"), above_zero, trees.map(lambda tree: ("atan", tree))),
        st.tuples(st.sampled_from(["sqrt", "ln", "log10", "exp", "abs", "sin"]), above_zero),
    )


@st.composite
def random_budgets(draw):
    """Returns a file, with its inputs in GTC. Three are simultaneous, and two are correlated."""
    random = draw(st.randoms(use_true_random=True))

    def length(metres):
        unit = random.choice(list(SIZES))
        return f"{metres / SIZES[unit]!r} {unit}"

    n = random.randint(2, 6)
    lists = [[random.gauss(mean, 0.02) for _ in range(n)] for mean in (0.7, 1.3, 2.1)]
    inputs = {
        name: {"readings": [*map(length, each)]} for name, each in zip(NAMES, lists, strict=False)
    }
    document = {"unit": "%", "inputs": inputs, "coverage": {"p": "0.95"}}
    if n > 2:
        document["simultaneous"] = [NAMES[:3]]
        reals = list(GTC.type_a.multi_estimate_real(lists))
    else:
        reals = [GTC.type_a.estimate(each) for each in lists]
    for name, dof in zip(NAMES[3:], [random.uniform(2, 30), math.inf, math.inf], strict=True):
        key, value = random.choice(list(DIVISORS)), random.uniform(-2, 2)
        width = random.uniform(0.001, 0.05)
        inputs[name] = {"value": length(value), key: length(width), "dof": str(dof)}
        inputs[name] |= {"k": "2.5"} if key == "U" else {}
        reals.append(GTC.ureal(value, width / DIVISORS[key], dof, independent=dof < math.inf))
    r = random.choice([1, -1, random.uniform(-1, 1)])
    GTC.set_correlation(r, *reals[4:])
    document["correlations"] = [[*NAMES[4:], r]]
    inputs["L"] = {"value": "100 cm"}
    trees = st.recursive(st.sampled_from(NAMES), _grown, max_leaves=5)
    tree = ("add", ("mul", draw(trees), draw(trees)), ("sub", draw(trees), draw(trees)))
    reals = dict(zip(NAMES, reals, strict=True))
    return document | {"model": written(tree)}, reals, 100 * with_gtc(tree, reals)


@SEEDED
@given(random_budgets())
def test_random_models_match_gtc(case):
    document, inputs, expected = case
    assume(expected.u > 1e-4)
    result = evaluated(document)
    assert result["value"] == approx(expected.x, rel=1e-9, abs=1e-10)
    assert result["u"] == close(expected.u, 1e-8)
    assert 1 / (result["dof"] or math.inf) == approx(1 / expected.df, rel=1e-7, abs=1e-20)
    k = stats.t.ppf(0.975, math.floor(min(expected.df, 1e12) + 1e-8))
    assert (result["k"], result["U"]) == close((k, k * expected.u), 1e-8)
    assert result["contributions"] == approx(
        {name: abs(GTC.reporting.u_component(expected, x)) for name, x in inputs.items()},
        rel=1e-8,
        abs=1e-11,
    )


def test_numbers_notes_and_other_spellings():
    result = evaluated(
        {
            "title": "A ratio",
            "model": "（µ１＋ｂ）×Δ",
            "unit": 1,
            "order": "1",
            "coverage": {"p": "95 %"},
            "inputs": {
                "μ1": {"value": 2, "u": 0.3, "dof": None, "note": "From the certificate"},
                "ｂ": {"value": "1", "U": "80 %", "k": 2},
                "\u2206": {"value": "2"},
            },
        }
    )
    assert (result["value"], result["u"], result["k"]) == approx((6, 1, 1.959964))
    assert result["contributions"] == approx({"μ1": 0.6, "ｂ": 0.8})


def test_readings_keep_a_tiny_spread_on_a_large_value():
    readings = {"readings": ["10 MHz", "10000000.000000002 Hz"]}
    result = evaluated(budget("x - y", readings, {"value": "10 MHz"}, unit="nHz"))
    assert (result["value"], result["u"], result["dof"]) == close((1, 1, 1))


def test_a_power_with_too_many_digits_for_exact_arithmetic():
    result = evaluated(budget("x^365", {"value": "1.0001", "u": "1 ppm"}, unit="1"))
    assert (result["value"], result["u"]) == close((1.0001**365, 365e-6 * 1.0001**364))


def test_one_reading_with_a_pooled_deviation():
    result = evaluated(budget("x", {"readings": ["1 mm"], "pooled_s": "3 μm", "dof": 9}))
    assert (result["value"], result["u"], result["dof"]) == close((1, 0.003, 9))


def test_simultaneous_readings_that_do_not_vary():
    result = evaluated(budget(x=READ, y={"readings": ["1 mm"] * 3}, simultaneous=[["x", "y"]]))
    assert (result["u"], result["dof"]) == close((math.sqrt(7) / 3, 2))
    assert (result["contributions"]["y"], result["warnings"]) == (0, [])


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (budget("x"), "y has an uncertainty, but"),
        (budget(y={"value": "1 mm", "dof": 3}), "y has degrees of freedom but no uncertainty"),
        (budget(x=X | {"dof": 5}, correlations=[["x", "y", "0.5"]]), "Welch–Satterthwaite"),
        (budget(x=READ), "x has at most 2 degrees of freedom"),
        (budget(x={"value": "1e12 mm"}), "resolution of a float"),
        (budget("(x - y)^2", unit="mm^2"), "5 %"),
    ],
)
def test_warnings(document, words):
    (warning,) = evaluated(document, monte_carlo=True)["warnings"]
    assert words in warning


THREE = {"inputs": dict.fromkeys("xyz", X)}
MANY = {f"x{i}": {"value": "1", "u": "0.01"} for i in range(MAX_INPUTS)}


@pytest.mark.parametrize(
    ("document", "fields"),
    [
        ([], [""]),
        ({}, ["model", "unit", "inputs"]),
        (budget(modle="x"), ["modle"]),
        (budget(note=["x"]), ["note"]),
        *[
            (budget(model), ["model"])
            for model in [
                *[3, "", "x +", "x + z", "x * y", "x + 1", "-x^2/y", "x > y", "[x, y]", '"x"'],
                *["x/(x - y)*y", "sqrt(x*x - y*y)", "abs(x - y)", "x*ln(x/y - 1)", "x*exp(1e3)"],
                *["x*tan(90°*x/y)", "x*9^9^9", "(" * 500 + "x" + ")" * 500, "x+" * 5000 + "x"],
            ]
        ],
        (budget(unit="kg"), ["model"]),
        (budget(unit="furlong"), ["unit"]),
        (budget(unit=True), ["unit"]),
        (budget(inputs=[]), ["inputs"]),
        (budget(inputs=MANY | {"x": X}), ["inputs"]),
        (budget(x={"readings": ["1 mm"] * (MAX_READINGS + 1)}), ["inputs"]),
        (budget(inputs={"2x": X, "TRUE": X}), ["inputs.2x", "inputs.TRUE"]),
        (budget(inputs={"x": X, "ｘ": X}), ["inputs.ｘ"]),
        (budget(x="10 mm"), ["inputs.x"]),
        (budget(x=X | {"rectangular": "1 mm"}), ["inputs.x"]),
        (budget(x=READ | {"u": "1 mm"}), ["inputs.x"]),
        (budget(x=X | {"uniform": "1 mm"}), ["inputs.x.uniform"]),
        (budget(x={"u": "1 mm"}, y={}), ["inputs.x.value", "inputs.y.value"]),
        *[
            (budget(x=X | {"value": value}), ["inputs.x.value"])
            for value in ["ten", "1 furlong", "1e999 mm", math.nan, math.inf, True, ["1 mm"], ""]
        ],
        *[(budget(x=X | {"u": u}), ["inputs.x.u"]) for u in ["-1 mm", "1 kg", "1 %", "1", None]],
        *[(budget(x=X | {"dof": d}), ["inputs.x.dof"]) for d in [0, "-1", "3 mm", True, []]],
        (budget(x={"value": "1 mm", "U": "1 mm"}), ["inputs.x.k"]),
        (budget(x={"value": "1 mm", "U": "1 mm", "k": 0}), ["inputs.x.k"]),
        (budget(x=X | {"k": 2}), ["inputs.x.k"]),
        (budget(x=X | {"pooled_s": "1 mm"}), ["inputs.x.pooled_s"]),
        (budget(x=READ | {"pooled_s": "-1 mm"}), ["inputs.x.pooled_s"]),
        (budget(x=READ | {"value": "1 mm"}), ["inputs.x.value"]),
        (budget(x=READ | {"dof": 9}), ["inputs.x.dof"]),
        (budget(x={"readings": ["1 mm"]}), ["inputs.x.readings"]),
        (budget(x={"readings": [], "pooled_s": "1 mm"}), ["inputs.x.readings"]),
        (budget(x={"readings": "1 mm"}), ["inputs.x.readings"]),
        (budget(x={"readings": ["20 ℃", "293.2 K"]}), ["inputs.x.readings"]),
        (budget(x={"readings": ["1 mm", "1 s"]}), ["inputs.x.readings.1"]),
        (budget(correlations={}), ["correlations"]),
        *[
            (budget(correlations=[triple]), ["correlations.0"])
            for triple in ["xy1", ["x", "y"], ["x", "y", "1.01"], ["x", "x", 1], ["x", "z", 0]]
        ],
        (budget(correlations=[["x", "y", 0.1], ["y", "x", 0.2]]), ["correlations.1"]),
        (budget(y={"value": "1 mm"}, correlations=[["x", "y", 1]]), ["correlations.0"]),
        (budget(**THREE, correlations=[["x", "y", 0.9], ["y", "z", 0.9]]), ["correlations"]),
        (
            budget(x=READ, y=READ, simultaneous=[["x", "y"]], correlations=[["y", "x", 1]]),
            ["correlations.0"],
        ),
        *[
            (budget(x=READ, y=READ, simultaneous=[group]), ["simultaneous.0"])
            for group in ["xy", ["x"], ["x", "x"], ["x", "z"], ["x", 1]]
        ],
        (budget(x=READ, simultaneous=[["x", "y"]]), ["simultaneous.0"]),
        (
            budget(x=READ, y={"readings": ["1 mm", "2 mm"]}, simultaneous=[["x", "y"]]),
            ["simultaneous.0"],
        ),
        *[(budget(coverage=each), ["coverage"]) for each in [2, {}, {"k": 2, "p": 0.95}]],
        (budget(coverage={"k": "-2"}), ["coverage.k"]),
        *[(budget(coverage={"p": p}), ["coverage.p"]) for p in [0, 1, "95"]],
        (budget("x", X | {"dof": "0.5"}, coverage={"p": 0.95}), ["coverage.p"]),
        *[(budget(order=order), ["order"]) for order in [0, 3, 1.5, True, "two"]],
        (
            budget("*".join(MANY) + "*x0" * 340, inputs=MANY, unit="1", order=2),
            ["model"],
        ),
    ],
)
def test_refusals(document, fields):
    with pytest.raises(RecordError) as caught:
        evaluated(document)
    assert [problem.field for problem in caught.value.problems] == fields


def test_the_command_prints_a_line_for_each_file(tmp_path):
    good, bad = BUDGETS / "two-weights-correlated.budget.json", tmp_path / "bad.json"
    bad.write_text("{")
    out = io.StringIO()
    with pytest.raises(SystemExit) as caught:
        Command(stdout=out).handle(files=[bad, good, tmp_path / "absent"], monte_carlo=False)
    lines = [json.loads(line) for line in out.getvalue().splitlines()]
    assert caught.value.code == 1
    assert ["errors" in line for line in lines] == [True, False, True]
    assert (lines[1]["value"], lines[1]["dof"]) == (300, None)
    assert "monte_carlo" not in lines[1]
    Command(stdout=out).handle(files=[good], monte_carlo=True)
    assert json.loads(out.getvalue().splitlines()[-1])["monte_carlo"]["agrees"] is True


def test_an_accent_may_be_a_separate_character():
    assert evaluated(budget("e\u0301", inputs={"\u00e9": X}))["value"] == 10


@pytest.mark.parametrize(("u", "warned"), [("0.01", True), ("0.01 rad", False), ("0.5°", False)])
def test_an_angles_uncertainty_with_no_unit_brings_a_warning(u, warned):
    budget = {"model": "θ", "unit": "°", "inputs": {"θ": {"value": "30°", "u": u}}}
    assert ("has no unit" in " ".join(evaluate_budget(budget)["warnings"])) == warned
