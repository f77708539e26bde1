"""What the public check and the customer's list say first about a certificate."""

import datetime
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.models import Laboratory
from calibration.services import corrections
from core.dates import add_months
from tests.support import issued, retyped, stored_pdf, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def verified(shop, instrument=None, wear=0.2, **how):
    started = shop.start(instrument or shop.instrument("ZK-500"), "subsequent")
    return shop.issue(shop.measure(started, wear=wear, **how))


def expired(shop):
    return verified(shop, days_ago=40, valid_months=1)


def failed_since(shop):
    record = verified(shop, days_ago=10)
    verified(shop, record.instrument, wear=2.5)
    return record


def nonconforming(shop):
    gauge = shop.instrument("MC-50", mpe_mm={"indication": "0.02", "subdivision": "0.03"})
    record = shop.measure(shop.start(gauge), wear=0, rule="simple")
    return shop.issue(retyped(shop, record, {"points.3.readings_mm": ["50.03"] * 3}))


def withdrawn(shop):
    return corrections.record_withdraw(signer=shop.approver, record=expired(shop), reason="wrong")


def replaced(shop):
    record, technician = verified(shop, wear=2.5), shop.people["technician"]
    shop.issue(
        corrections.replacement_start(
            actor=technician, record=record, technician=technician, reason="address"
        )
    )
    return record


def lead_of(response):
    """The tone and the bold words of the first note on the page."""
    found = re.search(r'class="note verdict (\w+)".*?<b>(.*?)</b>', response.content.decode(), re.S)
    return found.groups()


@pytest.mark.parametrize(
    ("make", "validity", "lead", "badge"),
    [
        (issued, "valid", "Valid", "Valid"),
        (verified, "valid", "Valid", "Valid"),
        (
            lambda shop: verified(shop, wear=2.5),
            "failed",
            "Genuine, and the instrument failed",
            "Failed verification",
        ),
        (
            nonconforming,
            "nonconforming",
            "Genuine, and the instrument does not",
            "Does not conform",
        ),
        (failed_since, "failed-since", "Genuine, but the instrument has failed", "Failed since"),
        (expired, "expired", "Genuine, but expired", "Expired"),
        (replaced, "replaced", "Replaced", "Replaced"),
        (withdrawn, "withdrawn", "Withdrawn", "Withdrawn"),
    ],
)
def test_only_a_valid_certificate_is_shown_in_green(shop, visit, make, validity, lead, badge):
    record, anyone, customer = make(shop), visit(None), visit("customer")
    file = SimpleUploadedFile("c.pdf", stored_pdf(record))
    page, green = f"/verify/{record.certificate.token}/", validity == "valid"
    for response in (anyone.get(page), anyone.post("/verify/", {"pdf": file})):
        assert lead_of(response)[1].startswith(lead)
        assert (b"verdict ready" in response.content) == green
    in_chinese = text_of(anyone.get(page, headers={"Accept-Language": "zh-Hans"}))
    assert bool(re.search("有效(?!期)", in_chinese)) == green
    for address in (
        f"/portal/?q={record.number}",
        f"/portal/certificates/{record.certificate.pk}/",
    ):
        badges = re.findall(r'state state-(\w+)">([^<]+)', customer.get(address).content.decode())
        assert badges[0][1] == badge and (badges[0][0] == "good") == green
    for wanted in {validity, "valid"}:
        listed = customer.get("/portal/", {"validity": wanted}).context["page"].rows
        assert (record.certificate in listed) == (wanted == validity)


def test_a_verification_is_valid_to_the_end_of_its_last_day_in_the_laboratorys_zone(
    shop, visit, monkeypatch
):
    page, zone = f"/verify/{verified(shop).certificate.token}/", Laboratory.get().zone
    midnight = datetime.datetime.combine(add_months(shop.cast.today, 12), datetime.time(), zone)
    for seconds, lead in ((-1, "Valid"), (0, "Genuine, but expired")):
        then = (midnight + datetime.timedelta(seconds=seconds)).astimezone(datetime.UTC)
        monkeypatch.setattr(timezone, "now", lambda then=then: then)
        assert lead_of(visit(None).get(page))[1] == lead


def test_a_later_calibration_does_not_undo_a_failure(shop, visit):
    passed = verified(shop, days_ago=20)
    failed = verified(shop, passed.instrument, wear=2.5, days_ago=10)
    shop.issue(shop.measure(shop.start(passed.instrument)))
    said = text_of(visit(None).get(f"/verify/{passed.certificate.token}/"))
    assert f"failed a later verification, on {failed.measured_on}" in said


@pytest.mark.parametrize(("wears", "lead"), [((2.5, 0.2), "Valid"), ((0.2, 2.5), "Genuine, but")])
def test_of_two_verifications_on_one_day_the_later_counts(shop, visit, wears, lead):
    instrument = shop.instrument("ZK-500")
    passed = {wear: verified(shop, instrument, wear) for wear in wears}[0.2]
    assert lead_of(visit(None).get(f"/verify/{passed.certificate.token}/"))[1].startswith(lead)


def test_nothing_is_green_beside_a_file_that_was_not_issued(shop, visit):
    record = issued(shop)
    forged = SimpleUploadedFile("c.pdf", stored_pdf(record) + b" ")
    answer = visit(None).post(f"/verify/{record.certificate.token}/", {"pdf": forged})
    assert "not a file that this laboratory issued" in text_of(answer)
    assert record.number in text_of(answer) and b"verdict ready" not in answer.content
