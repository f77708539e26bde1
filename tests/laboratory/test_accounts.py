import datetime
import re
import time

import pytest
from django.contrib.sessions.models import Session
from django.core import mail
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from accounts import identity, services
from accounts.models import Attempts, Laboratory, Notice, User
from calibration.signed import content
from jobs import queue
from tests.support import PASSWORD, measured, nothing_changes, refused, text_of

PROFILE = {
    "name": "实验室",
    "address": "地址",
    "site_url": "http://lab.example",
    "time_zone": "Asia/Shanghai",
}
FIRST = {
    "username": "Manager",
    "full_name": "负责人",
    "new_password": "a long phrase",
    "again": "a long phrase",
}


def sign_in(username, password=PASSWORD, **more):
    client = Client()
    return client, client.post("/sign-in/", {"username": username, "password": password, **more})


def test_an_empty_laboratory_is_set_up_once_by_its_link(db, client):
    assert "Open the set-up link" in text_of(client.get("/")) and "set-up link" in text_of(
        client.get("/records/")
    )
    link = f"/setup/{services.setup_token()}/"
    with nothing_changes():
        assert client.post("/setup/guess/", PROFILE | FIRST).status_code == 404
        assert "too common" in text_of(
            client.post(link, PROFILE | FIRST | {"new_password": "password"})
        )
    assert "Still to set up" in text_of(client.post(link, PROFILE | FIRST, follow=True))
    assert (Laboratory.get().name, User.objects.get().username, User.objects.get().is_manager) == (
        "实验室",
        "manager",
        True,
    )
    with nothing_changes():
        assert Client().post(link, PROFILE | FIRST | {"username": "second"}).status_code == 404


def test_the_language_follows_the_browser_with_a_switch(visit):
    client = visit("technician", headers={"Accept-Language": "zh-CN,zh;q=0.9"})
    assert "我的草稿" in text_of(client.get("/"))
    client.post("/language/", {"language": "en", "next": "/"})
    assert "My drafts" in text_of(client.get("/"))


def test_a_person_is_invited_by_a_link_that_works_once(shop, visit):
    typed = {
        "username": "buyer",
        "name": "采购",
        "customer": shop.cast.customers["customer"].pk,
        "is_active": "on",
    }
    page = visit("manager").post("/people/new/", typed, follow=True).content.decode()
    link, chosen = (
        re.search(r"/password/set/[^<]+", page)[0],
        {"new_password": "a long phrase", "again": "a long phrase"},
    )
    assert sign_in("buyer", "")[1].status_code == 200
    Client().post(link, chosen)
    assert sign_in("ＢＵＹＥＲ", "a long phrase")[1].status_code == 302
    with nothing_changes():
        assert (
            Client()
            .post(link, {"new_password": "another phrase", "again": "another phrase"})
            .status_code
            == 404
        )


def test_a_forgotten_password_is_mailed_or_else_shown_to_the_laboratory(people, settings):
    answers = [
        text_of(Client().post("/password/forgotten/", {"name": name}, follow=True))
        for name in ("customer", "nobody")
    ]
    assert (
        answers[0] == answers[1]
        and "has forgotten their password" in Notice.objects.get(customer=None).text_en
    )
    settings.SENDS_MAIL = True
    services.person_save(
        actor=people["manager"],
        person=people["customer"],
        values={"email": "buyer@customer.example"},
    )
    Client().post("/password/forgotten/", {"name": "Buyer@customer.example"})
    queue.run_due()
    [sent] = mail.outbox
    assert (
        sent.to == ["buyer@customer.example"]
        and Client().get(re.search(r"/password/set/\S+", sent.body)[0]).status_code == 200
    )


def test_expired_sign_ins_and_counts_of_attempts_are_cleared_every_hour(visit):
    past, future = (timezone.now() + datetime.timedelta(minutes=n) for n in (-1, 10))
    visit("technician")
    Session.objects.update(expire_date=past)
    present = visit("manager")
    for key, until in (("over", past), ("running", future)):
        Attempts.objects.create(key=key, count=1, until=until)
    queue.run_hourly()
    assert Session.objects.get().session_key == present.session.session_key
    assert Attempts.objects.get().key == "running"


