"""Readings by comparison: how they are typed, what they give, and where a definition may have them."""

import json
from pathlib import Path

import pytest

from metrology import RecordError, evaluate
from metrology.checked.requirements import standards_needed
from metrology.checked.worked_examples import faults_in_examples
from metrology.computed.evaluation import Evaluation
from metrology.definitions import compile_definition
from tests.metrology import small_definition as small

RECORD = json.loads(Path(__file__).with_name("by_comparison.json").read_text("utf-8"))
ROUGHNESS, ZERO, FACE = (
    "readings.roughness_um",
    "readings.zero_mark_mm",
    "readings.flatness_mm.bend",
)


def caliper(changes=None):
    return small.changed(RECORD, changes)


def test_a_verification_by_comparison_passes_and_version_1_refuses_it():
    result = evaluate(RECORD)
    assert (result["verdict"], result["warnings"]) == ("pass", [])
    assert (result["results"]["roughness_um"], result["results"]["zero_mark_mm"]) == (
        "≤0.8",
        "重合",
    )
    assert result["details"]["flatness_bend_mm"] == "<0.001"
    with pytest.raises(RecordError, match=r"roughness_um.0: .*bound is not allowed here"):
        evaluate(RECORD | {"procedure_version": 1})


@pytest.mark.parametrize(
    ("stored", "spellings"),
    [
        ("≤0.8", ["<=0.8", "≦ 0.8", "＜＝０．８", "不大于0.8μm", "小于等于 0,8", "At most .8 um"]),
        ("<0.80", ["＜0.80", "小于0.80", "《0。80", "less than +0.80"]),
        (">0.8", ["＞0.8", "大于 0.8"]),
        ("≥0.8", [">=0.8", "≧0.8", "不小于0.8"]),
    ],
)
def test_a_bound_is_stored_in_one_spelling(stored, spellings):
    document = Evaluation.of(
        caliper({ROUGHNESS: spellings, ZERO: [" 重 合", "COINCIDENT"]})
    ).document()
    assert document["readings"]["roughness_um"] == [stored] * len(spellings)
    assert document["readings"]["zero_mark_mm"] == ["重合"] * 2
    assert Evaluation.of(document).document() == document


@pytest.mark.parametrize(
    ("path", "typed", "message"),
    [
        (ROUGHNESS, "<0", "No possible value"),
        (ROUGHNESS, ">-1", "No possible value"),
        (ROUGHNESS, "≤0.8 mm", "not a number in μm"),
        (ROUGHNESS, "≤", "is not a number"),
        (ROUGHNESS, "≤≤0.8", "is not a number"),
        (ROUGHNESS, "≤1234567", "too many digits"),
        (ROUGHNESS, "重合", "is not a number"),
        (ZERO, "≤0.01", "bound is not allowed here"),
        (ZERO, "不重合", r"you may type: Coincident \(judged as ±0.005 mm\)"),
        ("points.0.readings_mm", "≤80", "bound is not allowed here"),
    ],
)
def test_what_a_reading_does_not_allow_is_refused_at_its_cell(path, typed, message):
    with pytest.raises(RecordError, match=f"^{path}.0: [^;]*{message}"):
        evaluate(caliper({path: [typed]}))


