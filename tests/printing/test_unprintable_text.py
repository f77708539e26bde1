"""A character that can't be printed is reported where it is typed or imported."""

import pytest
from django.apps import apps
from django.db import models

from accounts import services as accounts
from accounts.models import Customer
from calibration.services import review
from design.models import Design
from instruments.models import Instrument
from printing.validation import PrintedModel
from tests.forms.browser import Browser
from tests.laboratory.test_entry import post
from tests.laboratory.test_import import as_csv, with_cell
from tests.laboratory.test_import_storing import through_the_page
from tests.printing.test_readers import on_order
from tests.support import measured, nothing_changes, stored_pdf, words_of

TYPED, SAID = "笑脸😀", "can't be printed: 😀 (U+1F600)"


@pytest.mark.parametrize(
    ("page", "field"),
    [
        ("/design/", "name_en"),
        ("/design/", "accreditation"),
        ("/customers/{order.customer_id}/edit/", "address"),
        ("/people/{technician.pk}/edit/", "name"),
        ("/instruments/{line.instrument_id}/edit/", "manufacturer"),
        ("/standards/{standard.pk}/edit/", "name"),
        ("/procedures/flush-gauge/", "code"),
        ("/orders/{order.pk}/edit/", "contact"),
        ("/orders/lines/{line.pk}/", "condition"),
    ],
)
def test_a_form_refuses_it_beside_the_field_and_keeps_what_was_typed(shop, people, page, field):
    order, standard = on_order(shop), shop.cast.standards["feeler"]
    address = page.format(order=order, line=order.lines.get(), standard=standard, **people)
    form = Browser("manager").open(address)
    with nothing_changes():
        answer = form.press("Save", {field: TYPED})
    assert answer.value(field) == TYPED
    assert SAID in answer.html.get_element_by_id(f"div_id_{field}").text_content()


def test_the_intake_page_refuses_it_in_the_instruments_row(shop):
    instrument = shop.instrument("NK-35")
    form = Browser("technician").open(f"/orders/new/?customer={instrument.customer_id}")
    field = f"condition-{instrument.pk}"
    with nothing_changes():
        answer = form.press("Take in", {f"take-{instrument.pk}": True, field: TYPED})
    [row] = answer.html.xpath("//tr[.//*[@name=$name]]", name=field)
    assert SAID in row.text_content() and "required" not in row.text_content()


@pytest.mark.parametrize("field", ["remarks", "place", "reason"])
def test_the_entry_page_reports_it_as_it_is_typed(shop, people, visit, field):
    record = review.record_return(
        actor=people["supervisor"], record=shop.submit(measured(shop)), reason="again 😀"
    )
    technician = visit("technician")
    with nothing_changes():
        answer = post(technician, record, {"reason": "改正", field: TYPED})
    assert answer["marks"][field] == "invalid" and "U+1F600" in answer["html"][f"{field}:notes"]
    assert answer["html"]["readiness"].count("U+1F600") == 1


def test_an_import_names_the_row_and_column(shop, visit):
    technician = visit("technician")
    with nothing_changes():
        said, confirm = through_the_page(
            technician, "/imports/instruments/", as_csv(with_cell(2, 0, TYPED))
        )
    assert not confirm and SAID in said and "Row 3" in said


def test_european_letters_go_from_an_import_to_the_certificate(shop, visit):
    name = "Český ústav Łódź"
    through_the_page(visit("technician"), "/imports/instruments/", as_csv(with_cell(2, 0, name)))[
        1
    ]()
    assert Customer.objects.filter(name=name).exists()
    record = shop.issue(shop.measure(shop.start(shop.instrument("NK-35", manufacturer=name))))
    assert "ČeskýústavŁódź" in words_of(stored_pdf(record))


def test_text_that_an_earlier_version_stored_does_not_block_other_edits(shop, people):
    customer = shop.cast.customers["customer"]
    Customer.objects.filter(pk=customer.pk).update(name=TYPED)
    saved = accounts.customer_save(
        actor=people["manager"], customer=customer, values={"phone": "1", "contact": TYPED}
    )
    assert (saved.name, saved.phone, saved.contact) == (TYPED, "1", TYPED)


def test_no_document_prints_a_field_that_is_not_checked(shop, visit):
    order, record = on_order(shop), shop.submit(measured(shop))
    for model in filter(lambda model: issubclass(model, PrintedModel), apps.get_models()):
        for field in model._meta.fields:
            is_text = isinstance(field, models.CharField | models.TextField)
            free = is_text and field.editable and not field.choices and not field.unique
            derived = field.name in (
                "password",
                "stamp",
                "signature",
                "verification",
                *Design.PICTURES,
            )
            if free and not derived and field.name not in model.PRINTED:
                rows = (
                    model.objects.filter(pk=record.pk) if model is type(record) else model.objects
                )
                rows.update(**{field.name: "😀"})
    manager = visit("manager")

    def printed():
        pages = [
            f"/records/{record.pk}/{name}.pdf" for name in ("preview", "raw-record", "uncertainty")
        ]
        pages += [f"/orders/{order.pk}/{name}.pdf" for name in ("receipt", "intake-labels")]
        return "".join(words_of(manager.get(page).content) for page in pages)

    assert "U+1F600" not in printed()
    Instrument.objects.update(model="😀")
    assert "U+1F600" in printed()
