"""What each feature of a definition computes."""

import hashlib
import math
from decimal import Decimal
from pathlib import Path

import pytest
from GTC import set_correlation, ureal

from metrology import RecordError, evaluate
from metrology.checked.worked_examples import faults_in_examples
from metrology.definitions import compile_definition
from tests.metrology.small_definition import (
    ERROR,
    GONE,
    RECORD,
    SERIES,
    evaluation,
    point,
    points,
    record,
    result,
    row,
    text,
    volts,
)
from tests.support import case

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("metrology/procedures/*.yaml"), *ROOT.glob("examples/*.yaml")])
EXTRA, MODEL, BUDGET = f"{SERIES}.results.extra", f"{ERROR}.model", f"{ERROR}.budget"
CALIBRATION = {"verification": GONE}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_real_definition_gives_its_examples(path):
    procedure = compile_definition(path.read_text("utf-8"))
    assert procedure.examples and list(faults_in_examples(procedure)) == []


def test_a_record_carries_its_definition_and_names_its_digest():
    assert point() == {
        "series": "main",
        "nominal": "10",
        "error": "0.100",
        "U": "0.060",
        "unit": "V",
        "uc": 0.03,
    }
    digest = hashlib.sha256(text().encode()).hexdigest()
    assert evaluation().document()["definition_sha256"] == digest
    saved_on_windows = "\ufeff" + text().replace("\n", "\r\n")
    assert (
        evaluate(record() | {"definition": saved_on_windows, "definition_sha256": digest})
        == result()
    )
    with pytest.raises(RecordError, match="does not agree"):
        evaluate(record({f"{ERROR}.limit": "± 5 V"}) | {"definition_sha256": digest})


@pytest.mark.parametrize(
    ("limit", "within", "beyond"),
    [
        ("± 0.5 V", "9.5 10.5", "9.4999999999999 10.5000000000001"),
        ("+/- 500 mV", "9.5 10.5", "10.501"),
        ("≤ 0.5 V", "1 10.5", "10.51"),
        ("<= 0.5 V", "10.5", "10.51"),
        ("< 0.5 V", "10.49", "10.5"),
        ("≥ -0.5 V", "9.5 15", "9.49"),
        ("> 0", "10.01", "10"),
        ("-0.1 V ~ 0.3 V", "9.9 10.3", "9.89 10.31"),
        ("0.2 V ± 0.1 V", "10.1 10.3", "10.09 10.31"),
        ("± (1 % * nominal + 0.1 % * top)", "10.11", "10.1101"),
        ("± BAND(nominal, [10, 20] * 1 V, [0.1, 1] * 1 V)", "10.1", "10.11"),
        ("± top / 30", "10.33333333333333333", "10.33333333333333334"),
        ("± SQRT(2) * SQRT(2) * 0.1 V", "10.2", "10.20000000000000001"),
    ],
)
def test_a_limit_is_held_exactly(limit, within, beyond):
    for readings, verdict in ((within, "pass"), (beyond, "fail")):
        for reading in readings.split():
            assert result({f"{ERROR}.limit": limit}, points(("10", reading)))["verdict"] == verdict


def test_a_mean_with_no_last_digit_is_on_a_limit_with_none():
    typed = {"points.0.x": ["10", "11", "11"]}
    assert result({f"{ERROR}.limit": "≤ 2 V / 3"}, typed)["verdict"] == "pass"
    assert result({f"{ERROR}.limit": "< 2 V / 3"}, typed)["verdict"] == "fail"


def test_the_noise_of_a_float_does_not_fail_a_value_on_its_limit():
    changes = {EXTRA: volts("STDEV(x) * SQRT(3) * SQRT(3)", limit="≤ 0.3 V")}
    assert result(changes, {"points.0.x": ["10.0", "10.1", "10.2"]})["verdict"] == "pass"


def test_a_point_below_zero_has_its_own_limit():
    changes = {f"{ERROR}.limit": "± IF(nominal < 0, 0.1 V, 1 V)"}
    assert result(changes, points(("5", "5.2")))["verdict"] == "pass"
    assert result(changes, points(("-5", "-5.2")))["verdict"] == "fail"


