"""Where a certificate's pages and its laboratory's name break, and results that words could hide."""

import pypdfium2
import pytest

from calibration.printed.documents import raw_record
from printing.names import lines
from tests.printing.designed import dressed, pdf_of
from tests.printing.pages import raw_pdf, results_pdf, shipped
from tests.support import issued, measured, pages_of, retyped, words_of

LONG = "华东国家计量测试中心苏州工业园区", "精密仪器校准检测技术研究院有限公司"


def test_the_results_start_page_three_or_follow_what_ran_over(shop):
    printed = dressed(issued(shop))
    second, third = pages_of(pdf_of(printed))[1:3]
    assert "Statements" in second and "Object within" in second
    assert "Results of calibration" in third and "Results of" not in second
    printed["particulars"]["remarks"] = "备注\n" * 20
    second, third = pages_of(pdf_of(printed))[1:3]
    assert "Remarks" in second and "Statements" not in second
    assert third.index("Statements") < third.index("Object within") < third.index("Results of")


@pytest.mark.parametrize(
    "parts",
    [
        ("演示计量校准实验室",),
        LONG,
        ("某某省计量科学研究院", "（西北国家计量测试中心长度室）"),
        ("某某精密仪器校准检测技 ", "术服务股份有限责任公司"),
        ("Example Precision Instrument ", "Calibration Laboratory"),
        ("甲" * 11, "甲" * 11),
    ],
)
def test_a_long_name_breaks_evenly_between_its_parts(parts):
    assert lines("".join(parts), 20) == list(parts)


@pytest.mark.parametrize(
    ("cover", "parts"), [("modern", LONG), ("classic", (LONG[0] + "校准检测研究院",))]
)
def test_the_type_shrinks_until_each_line_of_the_name_fits(shop, cover, parts):
    printed = dressed(issued(shop), cover=cover, english=False)
    printed["laboratory"]["name"] = "".join(parts)
    document = pypdfium2.PdfDocument(pdf_of(printed))
    first, second = (document[n].get_textpage().get_text_range() for n in (0, 1))
    assert all(part in first for part in parts)
    assert all(line in second for line in lines("".join(parts), 20))


@pytest.mark.parametrize("document", [raw_pdf, results_pdf])
def test_a_word_does_not_hide_a_measured_value(document):
    changes = {"readings.zero_mark_mm": ["重合", "-0.004", "0.002"]}
    changes["readings.tail_mark_mm"] = ["重合", "0", "重合"]
    words = words_of(document(shipped("brick-calibration", 2, changes)))
    assert "重合（实测处最大−0.004mm）" in words and words.count("实测处") == 1


def test_a_remark_follows_the_unit():
    changes = {"readings.roughness_um": ["≤1.6"]}
    assert "≤1.6μm(不能判定)[≤0.8]" in words_of(raw_pdf(shipped("brick-calibration", 2, changes)))


def test_an_amended_reading_has_a_minus_sign(shop):
    record, path = measured(shop), "readings.main_zero_mm.0"
    for value in ("-0.01", "-0.02"):
        record = retyped(shop, record, {path: value}, "重读")
    amendments = words_of(raw_record(record)).partition("修改记录")[2]
    assert "−0.01−0.02" in amendments
