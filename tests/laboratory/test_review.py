import datetime

import pytest

from accounts import services as accounts
from accounts.models import Customer, Laboratory
from calibration.models import Record
from calibration.services import entry, review
from calibration.signed import content
from certificates.batches import batch_sign
from certificates.models import Certificate
from certificates.services import certificate_issue
from instruments import services as registers
from jobs import queue
from tests.support import (
    PASSWORD,
    issued,
    measured,
    nothing_changes,
    refused,
    retyped,
    stored_pdf,
    text_of,
)

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def approve(signer, record, shown=None):
    return certificate_issue(
        signer=signer,
        record=record,
        shown=shown or content.with_digest(Record.objects.get(pk=record.pk))[1],
    )


def configure(people, **values):
    accounts.laboratory_edit(actor=people["manager"], values=values)


def test_one_supervisor_checks_and_approves_in_one_step_with_their_password(shop, visit):
    record, client = shop.submit(measured(shop)), visit("supervisor")
    signing = {"shown": content.with_digest(record)[1], "action": "approve"}
    with nothing_changes():
        assert "The password is wrong" in text_of(
            client.post(record.get_absolute_url(), signing | {"password": "guess"})
        )
    client.post(record.get_absolute_url(), signing | {"password": PASSWORD})
    printed = Record.objects.get().content
    assert printed["checker"]["name"] == printed["approver"]["name"] == "演示主管 Supervisor"
    with nothing_changes():
        assert "is now “Issued”" in text_of(
            client.post(record.get_absolute_url(), signing | {"password": PASSWORD})
        )


def test_nobody_checks_or_approves_their_own_readings(shop):
    record = shop.submit(shop.measure(shop.start(shop.instrument("ZK-500"), by="supervisor")))
    with refused("their own readings"):
        review.record_check(
            signer=shop.approver, record=record, shown=content.with_digest(record)[1]
        )
    shop.check(record)
    with refused("their own readings"):
        approve(shop.approver, record)


def test_a_laboratory_may_require_three_people(shop, people):
    configure(people, three_people=True)
    record = shop.submit(measured(shop))
    with refused("three people"):
        approve(shop.approver, record)
    shop.check(record)
    with refused("three people"):
        approve(shop.checker, record)
    assert approve(shop.approver, record).state == "issued"


def test_a_signature_is_on_exactly_what_was_shown(shop, people):
    record = shop.submit(measured(shop))
    shown = content.with_digest(record)[1]
    returned = review.record_return(actor=people["supervisor2"], record=record, reason="again")
    record = shop.submit(
        retyped(shop, returned, {"points.0.readings_mm.0": "100.4"}, reason="remeasured")
    )
    with refused("changed since it was shown"):
        approve(shop.approver, record, shown)
    shown = content.with_digest(record)[1]
    accounts.customer_save(
        actor=people["manager"], customer=record.customer, values={"name": "another name"}
    )
    with refused("changed since it was shown"):
        approve(shop.approver, record, shown)


def test_a_check_lapses_when_something_printed_changes(shop, people):
    configure(people, three_people=True)
    record = shop.check(shop.submit(measured(shop)))
    registers.instrument_save(
        actor=people["technician"], instrument=record.instrument, values={"serial": "other"}
    )
    with refused("must check it first"):
        approve(shop.approver, record)
    assert (
        approve(shop.approver, shop.check(Record.objects.get())).content["instrument"]["serial"]
        == "other"
    )


def test_a_record_whose_instrument_was_corrected_must_be_recomputed(shop, people):
    record = shop.submit(measured(shop, "NK-35"))
    properties = record.instrument.properties | {"division_mm": "0.02"}
    registers.instrument_save(
        actor=people["technician"], instrument=record.instrument, values={"properties": properties}
    )
    with refused("Return it to be recomputed"):
        approve(shop.approver, record)


def test_a_return_needs_a_reason_and_a_record_in_review(shop, people):
    draft, submitted = measured(shop), shop.submit(measured(shop))
    with refused("Give a reason"):
        review.record_return(actor=people["supervisor"], record=submitted, reason=" ")
    with refused("is now “Draft”"):
        review.record_return(actor=people["supervisor"], record=draft, reason="why")
    with refused("role"):
        review.record_return(actor=people["technician2"], record=submitted, reason="why")


