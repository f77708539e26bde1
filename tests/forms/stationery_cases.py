"""The case of the form that places the values on a pre-printed cover."""

from certificates.stationery.models import Stationery
from tests.forms.cases import case


@case
def stationery_placed(shop, visit):
    page = visit("manager", "/stationery/calibration/")
    for button in ("Alignment sheet", "Preview page 1"):
        assert page.press(button).content.startswith(b"%PDF")
    page.press("Save", {"customer-left": "72.5"}, in_use=True)
    assert Stationery.objects.get(in_use=True).layout["customer"].left == 72.5
