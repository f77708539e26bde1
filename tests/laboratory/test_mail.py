"""Mail, through a real SMTP server that accepts, defers or refuses it."""

import pytest
from aiosmtpd.smtp import AuthResult
from django.utils import timezone

from accounts import notices, services
from accounts.models import Customer, User
from jobs import queue
from jobs.models import Job, RefusedMail
from metrology.text import Text
from tests.mail_server import MailServer
from tests.support import nothing_changes, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

SENDER, DESK, BUYER = "lab@lab.example", "desk@customer.example", "buyer@customer.example"
ALERT = "Some mail was refused"


@pytest.fixture
def server(people, settings):
    def check_login(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"right", handled=False)

    Customer.objects.filter(pk=people["customer"].customer_id).update(email=DESK)
    User.objects.filter(username="customer").update(email=BUYER)
    with MailServer(authenticator=check_login, auth_require_tls=False) as started:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", started.port
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "lab", "right"
        settings.SENDS_MAIL, settings.DEFAULT_FROM_EMAIL = True, SENDER
        yield started


def tell_the_customer(key="news"):
    customer_key = User.objects.get(username="customer").customer_id
    notices.notify(key=key, customer_key=customer_key, text=Text("消息。", "The news."), path="")
    queue.run_due()


def later():
    Job.objects.update(due_at=timezone.now())
    queue.run_due()


def press(manager, action, *mails):
    fields = {"action": action, "keys": [mail.pk for mail in mails]}
    said = text_of(manager.post("/jobs/", fields, follow=True))
    queue.run_due()
    return said


@pytest.mark.parametrize("command", ["RCPT", "DATA"])
def test_a_deferred_recipient_is_tried_again_alone(server, visit, command):
    server.replies[command, DESK] = "451 4.7.1 Come back later"
    tell_the_customer()
    later()
    assert server.delivered == [BUYER]
    assert f"{DESK}: 451 4.7.1 Come back later" in text_of(visit("manager").get("/jobs/"))
    server.replies.clear()
    later()
    assert server.delivered == [BUYER, DESK]
    assert not Job.objects.exists() and not RefusedMail.objects.exists()


@pytest.mark.parametrize("command", ["RCPT", "DATA"])
def test_a_refusal_ends_the_job_and_the_manager_sends_it_to_a_corrected_address(
    server, people, visit, command
):
    server.replies[command, BUYER] = b"550-5.1.1 <b>No such\r\n550 user\x00 \xff"
    tell_the_customer()
    assert server.delivered == [DESK] and not Job.objects.exists()
    manager = visit("manager")
    assert ALERT in text_of(manager.get("/")) and ALERT not in text_of(visit("supervisor").get("/"))
    shown = text_of(manager.get("/jobs/"))
    assert f"<{BUYER}> The news. 550 5.1.1 <b>No such user \\xff" in shown
    services.person_save(
        actor=people["manager"], person=people["customer"], values={"email": "new@customer.example"}
    )
    refused = RefusedMail.objects.get()
    for _click in range(2):
        press(manager, "send", refused)
    assert server.delivered == [DESK, "new@customer.example"]
    assert ALERT not in text_of(manager.get("/"))


def test_the_manager_dismisses_some_refusals_and_sends_the_rest_again(server, visit):
    server.replies["RCPT", DESK] = "554 5.7.1 Relay access denied"
    for key in "abc":
        tell_the_customer(key)
    manager = visit("manager")
    with nothing_changes():
        assert "Tick at least one" in press(manager, "dismiss")
    press(manager, "dismiss", RefusedMail.objects.first())
    press(manager, "send-all")
    assert RefusedMail.objects.count() == 2
    server.replies.clear()
    press(manager, "send-all")
    assert server.delivered == [BUYER] * 3 + [DESK] * 2 and not RefusedMail.objects.exists()


@pytest.mark.parametrize("address", [f"desk@{'长' * 63}.example", "收发室@customer.example"])
def test_an_address_that_cannot_be_encoded_is_reported(server, visit, address):
    Customer.objects.filter(email=DESK).update(email=address)
    tell_the_customer()
    assert server.delivered == [BUYER] and not Job.objects.exists()
    assert f"<{address}> The news. This address can't be used" in text_of(
        visit("manager").get("/jobs/")
    )


@pytest.mark.parametrize(
    ("password", "replies", "code"),
    [
        ("wrong", {}, 535),
        ("right", {("MAIL", SENDER): "553 Sender not allowed"}, 553),
        ("right", {("RCPT", to): "530 Log in first" for to in (DESK, BUYER)}, 530),
    ],
)
def test_mail_outlasts_a_fault_in_the_settings(server, settings, visit, password, replies, code):
    settings.EMAIL_HOST_PASSWORD, server.replies = password, replies
    tell_the_customer()
    manager = visit("manager")
    assert "background work is stuck" in text_of(manager.get("/"))
    assert f"{DESK}: {code}" in text_of(manager.get("/jobs/")) and not server.delivered
    settings.EMAIL_HOST_PASSWORD, server.replies = "right", {}
    press(manager, "")
    assert server.delivered == [DESK, BUYER] and not RefusedMail.objects.exists()


def test_a_refused_password_link_is_reported_without_the_link(server, visit):
    server.replies["RCPT", BUYER] = "550 No such user"
    for _ in range(2):
        visit(None).post("/password/forgotten/", {"name": "customer"})
        queue.run_due()
    manager = visit("manager")
    page = manager.get("/jobs/")
    assert text_of(page).count("Choose your password") == 1 and not Job.objects.exists()
    assert b"/password/set/" not in page.content
    server.replies.clear()
    press(manager, "send", RefusedMail.objects.get())
    assert server.delivered == [BUYER] and "/password/set/" in server.bodies[0]


def test_waiting_mail_is_not_sent_to_someone_who_has_left(server, people):
    server.replies["RCPT", BUYER] = "450 Busy"
    tell_the_customer()
    services.person_save(
        actor=people["manager"], person=people["customer"], values={"is_active": False}
    )
    server.replies.clear()
    later()
    assert server.delivered == [DESK] and not Job.objects.exists()
