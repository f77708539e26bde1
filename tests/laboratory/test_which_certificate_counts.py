"""The forms say when another certificate of a standard counts in the place of the one at hand."""

import datetime

from django.urls import reverse

from tests.forms.browser import Browser
from tests.laboratory.test_recalls import undecided
from tests.laboratory.test_standing_certificates import (
    blocks,
    longer_block,
    newest_recall,
    table_of,
)
from tests.support import issued


def reissue(shop, browser, old, day):
    typed = {name: getattr(old, name) for name in ("valid_until", "grade", "order")}
    page = browser.open(f"/standards/{old.standard_id}/certificates/new/")
    return page.press(
        "Save", typed, calibrated_on=day, number="G1", table=table_of(longer_block(shop))
    )


def test_a_reissued_certificate_with_an_earlier_date_is_said_not_to_count(shop):
    record, old = issued(shop, "HD-13", days_ago=10), blocks(shop)
    earlier = old.calibrated_on - datetime.timedelta(1)
    browser = Browser("supervisor")
    page = reissue(shop, browser, old, earlier)
    assert (
        f"G1 counts for no measurement from {old.calibrated_on} on, since {old.number}" in page.text
    )
    assert "give both the same date" in page.text and not newest_recall()

    # Following that advice opens the recall.
    correction = reverse("standard-certificate-edit", args=[old.pk])
    page = browser.open(correction)
    assert "counts" not in page.text
    page = page.press("Save", calibrated_on=earlier, reason="the institute corrected it")
    page = page.press("Save", recall=True)
    superseded = f"{old.number} counts for no record, since G1 of the same day supersedes it."
    assert undecided(newest_recall()) == {record} and superseded in page.text
    for address in (correction, reverse("import-blocks", args=[old.pk])):
        assert superseded in browser.open(address).text


def test_a_well_dated_reissue_of_an_older_certificate_gets_no_advice_on_its_date(shop_of_years):
    standard = blocks(shop_of_years).standard
    *_, following, old = standard.certificates.all()
    said = reissue(shop_of_years, Browser("supervisor"), old, old.calibrated_on).text
    assert f"from {following.calibrated_on} on, since {following.number} is newer." in said
    assert standard.certificate_on(old.calibrated_on).number == "G1" and "give both" not in said
