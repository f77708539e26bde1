"""Orders, labels, search, lists, exports, reminders and drift."""

import csv
import datetime
import io

import openpyxl
import pytest
from django.core import mail

from accounts import services as accounts
from accounts.models import Notice
from calibration.models import Record
from calibration.services import corrections
from instruments.models import Instrument
from instruments.services import figures_set, instrument_save
from jobs import queue
from jobs.models import Job
from orders import services
from orders.labels import code_of
from orders.models import Order
from tests.support import (
    issued,
    nothing_changes,
    pages_of,
    refused,
    retyped,
    stored_pdf,
    text_of,
    words_of,
)


def take_in(shop, instrument, **line):
    line = {
        "instrument": instrument,
        "procedure": instrument.procedures[0].id,
        "condition": "完好",
        **line,
    }
    values = {
        "received_on": shop.cast.today - datetime.timedelta(3),
        "due_on": shop.cast.today - datetime.timedelta(1),
    }
    return services.order_take_in(
        actor=shop.people["technician"], customer=instrument.customer, values=values, lines=[line]
    )


def test_an_order_is_followed_from_intake_to_return(shop, people, visit):
    gauge, desk, customer = (
        shop.instrument("MC-10", mpe_mm={"indication": "0.1"}),
        visit("technician"),
        visit("customer"),
    )
    typed = {
        "received_on": shop.cast.today,
        "due_on": shop.cast.today,
        "assignee": people["technician"].pk,
    }
    row = {
        f"take-{gauge.pk}": "on",
        f"work-{gauge.pk}": "flush-gauge:",
        f"condition-{gauge.pk}": "测针有划痕",
        f"rule-{gauge.pk}": "guarded",
    }
    page = f"/orders/new/?customer={gauge.customer_id}"
    with nothing_changes():
        assert "Tick at least one" in text_of(desk.post(page, typed))
        assert "due before it was received" in text_of(
            desk.post(page, typed | row | {"due_on": "2020-01-01"})
        )
    desk.post(page, typed | row)
    order = Order.objects.get()
    receipt = words_of(desk.get(f"/orders/{order.pk}/receipt.pdf").content)
    assert all(words in receipt for words in (order.number, gauge.serial, "测针有划痕", "保护带"))
    assert order.number in text_of(desk.get("/")).split("To be measured")[1]

    def progress():
        return text_of(customer.get("/portal/orders/")).split("Flush gauge calibration")[1].strip()

    assert progress() == "Received"
    record = shop.measure(shop.start(gauge))
    assert (progress(), record.rule, record.received_on) == (
        "Being measured",
        "guarded",
        shop.cast.today,
    )
    shop.issue(record)
    assert progress() == "Ready to collect"
    desk.post(
        f"/orders/{order.pk}/hand-back/",
        {"keys": order.lines.get().pk, "returned_on": shop.cast.today, "returned_to": "courier"},
    )
    assert progress() == f"Handed back {shop.cast.today}"


def test_an_instrument_is_on_one_order_at_a_time(shop):
    gauge = shop.instrument("MC-10")
    order = take_in(shop, gauge)
    with refused(f"is still here on order {order.number}"):
        take_in(shop, gauge)
    assert take_in(shop, shop.instrument("MC-10")).number == order.number[:-1] + "2"


def test_a_request_for_conformity_is_never_dropped(shop):
    gauge = shop.instrument("MC-10", mpe_mm={"indication": "0.1"})
    record = shop.measure(shop.start(gauge))
    order = take_in(shop, gauge, rule="simple")
    assert Order.objects.get().progress == "measuring"
    with refused(f"Order {order.number} asks for: Simple acceptance"):
        shop.submit(record)
    record = shop.issue(retyped(shop, record, particulars={"rule": "simple"}))
    corrections.record_withdraw(signer=shop.approver, record=record, reason="wrong gauge")
    assert Order.objects.get().progress == "waiting"


def test_an_in_service_check_does_not_fulfil_an_ordered_verification(shop):
    caliper = shop.instrument("ZK-250")
    take_in(shop, caliper, procedure="brick-caliper-verification", verification="subsequent")
    assert (
        shop.start(caliper, "in-service").line,
        shop.start(caliper, "initial").line.verification,
    ) == (None, "subsequent")


