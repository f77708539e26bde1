"""Records of a laboratory's own procedures, through their pages."""

import datetime
import json
from decimal import Decimal

import pytest
from lxml import etree

from calibration.models import Recalled, Record
from calibration.services import adjustment, entry, recalls
from certificates import seal
from certificates.dcc_elements import NAMESPACES
from certificates.verification import verify_issued
from instruments import services
from instruments.models import Instrument, Standard
from metrology import evaluate
from tests.benches import BALANCE, BENCHES, PRESSURE_GAUGE, THERMOMETER
from tests.forms.browser import Browser
from tests.laboratory.test_api import call  # noqa: F401
from tests.laboratory.test_standards import approve
from tests.printing.pages import as_printed
from tests.ptb import dcc_faults
from tests.support import nothing_changes, pages_of, published, stored_pdf, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")
each_bench = pytest.mark.parametrize("bench", BENCHES, ids=lambda bench: bench.name)


class Laboratory:
    """Publishes an example, and registers its standards and one instrument."""

    def __init__(self, shop, bench, text=None):
        self.shop, self.bench = shop, bench
        self.manager, self.technician = Browser("manager"), Browser("technician")
        published(shop, text or bench.file)
        self.standards = [self.add_standard(kind, kind) for kind in bench.standards]
        customer = shop.cast.customers["customer"].pk
        form = self.technician.open(f"/instruments/new/?type={bench.id}")
        form.press("Save", customer=customer, serial="1", **bench.properties)
        self.instrument = Instrument.objects.get()

    def add_standard(self, kind, serial, **changed):
        standard, certificate = self.bench.standards[kind]
        page = self.manager.open(f"/standards/new/?type={kind}")
        page.press("Save", serial=serial, **standard).press(
            "Save",
            issuer="计量所",
            number=serial,
            calibrated_on=self.day(-400),
            valid_until=self.day(300),
            **certificate | changed,
        )
        return Standard.objects.get(serial=serial)

    def day(self, days):
        return str(self.shop.cast.today + datetime.timedelta(days))

    def start(self):
        return entry.record_create(
            actor=self.shop.people["technician"],
            instrument=self.instrument,
            procedure=self.bench.id,
            verification=self.bench.verification,
        )

    def enter(self, record, button="Submit for review", cells=None, **fields):
        typed = self.bench.cells | self.bench.pieces | (cells or {})
        fields.setdefault("standards", [standard.pk for standard in self.standards])
        return self.technician.open(f"/records/{record.pk}/entry/").press(button, typed, **fields)

    def issue(self, record=None, **how):
        record = record or self.start()
        page = self.enter(record, **how)
        assert "is submitted" in page.text, page.text
        return approve(self.shop, entry.current(record))


def rows_in(pdf, rows):
    figures = as_printed(" ".join(figure for row in rows for figure in row))
    return figures in " ".join(pages_of(pdf))


@each_bench
@pytest.mark.real_pdfs
def test_every_document_and_page_follows_from_the_definition(shop, bench):
    laboratory = Laboratory(shop, bench)
    record = laboratory.issue()
    assert rows_in(stored_pdf(record), bench.rows())
    attached = seal.attachments(stored_pdf(record))
    assert json.loads(attached["record.json"])["definition"] == bench.file.read_text()
    assert evaluate(json.loads(attached["record.json"])) == record.result
    assert verify_issued() == 1

    base, last = f"/records/{record.pk}/", record.result["points"][-1]
    raw, report = (
        words_of(laboratory.technician.open(base + name).content)
        for name in ("raw-record.pdf", "uncertainty.pdf")
    )
    assert as_printed(last["error"]) + last["U"] in raw and f"U={last['U']}" in report
    assert "灵敏系数" in report and "y=" in report
    pages = [laboratory.technician.open(base + tab).text for tab in ("", "history/", "trace/")]
    for text in (raw, report, words_of(stored_pdf(record)), *pages):
        assert "量块" not in text and " mm" not in text and "μm" not in text
    assert "standards." not in pages[1] and "environment." not in pages[1]


@pytest.mark.parametrize(
    ("bench", "nominal", "error"),
    [(BALANCE, r"\gram", r"\milli\gram"), (THERMOMETER, r"\degreecelsius", r"\degreecelsius")],
    ids=["balance", "thermometer"],
)
def test_the_digital_certificate_has_the_units_and_each_points_k(shop, bench, nominal, error):
    record = Laboratory(shop, bench).issue()
    xml = seal.attachments(stored_pdf(record))["dcc.xml"]
    assert dcc_faults(xml) == []
    lists = etree.fromstring(xml).findall(".//dcc:list", NAMESPACES)
    for listed, point in zip(lists, record.result["points"], strict=True):
        at, found = (
            [each.text for each in listed.findall(path, NAMESPACES) if not len(each)]
            for path in (
                f"dcc:quantity[@refType='basic_{role}']//si:*"
                for role in ("nominalValue", "measurementError")
            )
        )
        # Four readings leave the thermometer few degrees of freedom, so its k = 2 covers less.
        p = "0.9545" if bench is BALANCE else found[-1]
        assert 0.85 < float(p) <= 0.9545
        assert at == [point["nominal"], nominal]
        assert found == [point["error"], error, point["U"], point.get("k", "2"), p]


