"""How the uncertainty report states a model, and a record that has none."""

import re

from calibration.printed.documents import uncertainty_report
from tests import voltmeter
from tests.forms.browser import Browser
from tests.support import measured, pages_of, published, retyped, words_of
from tests.voltmeter import V1, edited


def report_of(shop, text):
    published(shop, text)
    voltmeter.source(shop)
    return words_of(uncertainty_report(voltmeter.measured(shop, voltmeter.meter(shop, "V-1"))))


def test_the_model_is_typeset_once_and_each_heading_keeps_its_table(shop):
    record = measured(shop, "MC-50")
    document = uncertainty_report(record)
    words = words_of(document)
    assert words.count("y=x1+δr−(x2+δL)+L·(δα·Δt+α·δt)") == 1
    assert words.count("x2量块长度") == words.count("α=11.5×10−6℃−1") == 1
    assert not re.search(r"AVERAGE|ABS|\w_\w|\*|e-6", words)
    pages = ["".join(page.split()) for page in pages_of(document)]
    for title, _figure in record.evaluation.results.budgets.values():
        begins = f"{title.zh}{title.en}不确定度来源".replace(" ", "").replace("-", "−")
        assert any(begins in page for page in pages)


def test_a_model_s_own_letters_are_not_used_for_anything_else(shop):
    words = report_of(shop, edited(V1, "δn", "p", "δs", "x_1"))
    assert "y=x2+δr+p−(x3+x1)" in words
    assert "包含概率Coverageprobability≈95%" in words and "p≈" not in words


def test_an_input_s_estimate_is_in_the_unit_of_its_row(shop):
    noisy = edited(V1, "shown + δr + δn", "shown + δr", "input: δn", "input: shown")
    assert re.search(r"噪声Noisex1[0-9]{4,5}mV正态", report_of(shop, noisy))


def test_a_record_without_a_budget_has_no_report(shop):
    started = shop.start(shop.instrument("ZK-500"), "initial")
    room = {"temperature_c": "20", "humidity_pct": "50"}
    values = {"readings.appearance": "fail", "environment": room}
    record = shop.issue(retyped(shop, started, values, particulars={"defect": "游标框松动"}))
    browser, address = Browser("technician"), f"/records/{record.pk}/uncertainty.pdf"
    page = browser.open(record.get_absolute_url())
    assert "so it has no uncertainty report" in page.text
    assert not page.html.xpath(f"//a[@href='{address}']")
    assert browser.client.get(address).url == record.get_absolute_url()
    assert browser.open(measured(shop).get_absolute_url()).follow("Uncertainty report")


def test_names_that_are_drawn_alike_get_letters_of_their_own(shop):
    said = report_of(shop, edited(V1, "δn", "t1", "δs", "t_1"))
    model = said.partition("测量模型Model")[2][:40]
    assert model.startswith("y=") and "t1" not in model and "x4" in model