def test_labels_fill_sheets_and_a_scan_opens_the_instrument(shop, visit):
    caliper, desk = shop.instrument("ZK-250"), visit("technician")
    order = take_in(shop, caliper, procedure="brick-caliper-verification", verification="initial")
    services.lines_add(
        actor=shop.people["manager"],
        order=order,
        lines=[
            {"instrument": shop.instrument("MC-10"), "procedure": "flush-gauge", "condition": "ok"}
        ],
    )
    record = shop.issue(shop.measure(shop.start(caliper, "initial"), wear=0.2))
    assert [
        page.count(order.number)
        for page in pages_of(desk.get(f"/orders/{order.pk}/intake-labels.pdf?skip=23").content)
    ] == [1, 1]
    assert len(pages_of(desk.get(f"/orders/{order.pk}/intake-labels.pdf?skip=22").content)) == 1
    status = words_of(desk.get(f"/orders/{order.pk}/status-labels.pdf").content)
    assert "合格" in status and f"有效期至{record.content['valid_until']}" in status
    assert (
        desk.get("/search/", {"q": code_of(caliper).lower()})["Location"]
        == caliper.get_absolute_url()
    )


def test_a_status_label_says_what_the_newest_certificate_says(shop, people, visit, monkeypatch):
    passed, desk = issued(shop, verification="initial", wear=0.1, days_ago=30), visit("technician")
    caliper, serial = passed.instrument, passed.instrument.serial
    failed = shop.issue(shop.measure(shop.start(caliper, "subsequent"), wear=3))
    instrument_save(actor=people["technician"], instrument=caliper, values={"serial": "OTHER-9"})
    said = words_of(desk.get("/certificates/labels.pdf").content)
    assert failed.number in said and passed.number not in said
    assert serial in said and "OTHER-9" not in said
    issued(shop, "NK-35")
    monkeypatch.setattr("certificates.views.certificates.MAX_LABELS", 1)
    assert "more than 1 labels" in text_of(desk.get("/certificates/labels.pdf", follow=True))


@pytest.mark.parametrize("months", ["20271220", "32000", "-30000"])
def test_an_absurd_interval_is_refused_at_its_field(shop, visit, months):
    page, customer = f"/portal/instruments/{issued(shop).instrument_id}/", visit("customer")
    with nothing_changes():
        answer = customer.post(page, {"interval_months": months})
    assert list(answer.context["form"].errors) == ["interval_months"]


@pytest.mark.parametrize(
    "words", ["ｊｚ２０", "00001", "1e50", "ｑｃ－117", "管业检测", " 1E 5042 "]
)
def test_one_box_finds_by_any_part_in_any_case_or_width(shop, visit, words):
    record = shop.issue(
        shop.measure(shop.start(shop.instrument("MC-50", serial="1E5042", asset_no="QC-117")))
    )
    other = shop.issue(shop.measure(shop.start(shop.instrument("ZK-250", "customer2"), "initial")))
    client = visit("technician")
    for page in ("/search/", "/records/", "/certificates/"):
        said = text_of(client.get(page, {"q": words}))
        assert record.number in said and (other.number in said) == (words == "00001")


def test_lists_filter_and_page_both_ways(shop, visit):
    serials = [shop.instrument("MC-10" if n % 11 else "ZK-250").serial for n in range(115)][::-1]
    client, seen, query = visit("technician"), [], {}
    for _ in range(3):
        page = client.get("/instruments/", query).context["page"]
        seen.append([row.serial for row in page.rows])
        query = {"before": page.older}
    assert [serial for rows in seen for serial in rows] == serials and page.older is None
    assert [
        row.serial
        for row in client.get("/instruments/", {"after": page.newer}).context["page"].rows
    ] == seen[1]
    assert len(client.get("/instruments/", {"family": "brick-caliper"}).context["page"].rows) == 11
    assert (
        client.get("/instruments/", {"before": "x", "customer": "y", "q": "\0"}).status_code == 200
    )


def test_exports_keep_text_as_text(shop, visit):
    shop.instrument("ZK-250", name='=HYPERLINK("x")', serial="004512", asset_no="1E5042")
    # As an earlier version could store it.
    Instrument.objects.update(manufacturer="@厂\x0b")
    client = visit("technician")
    exported = client.get("/instruments/?export=csv").getvalue()
    [row] = csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))
    assert exported.startswith(b"\xef\xbb\xbf")
    assert [row[key] for key in ("Instrument", "Serial no.", "Asset no.", "Manufacturer")] == [
        '\'=HYPERLINK("x")',
        "004512\t",
        "1E5042\t",
        "'@厂",
    ]
    cells = list(
        openpyxl.load_workbook(
            io.BytesIO(client.get("/instruments/?export=xlsx").getvalue())
        ).active.rows
    )[1]
    assert [(cell.value, cell.data_type) for cell in (cells[0], cells[3], cells[4])] == [
        ('=HYPERLINK("x")', "s"),
        ("004512", "s"),
        ("1E5042", "s"),
    ]


