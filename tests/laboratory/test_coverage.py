"""The coverage probability, on paper and in the DCC. SciPy and GTC give the expected figures."""

import json
import math
from pathlib import Path

import GTC
import pytest
from lxml import etree
from scipy import stats

from calibration.printed import documents
from certificates import seal
from certificates.coverage import coverage
from certificates.dcc_elements import NAMESPACES
from metrology import catalogue
from metrology.computed.evaluation import Evaluation
from metrology.definitions import compile_definition
from metrology.uncertainty.student import student_probability
from tests import voltmeter
from tests.support import issued, measured, retyped, stored_pdf, words_of

CASES = Path(__file__).parent.parent / "cases"
SCATTERED = ["-10.05", "-10.00", "-9.95"]


@pytest.mark.parametrize("dof", [0.5, 1, 2, 2.7, 9, 30, 1999, 9e5, math.inf])
@pytest.mark.parametrize("k", [1, 2, 2.58, 3, 10])
def test_the_probability_is_students(k, dof):
    assert student_probability(k, dof) == pytest.approx(2 * stats.t.cdf(k, dof) - 1, abs=1e-7)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("readings", "repeatability", "dof", "percent"),
    [
        (SCATTERED, ["0"] * 5, 2, "82"),
        (["-10.00"] * 3, ["0", "0.05", "-0.05", "0.02", "0"], 4, "88"),
        (["-10.00"] * 3, ["0"] * 5, math.inf, "95"),
    ],
)
def test_a_flush_gauges_repeatability_has_the_freedom_of_the_readings_that_gave_it(
    version, readings, repeatability, dof, percent
):
    record = json.loads((CASES / "flush-digital.record.json").read_text())
    record["procedure_version"], record["readings"]["repeatability_mm"] = version, repeatability
    record["points"][0] |= {"nominal_mm": "-10", "readings_mm": readings}
    budget = Evaluation.of(record).results.points[0].budget
    first, *others = (component.contribution for component in budget.components)
    oracle = sum((GTC.ureal(0, u) for u in others), GTC.ureal(0, first, dof))
    assert budget.dof == pytest.approx(oracle.df) and budget.k_text == "2"
    assert budget.covered_percent == percent


def budget_of(row, coverage_line=""):
    text = voltmeter.edited(
        voltmeter.V1,
        *("unit: V, indication: true}", "unit: V, indication: true}\n      again: {name: 重复 | Again, unit: V, count: 2+}"),
        *("    results:\n", "    let:\n      s: STDEV(again)\n    results:\n      scatter: {name: 分散 | Scatter, unit: V, value: s, round: 1e-6 V}\n"),
        *("normal: noise}", f"{row}}}"),
        *("        budget:\n", f"        {coverage_line}\n        budget:\n"),
    )  # fmt: skip
    procedure = compile_definition(text.partition("examples:")[0])
    record = {"format": 1, "procedure": "voltmeter", "standards": {"source": {"mpe": "2"}}}
    record["instrument"] = {"upper": "10", "display": "digital"}
    record["points"] = [
        {"series": "voltage", "nominal": "10", "shown": "10", "again": ["9", "10", "11"]}
    ]
    with catalogue.trying(procedure):
        evaluation = Evaluation.of(record)
    assert not evaluation.errors
    return evaluation.results.points[0].budget


@pytest.mark.parametrize(
    ("row", "coverage_line", "k", "percent"),
    [
        ("normal: STDEV(again)", "", "2", "82"),
        ("normal: s / 2", "", "2", "82"),
        ("normal: scatter", "", "2", "82"),
        ("normal: 'POOLED(again, again)'", "", "2", "88"),
        ("normal: 'MAX(s, 2 V)'", "", "2", "95"),
        ("normal: 'IF(s > 5 V, s, 2 V)'", "", "2", "95"),
        ("normal: 'IF(s < 5 V, s, 2 V)'", "", "2", "82"),
        ("normal: 'MAX([s, 2 V])'", "", "2", "95"),
        ("normal: 'RSS(s, 100 V)'", "", "2", "95"),
        ("normal: 'RSS(s, 1 V)'", "", "2", "92"),
        ("normal: 'RSS(s, STDEV(again))'", "", "2", "82"),
        ("normal: 'RSS(s, scatter, s * [1, 2])'", "", "2", "82"),
        ("normal: 'RSS(s, STDEV(shown - 1 V, shown, shown + 1 V))'", "", "2", "88"),
        ("normal: s, dof: 9", "", "2", "92"),
        ("normal: 1 V", "k: 3", "3", "99.7"),
        ("normal: s, dof: 2", "p: 95 %", "4.30", "95"),
        ("normal: 1 V", "p: 95.45 %", "2.00", "95.45"),
        # The definition forgot its degrees of freedom. Its k stays, and what it covers is said.
        ("normal: s", "p: 95 %", "1.96", "81"),
    ],
)
def test_a_laboratorys_own_budget(row, coverage_line, k, percent):
    budget = budget_of(row, coverage_line)
    assert (budget.k_text, budget.covered_percent) == (k, percent)


def test_the_certificate_its_dcc_and_the_report_state_each_probability(shop):
    values = {
        f"points.0.readings_mm.{n}": text for n, text in enumerate(["-50.05", "-50.00", "-49.95"])
    }
    record = shop.issue(retyped(shop, measured(shop, "MC-50", wear=0), values))
    document = stored_pdf(record)
    said = words_of(document)
    assert "除下列结果外，按有效自由度由t分布得出的包含概率约为95%" in said
    assert "包含概率约为82%（有效自由度2）：示值误差·−50mm。" in said
    xml = etree.fromstring(seal.attachments(document)["dcc.xml"])
    stated = [float(each.text) for each in xml.iterfind(".//si:coverageProbability", NAMESPACES)]
    budgets = [result.budget for result in record.evaluation.results.points.values()]
    assert stated == [round(2 * stats.t.cdf(2, each.dof) - 1, 2) for each in budgets]
    assert stated[0] == 0.82
    report = words_of(documents.uncertainty_report(record))
    assert "(k=2,p≈82%)" in report and "灵敏系数" in report and "自由度" in report
    assert record.content["approver"]["name"].replace(" ", "") in report


def test_one_probability_is_one_sentence_and_no_uncertainty_is_none(shop):
    [statement] = coverage(issued(shop).evaluation)
    assert "k = 2" in statement.en and statement.en.endswith("probability is about 95 %.")
    assert coverage(shop.start(shop.instrument("ZK-500")).evaluation) == []