def test_roles_are_kept_sound(shop, people):
    manager = people["manager"]
    with refused("at least one manager"):
        services.person_save(actor=manager, person=manager, values={"is_active": False})
    with refused("can't have a role"):
        services.person_save(
            actor=manager, person=people["customer"], values={"is_technician": True}
        )
    with refused("role does not allow"):
        services.person_save(
            actor=people["technician"], person=people["technician"], values={"is_supervisor": True}
        )


def test_wrong_passwords_at_sign_in_and_at_signing_lock_together(shop, visit):
    record, client = shop.submit(measured(shop)), visit("supervisor")
    signing = {"shown": content.with_digest(record)[1], "action": "approve"}
    for _ in range(3):
        sign_in("Supervisor", "guess")
    for _ in range(2):
        client.post(record.get_absolute_url(), signing | {"password": "guess"})
    with nothing_changes():
        assert "Too many wrong attempts" in text_of(sign_in("supervisor")[1])
        assert "Too many wrong attempts" in text_of(
            client.post(record.get_absolute_url(), signing | {"password": PASSWORD})
        )
    assert sign_in("technician")[1].status_code == 302
    Attempts.objects.update(until="2000-01-01T00:00Z")
    assert sign_in("supervisor")[1].status_code == 302


def test_an_authenticator_can_be_required_and_each_code_works_once(people, visit, monkeypatch):
    services.laboratory_edit(actor=people["manager"], values={"signers_need_code": True})
    with refused("requires an authenticator"):
        identity.signer_confirm(actor=people["supervisor"], password=PASSWORD)
    client, now = visit("supervisor"), time.time()
    secret = client.get("/account/authenticator/").context["secret"]

    def code(later):
        monkeypatch.setattr(identity.time, "time", lambda: now + later)
        return identity.authenticator(secret).generate(now + later).decode()

    client.post("/account/authenticator/", {"password": PASSWORD, "code": code(0)})
    supervisor = User.objects.get(username="supervisor")
    assert "Enter the code" in text_of(sign_in("supervisor")[1])
    assert sign_in("supervisor", code=code(60))[1].status_code == 302
    with refused("has been used"):
        identity.signer_confirm(actor=supervisor, password=PASSWORD, code=code(60))
    assert (
        identity.signer_confirm(actor=supervisor, password=PASSWORD, code=code(120)).user
        == supervisor
    )


def test_deactivation_ends_sign_ins_and_tokens_at_once_and_for_good(people, visit):
    person, client, idle = people["technician"], visit("technician"), visit("technician")
    headers = {"Authorization": f"Bearer {services.token_make(actor=person, name='t')}"}
    assert (
        client.get("/").status_code,
        client.get("/api/v1/records", headers=headers).status_code,
    ) == (200, 200)
    for active, browser in ((False, client), (True, idle)):
        services.person_save(actor=people["manager"], person=person, values={"is_active": active})
        assert (
            browser.get("/").status_code,
            browser.get("/api/v1/records", headers=headers).status_code,
        ) == (302, 401)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/records/", "/records/"),
        ("//elsewhere.example/", "/"),
        ("https://elsewhere.example/", "/"),
    ],
)
def test_signing_in_leads_only_to_our_own_pages(people, wanted, reached):
    assert (
        Client().post(f"/sign-in/?next={wanted}", {"username": "technician", "password": PASSWORD})[
            "Location"
        ]
        == reached
    )


def test_the_command_line_lets_a_locked_out_manager_back_in(people, capsys):
    User.objects.update(code_secret=identity.new_code_secret())
    for _ in range(5):
        sign_in("manager", "guess")
    call_command("password_link", "manager", "--remove-authenticator")
    link = re.search(r"/password/set/\S+", capsys.readouterr().out)[0]
    Client().post(link, {"new_password": "a long phrase", "again": "a long phrase"})
    assert sign_in("manager", "a long phrase")[1].status_code == 302
