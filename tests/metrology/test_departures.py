"""The deviations that Gaugebook knows by itself."""

import json
from pathlib import Path

import pytest

from metrology import evaluate
from metrology.computed.evaluation import Evaluation
from tests.metrology import small_definition as small
from tests.support import case

versions = pytest.mark.parametrize("version", [1, 2])


def known(record, version):
    evaluation = Evaluation.of(record | {"procedure_version": version})
    return [text.en for text in evaluation.every_deviation]


def at(series, *nominals, **more):
    return [{"series": series, "nominal_mm": n, "readings_mm": [n] * 3, **more} for n in nominals]


@versions
def test_too_few_readings_and_a_failed_check_alter_no_result(version):
    whole = case("brick-calibration", {"readings.roughness_um": ["0.4"] * 3})
    assert known(whole, version) == []
    record = case(
        "brick-calibration", {"readings.roughness_um": ["0.4"], "readings.appearance": "fail"}
    )
    assert known(record, version) == [
        "Appearance and function: the check failed, and the calibration went on",
        "Roughness of the measuring faces: no reading was recorded for Sides, Bases",
    ]
    result = evaluate(record | {"procedure_version": version})
    assert result["deviations"] == result["warnings"] == []


@versions
def test_points_that_are_bunched_at_one_position_of_the_probe(version):
    record = case("flush-digital", {"readings.roughness_um": ["0.4"] * 2, "blocks": "grade-3"})
    assert known(record, version) == []
    record["points"] += at("indication", "1", "2", "3", "4", position="B")
    [said] = known(record, version)
    assert "B: the points 1, 2, 3, 4 mm are not spread" in said


@pytest.mark.parametrize("top", [150, 200, 300, 400])
@versions
def test_a_caliper_of_an_unlisted_size(version, top):
    record = case("brick-calibration", {"instrument.upper_limit_mm": str(top), "points": []})
    record["readings"] = {}
    main = Evaluation.of(record | {"procedure_version": version}).record.plan.series[0]
    assert known(record | {"points": at("main", *map(str, main.nominals))}, version) == []
    [said] = known(record | {"points": at("main", "60", "61", "62", "63", "64")}, version)
    assert "not spread" in said


@versions
def test_a_verification_whose_points_stop_short_of_the_ends(version):
    record = json.loads((Path(__file__).parent / "wrong_passes/v-bunched-points.json").read_text())
    assert "the points 100, 135, 170 mm are not spread" in known(record, version)[0]


@versions
def test_a_failed_verification_may_stop_early(version):
    record = case("brick-verification-pass", {"readings": {"appearance": "fail"}, "points": []})
    assert known(record, version) == []


@versions
def test_nominal_lengths_in_either_stage(version):
    changes = {"blocks": "order-5", "readings": {}, "points": at("main", "80", block_mm="80.001")}
    changes["before_adjustment"] = {"points": at("main", "80", "240")}
    [said] = known(case("brick-calibration", changes), version)
    assert said.startswith("Before adjustment") and said.endswith("taken at 80, 240 mm")


@versions
def test_pieces_of_a_set(version):
    record = case("thickness-set")
    sizes = [point["nominal_mm"] for point in record["points"]]
    record["instrument"] = {"sizes_mm": [*sizes, "77"]}
    assert "These pieces of the set were not measured: 77 mm" in known(record, version)


@pytest.mark.parametrize("declared", ["true", "false"])
def test_a_definition_declares_which_warnings_are_deviations(declared):
    top = small.volts("MAX(main.nominal)", limit="≥ top", warning="Too low", deviation=declared)
    changes = {"overall": [{"name": "Range", "results": {"highest": top}}]}
    found = small.evaluation(changes, small.points(("5", "5"))).every_deviation
    assert [text.en for text in found] == ["Too low"] * (declared == "true")
    assert not small.evaluation(changes).every_deviation
