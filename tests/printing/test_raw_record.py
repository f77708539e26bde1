"""The raw record's tables, for both versions of the shipped procedures."""

from dataclasses import asdict

import pytest

from tests.printing.pages import each_version, raw_pdf, results_pdf, shipped
from tests.support import GONE, case, pages_of, words_of

pytestmark = pytest.mark.parametrize("version", each_version)


def test_repeated_readings_have_their_mean_and_each_column_its_unit(version):
    changes = {"points.0.nominal_mm": "-50", "points.0.readings_mm": ["-49.97", "-49.98", "-49.99"]}
    words = words_of(raw_pdf(shipped("flush-digital-conformity", version, changes)))
    assert "平均值/mmMean误差/mmErrorU/mm(k=2)委托方允差T/mm" in words
    assert "−49.97−49.98−49.99−49.980.02" in words
    assert "分辨力0.01mm" in words and "分度值" not in words


def test_a_blocks_extremes_are_printed_with_their_dates(version):
    past = {"2025-01-05": "10.0004", "2023-03-01": "10.0033", "2010-01-01": "9.9"}
    block = {
        "series": "block",
        "nominal_mm": "10",
        "block_mm": "10.0002",
        "centre_um": ["1.0", "1.1", "1.2"],
        "edges_um": ["1.0"] * 4,
        "history": [{"date": day, "thickness_mm": value} for day, value in past.items()],
    }
    changes = {"date": "2026-01-01", "points": [block], "instrument": {}}
    text = " ".join(pages_of(raw_pdf(shipped("thickness-set", version, changes))))
    assert "10 10.0013 10.000400 2025-01-05 10.003300 2023-03-01 2023-03-01" in text
    assert "最小值h1/mm" in text.replace(" ", "") and "稳定度/(μm/a)" in text.replace(" ", "")


def test_only_the_signs_that_are_used_are_explained(version):
    passed = words_of(raw_pdf(shipped("brick-verification-pass", version)))
    assert not any(note in passed for note in ("超出限值", "划去", "表示无"))
    assert "测量范围(−15～30)mm" in passed and "分度值0.1mm" in passed and "ZK-250" in passed
    failed = words_of(raw_pdf(shipped("brick-verification-fail", version), instrument={}))
    assert "*：超出限值。*:beyondthelimit." in failed and "“/”表示无此内容" in failed


def test_no_item_is_split_over_two_pages(version):
    measured = shipped("brick-verification-pass", version)
    for lines in (25, 50):
        pages = pages_of(raw_pdf(measured, customer={"address": "很长的地址，" * 8 * (lines // 2)}))
        for first, last in (("中间间隙", "中间间隙"), ("Zero mark", "Tail mark")):
            assert len([page for page in pages if first in page or last in page]) == 1


def test_what_was_left_out_is_named(version):
    kept = [point for point in case("brick-calibration")["points"] if point["series"] == "main"]
    changes = {"readings.roughness_um": GONE, "points": kept}
    changes["omitted"] = ["readings.roughness_um", "series.bend"]
    words = words_of(raw_pdf(shipped("brick-calibration", version, changes)))
    assert "Roughnessofthemeasuringfaces未校准" in words and "ofthebendscale未校准" in words


def test_a_decision_is_explained(version):
    changes = {"points.3.readings_mm": ["50.01", "50.02", "50.03"]}
    measured = shipped("flush-digital-conformity", version, changes)
    words = words_of(raw_pdf(measured))
    assert "委托方允差T/mm" in words and "判定规则：JJF1094。U≤T/3时" in words
    assert "结论（按最差的点）" in words
    deciding = [each for each in measured.results.points.values() if each.unrounded_u]
    assert bool(deciding) == (version == 2) == ("按括号内的U判定" in words)
    assert all(f"{each.expanded}({each.unrounded_u})" in words for each in deciding)


def test_a_record_with_no_points_has_no_empty_table_and_names_no_blocks(version):
    changes = {"readings": {"appearance": "fail"}, "points": []}
    words = words_of(raw_pdf(shipped("brick-verification-fail", version, changes)))
    assert words.count("未测量Notmeasured") == 2
    assert "标称值" not in words and "量块" not in words


@pytest.mark.parametrize("document", [raw_pdf, results_pdf])
def test_a_point_that_was_left_out_keeps_its_row(version, document):
    points = case("brick-calibration")["points"]
    first, second, third = [point for point in points if point["series"] == "main"][:3]
    changes = {
        "points": [point for point in points if point is not second],
        "omitted": [f"series.main.{second['nominal_mm']}"],
    }
    words = words_of(document(shipped("brick-calibration", version, changes)))
    row = f"{second['nominal_mm']}未校准Notcalibrated{third['nominal_mm']}"
    assert row in words and first["nominal_mm"] in words.partition(row)[0]


def test_a_range_is_bracketed_in_a_deviation(version):
    bunched = [{"series": "indication", "nominal_mm": n, "readings_mm": [n] * 3} for n in "123456"]
    measured = shipped(
        "flush-digital", version, {"points": bunched, "instrument.lower_limit_mm": "-10"}
    )
    stated = {"deviations": list(map(asdict, measured.every_deviation)), "omitted": []}
    particulars = {"deviation_reason": "", "omission_agreement": ""}
    words = words_of(raw_pdf(measured, particulars=particulars, **stated))
    assert "未按要求分布于(−10～50)mm范围内" in words
