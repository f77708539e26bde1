"""The cases of the forms with which checks are planned, entered and voided."""

from instruments.models import Outage
from monitoring.models import Plan, Result
from tests.forms import samples
from tests.forms.cases import case, fresh
from tests.planned_checks import BAD, GOOD, assembled, entered, planned
from tests.support import nothing_changes

TYPED = {
    "kind": "intermediate",
    "check_standard": "Block C-1",
    "method": "At its centre",
    "unit": "mm",
    "count": 3,
    "interval_months": 3,
    "first_due_on": "2026-01-31",
}


@case
def plan_made_changed_and_ended(shop, visit):
    page = visit("manager", shop.cast.standards["comparator"].get_absolute_url()).follow(
        "Add a plan"
    )
    with nothing_changes():
        page = page.press("difference", TYPED)
        page = page.press("Check the formulas", result_unit="μm", reference="10.000", limit="0.50")
        assert "-0.50 μm ～ 0.50 μm" in page.text
        page = page.enter("limit", "0.60")
    page = page.press("Save")
    plan = Plan.objects.get()
    assert (plan.formula, plan.reference, plan.limit) == ("AVERAGE(x) - x_ref", "10.000", "0.60")
    page = page.follow("Change the plan").press("Save", interval_months=6, reason="Stable")
    page.follow("End the plan").press("End the plan", reason="Block worn")
    assert (fresh(plan).interval_months, fresh(plan).ended_on) == (6, shop.cast.today)


@case
def plan_of_a_measurement_standard(shop, visit):
    whole = assembled(shop, "blocks", "plate")
    page = visit("supervisor", whole.get_absolute_url()).follow("Add a plan")
    page = page.press("deviation", TYPED).press("Save", limit="0.00001")
    page = page.follow("Enter a result").press(
        "Calculate the result", conditions="20 ℃", readings=BAD
    )
    page.press("save", equipment=[shop.cast.standards["plate"].pk])
    assert Outage.objects.get().standard == shop.cast.standards["plate"]


@case
def result_entered(shop, visit):
    page = visit("technician", planned(shop).get_absolute_url()).follow("Enter a result")
    with nothing_changes():
        page = page.press("Calculate the result", conditions="20 ℃", readings=GOOD, notes="Calm")
    page = page.press("save", attachment=samples.picture())
    assert page.follow("Attachment").content == samples.picture()
    assert Result.objects.get().readings == "10.0001 10.0002 10.0000"


@case
def result_voided(shop, visit):
    result = entered(shop, planned(shop))
    page = visit("supervisor", result.get_absolute_url()).follow("Void the result")
    page.press("Void the result", reason="Wrong block")
    assert fresh(result).void_reason == "Wrong block"
