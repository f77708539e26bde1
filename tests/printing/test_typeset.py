"""Minus signs, italic symbols and aligned columns, and the text that must stay as it was typed."""

import re

import pytest

from core.templatetags.words import both
from metrology.text import Text
from printing.typeset import typeset
from tests.printing.pages import edges, italics, letters
from tests.support import words_of


def figures(html):
    typed = typeset(f'<p class="figures">{html}</p>')[19:-4]
    return re.sub('<span class="quantity">(.*?)</span>', r"\1", typed)


def test_only_a_negative_value_gets_a_minus_sign(printed):
    document = printed(
        '<p>-1</p><p class="figures">-0.02; (-15～-3); 1e-05; ZK-250; 2026-03-14; 卡尺-2; '
        '<b>A</b>-7; <span class="tag">-3</span>; <span class="typed">-4 ℃</span></p>'
    )
    assert words_of(document) == "-1−0.02;(−15～−3);1e−05;ZK-250;2026-03-14;卡尺-2;A-7;-3;-4℃"


@pytest.mark.parametrize(
    "text",
    [
        "|<i>E</i>| ≤ <i>T</i> − <i>U</i> 为符合，至 <i>T</i> + <i>U</i>",
        "<i>U</i> ≤ <i>T</i>/3 时；<i>T</i> 为允差",
        "粗糙度 <i>Ra</i> / μm",
        "考察期 <i>y</i> / a",
        "(<i>h</i>₂ − <i>h</i>₁) / <i>y</i>",
        "标准偏差 <i>s</i> / s",
        "长度 <i>L</i> = 5 L",
        "<i>k</i> = 2, <i>p</i> = 95 %",
        "2 h; 30 s; 0.5 T; 3 d; 1 t; 5 μL; 流量 / (L/h); 时间（s）; in s; 以 h 为单位; 单位：L",
        "电阻 / k\u03a9; 5 n\u2126; 流量 L/min; 10%-90%; 0 ℃-50 ℃; 0°-90°",
        "E2 级; E 级; U 形; type T; U-tube; the customer's; e.g. kPa",
    ],
)
def test_symbols_are_italic_and_units_upright(text):
    assert figures(text.replace("<i>", "").replace("</i>", "")) == text
    assert figures(text) == text


def test_each_symbol_has_an_italic_letter(printed):
    symbols = [
        "E",
        "H",
        "L",
        "T",
        "U",
        "d",
        "e",
        "h",
        "k",
        "n",
        "p",
        "s",
        "t",
        "u",
        "w",
        "y",
        "ν",
        "Ra",
        "Rz",
    ]
    document = printed(f'<p class="figures">{"; ".join(f"{s} = 1" for s in symbols)}</p>')
    assert italics(document).replace(" ", "") == "".join(symbols)


@pytest.mark.parametrize("quantity", ["0.1 mm", "(0～1.6) MPa", "(−15～30) mm", "≤ 0.8 μm", "20 ℃"])
def test_a_value_is_never_parted_from_its_unit(printed, quantity):
    lines = "".join(f'<p class="figures">{"长" * n}：{quantity}；完</p>' for n in range(43, 52))
    rows = {}
    for letter, _font, box in letters(printed(lines)):
        if letter.strip():
            rows.setdefault(round(box[1] / 6), []).append(letter)
    assert sum(quantity.replace(" ", "") + "；" in "".join(row) for row in rows.values()) == 9


def test_escaped_text_stays_text():
    assert figures("&lt;b&gt; &lt;0.003 &amp;lt;") == "&lt;b&gt; &lt;0.003 &amp;lt;"


def test_a_column_is_aligned_on_its_decimal_point_under_its_heading(printed):
    first = '<td rowspan="3">甲</td>'
    cells = zip((first, "", ""), ("-120.5", "3.125 (3.1254)", "≤0.8"), strict=True)
    rows = "".join(f'<tr>{lead}<td class="num">{cell}</td></tr>' for lead, cell in cells)
    document = printed(f'<table class="grid"><tr><th>项</th><th>误差</th></tr>{rows}</table>')
    wide, long, bound = (edges(document, words) for words in ("−120.5", "3.125(3.1254)", "≤0.8"))
    assert long[1] == pytest.approx(wide[4], abs=0.3) == pytest.approx(bound[2], abs=0.3)
    assert edges(document, "误差")[1] == pytest.approx((wide[0] + long[-1]) / 2, abs=0.5)


@pytest.mark.parametrize(
    ("zh", "en", "html"),
    [
        ("误差", "", "误差"),
        ("误差", "误差", "误差"),
        ("误差 / mm", "误差", "误差 / mm"),
        ("误差 · 10 V", "误差 · 10 V", "误差 · 10 V"),
        ("外观 · 划痕", "Appearance · 划痕", "外观 · 划痕<small>Appearance</small>"),
        ("误差 · 10 V", "Error · 10 V", "误差 · 10 V<small>Error · 10 V</small>"),
    ],
)
def test_english_that_only_repeats_the_chinese_is_not_printed(zh, en, html):
    assert both(Text(zh, en)) == html