def test_a_formula_that_fails_keeps_the_readings_and_stops_the_submission(shop):
    laboratory = Laboratory(shop, THERMOMETER)
    short = laboratory.add_standard(
        "reference-thermometer", "short", table="0 0.01 0.02\n120 0 0.05"
    )
    record = laboratory.start()
    page = laboratory.enter(record, standards=[short.pk, laboratory.standards[1].pk])
    record = entry.current(record)
    assert "-20.03" in page.html.get_element_by_id("points.0:notes").text_content()
    assert record.state == "draft" and record.typed["points"][0]["readings_c"][0] == "-20.3"
    assert [bool(point["error"]) for point in record.result["points"]] == [False, True, True, True]


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"grade": "M1"}, "of the wrong class"),
        ({"table": "10 0 0.06\n20 0 0.08\n100 0 0.16\n200 0 0.3\n200* 0"}, "U at 200* g"),
        ({"table": "10 0 0.06\n20 0 0.08\n100 0 0.16\n200 0 0.3"}, "no piece 200* g"),
    ],
)
def test_weights_that_do_not_serve_stop_the_submission(shop, changed, words):
    laboratory = Laboratory(shop, BALANCE)
    other, record = laboratory.add_standard("weights", "other", **changed), laboratory.start()
    assert words in laboratory.enter(record, standards=[other.pk]).text
    assert entry.current(record).state == "draft"


def test_a_role_takes_one_standard_that_meets_the_instruments_own_need(shop):
    laboratory = Laboratory(shop, PRESSURE_GAUGE)
    coarse = laboratory.add_standard("pressure-standard", "coarse", mpe="6.5")
    record = laboratory.start()
    assert (
        "This needs: Digital pressure gauge (MPEV 6.4 kPa)"
        in laboratory.enter(record, standards=[coarse.pk]).text
    )
    both = laboratory.enter(record, standards=[coarse.pk, laboratory.standards[0].pk])
    assert "tick only the one" in both.text and entry.current(record).state == "draft"


@pytest.mark.parametrize(
    ("bench", "cells", "words"),
    [
        (BALANCE, {"points.4.pieces": "200+200+20"}, "200 is listed twice"),
        (BALANCE, {"points.4.pieces": "200+200*"}, "add up to 400 g, not 420 g"),
        (BALANCE, {"readings.centre_g": "1,000"}, "is it 1000 or 1.000?"),
        (THERMOMETER, {"points.1.readings_c.0": "273.1 K"}, "not a number in ℃"),
        (PRESSURE_GAUGE, {"points.1.rising": "0.39 mPa"}, "not a number in MPa"),
    ],
)
def test_a_wrong_value_is_refused_and_stays_on_the_page(shop, bench, cells, words):
    laboratory = Laboratory(shop, bench)
    record = laboratory.start()
    with nothing_changes():
        page = laboratory.enter(record, "Save", cells)
    assert words in page.text and all(page.value(name) == text for name, text in cells.items())


@pytest.mark.real_pdfs
def test_too_much_hysteresis_gives_a_notice_that_names_it(shop):
    cells = {"points.3.rising": "1.18", "points.3.falling": "1.21"}
    record = Laboratory(shop, PRESSURE_GAUGE).issue(cells=cells)
    words = words_of(stored_pdf(record))
    assert record.result["outside"] == ["hysteresis", "largest_hysteresis"]
    assert "检定结果通知书" in words and "Hysteresis·1.2MPa0.030MPa≤0.0256MPa" in words


def test_a_verification_is_valid_for_at_most_its_own_months(shop):
    laboratory = Laboratory(shop, PRESSURE_GAUGE)
    record = laboratory.start()
    with nothing_changes():
        assert "at most 6 months" in laboratory.enter(record, valid_months="7").text
    until = datetime.date.fromisoformat(laboratory.issue(record).content["valid_until"])
    assert 179 < (until - shop.cast.today).days < 185


@pytest.mark.real_pdfs
def test_conformity_and_the_cmc_are_in_the_procedures_units(shop, people):
    laboratory = Laboratory(shop, BALANCE)
    laboratory.technician.open(f"/instruments/{laboratory.instrument.pk}/mpe/").press(
        "Save", load="0.005"
    )
    services.figures_set(
        actor=people["manager"],
        procedure=BALANCE.id,
        effective_on=shop.cast.today,
        typed={"cmc": [{"from": "50", "to": "150", "cmc": "3.5"}]},
        basis="认可附表",
    )
    record = laboratory.issue(rule="guarded")
    points = record.result["points"]
    assert record.data["conformity"] == {"rule": "guarded", "mpe": {"load": "0.005"}}
    assert [point["U"] for point in points] == [
        "3.5" if row[0] == "100" else row[3] for row in BALANCE.rows()
    ]
    assert [point["decision"] for point in points] == ["pass", "pass", "pass", "fail", "fail"]
    assert "校准点/gPointE/mgU/mgT/mg" in words_of(stored_pdf(record))