@pytest.mark.parametrize(
    ("path", "typed", "printed", "verdict"),
    [
        (ROUGHNESS, ["≤0.8", "0.4"], "≤0.8", "pass"),
        (ROUGHNESS, ["≤0.8", "<0.8"], "≤0.8", "pass"),
        (ROUGHNESS, ["≤0.8", "0.8"], "0.8", "pass"),
        (ROUGHNESS, [">0.8"], ">0.8", "fail"),
        (ROUGHNESS, ["≥0.8"], "≥0.8", None),
        (ROUGHNESS, ["≤1.6"], "≤1.6", None),
        (ROUGHNESS, ["≤1.6", "1.0"], "1.0～1.6", "fail"),
        (ROUGHNESS, ["≤3.2", ">1.6"], ">1.6", "fail"),
        (FACE, {"middle": ["<0.001", "0.002"]}, "0.002", "pass"),
        (FACE, {"middle": ["<0.001"], "ends": ["0.002"]}, "<0.003", "pass"),
        (FACE, {"middle": ["≤0.003"], "ends": ["≤0.003"]}, "≤0.006", None),
        (FACE, {"middle": ["<0.001"], "ends": ["0.006"]}, "0.006～<0.007", "fail"),
        (ZERO, ["重合", "重合", "0"], "重合", "pass"),
        (ZERO, ["重合", "-0.01", "0.01"], "-0.01", "pass"),
        (ZERO, ["重合", "0.04"], "0.04", "fail"),
        (ZERO, ["重合", "0.004", "重合"], "重合", "pass"),
    ],
)
def test_a_result_stays_true_and_is_judged_only_where_it_decides(path, typed, printed, verdict):
    evaluation = Evaluation.of(caliper({path: typed}))
    key = "flatness_bend_mm" if path == FACE else path.removeprefix("readings.")
    assert (evaluation.results.figures[key].reported_text, evaluation.verdict) == (printed, verdict)


def test_an_undecided_verification_asks_for_the_reading_unless_it_has_failed():
    undecided = {ROUGHNESS: ["≤0.8", "≤1.6"]}
    with pytest.raises(RecordError, match=r"“≤1.6 μm” does not decide .* ≤ 0.8 μm") as refusal:
        evaluate(caliper(undecided))
    assert [error["field"] for error in refusal.value.errors] == [f"{ROUGHNESS}.1"]
    failed = evaluate(caliper(undecided | {"readings.vernier_gap_mm": ">0.3"}))
    assert (failed["verdict"], failed["outside"]) == ("fail", ["vernier_gap"])


def test_a_bound_far_from_the_usual_is_questioned():
    (doubt,) = Evaluation.of(caliper({ROUGHNESS: [">8"]})).doubts
    assert doubt.message.en == "Is the decimal point of >8 right?"


WORDS = [{"name": "无 | None seen", "means": "< 0.1 V"}, "不可测 | Unmeasurable"]
GAP = {"unit": "V", "count": "1+", "possible": "≥ 0", "bounds": "true", "words": WORDS}


def item(value="MAX(gap)", gap=GAP, **result):
    results = {"size": small.volts(value, limit="≤ 0.5 V", **result)}
    return {"items": [{"name": "Gap", "readings": {"gap": gap}, "results": results}]}


def gaps(*cells):
    return {"readings": {"gap": list(cells)}}


@pytest.mark.parametrize(
    ("value", "cells", "printed", "verdict"),
    [
        ("MAX(gap)", ["none seen"], "无", "pass"),
        ("SUM(gap)", ["无", "0.2"], "<0.3", "pass"),
        ("MAX(gap)", ["不可测"], "不可测", None),
        ("SUM(gap)", ["不可测", "0.2"], "不可测", None),
        ("MAX(gap)", ["不可测", "0.6"], "≥0.6", "fail"),
        ("AVERAGE(gap)", ["≤1", "0", "0"], "≤0.333334", "pass"),
        ("0.5 V - MAX(gap)", ["<0.2"], ">0.3", "pass"),
        ("MAX(gap) + 100 mV", ["≤0.4"], "≤0.500", "pass"),
        ("COUNT(gap) * 0.1 V", ["无", "≤1"], "0.2", "pass"),
    ],
)
def test_a_laboratorys_own_words_and_formulas(value, cells, printed, verdict):
    evaluation = small.evaluation(item(value), gaps(*cells))
    assert (evaluation.as_json()["results"]["size"], evaluation.verdict) == (printed, verdict)


def test_a_calibration_prints_an_undecided_result_and_calls_it_nothing():
    gone = {"verification": small.GONE}
    result = small.result(item() | gone, gaps("≤1") | gone)
    assert (result["results"], result["outside"]) == ({"size": "≤1"}, [])
    assert [warning["field"] for warning in result["warnings"]] == ["readings.gap.0"]


def test_a_result_that_is_open_at_both_ends_asks_for_a_number():
    with pytest.raises(RecordError, match="open at both ends"):
        small.result(
            item("SUM(gap)", {"unit": "V", "count": "2", "bounds": "true"}), gaps("<1", ">1")
        )