def test_each_result_of_a_point_has_its_own_unit_limit_and_budget():
    relative = {
        "name": "Relative",
        "unit": "%",
        "model": "(AVERAGE(x) + δ) / nominal - 1",
        "limit": "± 0.9 %",
        "k": "3",
        "budget": [row("δ", normal="0.02 V")],
    }
    found = result({EXTRA: relative})
    assert (found["outside"], found["verdict"]) == (["extra"], "fail")
    own = {key: value for key, value in found["points"][0].items() if key.startswith("extra")}
    assert own == {"extra": "1.00", "extra_U": "0.60", "extra_uc": 0.2, "extra_k": "3"}


@pytest.mark.parametrize(
    ("keys", "outside", "warned"),
    [
        ({}, ["extra"], []),
        ({"flag": "other"}, ["other"], []),
        ({"when": "nominal < 0"}, [], []),
        ({"limit_when": "nominal < 0"}, [], []),
        ({"warning": "High"}, [], ["High"]),
        ({"value": "spare", "optional": "true"}, [], []),
        ({"value": "0", "up_to": "2 V"}, ["extra"], []),
    ],
)
def test_what_a_value_beyond_its_limit_brings(keys, outside, warned):
    found = result({EXTRA: volts("2 V", limit="≤ 1 V") | keys})
    assert (found["outside"], [each["message"] for each in found["warnings"]]) == (outside, warned)


@pytest.mark.parametrize(
    ("value", "step", "reported"),
    [
        ("0.125 V", "0.01 V", "0.12"),
        ("0.135 V", "10 mV", "0.14"),
        ("60.25 V", "0.5 V", "60.0"),
        ("60.38 V", "0.5 V", "60.5"),
        ("830 V", "20 V", "840"),
        ("-0.001 V", "0.01 V", "0.00"),
        ("1.10 V", None, "1.10"),
        ("2 V / 3", None, "0.666667"),
    ],
)
def test_a_result_is_rounded_to_its_step(value, step, reported):
    assert point({EXTRA: volts(value, **({"round": step} if step else {}))})["extra"] == reported


def test_rounding_does_not_bring_a_value_within_its_limit():
    found = evaluation({f"{ERROR}.round": "0.5 V"}, points(("10", "10.54")))
    error = found.results.points[0].error
    assert (found.verdict, error.reported_text, error.unrounded) == ("fail", "0.5", "0.54")


def test_u_has_no_more_places_than_a_result_with_its_own_rounding():
    found = point({f"{ERROR}.round": "0.1 V", f"{BUDGET}.0.normal": "0.0026 V"})
    assert (found["error"], found["U"]) == ("0.1", "0.1")


def test_results_across_the_points():
    results = {
        "largest": volts("MAXABS(main.error)"),
        "any_volt": volts("WINDOWRANGE(main.nominal, main.error, 1 V)", limit="≤ 0.3 V"),
        "twice": volts("2 * results.largest"),
    }
    changes = {"overall": [{"name": "Overall", "results": results}]}
    found = result(changes, points(("1", "1.2"), ("5", "4.6"), ("2", "1.8"), ("5.5", "5.3")))
    assert found["results"] == {"largest": "-0.4", "any_volt": "0.4", "twice": "-0.8"}
    assert found["outside"] == ["any_volt"]
    unfinished = evaluation(changes, points(("1", "1.2"), ("5", "")))
    assert (unfinished.results.figures, unfinished.verdict) == ({}, None)


def test_an_overall_result_is_not_skipped_when_no_point_is_required():
    changes = {
        f"{SERIES}.min_points": "0",
        "items": [{"name": "Zero", "readings": {"z": {"unit": "V"}}}],
        "overall": [
            {"name": "Overall", "results": {"all": volts("MAXABS(z, main.error)", limit="± 1 V")}}
        ],
    }
    assert result(changes, {"points": [], "readings.z": "2"})["verdict"] == "fail"


