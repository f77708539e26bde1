"""What the trial, the signer's page and the budget tell a reader about a definition."""

import pytest
from django.urls import reverse

from authoring.verifying.givens import givens
from calibration.printed.documents import uncertainty_report
from metrology.checked.worked_examples import evaluated
from metrology.definitions import compile_definition
from metrology.typed.paths import flatten
from tests import voltmeter
from tests.forms.browser import Browser
from tests.laboratory.test_trial import DEFINITIONS, METER, Pane
from tests.set_starters import completed
from tests.support import published, text_of, words_of
from tests.verifying import page_of, signed
from tests.voltmeter import V1, edited

# The needle's 10 mV / √3 is larger than the noise's 3 mV.
LARGER = edited(
    V1,
    *("shown + δr + δn", "shown + δr"),
    *("source: 读数 | Reading\n", "source: 读数 | Reading\n            larger: true\n"),
    *("{input: δn,", "{input: δr, larger: true,", "U: 13", "U: 12"),
)


@pytest.fixture
def trying(people, client):
    client.force_login(people["technician"])
    return lambda text: Pane(client, text)


def test_the_trial_holds_a_typed_mpe_against_the_instruments_requirement(trying):
    pane = trying(edited(V1, "{kind: source}", "{kind: source, grade: A, mpe: upper / 2000}"))
    pane.type(METER)
    pane.type({"points.0.shown": "5", "points.1.shown": "10", "environment.temperature_c": "20"})
    assert "Voltage source (grade A, MPEV 5 mV)" in pane.said("requirements")
    pane.type({"standards.source.mpe": "5"})
    assert pane.said("readiness").strip() == "The record is complete."
    pane.type({"standards.source.mpe": "30"})
    refusal = "wrong class (MPEV 30 mV). This needs: Voltage source (grade A, MPEV 5 mV)."
    assert refusal in pane.said("standards.source.mpe:notes") and refusal in pane.said("readiness")
    pane.type({"instrument.upper": "100"})
    assert "MPEV 50 mV" in pane.said("requirements") and "class" not in pane.said("readiness")


@pytest.mark.parametrize(
    ("bound", "parts"),
    [
        ("source.mpe", {"mpe"}),
        ("MAX(source.U)", {"values"}),
        ("MAX(source.u)", {"k", "values"}),
        ("source.k * 1 mV", {"k"}),
    ],
)
def test_the_trial_asks_for_what_formulas_read_and_not_for_what_words_mention(trying, bound, parts):
    changes = ("rectangular: source.mpe", f"rectangular: {bound}", "| Source", "| source.mpe")
    cells = trying(edited(V1, *changes) + "# source.k, source.nominal\n").cells
    assert {name.split(".")[2] for name in cells if name.startswith("standards.")} == parts


def test_an_expected_choice_may_be_any_of_the_results_choices(trying):
    pane = trying(completed("gauge-block"))
    pane.send("open:0")
    pane.figures()
    offered = pane.parts["keep"].xpath("//select[@name='points.0.expect.grade']/option/text()")
    grades = ["Grade K", "Grade 0", "Grade 1", "Grade 2", "Grade 3", "No grade"]
    assert offered == [*grades, "None"]


def test_a_heading_brackets_a_unit_that_has_a_stroke(trying):
    item = "items:\n  - name: 日差 | Rate\n    readings: {rate: {unit: s/d}}\n"
    item += "    results: {daily: {name: 日差 | Rate, unit: s/d, value: rate}}\nseries:\n  voltage"
    pane = trying(edited(V1, "series:\n  voltage", item))
    pane.type(METER)
    assert "Rate / (s/d)" in " ".join(pane.parts["sheet"].text_content().split())
    pane.type({"readings.rate": "0.3"})
    assert pane.figures()["Rate / (s/d)"] == "0.3"


def test_a_records_heading_leaves_out_a_range_that_is_blank(shop):
    published(shop, edited(V1, "is: upper limit, ", ""))
    record = shop.start(voltmeter.meter(shop, "V-1"))
    [lead] = (
        Browser("technician")
        .open(reverse("record-entry", args=[record.pk]))
        .html.find_class("lead-text")
    )
    parts = [part.strip() for part in lead.text_content().split("·")]
    assert parts[:2] == [str(record.instrument), str(record.customer)]


def test_the_signer_sees_an_examples_record_and_the_report_keeps_it(shop):
    said = page_of(shop, V1).text
    assert "Instrument Upper limit 10 V; Display Needle" in said
    assert "Voltage source MPE 2 mV" in said and "Nominal / V Indication / V 10 10.08" in said
    row = signed(shop, V1)
    assert row.review["seen"]["examples"][0]["givens"][-1]["rows"][0][1]["zh"] == "10.08"
    page = Browser("technician").open(row.get_absolute_url())
    words = words_of(page.follow("Report of the method's verification").content)
    assert all(each in words for each in ("测量上限10V；显示方式指针", "MPE2mV", "1010.08"))


@pytest.mark.parametrize("file", DEFINITIONS, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_every_number_of_every_example_is_shown(file):
    procedure = compile_definition(file.read_text("utf-8"))
    for example in procedure.examples:
        shown = repr(givens(procedure, example))
        stated = flatten(evaluated(procedure, example.record).document())
        naming = ("format", "procedure", "definition")
        numbers = (str(v) for path, v in stated.items() if not path.startswith(naming))
        assert [n for n in numbers if n.lstrip("-")[:1].isdigit() and n not in shown] == []


def test_a_budget_lists_the_smaller_row_as_not_counted(trying):
    pane = trying(LARGER)
    pane.send("open:0")
    said = text_of(pane.post("definition-trial-budget", path="points.0"))
    assert "Noise δ r 0 normal 3.000 mV 1.000 1 (3.000) ∞ Not counted" in said
    assert "Only the larger of “Reading” and “Noise” counts, which is “Reading”." in said
    # uc = √(10²/3 + 2²/3) mV.
    assert "= 5.888 mV" in said


def test_the_uncertainty_report_names_the_symbols_and_the_row_that_is_not_counted(shop):
    published(shop, edited(LARGER, "(nominal + δs)", "(nominal + δs) + 0 * noise + 0 * source.mpe"))
    voltmeter.source(shop)
    words = words_of(uncertainty_report(voltmeter.measured(shop, voltmeter.meter(shop, "V-1"))))
    legend = ("y示值误差", "x1示值", "δr读数、噪声", "x2标称值", "δs标准器")
    for expected in (
        *legend,
        "x3噪声",
        "x4电压源·最大允许误差",
        "不计入",
        "只取较大者",
    ):
        assert expected in words