AT_POINTS = {
    f"{small.SERIES}.readings.ripple": {"name": "Ripple", "unit": "V", "bounds": "true"},
    f"{small.SERIES}.results.noise": small.volts("ripple", limit="≤ 0.1 V"),
    "overall": [{"name": "All", "results": {"worst": small.volts("MAX(main.noise)")}}],
}


def test_a_points_other_readings_may_be_bounds():
    result = small.result(AT_POINTS, {"points.0.ripple": "<=0.1"})
    assert (result["points"][0]["noise"], result["results"]["worst"]) == ("≤0.1", "≤0.1")
    with pytest.raises(RecordError, match=r"^points.0.ripple: .*does not decide"):
        small.result(AT_POINTS, {"points.0.ripple": "<0.2"})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(
            (item(value), "“gap” may be a result by comparison")
            for value in (
                "STDEV(gap)",
                "RANGE(gap)",
                "CEILING(MAX(gap), 0.1 V)",
                "MAX(gap) * MAX(gap) / 1 V",
                "1 V * 1 V / MAX(gap)",
                "IF(MAX(gap) > 1 V, 1 V, 0)",
            )
        ),
        (item("MIN(gap)", up_to="1 V"), "this needs a number"),
        (item() | {f"{small.ERROR}.model": "MAX(x) + δ + results.size"}, "this needs a number"),
        (item() | {f"{small.ERROR}.limit": "± g", "let": {"g": "MAX(gap)"}}, "this needs a number"),
        (item() | {f"{small.ERROR}.budget.0.normal": "MAX(gap)"}, "this needs a number"),
        (AT_POINTS | {f"{small.ERROR}.model": "MAX(x) + δ + noise"}, "this needs a number"),
        (
            AT_POINTS
            | {f"{small.SERIES}.whole_set": "true", "history": {"result": "noise", "days": "9"}},
            "A history needs numbers",
        ),
        (
            {f"{small.SERIES}.readings.x": {"name": "X", "unit": "V", "bounds": "true"}},
            "first reading",
        ),
        (item(gap=GAP | {"indication": "true"}), "which is no indication"),
        (item(gap=GAP | {"words": ["无", "无 | None"]}), "stands twice"),
        (item(gap=GAP | {"words": ["≤1"]}), "starts with a letter"),
        (item(gap=GAP | {"words": [{"name": "无", "means": "± 1 mm"}]}), "must be a quantity in V"),
        ({"conditions.t.bounds": "true"}, "not a key"),
    ],
)
def test_a_definition_may_not_use_a_comparison_as_a_number(changes, message):
    assert message in small.faults(small.text(changes))[0].message.en


def test_what_a_word_means_may_be_left_open():
    gap = GAP | {"words": [{"name": "无", "means": "?"}]}
    (point,) = compile_definition(small.text(item(gap=gap))).open_points
    assert point.message.en == "无: Fill in the range that this word means."


def test_an_example_may_expect_a_bound_or_a_word():
    examples = [
        {"name": typed, "record": small.RECORD | gaps(typed), "expect": {"results.size": expected}}
        for typed, expected in (("≤0.2", "<= 0.2 V"), ("无", "无"), ("≤0.2", "0.2"))
    ]
    for example in examples:
        del example["record"]["format"], example["record"]["procedure"]
    procedure = compile_definition(small.text(item() | {"examples": examples}))
    (fault,) = faults_in_examples(procedure)
    assert fault.message.en == "results.size should be 0.2, but is ≤0.2."


def test_a_standard_to_measure_with_is_not_needed_for_words_alone():
    changes = item() | {
        "kinds": {"scope": {"name": "Scope", "unit": "V"}},
        "standards": {"scope": {"kind": "scope"}},
        "items.0.measured_with": ["scope"],
    }

    def covered(*cells):
        needed = standards_needed([small.evaluation(changes, gaps(*cells)).record])
        return [sorted(map(str, values)) for values in needed.values()]

    assert covered("无") == []
    assert covered("无", "≤0.2", "0.3") == [["0.2", "0.3"]]
