"""The results pages of both versions of the shipped procedures, and of a laboratory's own."""

import re

import pytest
from django.utils.html import strip_tags

from instruments.models.properties import describe, range_text
from metrology import catalogue
from metrology.definitions import compile_definition
from printing import pdf
from tests.metrology import small_definition as small
from tests.metrology.small_definition import ERROR, SERIES, evaluation, points
from tests.printing.pages import (
    RAW_RECORD,
    RESULTS,
    context_of,
    each_version,
    italics,
    results_pdf,
    shipped,
)
from tests.support import CASE_NAMES, GONE, case, pages_of, words_of

versions = pytest.mark.parametrize("version", each_version)
CALIBRATION = {"verification": small.GONE}
UP_TO_25 = {"laboratory": {"cmc": [{"from_mm": "0", "to_mm": "25", "cmc_um": "1"}]}}


def text_of(measured, **content):
    return " ".join(pages_of(results_pdf(measured, **content)))


@versions
def test_the_brick_calipers_tables_stand_under_one_heading(version):
    document = results_pdf(shipped("brick-calibration", version))
    words = words_of(document)
    assert "6示值误差Indicationerror6.1弯曲度尺" in words and "−12.8" in words and "-" not in words
    assert italics(document).replace(" ", "").startswith("RaUk") and "表示未测量" not in words


@versions
def test_thickness_blocks_state_the_thickness_and_the_real_period(version):
    measured = shipped("thickness-set", version)
    words = words_of(results_pdf(measured))
    for result in measured.results.points.values():
        error = result.error.reported_text.replace("-", "−")
        thickness = result.point.nominal - result.error.reported / 1000
        assert f"{thickness:.4f}{error}{result.expanded}" in words
    for expected in ("实测厚度/mm", "稳定度/(μm/a)", "考察期y/a", "不是规范所取的5年"):
        assert expected in words
    assert words.count("/：尚无半年以前的结果") == 1 and "表示未测量" not in words


@versions
def test_a_sign_is_explained_only_where_it_is_used(version):
    count = len(case("thickness-set")["points"])

    def words(date):
        past = {f"points.{n}.history": [{"date": date, "thickness_mm": "1"}] for n in range(count)}
        return words_of(
            results_pdf(shipped("thickness-set", version, past | {"date": "2026-06-01"}))
        )

    early, settled = words("2025-06-01"), words("2021-06-01")
    assert early.count("†：") == 1 and "†:provisional" in early and "尚无" not in early
    assert "†" not in settled and "尚无" not in settled


@versions
def test_a_solidus_is_explained_in_both_languages(version):
    unmeasured = text_of(shipped("flush-digital", version))
    assert (
        "“/”表示未测量或不适用" in unmeasured.replace(" ", "")
        and "means not measured" in unmeasured
    )
    assert "not measured" not in text_of(shipped("brick-verification-pass", version))


@versions
def test_points_beyond_the_scope_are_marked_in_every_table(version):
    measured = shipped("flush-digital-conformity", version, UP_TO_25)
    beyond = [each for each in measured.results.points.values() if each.beyond_scope]
    document = results_pdf(measured)
    for result in beyond:
        assert words_of(document).count(f"{result.point.nominal}△".replace("-", "−")) >= 2
    assert beyond and all("不在本实验室的认可范围内" in p for p in pages_of(document) if "△" in p)


def test_older_content_and_verifications_have_no_sign_of_the_scope():
    older = context_of(shipped("flush-digital", 2, UP_TO_25), design=None)
    for context in (older, context_of(shipped("brick-verification-pass", 2, UP_TO_25))):
        assert all("△" not in pdf.html_of(each, context) for each in (RESULTS, RAW_RECORD))


def test_the_note_on_the_scope_is_on_each_page_of_a_long_table():
    scope = {"laboratory": {"cmc": [{"from": "0", "to": "1", "cmc": "0.01"}]}}
    many = points(*((f"{n / 10}", f"{n / 10}") for n in range(11, 71)))
    pages = pages_of(results_pdf(evaluation(CALIBRATION, CALIBRATION | many | scope)))
    assert len(pages) == 2 and all("不在本实验室的认可范围内" in page for page in pages)


def test_a_template_with_its_own_table_names_the_points_beyond_the_scope():
    context = context_of(shipped("flush-digital", 1, UP_TO_25))
    html = pdf.html_of(RESULTS, context | {"results_template": "certificates/_verdict.html"})
    assert re.search("示值误差 · −?50 mm.*不在本实验室的认可范围内", strip_tags(html))


