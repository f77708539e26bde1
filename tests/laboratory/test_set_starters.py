"""The starters for sets and angles, from publishing to the certificate."""

import json

import pytest
from lxml import etree

from calibration.services import entry
from certificates import seal
from certificates.dcc_elements import NAMESPACES
from instruments.models import Instrument
from metrology import evaluate
from tests.forms.browser import Browser
from tests.laboratory.test_standards import approve
from tests.ptb import dcc_faults
from tests.set_starters import completed
from tests.support import nothing_changes, published, stored_pdf, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")
ROOM = {"environment.temperature_c": "20.2", "environment.humidity_pct": "50"}
SOAKED = ROOM | {"environment.soak_min": "120", "readings.appearance": "pass"}
MACHINE = {"length-machine": ({"range_from": "0", "range_to": "100"}, {"mpe": "0.3"})}


def cells(path, typed):
    return {f"{path}.{index}": text for index, text in enumerate(typed.split())}


class Bench:
    def __init__(self, shop, name, properties, standards, changes=None):
        self.shop, self.technician = shop, Browser("technician")
        published(shop, completed(name, changes))
        self.standards = [self.add_standard(kind, *values) for kind, values in standards.items()]
        form = self.technician.open(f"/instruments/new/?type={name}")
        form.press("Save", customer=shop.cast.customers["customer"].pk, serial="1", **properties)
        self.instrument = Instrument.objects.get()
        self.record = entry.record_create(
            actor=shop.people["technician"], instrument=self.instrument, procedure=name
        )

    def add_standard(self, kind, standard, certificate, serial="S-1"):
        today = self.shop.cast.today
        page = Browser("manager").open(f"/standards/new/?type={kind}")
        page = page.press("Save", serial=serial, **standard).press(
            "Save",
            issuer="计量所",
            number="S-1",
            calibrated_on=str(today),
            valid_until=f"{today.year + 1}-01-31",
            **certificate,
        )
        return int(page.url.split("/")[2])

    def open(self, page=""):
        return self.technician.open(f"/records/{self.record.pk}/{page}")

    def enter(self, typed, button="Submit for review", **more):
        return self.open("entry/").press(button, typed, standards=self.standards, **more)

    def issue(self, typed, **more):
        """Returns the certificate's words, and the DCC."""
        page = self.enter(typed, **more)
        assert "is submitted" in page.text, page.text
        self.record = approve(self.shop, entry.current(self.record))
        attached = seal.attachments(pdf := stored_pdf(self.record))
        assert evaluate(json.loads(attached["record.json"])) == self.record.result
        assert dcc_faults(attached["dcc.xml"]) == []
        return words_of(pdf), etree.fromstring(attached["dcc.xml"])


def block_bench(shop, order="2", changes=None):
    certificate = {"order": order, "table": "10 0.05 0.06\n100 -0.12 0.10"}
    standards = {
        "gauge-blocks": ({"range_from": "10", "range_to": "100"}, certificate),
        "block-comparator": ({"range_from": "0", "range_to": "100"}, {"mpe": "0.03"}),
    }
    return Bench(shop, "gauge-block", {"sizes_mm": "10 100"}, standards, changes)


BLOCKS = (
    SOAKED
    | {
        "readings.wringing": "pass",
        "points.0.reference_um": "0.00",
        "points.1.reference_um": "0.02",
    }
    | {"points.0.centre_um.0": "0.10", "points.1.centre_um.0": "0.85"}
    | cells("points.0.corners_um", "0.08 0.12 0.14 0.02")
    | cells("points.1.corners_um", "0.80 0.91 0.88 0.70")
)
ANOTHER_PIECE = {"deviation_reason": "The customer exchanged a block."}


@pytest.mark.real_pdfs
def test_each_gauge_block_is_graded_in_words_that_stay_text(shop):
    bench = block_bench(shop, changes={"series.block.results.grade.choices.grade-2": "<b>2 级"})
    assert "Grade Grade 1 Order Order 3" in bench.enter(BLOCKS, "save").text
    words, dcc = bench.issue(BLOCKS)
    assert "100.1500.0910.1201级Grade13等Order3" in words
    assert "1000.710.160.210<b>2级4等Order4" in words
    assert "Gradethatalltheseblocksmeet<b>2级" in words
    named = dcc.xpath("//dcc:noQuantity/dcc:content[@lang='zh']/text()", namespaces=NAMESPACES)
    assert named == ["正常", "正常", "<b>2 级", "4 等", "1 级", "3 等", "<b>2 级", "4 等"]
    assert "0.210 <b>2 级 Order 4" in bench.open().text
    assert "0.210<b>2级" in words_of(bench.open("raw-record.pdf").content)


def test_the_reference_blocks_may_come_from_two_sets(shop):
    bench = block_bench(shop)
    typed = BLOCKS | ANOTHER_PIECE | {"points.1.nominal_mm": "50"}
    assert "is submitted" not in bench.enter(typed).text
    ends, certificate = (
        {"range_from": "50", "range_to": "50"},
        {"order": "1", "table": "50 0.2 0.03"},
    )
    bench.standards.append(bench.add_standard("gauge-blocks", ends, certificate, "S-2"))
    assert "is submitted" in bench.enter(typed).text
    assert [p["error"] for p in entry.current(bench.record).result["points"]] == ["0.150", "1.030"]


