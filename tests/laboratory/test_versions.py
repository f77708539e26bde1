"""A version 2 arrives while a draft, a certificate and a replacement of version 1 are in place."""

import pytest
from django.core.management import call_command

from calibration.models import Recalled, Record
from calibration.services.transitions import current
from instruments.models import Instrument
from jobs import queue
from tests import voltmeter
from tests.forms.browser import Browser
from tests.support import published, refused, stored_pdf, words_of

PAGES = ("", "history/", "trace/", "budget/points.1/", "record.json")
PDFS = ("raw-record.pdf", "uncertainty.pdf")

pytestmark = pytest.mark.usefixtures("blank_pdfs")


@pytest.fixture
def records(shop):
    made = voltmeter.work_to_version_1(shop)
    published(shop, voltmeter.V2)
    queue.run_due()
    return made


def assert_undisturbed(records):
    queue.run_due()
    for record in records:
        assert (current(record).data, current(record).result) == (record.data, record.result)
    assert not Recalled.objects.exists()
    call_command("verify_audit")


def complete(instrument):
    page = Browser("technician").open(f"/instruments/{instrument.pk}/edit/")
    assert page.value("display") == "pointer"
    page.press("Save", impedance="10")
    return Instrument.objects.get(pk=instrument.pk)


@pytest.mark.parametrize("completed", [False, True])
def test_every_page_of_version_1_answers_with_its_own_figures(records, visit, completed):
    for record in records if completed else ():
        assert complete(record.instrument).properties["impedance"] == "10"
    technician, customer = visit("technician"), visit("customer")
    for record in Record.objects.all():
        urls = [f"/records/{record.pk}/{page}" for page in (*PAGES, *PDFS)]
        urls += [f"/instruments/{record.instrument_id}/{page}" for page in ("", "edit/", "mpe/")]
        urls += [f"/records/{record.pk}/{page}" for page in ("entry/", "preview.pdf")] * (
            not record.content
        )
        for url in urls:
            assert technician.get(url, follow=True).status_code == 200, url
        assert "±100" in technician.get(record.get_absolute_url(), follow=True).content.decode()
    certificate = current(records[1]).certificate
    for url in (
        *("/portal/", "/portal/instruments/", f"/verify/{certificate.token}/"),
        f"/portal/certificates/{certificate.pk}/",
        f"/portal/instruments/{certificate.record.instrument_id}/",
    ):
        assert customer.get(url).status_code == 200, url
    for url in ("/", "/records/", "/instruments/?export=csv", "/certificates/", "/procedures/"):
        assert technician.get(url).status_code == 200, url
    assert_undisturbed(records)


@pytest.mark.real_pdfs
def test_the_draft_and_the_replacement_are_issued_to_version_1(shop, records):
    draft, _issued, replacement = records
    complete(draft.instrument)
    for record in (draft, replacement):
        done = shop.issue(current(record))
        assert (done.data["procedure_version"], done.result["outside"]) == (1, [])
        assert "Voltmeter" in words_of(stored_pdf(done))
    assert_undisturbed(records)


def test_a_new_record_takes_version_2_and_asks_for_the_new_property(shop, records):
    instrument = records[1].instrument
    with refused("Input impedance"):
        shop.start(instrument)
    record = shop.issue(voltmeter.measured(shop, complete(instrument)))
    assert record.data["procedure_version"] == 2 and record.result["outside"] == ["error"]
    assert record.data["instrument"] == {"upper": "10", "impedance": "10", "display": "pointer"}
    assert record.result["points"][1]["U"] == records[1].result["points"][1]["U"] == "13"
    assert_undisturbed(records)
