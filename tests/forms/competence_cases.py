"""The cases of the forms of measurement standards, their approvals and authorisations."""

from instruments.models import Approval, Authorisation, MeasurementStandard
from tests.competence import STATED, grant
from tests.forms.cases import case
from tests.support import garbled_pdfs


@case
def measurement_standard_with_its_approval(shop, visit):
    blocks, plate = (shop.cast.standards[name].pk for name in ("blocks", "plate"))
    form = visit("manager", "/measurement-standards/").follow("New measurement standard")
    form = form.press("Save", STATED, procedures=["flush-gauge"], equipment=[blocks])
    days, scan = {"valid_from": shop.ago(9), "valid_until": shop.ago(-9)}, garbled_pdfs()[0]
    page = form.press("Save", days, number="A-7", issuer="局", upload=scan)
    assert page.follow("Scan").content == scan
    page = page.follow("Correct").press("Save", number="A-8", reason="mistyped")
    page = page.follow("Edit").press("Save", equipment=[blocks, plate], reason="bought")
    assert Approval.objects.get().number == "A-8" and page.follow("Scan").content == scan
    assert MeasurementStandard.objects.get().equipment.count() == 2
    assert "bought" in page.text and "mistyped" in page.text


@case
def authorisations_granted_and_ended(shop, visit):
    technician, supervisor = (shop.people[name].pk for name in ("technician", "supervisor"))
    # The first grant comes back with a question, which tests/laboratory answers.
    grant(shop, "supervisor2", "approve", procedures=["flush-gauge"])
    form = visit("manager", "/authorisations/").follow("Grant authorisations")
    ticked = {"people": [technician, supervisor], "activities": ["measure", "check"]}
    values = {"procedures": ["flush-gauge"], "basis": "record 7"}
    page = form.press("Save", ticked | values).press("Show", day=shop.ago(1))
    assert Authorisation.objects.count() == 4
    own = Authorisation.objects.get(person=technician)
    form = page.browser.open(f"/people/{technician}/").follow("End authorisations")
    page = form.press("Save", authorisations=[own.pk], ended_on=shop.ago(-1), reason="left")
    assert Authorisation.objects.get(person=technician).last_day == shop.cast.today
    assert "record 7" in page.text and "left" in page.text