def with_a_second_set(shop):
    bench, ends = block_bench(shop), {"range_from": "10", "range_to": "50"}
    certificate = {"order": "2", "table": "10 0.01 0.06\n50 0.2 0.03"}
    bench.standards.append(bench.add_standard("gauge-blocks", ends, certificate, "S-2"))
    return bench


def test_two_reference_sets_may_share_a_size_that_is_not_measured(shop):
    bench = with_a_second_set(shop)
    assert (
        "is submitted" in bench.enter(BLOCKS | ANOTHER_PIECE | {"points.0.nominal_mm": "50"}).text
    )
    assert [p["error"] for p in entry.current(bench.record).result["points"]] == ["0.300", "0.71"]


def test_a_measured_size_that_two_sets_share_has_no_result_until_one_set_is_left(shop):
    bench = with_a_second_set(shop)
    page = bench.enter(BLOCKS)
    assert "is submitted" not in page.text
    record = entry.current(bench.record)
    assert [p["error"] for p in record.result["points"]] == [None, "0.71"]
    assert "hold 10 mm" in page.text and "Tick only the set" in page.text
    bench.standards.pop()
    assert "is submitted" in bench.enter(BLOCKS).text


def test_a_reference_set_of_a_lower_order_stops_the_submission(shop):
    page = block_bench(shop, order="3").enter(BLOCKS)
    assert "is submitted" not in page.text and "Gauge blocks (order 2)" in page.text


@pytest.mark.real_pdfs
def test_a_set_of_feeler_gauges(shop):
    bench = Bench(shop, "feeler-gauge", {"sizes_mm": "0.05 0.5"}, MACHINE)
    words, _dcc = bench.issue(
        SOAKED
        | {"readings.interaction": "pass"}
        | cells("points.0.front_mm", "0.0512 0.0508 0.0515")
        | cells("points.0.back_mm", "0.0521 0.0518 0.0523")
        | cells("points.1.front_mm", "0.5011 0.5004 0.5009")
        | cells("points.1.back_mm", "0.4978 0.4991 0.4986")
    )
    assert "0.051.500.730.801.50−3～50.9/0.5−2.200.73−2.20−0.90−2～92.3≤4" in words
    assert bench.record.result["outside"] == ["thickness"]


@pytest.mark.real_pdfs
def test_a_set_of_pin_gauges(shop):
    bench = Bench(shop, "pin-gauge", {"sizes_mm": "1", "accuracy": "1"}, MACHINE)
    words, _dcc = bench.issue(
        SOAKED
        | cells("points.0.first_mm", "1.0004 1.0005 1.0003")
        | cells("points.0.second_mm", "1.0006 1.0005 1.0004")
    )
    assert "11.000450.450.400.60±10.30" in words


def protractor_bench(shop):
    standards = {
        "angle-blocks": ({"range_from": "10", "range_to": "90"}, {"mpe": "30"}),
        "straightedge": ({}, {"mpe": "1"}),
    }
    properties = {"lower_limit": "0", "upper_limit": "320", "division": "2"}
    return Bench(shop, "bevel-protractor", properties, standards)


ANGLES = (
    ROOM
    | {"readings.appearance": "pass", "readings.interaction": "pass", "readings.zero": "0"}
    | cells("readings.flatness_um", "1 2")
    | {"points.0.readings.0": "15 12", "points.1.readings.0": "49d58"}
    | {"points.2.readings.0": "75°50'"}
)


@pytest.mark.real_pdfs
def test_a_protractor_is_typed_and_printed_in_degrees_and_minutes(shop):
    bench = protractor_bench(shop)
    assert bench.open("entry/").value("points.0.nominal") == "15°10′"
    bench.technician.open(f"/instruments/{bench.instrument.pk}/mpe/").press("Save", angle="5")
    words, dcc = bench.issue(ANGLES, rule="simple")
    assert "15°10′15°12′2.01.3±250°00′49°58′−2.01.3±275°50′75°50′0.01.3±2" in words
    assert "示值误差15°10′2.01.3±5" in words
    assert "(0～320)°" in words and "参考允差" in words
    assert "空格" not in words_of(bench.open("raw-record.pdf").content)
    assert bench.record.data["points"][0] == {
        "series": "angle",
        "nominal": "15°10′",
        "readings": ["15°12′"],
    }
    nominal = "//dcc:list[dcc:name/dcc:content='15°10′']/dcc:quantity[1]/si:real/*/text()"
    assert dcc.xpath(nominal, namespaces=NAMESPACES) == ["910", r"\arcminute"]
    assert "15°10′ 15°12′ 2.0" in bench.open().text
    assert "15°10′15°12′2.0" in words_of(bench.open("raw-record.pdf").content)
    bench.record = entry.record_create(
        actor=shop.people["technician"], instrument=bench.instrument, procedure="bevel-protractor"
    )
    bench.enter(ANGLES | {"points.0.readings.0": "15 8"}, "save")
    assert "15°10′ 15°08′ -2.0" in bench.open().text


def test_a_slip_in_an_angle_is_refused_or_questioned(shop):
    bench = protractor_bench(shop)
    with nothing_changes():
        page = bench.enter(ANGLES | {"points.0.readings.0": "15.12"})
    assert "15°10′ · Reading" in page.text and "“15.12” is not in degrees and minutes" in page.text
    page = bench.enter(ANGLES | {"points.0.readings.0": "16 12"})
    assert "16°12′ is far from what is expected" in page.text
