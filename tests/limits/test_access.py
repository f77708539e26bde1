"""Wrong attempts, the public check, and how long a sign-in and a link last."""

import datetime
import io
import re
from contextlib import contextmanager
from unittest import mock

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import call_command
from django.utils import timezone

from accounts import identity
from accounts.models import User
from tests.forms.browser import Browser
from tests.forms.cases import NEW_PASSWORD, code_of, fresh
from tests.limits.table import tries
from tests.support import PASSWORD, issued, measured, nothing_changes

ATTEMPTS = (
    "wrong passwords or codes, at sign-in and signing together | 5 in 15 minutes for a user name"
)
PUBLIC_CHECK = "the public check | 60 requests in 5 minutes from an address"
LIFETIMES = "a sign-in; a password link | 12 hours; 3 days"
LOCKED = "Too many wrong attempts"


@contextmanager
def later(**span):
    shift, now = datetime.timedelta(**span), timezone.now
    with (
        mock.patch.object(timezone, "now", lambda: now() + shift),
        mock.patch.object(default_token_generator, "_now", lambda: datetime.datetime.now() + shift),
    ):
        yield


@pytest.fixture
def askers(shop):
    """Each form that asks for the supervisor's password, as a function that submits it."""
    browser, waiting, standing = Browser("supervisor"), shop.submit(measured(shop)), issued(shop)

    def asker(url, button, values, visitor=browser):
        def submit(**proof):
            page = visitor.open(url)
            proof = {k: v for k, v in proof.items() if page.html.xpath("//*[@name=$k]", k=k)}
            if not (words := button):
                words = page.html.xpath("//main//button")[-1].text
            return page.press(words, values | proof).text

        return submit

    return [
        asker("/sign-in/", "Sign in", {"username": "supervisor"}, Browser()),
        asker(waiting.get_absolute_url(), "approve", {}),
        asker("/review/", "approve", {"keys": True}),
        asker(f"/records/{standing.pk}/withdraw/", "Withdraw", {"reason": "Wrong"}),
        asker("/account/authenticator/", None, {}),
        asker("/account/password/", "Save", NEW_PASSWORD),
    ]


@tries(ATTEMPTS)
def test_wrong_passwords(askers, people):
    sign_in = askers[0]
    for ask in askers[:4]:
        assert "password is wrong" in ask(password="wrong", code="1")
    assert "Sign out" in sign_in(password=PASSWORD)
    for ask in askers[1:]:
        assert "password is wrong" in ask(password="wrong", code="1")
    with later(minutes=14, seconds=30), nothing_changes():
        assert all(LOCKED in ask(password=PASSWORD, code="1") for ask in askers)
    assert Browser("supervisor2").open("/").url == "/"
    with later(minutes=15, seconds=1):
        assert Browser("supervisor").open("/").url == "/"


@tries(ATTEMPTS)
def test_wrong_codes(askers):
    secret = identity.new_code_secret()
    User.objects.filter(username="supervisor").update(code_secret=secret)
    with nothing_changes():
        assert all("code is wrong" in ask(password=PASSWORD, code="1") for ask in askers[:5])
        assert all(LOCKED in ask(password=PASSWORD, code=code_of(secret)) for ask in askers)


@tries(PUBLIC_CHECK)
def test_the_public_check(shop):
    scanned = f"/verify/{fresh(issued(shop)).certificate.token}/"
    visitor = Browser(REMOTE_ADDR="192.0.2.60")
    form = visitor.open("/verify/")
    routes = (
        lambda: visitor.open("/verify/"),
        lambda: visitor.open(scanned),
        lambda: visitor.open("/verify/unknown/"),
        lambda: form.press("Check the file", pdf=b"%PDF-"),
    )
    assert {routes[count % 4]().status for count in range(59)} == {200, 404}
    with nothing_changes():
        refused = [route().response for route in routes]
    assert {(each.status_code, each["Retry-After"]) for each in refused} == {(429, "300")}
    assert Browser(REMOTE_ADDR="192.0.2.61").open(scanned).status == 200


@tries(LIFETIMES)
def test_a_sign_in_ends_even_if_its_session_has_changed(shop):
    draft = measured(shop)
    page = Browser("technician").open(f"/records/{draft.pk}/entry/")
    with later(hours=11, minutes=59):
        # This page keeps a new secret in the session.
        assert page.browser.open("/account/authenticator/").url == "/account/authenticator/"
    with later(hours=12, seconds=1), nothing_changes():
        headers = {"X-Requested-With": "fetch", "X-CSRFToken": page.value("csrfmiddlewaretoken")}
        assert page.browser.client.post(page.url, headers=headers).status_code == 401
        assert page.press("Save", remarks="Late").url.startswith("/sign-in/")


@tries(LIFETIMES)
@pytest.mark.parametrize("source", ["page", "command"])
def test_a_password_link_ends(people, source):
    person, printed = people["technician"], io.StringIO()
    if source == "page":
        page = Browser("manager").open(person.get_absolute_url()).press("Make a password link")
        printed.write(page.content.decode())
    else:
        call_command("password_link", "technician", stdout=printed)
    link = re.search(r"/password/set/[\w/-]+", printed.getvalue())[0]
    form = Browser().open(link)
    with later(days=3, seconds=2), nothing_changes():
        assert Browser().open(link).status == form.press("Save", NEW_PASSWORD).status == 404
    with later(days=3, minutes=-1):
        form.press("Save", NEW_PASSWORD)
    assert fresh(person).check_password(NEW_PASSWORD["again"])