@versions
def test_what_was_left_out_by_agreement_is_not_calibrated(version):
    kept = [point for point in case("brick-calibration")["points"] if point["series"] == "main"]
    changes = {"readings.roughness_um": GONE, "points": kept}
    changes["omitted"] = ["readings.roughness_um", "series.bend"]
    words = words_of(results_pdf(shipped("brick-calibration", version, changes)))
    assert "Roughnessofthemeasuringfaces未校准" in words and "ofthebendscale未校准" in words
    assert "弯曲度尺示值误差校准结果的不确定度" not in words and "表示未测量" not in words


def test_a_result_by_comparison_has_its_bound():
    measured = shipped("brick-verification-pass", 2, {"readings.roughness_um": ["≤0.8"] * 3})
    assert "Ra ≤0.8 μm" in text_of(measured)


def test_a_verifications_usual_table_has_limits_and_marks_what_is_beyond_them():
    changes, typed = {f"{ERROR}.limit": "± 0.10 V"}, points(("4.00", "4.05"), ("10", "10.25"))
    text = text_of(evaluation(changes, typed))
    assert "4 4.05 0.050 0.060 ±0.10 10 10.25 0.250 * 0.060 ±0.10" in text
    assert "允差" in text and "*：超出限值" in text
    assert "*" not in text_of(evaluation(changes, points(("4", "4.05"))))
    calibrated = text_of(evaluation(changes | CALIBRATION, typed | CALIBRATION))
    assert not any(sign in calibrated for sign in ("*", "允差", "合格"))


@pytest.mark.parametrize(
    ("limit", "printed"),
    [("≤ 0.500 V", "≤ 0.500"), ("± 2.50 % * nominal", "±0.25"), ("± 100 V", "±100")],
)
def test_a_limit_has_the_zeros_that_were_written(limit, printed):
    assert str(evaluation({f"{ERROR}.limit": limit}).results.points[0].error.limit) == printed


@pytest.mark.parametrize(
    ("division", "typed", "printed"),
    [
        ("0.5", ("8", "9"), ("8.0", "9.0")),
        ("", ("8", "9.5"), ("8.0", "9.5")),
        ("", ("8.0001", "9.01"), ("8.0001", "9.01")),
        ("", ("8", "9"), ("8", "9")),
        ("0.000001", ("8", "9.00001"), ("8.000", "9.00001")),
    ],
)
def test_a_reading_gains_only_the_zeros_that_were_read(division, typed, printed):
    changes = {"instrument.properties.spare.is": "division"}
    record = points(*zip(("8", "9"), typed, strict=True)) | {"instrument.spare": division}
    assert re.search(r" 8 {} .* 9 {} ".format(*printed), text_of(evaluation(changes, record)))


def test_a_definition_without_english_prints_its_words_once():
    text = text_of(evaluation({f"{SERIES}.name": "电压", f"{ERROR}.name": "偏差"}))
    assert text.count("电压") == text.count("偏差") == 1


@versions
@pytest.mark.parametrize("template", [RESULTS, RAW_RECORD])
def test_small_print_holds_all_the_english_and_nothing_else(version, template):
    for name in CASE_NAMES:
        html = pdf.html_of(template, context_of(shipped(name, version))).split("<body>")[-1]
        small_print = re.findall("<small>.*?</small>", html, re.DOTALL)
        assert not re.search("[一-鿿]", "".join(small_print)), name
        rest = re.sub("<small>.*?</small>|<[^>]*>|&\\w+;", "", html, flags=re.DOTALL)
        assert not re.findall("[a-z]{4,}", rest), name


def test_the_instrument_has_one_name_for_its_division_and_a_range_from_zero():
    families = catalogue.families()

    def described(family, **properties):
        return {name.zh: value.zh for name, value in describe(families[family], properties)}

    assert described("flush-gauge", kind="digital", division_mm="0.01")["分辨力"] == "0.01 mm"
    assert described("flush-gauge", kind="vernier", division_mm="0.02")["分度值"] == "0.02 mm"
    brick = described("brick-caliper", upper_limit_mm="250", division_mm="0.5")
    assert brick == {"测量范围": "(0～250) mm", "分度值": "0.5 mm"}
    # No block is 0 mm thick, so a blank lower limit is unknown.
    assert range_text(families["thickness-block"], {"upper_limit_mm": "20"}) == "20 mm"


def test_a_definitions_facts_need_a_name_and_a_text():
    fact = {"name": "内阻 | Resistance", "text": "10 MΩ"}
    [(name, value)] = compile_definition(small.text({"instrument.facts": [fact]})).family.facts
    assert (name.en, value.zh) == ("Resistance", "10 MΩ")
    [fault] = small.faults(small.text({"instrument.facts": [{"name": "内阻"}]}))
    assert fault.path.endswith("facts.1.text")
