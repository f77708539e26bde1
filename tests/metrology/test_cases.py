import json

import pytest
from django.core.management import call_command

from metrology import evaluate
from metrology.computed.evaluation import Evaluation
from tests.support import CASE_NAMES, CASES, case


def assert_gives(result, expected):
    assert {key: result[key] for key in expected if key != "points"} == {
        k: v for k, v in expected.items() if k != "points"
    }
    for point, wanted in zip(result["points"], expected["points"], strict=True):
        assert {key: point[key] for key in wanted} == wanted


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", CASE_NAMES)
def test_case(name, version):
    assert_gives(evaluate(case(name, {"procedure_version": version})), case(name, kind="result"))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_record_written_back_is_the_same_record(name):
    record = case(name) | {"procedure_version": 2}
    # A switch that is off is left out.
    record["instrument"].pop("auto_off", None)
    assert Evaluation.of(case(name)).document() == record


@pytest.mark.parametrize("name", CASE_NAMES)
def test_no_case_has_a_reading_that_looks_like_a_slip(name):
    assert Evaluation.of(case(name)).doubts == []


def test_the_command_prints_a_line_for_each_file_and_exits_1_for_a_bad_one(tmp_path, capsys):
    bad, broken = tmp_path / "bad.json", tmp_path / "broken.json"
    bad.write_text(json.dumps(case("snap-0.01", {"points.2.readings_mm.0": "1.2.3"})))
    broken.write_text("{")
    with pytest.raises(SystemExit) as stop:
        call_command(
            "evaluate", bad, CASES / "snap-0.01.record.json", broken, tmp_path / "absent.json"
        )
    first, second, third, fourth = map(json.loads, capsys.readouterr().out.splitlines())
    assert stop.value.code == 1
    assert first == {
        "errors": [{"field": "points.2.readings_mm.0", "message": "“1.2.3” is not a number."}]
    }
    assert_gives(second, case("snap-0.01", kind="result"))
    assert "line 1, column 2" in third["errors"][0]["message"]
    assert "No such file" in fourth["errors"][0]["message"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gb18030"])
def test_a_file_is_read_however_it_was_saved(encoding, tmp_path, capsys):
    typed = json.dumps(
        case("snap-0.01", {"points.1.readings_mm.0": "１６５。０１ 毫米"}), ensure_ascii=False
    )
    (tmp_path / "r.json").write_bytes(typed.replace('"167.52"', "167.52").encode(encoding))
    call_command("evaluate", tmp_path / "r.json")
    assert_gives(json.loads(capsys.readouterr().out), case("snap-0.01", kind="result"))