def test_numbers_follow_the_pattern_without_gaps(shop, people):
    year = shop.cast.today.year
    issued(shop)
    spoiled = shop.submit(measured(shop))
    with refused():
        approve(shop.approver, spoiled, "another version")
    issued(shop, verification="initial")
    configure(people, calibration_pattern="JZ{year}-{seq:3}")
    issued(shop)
    configure(people, calibration_pattern="校字/{year}{month}/{seq}")
    issued(shop)
    numbers = list(Certificate.objects.order_by("pk").values_list("number", flat=True))
    assert numbers == [
        f"JZ{year}-00001",
        f"JD{year}-00001",
        f"JZ{year}-002",
        f"校字/{shop.cast.today:%Y%m}/1",
    ]


@pytest.mark.parametrize(
    "pattern", ["JZ", "{seq}{seq}", "{day}{seq}", "{seq.__class__}", "{month}{seq}"]
)
def test_a_bad_pattern_is_refused(people, pattern):
    with refused("year"):
        configure(people, calibration_pattern=pattern)


def test_a_number_is_never_repeated_under_another_pattern(shop, people):
    configure(people, calibration_pattern="A{seq:2}")
    issued(shop)
    configure(people, calibration_pattern="A0{seq}")
    record = shop.submit(measured(shop))
    with refused("A01 was issued under an earlier pattern"):
        approve(shop.approver, record)


def test_content_is_frozen(shop, people, visit):
    record = issued(shop)
    frozen, pdf = record.content, stored_pdf(record)
    accounts.customer_save(
        actor=people["manager"], customer=record.customer, values={"name": "renamed"}
    )
    registers.standard_save(
        actor=people["manager"], standard=shop.cast.standards["plate"], values={"name": "renamed"}
    )
    configure(people, name="renamed")
    assert Record.objects.get().content == frozen
    assert (
        visit("customer").get(f"/certificates/{record.certificate.pk}/certificate.pdf").content
        == pdf
    )


def test_what_a_verification_gives(shop):
    passed, failed = (
        issued(shop, verification="subsequent", wear=wear, days_ago=1) for wear in (0.2, 2.5)
    )
    anniversary = (
        passed.measured_on.replace(year=passed.measured_on.year + 1)
        if (passed.measured_on.month, passed.measured_on.day) != (2, 29)
        else datetime.date(passed.measured_on.year + 1, 2, 28)
    )
    assert (passed.certificate.kind, passed.content["valid_until"]) == (
        "verification",
        str(anniversary - datetime.timedelta(days=1)),
    )
    assert (failed.certificate.kind, failed.content["valid_until"], failed.instrument.failed) == (
        "notice",
        "",
        True,
    )
    in_service = shop.issue(shop.measure(shop.start(passed.instrument, "in-service"), wear=0.2))
    assert (in_service.state, Certificate.objects.count()) == ("signed", 2)
    assert str(in_service.instrument.due_on) == passed.content["valid_until"]


def test_a_character_that_cannot_be_printed_is_reported_before_signing(shop, people, visit):
    record = shop.submit(measured(shop))
    # As an earlier version could store it.
    Customer.objects.filter(pk=record.customer_id).update(name="笑脸😀公司")
    assert "can't be printed: 😀 (U+1F600)" in text_of(
        visit("supervisor").get(record.get_absolute_url())
    )
    with refused(r"Customer: “笑脸😀公司” has a character"):
        approve(shop.approver, record)


def test_a_procedure_without_a_document_code_is_not_submitted(shop):
    from instruments.models import Specification

    record = measured(shop)
    Specification.objects.filter(procedure=record.procedure).update(code="")
    with refused("document code"):
        shop.submit(record)


