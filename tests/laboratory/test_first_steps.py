"""A new laboratory is led to what it must set up first."""

from accounts import services
from accounts.models import Laboratory
from instruments.models import Specification
from tests import competence
from tests.forms.browser import Browser
from tests.laboratory.test_accounts import FIRST, PROFILE
from tests.support import text_of


def test_on_the_first_day_a_form_with_nothing_to_choose_says_what_to_do(db, client):
    home = text_of(client.post(f"/setup/{services.setup_token()}/", PROFILE | FIRST, follow=True))
    assert "upload your stamp" in home and "measurement standards that you verify" not in home
    Specification.objects.create(procedure="brick-caliper-verification", code="JJG 1")
    assert "measurement standards that you verify" in text_of(client.get("/"))
    for page, first in (
        ("/measurement-standards/new/", "/standards/new/"),
        ("/authorisations/grant/", "/people/new/"),
    ):
        response = client.get(page)
        assert "there are none yet" in text_of(response) and f'href="{first}"' in response.text


def test_a_step_goes_once_it_is_done(shop):
    Laboratory.objects.update(stamp="stamp.png", accreditation="L1")
    competence.entered(shop)
    home = Browser("manager").open("/").text
    assert "Enter your accredited scope" in home
    assert "upload your stamp" not in home and "that you verify" not in home
