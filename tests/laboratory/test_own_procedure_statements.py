"""What documents state stays true whatever names and layout a laboratory gives its procedure."""

import pytest
from lxml import html

from calibration.printed.documents import uncertainty_report
from calibration.typed.values import Typed, stored_as_typed
from certificates import documents
from printing import pdf
from tests import voltmeter
from tests.laboratory.test_corrections import replace
from tests.support import published, retyped

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def draft(shop, readings, items="", page="", *edits):
    text = voltmeter.edited(
        voltmeter.V1, "series:\n", f"{items}\nseries:\n", "examples:", f"{page}\nexamples:", *edits
    )
    published(shop, text)
    standards = [voltmeter.source(shop).pk]
    record = shop.start(voltmeter.meter(shop, "A"))
    document = stored_as_typed(record).document
    document |= {"environment": {"temperature_c": "20"}, "readings": readings}
    for point, shown in zip(document["points"], ("5.01", "10.08"), strict=True):
        point["shown"] = shown
    return shop.save(record, Typed(document, standards=standards))


def certificate(record):
    return html.fromstring(pdf.html_of(documents.TEMPLATE, documents.context_of(record.content)))


def changed(shop, record, values):
    """Issues the record and a replacement with these values. Returns each change's two values."""
    replacement = retyped(shop, replace(shop, shop.issue(record), "technician"), values, "重测")
    listed = shop.issue(replacement).content["replaces"]["changes"]
    return [(each["before"]["en"], each["after"]["en"]) for each in listed]


def test_a_changed_judgement_is_listed_though_its_result_stays(shop):
    items = """items:
  - name: 外观 | Appearance
    readings:
      seal: {name: 封印 | Seal, judged: true}
      glass: {name: 表玻璃 | Glass, judged: true}
    results:
      looks: {name: 外观 | Appearance, fails: 'OR(seal = "fail", glass = "fail")'}
"""
    record = draft(shop, {"seal": "pass", "glass": "fail"}, items)
    record = retyped(shop, record, {}, "说明", particulars={"deviation_reason": "客户要求"})
    assert changed(shop, record, {"readings.seal": "fail"}) == [("In order", "Defective")]


def test_a_changed_choice_is_listed_in_the_words_of_its_own_reading(shop):
    items = """items:
  - name: 准备 | Preparation
    readings:
      zeroed: {name: 调零 | Zero, choices: {done: 已调 | Zeroed, never: 未调 | Not zeroed}}
      battery: {name: 电池 | Battery, choices: {done: 已换 | Replaced, never: 未换 | Kept}}
"""
    record = draft(shop, {"zeroed": "never", "battery": "never"}, items)
    assert changed(shop, record, {"readings.zeroed": "done"}) == [("Not zeroed", "Zeroed")]


def test_readings_are_listed_though_their_result_has_their_name(shop):
    items = """items:
  - name: 零位 | Zero
    readings:
      zeros: {name: 零位误差 | Zero error, unit: mV, count: 3}
    results:
      zero: {name: 零位误差 | Zero error, unit: mV, value: MAXABS(zeros)}
"""
    record = draft(shop, {"zeros": ["1", "2", "3"]}, items)
    listed = changed(shop, record, {"readings.zeros": ["0", "1", "4"]})
    assert listed == [("1, 2, 3", "0, 1, 4"), ("3 mV", "4 mV")]


@pytest.mark.parametrize("function", ["MAX", "MIN", "AVERAGE"])
def test_the_largest_measured_value_is_that_of_all_operands(shop, function):
    items = f"""items:
  - name: 零位 | Zero
    readings:
      a: {{name: 左 | Left, unit: mm, count: 2, words: [{{name: 重合 | Coincident, means: ± 0.005 mm}}]}}
      b: {{like: a, name: 右 | Right}}
    results:
      zero: {{name: 零位误差 | Zero error, unit: mm, value: "{function}(MAXABS(a), MAXABS(b))"}}
"""
    record = shop.issue(draft(shop, {"a": ["重合", "0.001"], "b": ["重合", "0.004"]}, items))
    assert "largest measured: 0.004 mm" in " ".join(certificate(record).text_content().split())


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("nominal: , shown: , error: , U: ", [("5", None), ("未校准Not calibrated", "3")]),
        ("shown: , nominal: , error: , U: ", [("5 V 未校准Not calibrated", "4")]),
    ],
)
def test_a_point_that_was_left_out_never_stands_under_another_heading(shop, columns, cells):
    page = f"page:\n  - points: voltage\n    columns: {{{columns}}}\n"
    record = draft(shop, {}, "", page, "[0.5, 1]\n", "[0.5, 1]\n    prescribed: true\n")
    left_out = {"points.0.shown": "", "omitted": ["series.voltage.5"]}
    record = retyped(shop, record, left_out, "约定", particulars={"omission_agreement": "合同"})
    row = certificate(shop.issue(record)).xpath("//table[@data-series]//tr[td]")[0]
    assert [(" ".join(cell.text_content().split()), cell.get("colspan")) for cell in row] == cells


@pytest.mark.parametrize(("key", "equation"), [("offset", "y=x1+δ"), ("d", "y=d+δ")])
def test_a_result_with_the_key_of_its_reading_gets_its_own_symbol(shop, monkeypatch, key, equation):
    monkeypatch.setattr(
        pdf, "render", lambda template, context, **_: pdf.html_of(template, context)
    )
    items = f"""items:
  - name: 零位 | Zero
    readings:
      {key}: {{name: 读数 | Reading, unit: mV}}
    results:
      {key}:
        name: 零位误差 | Zero error
        unit: mV
        model: {key} + δ
        budget: [{{input: δ, source: 读数 | Reading, rectangular: 1 mV}}]
"""
    report = html.fromstring(uncertainty_report(draft(shop, {key: "1"}, items)))
    assert equation in [
        "".join(each.text_content().split()) for each in report.find_class("equation")
    ]
