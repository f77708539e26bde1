"""A write that does not get its turn in time changes nothing, and can be sent again."""

from django.test import Client
from django.utils import timezone

from accounts import services
from accounts.models import Laboratory
from harness.seed import drawn_picture
from instruments.models import Instrument
from jobs import queue
from jobs.models import Job
from tests.forms import samples
from tests.forms.browser import Browser, fields_of
from tests.forms.cases import NEW_PASSWORD, fresh
from tests.forms.lock import lock_held
from tests.support import PASSWORD, measured, nothing_changes


def test_a_page_keeps_what_was_typed_and_asks_for_its_file_again(shop):
    page = Browser("manager").open("/design/")
    stamp = drawn_picture((300, 300), "red")
    with nothing_changes(), lock_held():
        page = page.press("Save", phone='"010" <1>', stamp=stamp)
    assert page.status == 503 and page.response["Retry-After"]
    assert "database is busy" in page.text and "Choose upload again" in page.text
    page.press("Send it again", stamp=stamp)
    assert Laboratory.get().phone == '"010" <1>' and Laboratory.get().stamp


def test_a_password_is_never_sent_back(shop):
    page = Browser("manager").open("/account/password/")
    with nothing_changes(), lock_held():
        page = page.press("Save", NEW_PASSWORD, password=PASSWORD)
    assert page.status == 503
    assert not any(secret.encode() in page.content for secret in (PASSWORD, *NEW_PASSWORD.values()))
    page.press("Send it again").press("Save", NEW_PASSWORD, password=PASSWORD)
    assert fresh(shop.people["manager"]).check_password(NEW_PASSWORD["again"])


def test_the_entry_page_with_and_without_its_script(shop):
    record = measured(shop)
    page = Browser("technician").open(f"/records/{record.pk}/entry/")
    fields = fields_of(page.html.get_element_by_id("entry"), {"remarks": "Typed"})
    with nothing_changes(), lock_held():
        answer = page.browser.client.post(
            page.url, fields | {"action": "save"}, headers={"X-Requested-With": "fetch"}
        )
        page = page.press("Submit for review", remarks="Typed")
    assert (answer.status_code, answer.json()) == (503, {"status": "busy"})
    page.press("Send it again")
    now = fresh(record)
    assert (now.state, now.remarks, now.data) == ("submitted", "Typed", record.data)


def test_the_api_answers_in_json(shop, people):
    record, token = measured(shop), services.token_make(actor=people["technician"], name="bench")
    client = Client(headers={"Authorization": f"Bearer {token}"})
    request = (
        f"/api/v1/records/{record.pk}/submit",
        {"version": record.version},
        "application/json",
    )
    with nothing_changes(), lock_held():
        answer = client.post(*request)
    assert answer.status_code == 503 and answer["Retry-After"]
    assert "busy" in answer.json()["errors"][0]["message"]
    assert client.post(*request).json()["state"] == "submitted"


def test_a_job_is_tried_again(shop):
    page = Browser("technician").open("/imports/instruments/")
    page.press("Preview", content=samples.csv(samples.INSTRUMENTS)).press("Import")
    with lock_held():
        queue.run_due()
    assert "busy" in Job.objects.get().error and not Instrument.objects.exists()
    Job.objects.update(due_at=timezone.now())
    queue.run_due()
    assert Instrument.objects.get().serial == "IMPORTED-1" and not Job.objects.exists()
