"""The second file of a certificate that was issued garbled: who may ask, and what is refused."""

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from accounts import services as accounts
from audit import guards
from audit.models import Entry
from calibration.models import Record
from calibration.services.corrections import record_withdraw
from certificates.models import Certificate, ReadableFile
from certificates.readable import make_readable, readable_files_request
from core import storage
from core.digests import digest
from gaugebook import backups
from jobs import queue
from jobs.models import Job
from tests.authorities import holder, put_in_use
from tests.support import (
    issued,
    issued_garbled,
    nothing_changes,
    refused,
    stored_pdf,
    text_of,
    words_of,
)

pytestmark = pytest.mark.usefixtures("blank_pdfs")

PAGE = "/certificates/readable/"


def without_triggers():
    connection.check_constraints()
    guards.remove()


def test_only_the_ticked_get_one_and_the_trail_says_who_asked(shop, people, visit):
    ticked, other = issued_garbled(shop), issued_garbled(shop)
    manager = visit("manager")
    for count in (1, 0):
        said = text_of(manager.post(PAGE, {"keys": ticked.pk}, follow=True))
        assert f"asked for: {count}." in said and "Being made: 1." in said
    queue.run_due()
    file = ReadableFile.objects.get()
    asked, sealed = Entry.objects.filter(action__startswith="readable").order_by("id")
    assert file.certificate == ticked and asked.actor_key == people["manager"].pk
    assert sealed.changes == {"sha256": [ticked.file.sha256, file.sha256]}
    said = text_of(manager.get(PAGE))
    assert other.number in said and ticked.number not in said
    with nothing_changes():
        make_readable.run(ticked.pk)


@pytest.mark.real_pdfs
def test_it_prints_the_frozen_content_and_the_api_describes_it(shop, people, visit):
    certificate = issued_garbled(shop)
    first = words_of(storage.load(certificate.file.name))
    accounts.customer_save(
        actor=people["manager"], customer=certificate.customer, values={"name": "改名后的单位"}
    )
    call_command("make_readable")
    token = accounts.token_make(actor=people["customer"], name="own")
    program = visit(None, headers={"Authorization": f"Bearer {token}"})
    file = program.get(f"/api/v1/certificates/{certificate.pk}/pdf").content
    described = program.get(f"/api/v1/certificates/{certificate.pk}").json()
    assert described["sha256"] == digest(file) == ReadableFile.objects.get().sha256
    assert words_of(file) == first


def test_only_a_manager_may_ask(shop, people):
    issued_garbled(shop)
    with refused("role"):
        readable_files_request(actor=people["supervisor"], certificates=Certificate.objects.all())


def test_nothing_is_asked_for_while_the_key_can_not_seal(shop, visit):
    issued_garbled(shop)
    put_in_use(holder("Seal", end=-2))
    manager = visit("manager")
    with nothing_changes():
        assert "First load a key that can seal" in text_of(manager.post(PAGE, follow=True))
        with pytest.raises(CommandError, match="expired on"):
            call_command("make_readable")


def test_a_certificate_that_was_never_garbled_gets_none(shop, visit):
    record = issued(shop)
    stored_pdf(record)
    manager = visit("manager")
    with nothing_changes():
        manager.post(PAGE, {"keys": record.certificate.pk})
        call_command("make_readable", record.number)
    assert "need a readable PDF" not in text_of(manager.get("/"))


def test_an_unknown_number_stops_the_command(shop):
    certificate = issued_garbled(shop)
    with nothing_changes(), pytest.raises(CommandError, match="No such certificate: X-1"):
        call_command("make_readable", certificate.number, "X-1")


def test_content_that_was_changed_since_approval_is_not_sealed_again(shop, people, visit):
    changed, whole = issued_garbled(shop), issued_garbled(shop)
    without_triggers()
    content = changed.record.content | {"customer": {"name": "另一单位", "address": "别处"}}
    Record.objects.filter(pk=changed.record_id).update(content=content)
    with pytest.raises(CommandError, match=f"Not made .1.: {changed.number}"):
        call_command("make_readable")
    visit("manager").post(PAGE)
    queue.run_due()
    assert ReadableFile.objects.get().certificate == whole
    assert "is not what was approved" in Job.objects.get().error


def test_the_readable_file_is_guarded_audited_and_backed_up(shop):
    issued_garbled(shop)
    call_command("make_readable")
    call_command("verify_audit")
    name = ReadableFile.objects.get().name
    with pytest.raises(IntegrityError), transaction.atomic():
        ReadableFile.objects.update(sha256="x")
    default_storage.delete(name)
    assert backups.lost_files() == [name]
    with pytest.raises(CommandError, match="missing or changed"):
        call_command("verify_audit")
    without_triggers()
    ReadableFile.objects.all().delete()
    with pytest.raises(CommandError, match="not the one that was sealed"):
        call_command("verify_audit")


def test_a_new_export_leaves_no_first_file_under_a_valid_name(shop, tmp_path):
    certificate = issued_garbled(shop)
    call_command("export_certificates", tmp_path / "out")
    record_withdraw(signer=shop.approver, record=certificate.record, reason="wrong instrument")
    call_command("make_readable")
    call_command("export_certificates", tmp_path / "out")
    [file] = (tmp_path / "out").iterdir()
    assert file.name == f"{certificate.number}_withdrawn.pdf"
    assert digest(file.read_bytes()) == ReadableFile.objects.get().sha256


def test_the_pages_warn_until_there_is_a_readable_file(shop, visit):
    certificate = issued_garbled(shop)
    pages = {
        "customer": f"/portal/certificates/{certificate.pk}/",
        "technician": certificate.get_absolute_url(),
    }
    for words in ("boxes and wrong digits", "The first file"):
        assert all(words in text_of(visit(name).get(page)) for name, page in pages.items())
        call_command("make_readable")
