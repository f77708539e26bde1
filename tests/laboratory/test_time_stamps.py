"""RFC 3161 time stamps on the seal, from a service that OpenSSL runs on this machine."""

import datetime
import io
import random

import pytest
from django.core.management import call_command
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from audit.models import Entry
from certificates import keys, seal, time_stamping, time_stamps
from certificates.models import Certificate, SealedFile, TimeStampService
from jobs import queue
from tests.forms.browser import Browser
from tests.support import issued, nothing_changes, refused, stored_pdf, text_of
from tests.time_stamp_service import Service

pytestmark = pytest.mark.usefixtures("blank_pdfs")


@pytest.fixture
def service(tmp_path_factory):
    running = Service(tmp_path_factory.mktemp("tsa"))
    yield running
    running.stop()
    time_stamping.SILENT.clear()


@pytest.fixture
def use(people, service):
    def set_it(**values):
        time_stamping.service_set(actor=people["manager"], **{"url": service.url} | values)

    return set_it


def trusted():
    return seal.certificates_in(keys.current().chain_pem.encode())


def signature_of(document):
    [signature] = PdfFileReader(io.BytesIO(document)).embedded_signatures
    return signature


def test_the_seal_carries_a_stamp_that_openssl_and_pyhanko_accept(shop, service, use, tmp_path):
    use()
    document = stored_pdf(issued(shop))
    signature = signature_of(document)
    [attribute] = signature.signer_info["unsigned_attrs"]
    (service.folder / "token").write_bytes(attribute["values"][0].dump())
    (service.folder / "stamped").write_bytes(signature.signer_info["signature"].native)
    verify = ("-verify", "-token_in", "-in", "token", "-data", "stamped", "-CAfile", "root.pem")
    assert b"Verification: OK" in service.openssl(*verify)

    roots = seal.certificates_in(service.root_pem.read_bytes())
    status = validate_pdf_signature(
        signature, ValidationContext(trust_roots=trusted()), ValidationContext(trust_roots=roots)
    )
    assert status.bottom_line and status.timestamp_validity.trusted
    age = datetime.datetime.now(datetime.UTC) - status.timestamp_validity.timestamp
    assert abs(age) < datetime.timedelta(hours=1)

    (tmp_path / "c.pdf").write_bytes(document)
    call_command("verify_certificate", tmp_path / "c.pdf", stdout=(said := io.StringIO()))
    assert said.getvalue().startswith("OK") and "by Common Name: Test stamps" in said.getvalue()


def test_a_changed_time_or_certificate_of_the_stamp_is_refused(shop, service, use):
    use()
    document = stored_pdf(issued(shop))
    token = signature_of(document).signer_info["unsigned_attrs"][0]["values"][0]["content"]
    parts = [bytes(token["encap_content_info"]["content"])]
    parts += [token["signer_infos"][0]["signature"].native]
    parts += [seal.time_stamp(document).signer.dump()]
    chance = random.Random(1)
    for part in parts:
        start = document.index(part.hex().upper().encode())
        for at in chance.sample(range(start, start + 2 * len(part)), 25):
            digit = b"1" if document[at : at + 1] == b"0" else b"0"
            with pytest.raises(seal.NotGenuine):
                seal.verify(document[:at] + digit + document[at + 1 :], trusted())


def test_a_stamp_may_come_with_certificates_that_are_not_of_its_chain(shop, service, use):
    service.root_pem.write_text(service.root_pem.read_text() + keys.current().chain_pem)
    use()
    assert "record.json" in seal.verify(stored_pdf(issued(shop)), trusted())


def test_the_pdf_waits_while_the_service_is_down_and_the_manager_sees_why(
    shop, service, use, visit
):
    use()
    service.status = 503
    record = issued(shop)
    queue.run_due()
    assert not SealedFile.objects.exists()
    assert "The time-stamp service has failed" in text_of(visit("manager").get("/"))
    said = text_of(visit("manager").get("/seal/"))
    assert "wait for a time stamp: 1" in said and "answered with HTTP 503" in said
    address = f"/certificates/{Certificate.objects.get().pk}/certificate.pdf"
    assert "being prepared" in text_of(visit("customer").get(address))

    service.status = 200
    Browser("manager").open("/jobs/").press("Try again now")
    assert seal.time_stamp(stored_pdf(record))
    assert "wait for a time stamp" not in text_of(visit("manager").get("/seal/"))


def test_clearing_the_address_lets_waiting_pdfs_go_without_a_stamp(shop, service, use):
    use()
    service.stop()
    record = issued(shop)
    queue.run_due()
    assert "can't be reached (the connection was refused)" in time_stamping.waiting().get().error
    use(url="")
    assert seal.time_stamp(stored_pdf(record)) is None


def test_a_silent_service_is_waited_for_once_and_not_for_each_pdf(shop, service, use, monkeypatch):
    use()
    monkeypatch.setattr(time_stamps, "TIMEOUT_SECONDS", 0.5)
    service.answering.clear()
    issued(shop), issued(shop, "NK-35")
    queue.run_due()
    assert ["did not answer" in job.error for job in time_stamping.waiting()] == [True, True]
    assert service.asked <= 2 and not SealedFile.objects.exists()


FAULTS = {
    "answered with HTTP 404": {"status": 404},
    "no usable RFC 3161": {"content_type": "text/html"},
    "is no usable": {"altered": lambda reply: reply[:40]},
    "signature is wrong": {"altered": lambda reply: reply[:-1] + bytes([reply[-1] ^ 1])},
    "refused the request.*bad_alg": {"digests": "sha512"},
    "user name or password": {"login": "lab:secret"},
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_service_that_gives_no_sound_stamp_is_refused_and_seals_nothing(
    shop, service, use, words
):
    use()
    vars(service).update(FAULTS[words])
    with refused(words):
        use(url=service.url + "2")
    issued(shop)
    queue.run_due()
    assert time_stamping.waiting().count() == 1 and not SealedFile.objects.exists()


def test_bad_addresses_and_other_people_are_refused(people, service, use):
    port = service.server_port
    for url in (f"127.0.0.1:{port}", f"ftp://127.0.0.1:{port}", "http://", "http://127.0.0.1:x"):
        with refused("whole address"):
            use(url=url)
    with refused("own fields"):
        use(url=service.url.replace("//", "//lab:secret@"))
    with refused("needs its user name"):
        use(password="secret")
    with refused():
        time_stamping.service_set(actor=people["supervisor"], url=service.url)
    assert service.asked == 0


def test_the_password_is_kept_and_is_never_shown_or_logged(shop, service, visit):
    service.login = "lab:秘密 word"
    page = Browser("manager").open("/seal/time-stamps/")
    with nothing_changes():
        page = page.press("Test and save", url=service.url, username="lab", password="wrong")
    assert "does not accept the user name" in page.text
    page = page.press("Test and save", password="秘密 word")
    assert "Test stamps" in page.text
    page = page.browser.open("/seal/time-stamps/")
    assert "秘密" not in visit("manager").get("/seal/time-stamps/").content.decode()
    page.press("Test and save")
    assert TimeStampService.objects.count() == 2 and seal.time_stamp(stored_pdf(issued(shop)))
    assert not any("秘密" in str(entry.changes) for entry in Entry.objects.all())
