"""Input that a view can't take is refused in words, and never cut or passed over."""

from tests.forms.browser import Browser
from tests.forms.cases import order_of, recall_of
from tests.support import issued, nothing_changes


def test_a_long_reason_for_no_effect_is_refused_and_kept(shop):
    issued(shop)
    page = Browser("supervisor").open(recall_of(shop).get_absolute_url())
    with nothing_changes():
        page = page.press("No effect", keys=True, reason="x" * 501)
    assert "at most 500 characters" in page.text and page.value("reason") == "x" * 501


def test_a_ticked_instrument_that_was_taken_in_meanwhile_is_named(shop):
    first, second = shop.instrument("ZK-500"), shop.instrument("ZK-500")
    page = Browser("technician").open(f"/orders/new/?customer={first.customer_id}")
    rival = order_of(shop, second)
    with nothing_changes():
        page = page.press("Take in", {f"take-{first.pk}": True, f"take-{second.pk}": True})
    assert f"{second} is still here on order {rival}" in page.text
