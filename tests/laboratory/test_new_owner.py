"""An instrument may change its owner until it has a history, and takes nothing of the last one along."""

import pytest

from accounts.models import Notice
from core.dates import add_months
from instruments.services import instrument_save
from instruments.tasks import remind_of_due_dates
from tests.laboratory.test_desk import take_in
from tests.laboratory.test_standards import ago
from tests.support import refused


def hand_over(shop, instrument, **values):
    return instrument_save(actor=shop.people["manager"], instrument=instrument, values=values)


@pytest.mark.parametrize("by", ["form", "key"])
def test_a_new_owner_is_reminded_and_inherits_no_limit_or_request(shop, visit, by):
    last = add_months(ago(shop, -10), -12)
    gauge = shop.instrument(
        "MC-10", mpe_mm={"indication": "0.077"}, print_interval=True, calibrated_before_on=last
    )
    remind_of_due_dates()
    owner = shop.cast.customers["customer2"]
    if by == "form":
        desk, page = visit("manager"), f"/instruments/{gauge.pk}/edit/"
        shown = {
            name: value or "" for name, value in desk.get(page).context["form"].initial.items()
        }
        desk.post(page, shown | {"customer": owner.pk})
    else:
        hand_over(shop, gauge, customer_id=owner.pk)
    remind_of_due_dates()
    gauge.refresh_from_db()
    assert (gauge.customer, gauge.mpe_mm, gauge.print_interval) == (owner, {}, False)
    assert gauge.serial in Notice.objects.get(customer=owner).text_en


def test_an_edit_that_keeps_the_owner_keeps_the_limits(shop):
    gauge = shop.instrument("MC-10", mpe_mm={"indication": "0.077"}, print_interval=True)
    saved = hand_over(shop, gauge, customer=gauge.customer, model="MC-11")
    assert (saved.mpe_mm, saved.print_interval) == ({"indication": "0.077"}, True)


@pytest.mark.parametrize("history", ["record", "order"])
def test_an_instrument_with_a_history_keeps_its_owner(shop, history):
    gauge = shop.instrument("MC-10")
    shop.start(gauge) if history == "record" else take_in(shop, gauge)
    with refused("It has records or orders"):
        hand_over(shop, gauge, customer_id=shop.cast.customers["customer2"].pk)
