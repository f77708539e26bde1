"""The DCC XML."""

from pathlib import Path

import pytest
from lxml import etree

from calibration.services import adjustment, corrections
from certificates import dcc, seal
from tests.laboratory.test_documents import CALIBRATIONS, assert_rows
from tests.support import issued, stored_pdf

SCHEMA = Path(__file__).parents[3] / "shared" / "dcc" / "v3.3.0" / "dcc.xsd"


@pytest.fixture
def rich(shop, people):
    """For a model: a replacement that has an adjustment, a deviation and a statement of conformity."""

    def make(model):
        instrument = shop.instrument(model, print_interval=True)
        series = {s.key: "0.02" for s in shop.start(instrument).evaluation.record.plan.series}
        instrument.mpe_mm = series
        instrument.save()
        original = shop.issue(
            shop.measure(
                shop.start(instrument),
                rule="jjf1094",
                temperature="26",
                deviation_reason="热",
                remarks="备注",
            )
        )
        draft = corrections.replacement_start(
            actor=people["technician"],
            record=original,
            technician=people["technician"],
            reason="更正",
        )
        return shop.issue(
            shop.measure(
                adjustment.record_mark_adjusted(
                    actor=people["technician"], record=draft, adjustment="调整"
                )
            )
        )

    return make


@pytest.mark.skipif(not SCHEMA.exists(), reason="the DCC schema is not beside the checkout")
@pytest.mark.parametrize("model", CALIBRATIONS)
def test_the_digital_certificate_is_valid(rich, model):
    record, schema = rich(model), etree.XMLSchema(etree.parse(SCHEMA))
    for issued_ in (record, record.replaces):
        schema.assertValid(etree.fromstring(seal.attachments(stored_pdf(issued_))["dcc.xml"]))


@pytest.mark.parametrize("model", CALIBRATIONS)
def test_the_digital_certificate_has_the_pdfs_numbers(shop, visit, model):
    record = issued(shop, model)
    document = stored_pdf(record)
    xml = visit("customer").get(f"/certificates/{record.certificate.pk}/dcc.xml").content
    assert xml == seal.attachments(document)["dcc.xml"]

    def found(node, role, name):
        return node.findtext(
            f"dcc:quantity[@refType='basic_{role}']//si:{name}", namespaces=dcc.NAMESPACES
        )

    listed = etree.fromstring(xml).findall(".//dcc:list", dcc.NAMESPACES)
    points = [
        {
            "nominal_mm": found(n, "nominalValue", "value"),
            "error": found(n, "measurementError", "value"),
            "U": found(n, "measurementError", "valueExpandedMU"),
        }
        for n in listed
    ]
    assert len(points) == len(record.result["points"])
    assert found(listed[0], "measurementError", "unit") == (
        r"\micro\metre" if model == "HD-13" else r"\milli\metre"
    )
    assert_rows(document, points)
