"""Lists and search show and find what a certificate printed, whatever the registers say now."""

import io
import re

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts import services as accounts
from accounts.models import Notice
from calibration.services import corrections
from calibration.signed import content
from certificates.batches import batch_sign
from instruments.services import instrument_save
from jobs import queue
from tests.support import issued, measured, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

OLD = {"name": "Oldgauge", "model": "Oldmodel", "serial": "OLD-17", "asset_no": "OLDASSET-4"}
NEW = {"name": "Newgauge", "model": "Newmodel", "serial": "NEW-71", "asset_no": "NEWASSET-9"}


def rename(shop, instrument, values, customer):
    manager = shop.people["manager"]
    instrument.refresh_from_db()
    instrument_save(actor=manager, instrument=instrument, values=values)
    accounts.customer_save(actor=manager, customer=instrument.customer, values={"name": customer})


def issued_then_renamed(shop):
    gauge = shop.instrument("MC-10")
    rename(shop, gauge, OLD, "Oldworks")
    record = shop.issue(shop.measure(shop.start(gauge)))
    rename(shop, gauge, NEW, "Newworks")
    return record


def row_of(response, number):
    """The text of the table's row that has this number, from a page or an exported file."""
    body = response.getvalue()
    if body.startswith(b"PK"):
        rows = map(str, openpyxl.load_workbook(io.BytesIO(body)).active.values)
    elif "csv" in response["Content-Type"]:
        rows = body.decode().splitlines()
    else:
        rows = re.findall(r"<tr.*?</tr>", body.decode(), re.DOTALL)
    [row] = (row for row in rows if number in row)
    return row


def test_every_list_shows_what_the_certificate_printed(shop, visit):
    record = issued_then_renamed(shop)
    lists = {"customer": ["/portal/"], "manager": ["/certificates/", "/records/"]}
    for person, pages in lists.items():
        client = visit(person)
        exports = [f"{page}?export={kind}" for page in pages for kind in ("csv", "xlsx")]
        history = [f"/portal/instruments/{record.instrument_id}/"] if person == "customer" else []
        for page in (*pages, *exports, *history, f"/search/?q={record.number}"):
            row = row_of(client.get(page), record.number)
            assert "Oldgauge" in row and "OLD-17" in row and "new" not in row.lower(), page
            assert person == "customer" or "Oldworks" in row, page


def test_search_finds_a_certificate_by_what_it_printed_and_by_the_registers(shop, people, visit):
    record, other = issued_then_renamed(shop), issued(shop, "MC-10")
    for person, pages in (("customer", "/portal/"), ("manager", "/certificates/ /records/")):
        token = accounts.token_make(actor=people[person], name="lists")
        client = visit(person, headers={"Authorization": f"Bearer {token}"})
        for words in (*OLD.values(), *NEW.values(), "ｏｌｄ－17", record.number):
            for page in (*pages.split(), "/search/", "/api/v1/certificates"):
                found = text_of(client.get(page, {"q": words}))
                assert record.number in found and other.number not in found, (page, words)
    for page in ("/certificates/", "/records/", "/search/"):
        assert other.number not in text_of(client.get(page, {"q": "oldworks"}))
        for name in ("oldworks", "newworks"):
            assert record.number in text_of(client.get(page, {"q": name}))
    assert record.number not in text_of(visit("customer2").get("/search/", {"q": "OLD-17"}))


def test_an_open_record_is_listed_as_the_registers_have_it(shop, visit):
    draft = measured(shop, "MC-10")
    rename(shop, draft.instrument, NEW, "Newworks")
    row = row_of(visit("manager").get("/records/"), str(draft))
    assert "NEW-71" in row and "Newworks" in row


def test_a_batch_and_the_customers_messages_name_the_instrument_as_printed(
    shop, visit, monkeypatch
):
    monkeypatch.setattr("certificates.documents.sealed_pdf", lambda printed, *seal: b"%PDF-")
    gauge = shop.instrument("MC-10", name=OLD["name"], serial=OLD["serial"])
    record = shop.submit(shop.measure(shop.start(gauge)))
    shown = {record.pk: content.with_digest(record)[1]}
    batch = batch_sign(signer=shop.approver, shown=shown, approve=True)
    queue.run_due()
    rename(shop, record.instrument, NEW, "Newworks")
    corrections.record_withdraw(signer=shop.approver, record=record, reason="wrong serial")
    assert "Oldgauge OLD-17" in text_of(visit("supervisor").get(batch.get_absolute_url()))
    assert "(Oldgauge OLD-17) has been withdrawn" in Notice.objects.latest("pk").text_en


def test_lists_load_none_of_a_records_large_fields(shop, visit):
    issued(shop, "MC-10")
    for person, page in (
        ("manager", "/certificates/?q=demo"),
        ("manager", "/records/?export=csv"),
        ("manager", "/search/?q=demo"),
        ("customer", "/portal/?q=demo"),
    ):
        client = visit(person)
        with CaptureQueriesContext(connection) as queries:
            assert b"DEMO-" in client.get(page).getvalue()
        selected = r'(SELECT|,) "calibration_record"\."(data|result|content)"(,| FROM)'
        assert not [query for query in queries if re.search(selected, query["sql"])], page


def test_the_list_of_instruments_says_that_a_verification_has_expired(shop, visit):
    lapsed, current = (
        issued(shop, "ZK-250", "initial", wear=0.1, days_ago=100, valid_months=months).instrument
        for months in (1, 12)
    )
    for person, page in (("customer", "/portal/instruments/"), ("manager", "/instruments/")):
        response = visit(person).get(page)
        assert "Expired" in row_of(response, lapsed.serial)
        assert "Expired" not in row_of(response, current.serial)
    assert "Expired" in text_of(visit("customer").get(f"/portal/instruments/{lapsed.pk}/"))