def test_each_stage_of_an_adjustment_has_its_own_standards_values(shop, people):
    laboratory = Laboratory(shop, PRESSURE_GAUGE)
    finer = laboratory.add_standard("pressure-standard", "finer", mpe="0.5")
    record = laboratory.start()
    laboratory.enter(record, "Save", {"points.4.rising": "1.65"})
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=entry.current(record), adjustment="调整指针"
    )
    record = laboratory.issue(record, standards=[finer.pk])
    stages = record.data["before_adjustment"], record.data
    assert [stage["standards"]["reference"]["mpe"] for stage in stages] == ["1.25", "0.5"]
    assert record.result["before_adjustment"]["points"][4]["error"] == "0.050"
    assert record.verdict == "pass" and verify_issued() == 1


def test_a_corrected_certificate_recalls_the_records_whose_figures_change(shop):
    laboratory = Laboratory(shop, THERMOMETER)
    record = laboratory.issue()
    form = laboratory.manager.open(laboratory.standards[0].get_absolute_url()).follow("Correct")
    table = form.value("table")
    form.press("Save", reason="补录", table=table + "\n150\t0.1\t0.06")
    assert (
        len(laboratory.standards[0].newest_certificate.points) == 5
        and not Recalled.objects.exists()
    )
    form = laboratory.manager.open(form.url)
    with nothing_changes():
        asked = form.press("Save", reason="抄错", table=table.replace("0.062", "0.162"))
    assert "-20 ℃" in asked.text
    asked.press("Save", recall="on")
    assert Recalled.objects.get().record == record


@pytest.mark.parametrize(("size", "listed"), [("20", True), ("200", True), ("50", False)])
def test_a_faulty_weight_recalls_only_the_records_that_used_it(shop, people, size, listed):
    table = BALANCE.standards["weights"][1]["table"] + "\n50\t0\t0.1"
    laboratory = Laboratory(shop, BALANCE)
    weights = laboratory.add_standard("weights", "with 50 g", table=table)
    laboratory.issue(standards=[weights.pk])
    recalls.recall_open(
        actor=people["manager"],
        standard=weights,
        noted_on=shop.cast.today,
        reason="跌落",
        block_mm=Decimal(size),
    )
    assert Recalled.objects.exists() == listed


def test_drift_is_plotted_for_each_point_in_its_unit(shop):
    laboratory = Laboratory(shop, THERMOMETER)
    for days in (-300, -150, 0):
        laboratory.issue(date=laboratory.day(days))
    assert (
        "-20 ℃ · Error of indication"
        in laboratory.technician.open(laboratory.instrument.get_absolute_url()).text
    )


def test_a_program_sends_a_record_and_the_registers_supply_the_standard(shop, call):  # noqa: F811
    laboratory = Laboratory(shop, PRESSURE_GAUGE)
    point = {"series": "pressure", "nominal": "0.8", "rising": "0.80", "falling": "0.82"}
    typed = {
        "format": 1,
        "procedure": PRESSURE_GAUGE.id,
        "verification": "initial",
        "points": [point],
    }
    typed["environment"] = {"temperature_c": "22.5"}
    body = {"instrument": laboratory.instrument.pk, "standards": [laboratory.standards[0].pk]}
    with nothing_changes():
        claimed = typed | {"standards": {"reference": {"mpe": "0.1"}}}
        assert call("POST", "/records", body | {"record": claimed}).status_code == 422
    made = call("POST", "/records", body | {"record": typed}).json()
    assert made["record"]["standards"]["reference"]["mpe"] == "1.25"
    [result] = call("GET", f"/records/{made['id']}/result").json()["points"]
    assert [result[key] for key in ("error", "U", "hysteresis", "hysteresis_U")] == list(
        PRESSURE_GAUGE.rows()
    )[2][3:7]
    again = {key: made[key] for key in ("version", "record", "standards")}
    assert call("PUT", f"/records/{made['id']}", again).status_code == 200
    assert Record.objects.get().version == made["version"]


@pytest.mark.real_pdfs
def test_a_definitions_words_stay_text_in_pages_and_documents(shop):
    marked = "<b>{0}&amp;"
    text = THERMOMETER.file.read_text().replace("最大示值误差：", "<b>&amp;")
    text = text.replace("实际温度 | Actual temperature", f'"实际 | {marked}"')
    laboratory = Laboratory(shop, THERMOMETER, text)
    record = laboratory.issue()
    assert marked in laboratory.technician.open(record.get_absolute_url()).text
    assert marked in words_of(stored_pdf(record)) and "<b>&amp;−0.34℃" in words_of(
        stored_pdf(record)
    )
    assert dcc_faults(seal.attachments(stored_pdf(record))["dcc.xml"]) == []