@pytest.mark.parametrize(
    ("keys", "nominals", "verdict"),
    [
        ({"min_points": "2"}, "1 1", None),
        ({"min_points": "2"}, "1 2", "pass"),
        ({"points": "top * [0, 1]", "prescribed": "true"}, "10", None),
        ({"points": "top * [0, 1]", "prescribed": "true", "ends": "1 V ~ 9 V"}, "0 10", "pass"),
        ({"ends": "1 V ~ 9 V"}, "0 5 10", None),
        ({"ends": "1 V ~ 9 V"}, "1 9", "pass"),
        ({"spread_evenly": "true", "min_points": "3"}, "1 2 3", None),
        ({"spread_evenly": "true", "min_points": "3"}, "-10 1 10", "pass"),
    ],
)
def test_which_points_complete_a_series(keys, nominals, verdict):
    changes = {f"{SERIES}.{key}": value for key, value in keys.items()}
    assert evaluation(changes, points(*((at, at) for at in nominals.split()))).verdict == verdict


@pytest.mark.parametrize(
    ("distribution", "u"),
    [
        ("normal", 1),
        ("rectangular", 3**-0.5),
        ("triangular", 6**-0.5),
        ("arcsine", 2**-0.5),
        ("two-point", 1),
    ],
)
def test_each_distribution(distribution, u):
    assert point({BUDGET: [row("δ", **{distribution: "1000 mV"})]})["uc"] == pytest.approx(u)


def test_a_model_is_written_out_and_agrees_with_gtc():
    found = evaluation(
        {
            f"{SERIES}.let": {
                "i": "2 mA",
                "r": "5 kΩ",
                "drop": "heated * i",
                "heated": "r * (1 + 0.004 [/K] * (t - 20 ℃))",
            },
            MODEL: "AVERAGE(x) - drop",
            BUDGET: [row("i", normal="3 μA"), row("r", normal="4 Ω"), row("t", normal="0.5 K")],
            f"{ERROR}.correlations": [["i", "r", "-0.6"]],
            f"{ERROR}.budget_unit": "mV",
        },
        {"environment.t": "22"},
    ).results.points[0]
    i, r = ureal(2e-3, 3e-6, independent=False), ureal(5e3, 4, independent=False)
    set_correlation(-0.6, i, r)
    expected = 10.1 - r * (1 + 0.004 * (ureal(22, 0.5) - 20)) * i
    assert (float(found.error.value), found.budget.uc) == pytest.approx(
        (expected.x, expected.u * 1000)
    )
    assert [c.contribution for c in found.budget.components] == pytest.approx([15.12, 8.064, 20])


def test_a_probability_takes_k_from_the_degrees_of_freedom():
    found = point({f"{BUDGET}.0.dof": "4", f"{ERROR}.p": "95 %"})
    assert (found["k"], found["U"]) == ("2.78", "0.083")


PRODUCT = {
    MODEL: "AVERAGE(x) + δ + a * b * 1 V - nominal",
    BUDGET: [row("δ", normal="0.03 V"), row("a", normal="0.2"), row("b", normal="0.2")],
}


def test_a_product_of_two_zeros_is_never_dropped_in_silence():
    assert point(PRODUCT | {f"{ERROR}.order": "2"})["uc"] == pytest.approx(0.05)
    assert point(PRODUCT | {f"{ERROR}.order": "1"})["uc"] == pytest.approx(0.03)
    with pytest.raises(RecordError, match="must state order: 2"):
        point(PRODUCT)


