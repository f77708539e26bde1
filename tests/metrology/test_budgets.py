"""Against the figures that the texts print, and against GTC, given each text's measurement model."""

import math
import statistics

import pytest
from GTC import type_b, uncertainty, ureal

from metrology import evaluate
from metrology.budget import Budget, Component
from metrology.checked import examples
from metrology.computed.evaluation import Evaluation
from metrology.computed.monte_carlo import simulate
from tests.support import case

TE = {
    10: 1.0,
    25: 1.2,
    50: 1.6,
    75: 2.0,
    100: 2.5,
    150: 3.0,
    200: 4.0,
    250: 5.0,
    300: 6.0,
    400: 7.0,
    500: 9.0,
}


def te(length):
    return next(value for up_to, value in TE.items() if length <= up_to)


def u5(length):
    return 0.5 + 5e-3 * length


def unknown(u):
    return ureal(0, u)


def heat(length, offset, expansion, difference):
    return (
        length
        * 1000
        * (
            offset * unknown(type_b.triangular(expansion))
            + 11.5e-6 * unknown(type_b.uniform(difference))
        )
    )


def brick_calibration(point, length, record, offset):
    block = unknown(
        u5(length) / 2.58 if record["blocks"] == "order-5" else type_b.uniform(te(length))
    )
    return (
        unknown(type_b.uniform(125 if point["series"] == "main" else 25))
        - block
        + heat(length, max(5, offset), 1e-6, 1)
    )


def brick_verification(point, length, record, offset):
    error = heat(length, max(10, offset), 2e-6, 1) - unknown(te(length))
    if point["series"] == "main":
        return error + unknown(type_b.triangular(200))
    second = unknown(te(length)) if float(point["nominal_mm"]) > 0 else 0
    return error + unknown(type_b.uniform(50)) - second + unknown(type_b.uniform(5))


def flush(point, length, record, offset):
    series = [point["readings_mm"], record["readings"].get("repeatability_mm", [0, 0])]
    s = max(statistics.stdev(map(float, values)) for values in series) * 1000
    reading = max(
        type_b.uniform(float(record["instrument"]["division_mm"]) * 500), s / math.sqrt(3)
    )
    return unknown(reading) - unknown(u5(length) / 2.58) + heat(length, max(5, offset), 2e-6, 0.5)


def snap(point, length, record, offset):
    values, gauge = list(map(float, record["readings"]["variability_mm"])), record["instrument"]
    half = max(max(values) - min(values), float(gauge["division_mm"]) / 2) * 500
    at_zero = unknown(type_b.uniform(half)) - unknown(te(float(gauge["lower_limit_mm"])))
    return (
        unknown(type_b.uniform(half))
        - unknown(te(length))
        - at_zero
        + heat(length, max(5, offset), 2e-6, 2)
    )


def thickness(point, length, record, offset):
    across = [statistics.mean(map(float, point["centre_um"])), *map(float, point["edges_um"])]
    tv = {0.5: 0.5, 10: 0.5, 75: 0.55, 200: 0.7}[length]
    s = (0.16 if length <= 100 else 0.21) / math.sqrt(3)
    off_centre = sum(
        h / 3.7 * unknown(type_b.triangular(1)) for h in (tv, max(5, max(across) - min(across)))
    )
    room = length * 1e-3 * unknown(type_b.uniform(max(5, offset)))
    return (
        unknown(u5(length) / 2)
        + unknown(s)
        - unknown(s)
        + heat(length, max(5, offset), 2e-6, 0.1)
        + room
        + off_centre
    )


@pytest.mark.parametrize("temperature", ["20.6", "33.5", "6"])
@pytest.mark.parametrize(
    ("name", "model", "changes"),
    [
        ("brick-calibration", brick_calibration, {}),
        ("brick-calibration", brick_calibration, {"blocks": "order-5"}),
        ("brick-verification-pass", brick_verification, {}),
        ("flush-digital", flush, {}),
        ("flush-vernier-0.05", flush, {}),
        ("snap-0.005", snap, {}),
        ("snap-0.02", snap, {}),
        ("thickness-set", thickness, {}),
    ],
)
def test_every_point_against_gtc(name, model, changes, temperature):
    record = case(name, changes | {"environment.temperature_c": temperature})
    results = Evaluation.of(record).results.points
    for index, point in enumerate(record["points"]):
        error = model(point, abs(float(point["nominal_mm"])), record, abs(float(temperature) - 20))
        assert results[index].budget.uc == pytest.approx(uncertainty(error), rel=1e-9)


