import pytest

from metrology import RecordError, evaluate
from metrology.computed.evaluation import Evaluation
from metrology.problems import Code, Problem
from metrology.text import Text
from tests.support import case

READING = "points.2.readings_mm.0"


@pytest.mark.parametrize(
    ("name", "changes", "field", "code"),
    [
        ("snap-0.01", {READING: "1.2.3"}, READING, Code.INVALID),
        ("snap-0.01", {READING: ""}, READING, Code.BLANK),
        ("snap-0.01", {"points.2.series": ""}, "points.2.series", Code.BLANK),
        ("snap-0.01", {"points": []}, "points", Code.INCOMPLETE),
        ("snap-0.01", {READING: "999"}, READING, Code.DOUBTFUL),
        ("snap-0.01", {"points.2.block_mm": "1"}, "points.2.block_mm", Code.ADVICE),
        ("thickness-set", {"points.0.block_mm": ""}, "points.0.block_mm", Code.UNCERTIFIED_BLOCK),
    ],
)
def test_a_problem_has_the_code_of_its_kind(name, changes, field, code):
    found = Evaluation.of(case(name, changes))
    problems = found.errors + found.missing + found.warnings + found.doubts
    assert next(problem.code for problem in problems if problem.field == field) is code


def test_the_code_stays_out_of_the_json():
    with pytest.raises(RecordError) as refusal:
        evaluate(case("snap-0.01", {READING: ""}))
    assert refusal.value.errors == [{"field": READING, "message": "A reading is missing."}]


def test_a_procedure_need_not_give_a_code():
    assert Problem("division_mm", Text("无效", "Invalid")).code is Code.INVALID
