import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.files.decoding import load_json
from metrology import RecordError, evaluate
from metrology.typed import paths
from tests.support import CASE_NAMES, GONE, case

CMC = {"from_mm": "0", "to_mm": "100", "cmc_um": "5"}


@pytest.mark.parametrize(
    ("name", "changes", "field"),
    [
        ("snap-0.01", {"format": 2}, "format"),
        ("snap-0.01", {"procedure": "ruler"}, "procedure"),
        ("snap-0.01", {"procedure_version": 9}, "procedure_version"),
        ("snap-0.01", {"date": "2026-02-30"}, "date"),
        ("snap-0.01", {"enviroment": {}}, "enviroment"),
        ("snap-0.01", {"verification": "initial"}, "verification"),
        ("snap-0.01", {"readings.force": ["1"]}, "readings.force"),
        ("snap-0.01", {"points.0.block": "1"}, "points.0.block"),
        ("snap-0.01", {"instrument.division_mm": "0.03"}, "instrument.division_mm"),
        ("snap-0.01", {"instrument.upper_limit_mm": "161"}, "instrument.upper_limit_mm"),
        ("snap-0.01", {"instrument.jaws": GONE}, "instrument.jaws"),
        ("snap-0.01", {"environment.humidity_pct": "101"}, "environment.humidity_pct"),
        ("snap-0.01", {"environment.soak_min": GONE}, "environment.soak_min"),
        ("snap-0.01", {"blocks": GONE}, "blocks"),
        ("snap-0.01", {"points.2.readings_mm.0": ""}, "points.2.readings_mm.0"),
        ("snap-0.01", {"points.2.readings_mm": "167.5"}, "points.2.readings_mm"),
        ("snap-0.01", {"points.3": GONE}, "points"),
        ("snap-0.01", {"readings.travel_mm": GONE}, "readings.travel_mm"),
        ("snap-0.01", {"readings.variability_mm.4": GONE}, "readings.variability_mm.4"),
        ("snap-0.01", {"points.0.stack_mm": ["100", "60"]}, "points.0.stack_mm"),
        ("snap-0.01", {"points.0.readings_mm": ["162.5"] * 51}, "points.0.readings_mm"),
        (
            "snap-0.01",
            {"laboratory.cmc": [CMC, CMC | {"from_mm": "99", "to_mm": "200"}]},
            "laboratory.cmc.1.from_mm",
        ),
        ("snap-0.01", {"laboratory.cmc": [CMC | {"cmc_um": "0"}]}, "laboratory.cmc.0.cmc_um"),
        (
            "brick-calibration",
            {"readings.mark_widths_mm.bend.1": "-0.12"},
            "readings.mark_widths_mm.bend.1",
        ),
        (
            "brick-calibration",
            {"readings.flatness_mm.left_base": GONE},
            "readings.flatness_mm.left_base",
        ),
        ("brick-calibration", {"points.0.series": "side"}, "points.0.series"),
        ("brick-calibration", {"points.0.nominal_mm": "600"}, "points.0.nominal_mm"),
        ("brick-verification-pass", {"blocks": "order-5"}, "blocks"),
        ("brick-verification-pass", {"points.0.block_mm": "100.001"}, "points.0.block_mm"),
        ("brick-verification-pass", {"readings.roughness_um": GONE}, "readings.roughness_um.0"),
        (
            "brick-verification-pass",
            {"points.5.nominal_mm": "5", "points.5.readings_mm": ["5"]},
            "points",
        ),
        ("brick-verification-pass", {"conformity": {}}, "conformity"),
        ("flush-digital", {"readings.drift_mm": GONE}, "readings.drift_mm.0"),
        ("flush-digital", {"points.0.block_mm": "-50"}, "points.0.block_mm"),
        ("flush-vernier-0.1", {"readings.drift_mm": ["1"] * 5}, "readings.drift_mm"),
        (
            "flush-digital-conformity",
            {"conformity.mpe_mm.indication": "0"},
            "conformity.mpe_mm.indication",
        ),
        (
            "flush-digital-conformity",
            {"conformity.mpe_mm.subdivision": GONE},
            "conformity.mpe_mm.subdivision",
        ),
        ("thickness-set", {"blocks": "grade-3"}, "blocks"),
        ("thickness-set", {"points.1.history.0.date": "2027-01-01"}, "points.1.history.0.date"),
        ("thickness-set", {"points": case("thickness-set")["points"] * 76}, "points"),
    ],
)
def test_a_refusal_names_its_field(name, changes, field):
    with pytest.raises(RecordError) as refusal:
        evaluate(case(name, changes))
    assert refusal.value.errors[0]["field"] == field


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"[" * 100_000, "nested"),
        (b"[" * 22 + b"]" * 22, "20 levels"),
        (b" " * 2_000_001, "2 MB"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b"\xff\xff\xff", "UTF-8"),
    ],
)
def test_a_file_beyond_the_limits_is_refused(content, words):
    with pytest.raises(RecordError, match=words):
        load_json(content)


@pytest.mark.parametrize("spelled", ["NaN", "1e999", "1e99999999999999999999", "9" * 5000])
def test_an_absurd_json_number_is_refused_by_its_field(spelled):
    with pytest.raises(RecordError, match=r"points\.1\.readings_mm\.0"):
        evaluate(load_json(json.dumps(case("snap-0.01")).replace('"165.01"', spelled).encode()))


leaves = (
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.text(max_size=8)
    | st.decimals(-(10**6), 10**6, places=3).map(str)
)
anything = st.recursive(
    leaves,
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=6,
)


@pytest.mark.parametrize("name", CASE_NAMES[::2])
@given(data=st.data())
def test_any_change_gives_a_result_or_a_named_error(name, data):
    record = case(name)
    parts = data.draw(st.sampled_from(list(paths.flatten(record)))).split(".")
    path = ".".join(parts[: data.draw(st.integers(1, len(parts)))])
    paths.put(record, path, data.draw(anything))
    try:
        assert json.dumps(evaluate(record), allow_nan=False)
    except RecordError as refusal:
        assert all(error["field"] and error["message"] for error in refusal.errors)
