"""A model may refuse a field that a form lacks. The form then shows the refusal, and never crashes."""

from django import forms

from core.pages.forms import ModelForm
from instruments.models import Instrument
from tests.forms.census import form_classes
from tests.support import nothing_changes, text_of


def test_every_model_form_has_the_base_that_shows_such_a_refusal():
    of_models = {each for each in form_classes() if issubclass(each, forms.BaseModelForm)}
    assert len(of_models) > 5
    assert {each for each in of_models if not issubclass(each, ModelForm)} == set()


def test_a_stored_fault_in_another_field_is_shown_with_that_fields_name(shop, visit):
    gauge = shop.instrument("MC-10")
    Instrument.objects.update(serial="", asset_no="")
    client = visit("customer")
    with nothing_changes():
        page = client.post(f"/portal/instruments/{gauge.pk}/", {"interval_months": 6})
    assert "Serial no.: Give a serial number or an asset number." in text_of(page)
