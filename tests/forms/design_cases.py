"""The cases of the page on which the certificate is designed."""

import io

from PIL import Image

from accounts.models import Laboratory
from design.services import values_of
from harness.seed import drawn_picture
from tests.forms.browser import fields_of
from tests.forms.cases import case
from tests.support import nothing_changes, words_of

PICTURES = ("logo", "mark", "stamp", "verification_stamp", "edge_stamp")


@case
def certificate_designed(shop, visit):
    pictures = dict.fromkeys(PICTURES, drawn_picture((308, 308), "red"))
    page = visit("manager", "/design/")
    with nothing_changes():
        page = page.press("Preview", pictures, phone="010-1")
        assert "010-1" in words_of(page.press("Specimen PDF").content)
        typed = fields_of(page.html.get_element_by_id("design"), {})
        assert page.browser.client.post("/design/preview/", typed).json()["pages"]
        page.browser.submitted.add("route design-preview")
    page = page.press("Save")
    assert Laboratory.get().phone == "010-1"
    for name in PICTURES:
        served = page.browser.open(f"/design/pictures/{name}.png").content
        assert Image.open(io.BytesIO(served)).width == 300
    page.press("Save", {f"{name}_remove": True for name in PICTURES})
    assert not any(values_of(Laboratory.get())[name] for name in PICTURES)


@case
def laboratory_settings(shop, visit):
    visit("manager", "/laboratory/").press("Save", three_people=True)
    assert Laboratory.get().three_people
