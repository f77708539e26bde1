"""A customer's MPE in bands of the nominal value."""

from decimal import Decimal

import pytest

from metrology import RecordError, evaluate
from metrology.computed.evaluation import Evaluation
from tests.support import case

BANDS = [{"up_to": "10", "mpe": "0.01"}, {"up_to": "75", "mpe": "0.02"}, {"mpe": "0.05"}]


def blocks(mpe):
    return case("thickness-set", {"conformity": {"rule": "simple", "mpe_mm": {"block": mpe}}})


def test_each_point_is_decided_against_its_own_band():
    evaluation = Evaluation.of(blocks(BANDS))
    for result in evaluation.results.points.values():
        nominal = result.point.nominal
        assert result.mpe == (10 if nominal <= 10 else 20 if nominal <= 75 else 50)
    assert evaluation.document()["conformity"]["mpe_mm"] == {"block": BANDS}
    tight = evaluate(blocks([{"up_to": "10", "mpe": "1"}, {"mpe": "0.000001"}]))
    decided = {(Decimal(p["nominal_mm"]) <= 10, p["decision"]) for p in tight["points"]}
    assert (decided, tight["statement"]) == ({(True, "pass"), (False, "fail")}, "fail")


def test_one_open_band_is_a_plain_number():
    assert (
        Evaluation.of(blocks([{"mpe": "0.02"}])).document()
        == Evaluation.of(blocks("0.02")).document()
    )


def test_lengths_of_blocks_count_without_their_sign():
    bands = [{"up_to": "10", "mpe": "0.1"}, {"mpe": "0.2"}]
    request = {"rule": "simple", "mpe_mm": {"main": "0.5", "bend": bands}}
    results = Evaluation.of(case("brick-calibration", {"conformity": request})).results
    limits = {each.point.name: str(each.mpe) for each in results.points.values()}
    assert (limits["-7.5 mm"], limits["-12.8 mm"], limits["100 mm"]) == ("0.1", "0.2", "0.5")


@pytest.mark.parametrize(
    ("bands", "field", "words"),
    [
        (BANDS[:2], "points.", "No band of the customer's MPE covers 200 mm"),
        (BANDS[1::-1], "conformity.mpe_mm.block.1.up_to", "must be above 75 mm"),
        (BANDS[::-2], "conformity.mpe_mm.block.0.up_to", "Only the last band"),
        ([{"up_to": "10"}], "conformity.mpe_mm.block.0.mpe", "required"),
        ([{"mpe": "0"}], "conformity.mpe_mm.block.0.mpe", "greater than 0"),
        (["0.01"], "conformity.mpe_mm.block.0", "JSON object"),
        ([], "conformity.mpe_mm.block", "required"),
        (BANDS * 7, "conformity.mpe_mm.block", "at most 20"),
    ],
)
def test_bad_bands_are_refused(bands, field, words):
    with pytest.raises(RecordError) as caught:
        evaluate(blocks(bands))
    assert any(e["field"].startswith(field) and words in e["message"] for e in caught.value.errors)
