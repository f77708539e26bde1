import datetime
from decimal import Decimal
from fractions import Fraction

import pytest

from metrology import evaluate
from metrology.computed.evaluation import Evaluation
from metrology.conformity import decide, probability_outside
from metrology.typed import paths
from tests import support
from tests.support import GONE

chosen = {}


@pytest.fixture(autouse=True, params=[1, 2])
def version(request):
    """Runs every ruling on both versions of the procedures."""
    chosen["procedure_version"] = request.param
    return request.param


def case(name, changes=None):
    return support.case(name, chosen | (changes or {}))


def point(name, index, changes):
    return evaluate(case(name, changes))["points"][index]


@pytest.mark.parametrize(
    ("name", "path", "within", "beyond", "item"),
    [
        ("brick-calibration", "points.4.readings_mm", ["490.5"], ["490.5001"], "indication_error"),
        ("brick-calibration", "points.5.readings_mm", ["-2.3"], ["-2.301"], "indication_error"),
        (
            "brick-calibration",
            "readings.mark_widths_mm.main.0",
            "0.15",
            "0.151",
            "mark_width_difference",
        ),
        ("brick-calibration", "readings.roughness_um.0", "0.8", "0.81", "roughness"),
        (
            "brick-calibration",
            "readings.flatness_mm.left_side.ends.0",
            "0.003",
            "0.0031",
            "flatness",
        ),
        ("brick-calibration", "readings.main_zero_mm.0", "-0.05", "-0.051", "zero_error"),
        ("brick-calibration", "readings.appearance", "pass", "fail", "appearance"),
        ("brick-verification-pass", "readings.vernier_gap_mm", "0.3", "0.31", "vernier_gap"),
        ("brick-verification-pass", "readings.tail_mark_mm.0", "0.05", "0.06", "zero_error"),
        (
            "brick-verification-pass",
            "readings.mark_widths_mm",
            {s: ["0.18"] * 3 for s in ("main", "bend", "vernier")},
            {"main": ["0.18"] * 3, "bend": ["0.19"] * 3, "vernier": ["0.18"] * 3},
            "mark_width",
        ),
        ("snap-0.005", "readings.force_n", ["1.2", "2.0"], ["1.3", "2.1"], "force"),
        ("snap-0.01", "readings.force_n", ["1.2", "2.2"], ["1.2", "2.3"], "force_change"),
        ("snap-0.01", "readings.travel_mm", "10.3", "10.29", "travel"),
        ("snap-0.01", "readings.travel_by_hand", "pass", "fail", "travel"),
    ],
)
def test_a_value_on_the_limit_is_within_it(name, path, within, beyond, item):
    assert evaluate(case(name, {path: within}))["outside"] == []
    assert evaluate(case(name, {path: beyond}))["outside"] == [item]


@pytest.mark.parametrize(
    ("name", "key", "within", "beyond", "deviation"),
    [
        ("brick-calibration", "temperature_c", "15", "14.9", "temperature"),
        ("brick-calibration", "humidity_pct", "80", "80.1", "humidity"),
        ("brick-calibration", "soak_min", "90", "89", "soak"),
        ("brick-verification-pass", "temperature_c", "30", "30.1", "temperature"),
        ("snap-0.01", "soak_min", "120", "119", "soak"),
        ("thickness-set", "humidity_pct", "59.9", "60", "humidity"),
    ],
)
def test_conditions(name, key, within, beyond, deviation):
    assert evaluate(case(name, {f"environment.{key}": within}))["deviations"] == []
    result = evaluate(case(name, {f"environment.{key}": beyond}))
    assert (result["deviations"], result["verdict"]) == ([deviation], None)


def test_rounding_that_hides_an_excess_is_shown():
    error = (
        Evaluation.of(case("brick-verification-pass", {"points.4.readings_mm": ["500.504"]}))
        .results.points[4]
        .error
    )
    assert (error.reported_text, error.unrounded, error.outside) == ("0.50", "0.504", True)


def test_a_tie_in_a_mean_goes_to_the_even_digit():
    assert (
        point("brick-calibration", 0, {"points.0.readings_mm": ["100.1", "100.15"]})["error"]
        == "0.12"
    )


def test_blocks_count_at_their_certified_length_only_by_order_and_take_the_points_sign():
    certified = {"points.5.block_mm": "2.21"}
    assert point("brick-calibration", 5, certified | {"blocks": "order-5"})["error"] == "0.01"
    by_grade = evaluate(case("brick-calibration", certified))
    assert (by_grade["points"][5]["error"], by_grade["warnings"][0]["field"]) == (
        "0.00",
        "points.5.block_mm",
    )


def test_the_zeroing_block_is_added_to_every_error():
    result = evaluate(
        case("snap-0.005", {"blocks": "order-5", "readings.zero_block_mm": "10.0004"})
    )
    assert [p["error"] for p in result["points"]] == ["0.0004", "0.0054", "-0.0046", "0.0104"]