def test_the_customer_chooses_the_interval_and_whether_it_is_printed(shop, visit):
    record = issued(shop, "NK-35")
    page, client = f"/portal/instruments/{record.instrument_id}/", visit("customer")
    with nothing_changes():
        assert client.post(page, {"interval_months": "0"}).context["form"].errors
    client.post(page, {"interval_months": "24", "print_interval": "on"})
    assert (Instrument.objects.get().due_on - record.measured_on).days in (730, 731)
    assert "24个月" in words_of(
        stored_pdf(shop.issue(shop.measure(shop.start(Instrument.objects.get()))))
    )


@pytest.mark.parametrize("sends_mail", [True, False])
@pytest.mark.usefixtures("blank_pdfs")
def test_issue_due_dates_and_expiry_are_told_once_each(shop, people, visit, settings, sends_mail):
    settings.SENDS_MAIL, manager = sends_mail, people["manager"]
    accounts.person_save(actor=manager, person=manager, values={"email": "manager@lab.example"})
    accounts.laboratory_edit(actor=manager, values={"name": "lab\nBcc: other@elsewhere.example"})
    accounts.customer_save(
        actor=manager,
        customer=shop.cast.customers["customer"],
        values={"email": "desk@customer.example"},
    )
    record = issued(shop)
    near = [
        shop.instrument("MC-10", calibrated_before_on=shop.cast.today - datetime.timedelta(days))
        for days in (340, 350, 300)
    ]
    for _ in range(2):
        queue.run_hourly()
        queue.run_due()
    assert not Job.objects.exists() and Notice.objects.count() == 3
    told = text_of(visit("customer").get("/notices/"))
    assert record.number in told and [instrument.serial in told for instrument in near] == [
        True,
        True,
        False,
    ]
    assert "DEMO-S10” expires on" in text_of(visit("technician").get("/"))
    assert (
        sorted(address for sent in mail.outbox for address in sent.recipients())
        == ["desk@customer.example"] * 2 * sends_mail + ["manager@lab.example"] * sends_mail
    )
    assert all(sent.message()["Bcc"] is None for sent in mail.outbox)


def test_the_managers_page(shop, visit):
    done, late = shop.instrument("MC-10"), shop.instrument("MC-10")
    take_in(shop, done)
    overdue = take_in(shop, late, assignee=shop.people["technician2"])
    shop.issue(shop.measure(shop.start(done)))
    response = visit("manager").get("/overview/")
    assert response.context["performance"] == {
        "open": 1,
        "overdue": 1,
        "issued": 1,
        "turnaround": "3",
        "on_time": "0%",
    }
    assert ("演示校准员二 Technician 2", 1, 0, 0) in response.context[
        "workload"
    ] and overdue.number in text_of(response)


def test_drift_is_advice_to_staff_and_customer(shop_of_years, client):
    shop = shop_of_years
    caliper = shop.instrument("ZK-500")
    for days, reading in ((731, "100.1"), (366, "100.2"), (1, "100.3")):
        assert "a year" not in str(client.get(caliper.get_absolute_url()).content)
        record = shop.issue(
            retyped(
                shop,
                shop.measure(shop.start(caliper), days_ago=days),
                {"points.0.readings_mm.0": reading},
            )
        )
        client.force_login(shop.people["manager"])
    advice = f"+0.10 mm a year. It would reach the limit about {record.measured_on + datetime.timedelta(730):%Y-%m}."
    assert advice in text_of(client.get(caliper.get_absolute_url()))
    assert "-0.030 μm a year" in text_of(
        client.get(shop.cast.standards["long-blocks"].get_absolute_url())
    )
    client.force_login(shop.people["customer"])
    assert advice in text_of(client.get(f"/portal/instruments/{caliper.pk}/"))
    assert "趋势" not in words_of(stored_pdf(Record.objects.get(pk=record.pk)))


def test_a_blocks_drift_is_held_against_the_laboratorys_own_table(shop_of_years, client):
    shop = shop_of_years
    manager, table = shop.people["manager"], {"te_um": ["7.7"] * 11, "tv_um": ["0.5"] * 11}
    figures_set(
        actor=manager,
        procedure="",
        effective_on=shop.cast.today - datetime.timedelta(1),
        typed={"block_table": table},
        basis="checked",
    )
    client.force_login(manager)
    page = client.get(shop.cast.standards["long-blocks"].get_absolute_url())
    assert {drift.limit for drift in page.context["drift"]} == {7.7}