# For each example, uc in µm and U in mm as its text prints them. The thickness block's U is in µm.
PRINTED = [
    ("14.5", "0.03"), ("73", "0.15"), ("83", "0.17"), ("22", "0.05"), ("5.78", "0.01"), ("14.44", "0.03"), ("28.87", "0.06"),
    ("3", "0.01"), ("2.6", "0.0052"), ("", "0.015"), ("", "0.015"), ("", "0.015"), ("0.635", "1.3"), ("1.387", "2.8"),
]  # fmt: skip
# The same figures as each text's formula gives them, with no rounding on the way.
COMPUTED = [
    (14.46, "0.03"), (72.44, "0.15"), (82.31, "0.17"), (29.10, "0.06"), (5.78, "0.01"), (14.44, "0.03"), (28.87, "0.06"),
    (2.91, "0.01"), (2.58, "0.0052"), (7.37, "0.015"), (7.51, "0.015"), (6.90, "0.014"), (0.6345, "1.3"), (1.386, "2.8"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("example", "figures"), list(zip(examples.EXAMPLES, COMPUTED, strict=True))
)
def test_the_worked_examples(example, figures):
    assert example.result.budget.uc == pytest.approx(
        figures[0], abs=0.0051 if figures[0] > 2 else 0.00051
    )
    assert f"{example.result.expanded:f}" == figures[1]
    assert example.passed


def test_only_two_examples_differ_from_what_the_texts_print_and_the_report_says_why():
    differing = []
    for example, (uc, expanded) in zip(examples.EXAMPLES, PRINTED, strict=True):
        assert (example.printed_uc_um, example.printed_u) == (uc, expanded)
        # The texts round their components, often upwards, so uc may be one out in its last place.
        last_place = 10 ** -len(uc.partition(".")[2])
        same_uc = (
            not uc
            or abs(round(example.result.budget.uc / last_place) - round(float(uc) / last_place))
            <= 1
        )
        if not same_uc or f"{example.result.expanded:f}" != expanded:
            differing.append(example)
    # The first text divides 0.05 by √3 wrongly, and the second gives no inputs.
    assert [example.name.en for example in differing] == [
        "Secondary scale, 30 mm",
        "Internal 0.02 mm, 175 mm",
    ]
    assert all(example.note for example in differing)


def test_monte_carlo_on_ea_4_02_example_s10():
    simulated = simulate(examples.CALIPER_BUDGET)
    assert [round(figure) for figure in (simulated.u, simulated.low, simulated.high)] == [
        32,
        -59,
        59,
    ]


def test_monte_carlo_is_seeded_and_leaves_the_reported_u():
    point = evaluate(case("brick-calibration"), monte_carlo=True)["points"][4]
    assert (
        point["U"],
        round(point["monte_carlo"]["low_um"]),
        round(point["monte_carlo"]["high_um"]),
    ) == ("0.15", -119, 119)
    assert (
        simulate(examples.CALIPER_BUDGET).as_json() == simulate(examples.CALIPER_BUDGET).as_json()
    )


@pytest.mark.parametrize(
    ("distribution", "divisor", "end"),
    [
        ("rectangular", 3**0.5, 9.5),
        ("triangular", 6**0.5, 7.764),
        ("two-point", 1, 10),
        ("normal", 2, 9.8),
    ],
)
def test_each_distribution_has_its_own_interval(distribution, divisor, end):

    simulated = simulate(Budget((Component(None, distribution, 10, divisor),)))
    assert (simulated.u, simulated.low, simulated.high) == pytest.approx(
        (10 / divisor, -end, end), rel=0.005
    )


@pytest.mark.parametrize("distribution", ["rectangular", "two-point", "normal"])
@pytest.mark.parametrize("trials", [400, 100_000])
def test_the_interval_is_the_order_statistic_of_all_the_samples(distribution, trials):
    simulated = simulate(Budget((Component(None, distribution, 10, 2),)), trials)
    ordered, tail = sorted(simulated.samples), trials // 40
    assert (simulated.low, simulated.high) == (ordered[tail - 1], ordered[-tail - 1])
