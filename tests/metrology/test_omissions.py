"""A calibration that leaves out items, series or points by agreement."""

import pytest

from metrology import RecordError, evaluate
from metrology.checked.requirements import standards_needed
from metrology.checked.worked_examples import evaluated
from metrology.computed.evaluation import Evaluation
from metrology.starters import starters
from tests.metrology import small_definition as small
from tests.support import GONE, case

versions = pytest.mark.parametrize("version", [1, 2])
NO_ROUGHNESS = {"readings.roughness_um": GONE}
ITEMS = ["mark_widths_mm", "roughness_um", "flatness_mm", "zero_mark_mm", "main_zero_mm"]


def caliper(version, changes=None, *omitted, without=lambda point: False):
    record = case("brick-calibration", {"procedure_version": version} | (changes or {}))
    record["points"] = [point for point in record["points"] if not without(point)]
    return record | {"omitted": list(omitted)}


def errors(record):
    with pytest.raises(RecordError) as refusal:
        evaluate(record)
    return {error["field"]: error["message"] for error in refusal.value.errors}


@versions
def test_a_missing_item_is_refused_until_the_record_names_it(version):
    assert (
        "under omitted: readings.roughness_um." in errors(caliper(version, NO_ROUGHNESS))["omitted"]
    )
    whole, record = (
        evaluate(caliper(version)),
        caliper(version, NO_ROUGHNESS, "readings.roughness_um"),
    )
    result, evaluation = evaluate(record), Evaluation.of(record)
    assert "omitted" not in whole and result["omitted"] == ["readings.roughness_um"]
    assert result["points"] == whole["points"] and "roughness_um" not in result["results"]
    assert evaluate(evaluation.document()) == result
    assert not any("oughness" in need.text.en for need in standards_needed([evaluation.record]))


@versions
def test_a_series_that_is_left_out_needs_no_mpe(version):
    asked = {"conformity": {"rule": "simple", "mpe_mm": {"main": "0.5"}}}
    record = caliper(version, asked, "series.bend", without=lambda p: p["series"] == "bend")
    assert evaluate(Evaluation.of(record).document())["statement"] == "pass"
    assert "conformity.mpe_mm.bend" in errors(caliper(version, asked, "series.bend"))


@versions
def test_one_prescribed_point(version):
    record = caliper(version, None, "series.bend.-7.5", without=lambda p: p["nominal_mm"] == "-7.5")
    evaluate(record)
    assert Evaluation.of(record).omitted["series.bend.-7.5"].zh.endswith("-7.5 mm")
    assert "-7.5 mm are required" in errors(record | {"omitted": []})["points"]


@pytest.mark.parametrize("key", ["readings.roughness_um", "series.bend", "series.bend.9.2"])
def test_what_has_readings_is_not_left_out(key):
    assert "has readings" in errors(caliper(2, None, key))["omitted"]


def test_readings_as_found_count_too():
    found = {"before_adjustment": {"readings": {"roughness_um": ["0.4"]}}}
    record = caliper(2, NO_ROUGHNESS | found, "readings.roughness_um")
    assert "has readings" in errors(record)["omitted"]


@versions
@pytest.mark.parametrize(
    ("name", "key"), [("flush-digital", "repeatability_mm"), ("snap-0.01", "variability_mm")]
)
def test_an_item_that_a_budget_reads_stays(version, name, key):
    changes = {f"readings.{key}": GONE, "omitted": [f"readings.{key}"]}
    record = case(name, changes | {"procedure_version": version})
    assert "can't be left out: the result or uncertainty of" in errors(record)["omitted"]


def test_something_must_be_measured():
    series = ["series.main", "series.bend"]
    no_points = caliper(2, None, *series, without=lambda point: True)
    assert evaluate(no_points)["points"] == []
    asked = {"conformity": {"rule": "simple", "mpe_mm": {}}}
    assert "no statement of conformity" in errors(no_points | asked)["omitted"]
    nothing = {
        "readings": {"appearance": "pass"},
        "omitted": series + [f"readings.{k}" for k in ITEMS],
    }
    assert "must remain" in errors(no_points | nothing)["omitted"]


@pytest.mark.parametrize("key", ["roughness", "series.main.81", 7, None, ["series.main"]])
def test_an_unknown_key_is_refused_with_the_known_ones(key):
    assert "readings.roughness_um" in errors(caliper(2, None, key))["omitted.0"]


def test_a_verification_leaves_nothing_out():
    record = case("brick-verification-pass", {"omitted": ["series.bend"]})
    assert "Only a calibration" in errors(record)["omitted"]


@pytest.mark.parametrize("blank_rows", [[], [{"series": "low", "nominal": "1"}]])
def test_an_overall_result_rests_only_on_what_was_measured(blank_rows):
    changes = {
        "verification": small.GONE,
        "series.low": small.DEFINITION["series"]["main"] | {"name": "Low"},
        "overall": [
            {"name": "Of both", "results": {"worst": small.volts("MAX(main.error, low.error)")}},
            {"name": "Of main", "results": {"top_error": small.volts("MAX(main.error)")}},
        ],
    }
    typed = {"verification": small.GONE, "omitted": ["series.low"]}
    typed["points"] = small.RECORD["points"] + blank_rows
    assert small.result(changes, typed)["results"] == {"top_error": "0.1"}
    names = small.evaluation(changes, typed).omitted.values()
    assert [name.en for name in names] == ["Low · Error", "Of both"]


def test_series_whose_errors_have_one_name_are_told_apart():
    caliper = starters()["starter-caliper"]
    names = evaluated(caliper, dict(caliper.examples[0].record)).record.plan.omissible
    assert names["series.depth"].zh != names["series.outside"].zh
    assert "深度" in names["series.depth"].zh


@pytest.mark.parametrize("version", [1, 2])
def test_readings_as_found_with_no_point_need_no_zeroing_block(version):
    record = case("snap-0.01", {"procedure_version": version, "blocks": "order-5"})
    for point in record["points"]:
        point["block_mm"] = point["nominal_mm"]
    record["readings"]["zero_block_mm"] = record["instrument"]["lower_limit_mm"]
    record["before_adjustment"] = {"readings": {"force_n": record["readings"]["force_n"]}}
    assert not Evaluation.of(record).every_deviation