def test_five_equal_readings_leave_a_digit_of_variability():
    equal = {"readings.variability_mm": ["12"] * 5}
    assert [
        point("snap-0.005", 3, equal | {"instrument.kind": kind})["U"]
        for kind in ("pointer", "digital")
    ] == ["0.0038", "0.0052"]


def test_the_first_of_two_equally_large_marks_counts():
    assert (
        evaluate(case("brick-calibration", {"readings.zero_mark_mm": ["-0.01", "0.01", "0"]}))[
            "results"
        ]["zero_mark_mm"]
        == "-0.01"
    )


def test_flush_gauge_drift_fine_resolution_and_parallelism():
    assert (
        evaluate(
            case("flush-digital", {"readings.drift_mm": ["20", "20.01", "19.98", "20", "20"]})
        )["results"]["drift_mm"]
        == "0.02"
    )
    assert (
        "drift_mm"
        not in evaluate(
            case("flush-digital", {"readings.drift_mm": GONE, "instrument.auto_off": True})
        )["results"]
    )
    assert point("flush-digital", 0, {"instrument.division_mm": "0.001"})["U"] == "0.0049"
    wide = evaluate(case("flush-digital", {"readings.parallelism_mm.0": "11.99"}))
    assert wide["outside"] == [] and "readings.parallelism_mm" in [
        w["field"] for w in wide["warnings"]
    ]


def test_a_failed_item_lets_the_rest_be_left_out():
    result = evaluate(
        case("brick-verification-pass", {"readings": {"appearance": "fail"}, "points": []})
    )
    assert (result["verdict"], result["outside"]) == ("fail", ["appearance"])


def test_an_optional_item_counts_once_measured():
    in_service = {
        "verification": "in-service",
        "readings": {"appearance": "pass", "vernier_gap_mm": "0.2"},
    }
    assert evaluate(case("brick-verification-pass", in_service))["verdict"] == "pass"
    assert (
        evaluate(case("brick-verification-pass", in_service | {"readings.roughness_um": ["1.6"]}))[
            "verdict"
        ]
        == "fail"
    )


@pytest.mark.parametrize(
    ("days", "stability", "outside"),
    [
        (182, None, False),
        (183, "19.96", False),
        (1643, "2.22", False),
        (1644, "2.22", True),
        (2009, "1.82", True),
        (2010, None, False),
    ],
)
def test_stability_by_the_age_of_the_oldest_result(days, stability, outside):
    history = [
        {
            "date": str(datetime.date(2026, 3, 2) - datetime.timedelta(days)),
            "thickness_mm": "0.5088",
        }
    ]
    result = evaluate(case("thickness-set", {"points.0.history": history}))
    assert (result["points"][0]["stability_um_per_year"], "stability" in result["outside"]) == (
        stability,
        outside,
    )


@pytest.mark.parametrize(
    ("rule", "expanded", "boundaries"),
    [
        ("simple", "2", [(9, "pass", "fail")]),
        ("guarded", "2", [(7, "pass", "fail")]),
        (
            "non-binary",
            "2",
            [
                (7, "pass", "conditional-pass"),
                (9, "conditional-pass", "conditional-fail"),
                (11, "conditional-fail", "fail"),
            ],
        ),
        ("jjf1094", "3", [(9, "pass", "fail")]),
        (
            "jjf1094",
            "3.5",
            [
                (Fraction("5.5"), "pass", "undetermined"),
                (Fraction("12.5") - Fraction(1, 10**9), "undetermined", "fail"),
            ],
        ),
    ],
)
def test_both_sides_of_every_decision_boundary(rule, expanded, boundaries):
    for size, on, past in boundaries:
        for sign in (1, -1):
            decided = [
                decide(rule, sign * (size + step), Decimal(expanded), Decimal(9))
                for step in (0, Fraction(1, 10**9))
            ]
            assert decided == [on, past]


def test_conformity_of_thickness_is_given_in_mm_and_the_worst_point_speaks():
    result = evaluate(
        case("thickness-set", {"conformity": {"rule": "guarded", "mpe_mm": {"block": "0.016"}}})
    )
    assert ([p["decision"] for p in result["points"]], result["statement"], result["verdict"]) == (
        ["pass", "pass", "fail", "fail"],
        "fail",
        None,
    )


def test_a_warning_when_u_leaves_no_room_and_digits_when_rounding_hides_a_decision():
    tight = Evaluation.of(
        case(
            "flush-digital-conformity",
            {
                "conformity.rule": "simple",
                "conformity.mpe_mm.indication": "0.01",
                "points.3.readings_mm.0": "50.02",
            },
        )
    )
    assert "points.0" in [warning.field for warning in tight.warnings]
    result = tight.results.points[3]
    assert (result.error.reported_text, result.decision, result.deciding_error, result.ratio) == (
        "0.01",
        "fail",
        "0.013",
        1,
    )


def test_the_probability_of_being_out_of_tolerance():
    assert [round(probability_outside(error, 1, -10, 10), 4) for error in (0, 8, 10, -12)] == [
        0,
        0.0228,
        0.5,
        0.9772,
    ]