def test_in_a_batch_each_record_is_checked_by_itself(shop, people, visit):
    good, changed, own = (
        shop.submit(measured(shop)),
        shop.submit(measured(shop)),
        shop.submit(shop.measure(shop.start(shop.instrument("MC-10"), by="supervisor"))),
    )
    shown = {record.pk: content.with_digest(record)[1] for record in (good, changed, own)}
    registers.instrument_save(
        actor=people["technician"], instrument=changed.instrument, values={"model": "other"}
    )
    client = visit("supervisor")
    typed = {
        "keys": list(shown),
        **{f"shown-{key}": digest for key, digest in shown.items()},
        "action": "approve",
    }
    with nothing_changes():
        client.post("/review/", typed | {"password": "guess"})
    page = client.post("/review/", typed | {"password": PASSWORD})["Location"]
    assert "0 of 3 finished" in text_of(client.get(page))
    queue.run_due()
    said = text_of(client.get(page))
    assert (
        "3 of 3 finished, 2 refused" in said
        and "changed since it was shown" in said
        and "their own readings" in said
    )
    assert [certificate.record for certificate in Certificate.objects.all()] == [good]


def test_a_batch_stops_for_a_signer_who_has_lost_the_role(shop, people):
    record = shop.submit(measured(shop))
    batch = batch_sign(
        signer=shop.approver, shown={record.pk: content.with_digest(record)[1]}, approve=True
    )
    accounts.person_save(
        actor=people["manager"], person=people["supervisor"], values={"is_active": False}
    )
    queue.run_due()
    assert "role" in batch.items.get().refusal and not Certificate.objects.exists()


def test_the_review_page_has_what_needs_attention(shop, people, visit):
    caliper = shop.instrument("ZK-500")
    previous = shop.issue(shop.measure(shop.start(caliper), days_ago=30))
    record = shop.submit(
        shop.measure(shop.start(caliper), temperature="26", deviation_reason="cooling failed")
    )
    record = review.record_return(actor=people["supervisor"], record=record, reason="again")
    record = retyped(
        shop,
        record,
        {"points.5.readings_mm.0": "2.2"},
        reason="remeasured",
        confirmed=["points.5.readings_mm.0=2.2"],
    )
    response = visit("supervisor").get(shop.submit(record).get_absolute_url())
    for words in (
        "Deviation: Temperature 26",
        "Is the sign of 2.2 right? The technician confirmed it.",
        "remeasured",
        previous.number,
        "Beyond the procedure's limits",
    ):
        assert words in text_of(response)
    assert (
        response.content.count(b'class="bar"')
        == response.content.count(b'class="dot earlier"')
        == 11
    )


def test_each_role_lands_on_its_own_work(shop, visit):
    draft, waiting, done = measured(shop), shop.submit(measured(shop)), issued(shop)
    pages = {
        name: text_of(visit(name).get("/", follow=True))
        for name in ("technician", "technician2", "supervisor", "manager", "customer")
    }
    assert (
        str(draft) in pages["technician"].split("My drafts")[1]
        and str(draft) not in pages["technician2"]
    )
    assert (
        str(waiting) in pages["supervisor"].split("Waiting for me")[1]
        and str(draft) not in pages["supervisor"]
    )
    assert "Workload" in pages["manager"] and done.number in pages["customer"]


def test_times_are_shown_in_the_laboratorys_zone(shop, people, visit):
    configure(people, time_zone="Pacific/Kiritimati")
    record = shop.submit(measured(shop, days_ago=1))
    assert f"{record.submitted_at.astimezone(Laboratory.get().zone):%Y-%m-%d %H:%M}" in text_of(
        visit("manager").get(record.get_absolute_url())
    )


def test_records_that_a_supervisor_typed_do_not_crowd_out_those_that_wait(
    shop, people, visit, monkeypatch
):
    monkeypatch.setattr("gaugebook.views.home.ROWS_IN_A_PANEL", 1)
    monkeypatch.setattr("certificates.batches.MAX_RECORDS", 1)
    typed = shop.measure(shop.start(shop.instrument("MC-10"), by="supervisor"))
    shop.submit(entry.record_take_over(actor=people["technician"], record=typed))
    waiting = shop.submit(measured(shop, "MC-10"))
    for page in ("/", "/review/"):
        text = text_of(visit("supervisor").get(page))
        assert str(waiting) in text and str(typed) not in text and "More are waiting" not in text
