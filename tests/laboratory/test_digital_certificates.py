"""The DCC XML."""

import pytest
from lxml import etree

from calibration.services import adjustment, corrections
from certificates import seal
from certificates.dcc_elements import NAMESPACES
from tests import competence
from tests.laboratory.test_accredited_scope import accredit
from tests.laboratory.test_documents import CALIBRATIONS, assert_rows
from tests.ptb import dcc_faults
from tests.support import garbled_pdfs, issued, measured, retyped, stored_pdf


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


@pytest.mark.parametrize("model", CALIBRATIONS)
@pytest.mark.usefixtures("blank_pdfs")
def test_the_digital_certificate_passes_ptbs_schema_and_schematron(shop, rich, model):
    record = rich(model)
    for each in (record, record.replaces, issued(shop, model)):
        assert dcc_faults(seal.attachments(stored_pdf(each))["dcc.xml"]) == []


def test_ptbs_checks_refuse_the_digital_certificate_of_a_garbled_file():
    attached = (seal.attachments(file) for file in garbled_pdfs())
    faults = " ".join(
        dcc_faults(next(files["dcc.xml"] for files in attached if "dcc.xml" in files))
    )
    assert "release" in faults and "method" in faults.lower()


@pytest.mark.parametrize("model", CALIBRATIONS)
def test_the_digital_certificate_has_the_pdfs_numbers(shop, visit, model):
    record = issued(shop, model)
    document = stored_pdf(record)
    xml = visit("customer").get(f"/certificates/{record.certificate.pk}/dcc.xml").content
    assert xml == seal.attachments(document)["dcc.xml"]

    def found(node, role, name):
        return node.findtext(
            f"dcc:quantity[@refType='basic_{role}']//si:{name}", namespaces=NAMESPACES
        )

    listed = etree.fromstring(xml).findall(".//dcc:list", NAMESPACES)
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


@pytest.mark.usefixtures("blank_pdfs")
def test_the_scope_the_measurement_standard_and_a_bound_are_stated(shop):
    accredit(shop, "250")
    competence.approve(shop, competence.entered(shop), "A-1", 400, -900)
    bounds = {"readings.roughness_um": ["≤0.8"] * 3}
    record = shop.issue(retyped(shop, measured(shop), bounds))
    xml = seal.attachments(stored_pdf(record))["dcc.xml"]
    assert not dcc_faults(xml)
    said = list(etree.fromstring(xml).itertext())
    assert str(record) in said and "≤0.8 μm" in said
    assert any(text.startswith("卡尺检定装置；(0～500) mm；5 等；考核证书 A-1") for text in said)
    outside = sum(each.beyond_scope for each in record.evaluation.results.points.values())
    assert outside and said.count("△ Outside the laboratory's accredited scope.") == outside