def test_only_the_larger_of_two_rows_counts_whatever_their_units():
    rows = [
        row("δ", normal="35 mV", unit="mV", larger="true"),
        row("δ", normal="0.04 V", larger="true"),
        row("δ", normal="0.03 V"),
        row("δ", normal="9 V", when="nominal < 0"),
    ]
    assert point({BUDGET: rows})["uc"] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("model", "u"),
    [
        ("MAX(a, b)", 0.04),
        ("MIN(b, a, 0)", 0.04),
        ("MAX(a, b) - b", 0.05),
        ("MAX(a, b) - MIN(a, b)", 0.05),
        ("ABS(a - b)", 0.05),
        ("ABS(a) - a + b", math.hypot(0.06, 0.04)),
    ],
)
@pytest.mark.parametrize("order", ["1", "2"])
def test_a_tie_takes_the_side_with_the_larger_uncertainty(model, u, order):
    rows = [row("a", normal="0.03 V"), row("b", normal="0.04 V")]
    assert point({MODEL: model, BUDGET: rows, f"{ERROR}.order": order})["uc"] == pytest.approx(u)


def test_like_takes_the_keys_that_are_lacking_and_a_blank_one_takes_one_away():
    found = result(
        {
            EXTRA: volts("2 V", limit="≤ 1 V", round="0.1 V"),
            f"{SERIES}.results.second": {"like": "extra", "value": "3 V"},
            f"{SERIES}.results.third": {"like": "second", "limit": ""},
        }
    )
    assert (found["outside"], found["points"][0]["third"]) == (["extra", "second"], "3.0")


def test_characters_that_look_alike_make_one_name():
    micro, increment, ohm = "\u00b5", "\u2206", "\u2126"
    changes = {
        "let": {micro: "1 V", "Δt": "2 V", f"R{ohm}": "4 V", "ｗ": "8 V"},
        EXTRA: volts(f"μ + {increment}t + RΩ + w + {micro}"),
        MODEL: "δμ",
        BUDGET: [row(f"δ{micro}", normal="1 V")],
    }
    assert point(changes)["extra"] == "16"


SETS = {
    "kinds.cells": {"name": "Cells", "unit": "V", "correction_unit": "mV", "pieces": "true"},
    "standards.cells": {"kind": "cells"},
    f"{SERIES}.pieces": "cells",
    MODEL: "AVERAGE(x) + δ - SUM(pieces.value)",
    BUDGET: [row("δ", normal="SUM(pieces.u)")],
}
CELLS = {
    "standards.cells": {
        "k": "2",
        "values": [
            {"nominal": "5", "correction": "10", "U": "20"},
            {"nominal": "5*", "correction": "-4", "U": "40"},
        ],
    },
    "points.0.pieces": ["5", "5*"],
}


def test_the_uncertainties_of_pieces_add_linearly():
    found = point(SETS, CELLS)
    assert (found["error"], found["U"]) == ("0.094", "0.060")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"standards.cells.values.1.U": ""}, "does not state U at 5"),
        ({"standards.cells.values.1.correction": ""}, "does not state the correction"),
        ({"standards.cells.k": ""}, "does not state k"),
        ({"standards": {}}, "Tick the standard"),
        ({"points.0.pieces": []}, "Record the pieces"),
        ({"points.0.pieces": ["5", "5"]}, "listed twice"),
        ({"points.0.pieces": ["5"]}, "add up to 5 V"),
        ({"points.0.pieces": ["10"]}, "hold no piece 10"),
    ],
)
def test_a_gap_in_a_certificate_or_a_load_stops_the_result(typed, words):
    assert evaluation(SETS, CELLS | typed).verdict is None
    with pytest.raises(RecordError, match=words):
        result(SETS, CELLS | typed)


def test_a_role_is_needed_and_its_corrections_are_interpolated():
    changes = {
        "kinds.source": {"name": "Source", "unit": "V", "correction_unit": "mV", "mpe": "true"},
        "standards.ref": {"kind": "source", "mpe": "top / 1000"},
        MODEL: "AVERAGE(x) + δ - nominal - INTERPOLATE(nominal, ref.nominal, ref.correction)",
        BUDGET: [row("δ", normal="BRACKETMAX(nominal, ref.nominal, ref.U)", divisor="ref.k")],
    }
    values = [
        {"nominal": "-10", "correction": "0", "U": "9"},
        {"nominal": "5", "correction": "30", "U": "3"},
    ]
    certificate = {"standards.ref": {"k": "3", "values": values}}
    found = evaluation(changes, points(("-5", "-5")) | certificate)
    [need] = found.record.plan.series[0].needs
    assert need.options[0].mpe == 10
    assert [found.as_json()["points"][0][key] for key in ("error", "U")] == ["-0.0100", "0.0060"]
    with pytest.raises(RecordError, match=r"outside|beyond"):
        result(changes, certificate)


