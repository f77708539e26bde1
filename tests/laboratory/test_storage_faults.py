"""A stored file that is gone when a job or a download needs it."""

from django.core.files.storage import default_storage
from django.urls import reverse

from accounts import services as accounts
from core.files.uploads import PictureField
from jobs import queue
from jobs.models import Job
from tests.laboratory.test_documents import picture
from tests.support import issued, stored_pdf, text_of


def test_a_lost_picture_fails_only_its_job(shop, people):
    accounts.signature_set(actor=people["supervisor"], picture=PictureField().read(picture("JPEG")))
    shop.approver.user.refresh_from_db()
    default_storage.delete(issued(shop).content["approver"]["signature"])
    queue.run_due()
    assert "is missing" in Job.objects.get().error


def test_a_zip_of_a_lost_file_gives_a_clear_page(shop, visit):
    stored_pdf(record := issued(shop))
    record.refresh_from_db()
    default_storage.delete(record.certificate.file.name)
    assert "missing or damaged" in text_of(visit("manager").get(reverse("certificates-zip")))


def test_the_api_tells_of_a_lost_file_in_json(shop, people, visit):
    stored_pdf(record := issued(shop))
    record.refresh_from_db()
    default_storage.delete(record.certificate.file.name)
    token = accounts.token_make(actor=people["customer"], name="own")
    program = visit(None, headers={"Authorization": f"Bearer {token}"})
    answer = program.get(f"/api/v1/certificates/{record.certificate.pk}/pdf")
    assert answer.status_code == 503
    assert "missing or damaged" in answer.json()["errors"][0]["message"]