@pytest.mark.parametrize(
    ("name", "index", "cmc", "reported"),
    [
        ("brick-calibration", 0, "100", "0.15"),
        ("brick-calibration", 0, "151", "0.16"),
        ("snap-0.005", 0, "9.94", "0.010"),
        ("thickness-set", 0, "1.21", "1.3"),
        ("flush-digital", 0, "11", "0.02"),
    ],
)
def test_a_reported_u_is_never_below_the_cmc(name, index, cmc, reported):
    assert (
        point(name, index, {"laboratory.cmc": [{"from_mm": "0", "to_mm": "100", "cmc_um": cmc}]})[
            "U"
        ]
        == reported
    )


def test_the_laboratorys_own_repeatability_and_table():
    assert (
        point("thickness-set", 1, {"laboratory.repeatability_um.comparator": "1"})["uc_um"]
        == 1.0258
    )
    assert point("snap-0.005", 3, {"laboratory.block_table.te_um": ["3"] * 11})["uc_um"] == 4.7128


def test_a_stacks_own_terms_count_where_they_are_larger():
    assert point("snap-0.005", 0, {"points.0.stack_mm": ["10", "1.25"]})["uc_um"] == 2.6816
    assert point("brick-calibration", 4, {"points.4.stack_mm": ["400", "90"]})["uc_um"] == 72.4356


@pytest.mark.parametrize(
    ("name", "path", "typed", "words"),
    [
        ("brick-calibration", "points.5.readings_mm.0", "2.2", "sign"),
        ("brick-calibration", "points.4.readings_mm.0", "4905", "decimal point"),
        ("brick-calibration", "points.0.readings_mm.0", "190", "far from"),
        ("brick-calibration", "readings.mark_widths_mm.main.0", "1.2", "decimal point"),
        ("brick-calibration", "environment.temperature_c", "206", "decimal point"),
        ("flush-digital", "readings.repeatability_mm.3", "5.001", "decimal point"),
        ("thickness-set", "points.1.centre_um.1", "-3.3", "sign"),
    ],
)
def test_a_slip_is_questioned_and_left_as_typed(name, path, typed, words):
    evaluation = Evaluation.of(case(name, {path: typed}))
    [doubt] = evaluation.doubts
    assert (doubt.field, doubt.value) == (path, typed) and words in doubt.message.en
    assert paths.get(evaluation.document(), path) == typed


def test_results_before_adjustment_stand_beside_the_final_ones():
    before = {
        "points": [{"series": "indication", "nominal_mm": "170", "readings_mm": ["170.08"]}],
        "readings": {"force_n": ["1", "5"]},
    }
    result = evaluate(case("snap-0.01", {"before_adjustment": before}))
    assert (
        result["before_adjustment"]["points"][0]["error"],
        result["before_adjustment"]["outside"],
    ) == ("0.080", ["force", "force_change"])
    assert (result["points"][3]["error"], result["outside"]) == ("0.010", [])


@pytest.mark.parametrize(
    ("nominals", "even"),
    [
        ("90 190 290 390 490 -15 10 30", True),
        ("100 101 200 300 400 500 -6 5 21", True),
        ("200 200.1 200.2 200.3 400 -10 10 30", False),
        ("100 150 200 250 300 -10 10 30", False),
        ("100 150 200 250 500 -10 10 30", False),
        ("100 200 300 400 500 -0.1 0.1 8", False),
    ],
)
def test_other_verification_points_must_be_evenly_spread(nominals, even):
    points = [
        {"series": "main" if float(n) > 30 else "bend", "nominal_mm": n, "readings_mm": [n]}
        for n in nominals.split()
    ]
    assert Evaluation.of(case("brick-verification-pass", {"points": points})).verdict == (
        "pass" if even else None
    )


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("snap-0.005", {"blocks": "order-5"}, "readings.zero_block_mm: Blocks are used by order"),
        (
            "snap-0.005",
            {"readings.zero_block_mm": "10.0008"},
            "readings.zero_block_mm: The other blocks",
        ),
        (
            "thickness-set",
            {"instrument.sizes_mm": ["0.5", "10", "20", "75", "200"]},
            "were not measured: 20 mm",
        ),
        (
            "thickness-set",
            {"instrument.sizes_mm": ["0.5", "10", "75"]},
            "not registered in the set: 200 mm",
        ),
    ],
)
def test_warnings(name, changes, words):
    assert words in " ".join(
        "{field}: {message}".format(**w) for w in evaluate(case(name, changes))["warnings"]
    )


def test_a_moved_probe_repeats_its_points():
    points = case("flush-vernier-0.02")["points"]
    moved = [point | {"position": "outer"} for point in points]
    assert Evaluation.of(case("flush-vernier-0.02", {"points": points + moved})).missing == []
    [problem] = Evaluation.of(case("flush-vernier-0.02", {"points": points + moved[:1]})).missing
    assert "outer: at least 4" in problem.message.en