def test_history_holds_the_earlier_results_that_are_young_enough():
    changes = {
        "history": {"result": "error", "days": "365"},
        f"{SERIES}.whole_set": "true",
        EXTRA: volts("RANGE(error, history.error)"),
    }
    earlier = [{"date": "2025-03-02", "error": "-0.2"}, {"date": "2025-03-01", "error": "-5"}]
    assert point(changes, {"points.0.history": earlier})["extra"] == "0.3"


def test_a_laboratory_replaces_a_figure_and_sets_the_least_u():
    changes = {"figures.s": {"name": "s", "unit": "mV", "value": "10"}, f"{BUDGET}.0.normal": "s"}
    assert point(changes)["U"] == "0.020"
    assert point(changes, {"laboratory.s": "15"})["U"] == "0.030"
    cmc = [{"from": "-10", "to": "10", "cmc": "0.0741"}]
    assert point(changes, {"laboratory.cmc": cmc})["U"] == "0.075"


@pytest.mark.parametrize("power", range(-9, 10, 3))
def test_numbers_of_any_size(power):
    def scaled(number):
        return f"{Decimal(number).scaleb(power):f}"

    changes = CALIBRATION | {
        f"{BUDGET}.0.normal": "nominal * 6e-6",
        f"{ERROR}.limit": "± 0.01 % * nominal",
    }
    typed = (
        CALIBRATION | points((f"1e{power}", scaled("1.000123"))) | {"instrument.top": scaled("2")}
    )
    typed["conformity"] = {"rule": "guarded", "mpe": {"main": scaled("0.000135")}}
    found = result(changes, typed)
    [at] = found["points"]
    assert (at["nominal"], at["error"], at["U"]) == (
        scaled("1"),
        scaled("0.000123"),
        scaled("0.000012"),
    )
    assert at["uc"] == pytest.approx(6e-6 * 10.0**power, rel=1e-6, abs=0)
    assert (found["outside"], found["statement"]) == (["error"], "pass")


@pytest.mark.parametrize("changes", [{}, {"below_a_thousand": ["V"]}])
def test_a_comma_is_questioned_where_a_value_can_reach_a_thousand(changes):
    assert point(changes, points(("1", "1,000")))["error"] == "0.000"
    with pytest.raises(RecordError, match=r"is it 1000 or 1\.000"):
        result(changes, points(("1", "1,000")) | {"instrument.top": "2000"})


def test_kelvins_are_not_taken_for_degrees_celsius():
    with pytest.raises(RecordError, match="not a number in ℃"):
        result(typed={"environment.t": "20 K"})
    assert result(typed={"environment.t": "20 °C"})["verdict"] == "pass"
    warm = result(typed={"environment.t": "25.01"})
    assert (warm["deviations"], warm["verdict"]) == (["t"], None)


