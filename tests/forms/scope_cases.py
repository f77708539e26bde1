"""The case of the form that ends an accredited scope."""

from gaugebook.demo.accredited import enter_scope
from instruments.models import Figures
from tests.forms.cases import case


@case
def accreditation_ended(shop, visit):
    enter_scope(shop)
    page = visit("manager", "/accredited-scope/end/")
    page.press("Save", procedures=["thickness-block"], basis="Suspended")
    assert Figures.objects.filter(procedure="thickness-block").first().values == {}