def test_an_indication_in_another_unit_is_not_taken_for_a_slip():
    changes = {f"{SERIES}.plausible": "1 V", f"{SERIES}.readings.x.unit": "mV"}
    assert result(changes, points(("10", "10100")))["warnings"] == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({MODEL: "δ + AVERAGE(x) / (nominal - top) * 1 V"}, "divides by zero"),
        ({f"{ERROR}.limit": "± spare"}, "still needs: Spare"),
        ({f"{ERROR}.limit": "-1 V ~ spare"}, "still needs: Spare"),
        ({f"{ERROR}.limit": "1 V ~ -top"}, "above its upper end"),
        ({f"{ERROR}.limit": "± BAND(nominal, [1 V], [1 V])"}, "10 V"),
        ({f"{ERROR}.limit_when": "spare > 0"}, "still needs: Spare"),
        ({f"{ERROR}.round": "0"}, "above 0"),
        ({f"{ERROR}.round_U": "FLOOR(U, 1 V)"}, "more than a third"),
        ({f"{ERROR}.round_U": "U / 2"}, "more than a third"),
        ({f"{ERROR}.round_U": "-U"}, "more than a third"),
        ({f"{ERROR}.round_U": "spare"}, "still needs: Spare"),
        ({f"{BUDGET}.1": row("δ", normal="spare")}, "still needs: Spare"),
        ({f"{BUDGET}.1": row("δ", normal="STDEV(x)")}, "gives no value"),
        ({f"{BUDGET}.1": row("δ", normal="1 V", when="spare > 0")}, "still needs: Spare"),
        ({f"{BUDGET}.1": row("δ", normal="1 V", dof="COUNT(x) - 1")}, "must be above 0"),
        ({f"{BUDGET}.1": row("δ", normal="-1 V")}, "can't be negative"),
        ({f"{BUDGET}.0.when": "FALSE"}, "No row"),
        ({f"{BUDGET}.0.normal": "0", f"{BUDGET}.0.unit": "V"}, "uncertainty is zero"),
        ({EXTRA: volts("spare", limit="≤ 1 V")}, "Extra: It still needs: Spare"),
        ({EXTRA: volts("1 V", when="spare > 0")}, "Extra: It still needs: Spare"),
        ({EXTRA: volts("1 V", when="top / (top - nominal) > 0", optional="true")}, "Extra: .*zero"),
        ({EXTRA: volts("TAN(90°) * 1 V")}, "TAN has no value"),
        (
            {EXTRA: volts("SUM(SEQUENCE(1000)" + " * SEQUENCE(1000) / 7" * 60 + ") * 1 V")},
            "too much|too large",
        ),
    ],
)
def test_a_formula_that_fails_stops_the_verdict_and_keeps_the_readings(changes, words):
    found = evaluation(changes)
    assert (found.verdict, [problem.field for problem in found.missing]) == (None, ["points.0"])
    assert found.document()["points"] == RECORD["points"]
    with pytest.raises(RecordError, match=words):
        result(changes)


def test_an_item_or_overall_result_that_fails_is_named_at_its_place():
    results = {"a": volts("z / z * 1 V")}, {"b": volts("spare")}
    changes = {
        "items": [{"name": "Zero", "readings": {"z": {"unit": "V"}}, "results": results[0]}],
        "overall": [{"name": "Overall", "results": results[1]}],
    }
    found = evaluation(changes, {"readings.z": "0"})
    assert (found.verdict, [p.field for p in found.missing]) == (None, ["readings.z", "points"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"when": "top > 20 V"}, "No series"),
        ({"when": "spare > 0"}, "still needs: Spare"),
        ({"min_points": "0"}, "requires no item and no point"),
        ({"min_points": "1.5"}, "whole number"),
        ({"points": "[1 V, spare]", "prescribed": "true"}, "points are blank"),
        ({"points": "FILTER([1 V], [FALSE])", "prescribed": "true"}, "points are blank"),
        ({"points": "[2 * top]"}, "within the range"),
        ({"points": "[top / 3]"}, "exact decimals"),
    ],
)
def test_an_instrument_with_no_sound_plan_is_refused(keys, words):
    with pytest.raises(RecordError, match=f"instrument: .*{words}"):
        evaluation({f"{SERIES}.{key}": value for key, value in keys.items()}, {"points": []})


def test_the_largest_record_is_within_the_limit_on_work():
    block = {
        "series": "block",
        "nominal_mm": "10",
        "stack_mm": ["1", "2", "3", "4"],
        "centre_um": ["1", "1.1", "1.3"],
        "edges_um": ["1"] * 4,
        "history": [{"date": f"202{n}-03-02", "thickness_mm": "10.001"} for n in range(1, 6)],
    }
    found = evaluate(case("thickness-set", {"points": [block] * 300}))
    assert found["points"][299]["stability_um_per_year"] == "0.03"
