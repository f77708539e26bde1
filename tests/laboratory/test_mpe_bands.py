"""A customer's MPE in bands, from the instrument's page to the certificate."""

import pytest
from django.test import Client

from accounts.services import token_make
from calibration.checked.support import discrepancy
from calibration.checked.trends import drifts
from gaugebook.demo import accredited
from gaugebook.demo.accredited import BANDS
from instruments.models import Instrument
from instruments.services import instrument_save
from tests.forms.browser import Browser
from tests.support import nothing_changes, refused, stored_pdf, text_of, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

TYPED = {f"block.{row}.{key}": text for row, band in enumerate(BANDS) for key, text in band.items()}


def test_bands_are_typed_shown_and_changed_back(shop):
    blocks = shop.instrument("HD-13")
    page = Browser("technician").open(f"/instruments/{blocks.pk}/mpe/").press("Save", TYPED)
    assert Instrument.objects.get().mpe_mm == {"block": BANDS}
    assert "±0.01 mm (≤ 10 mm), ±0.02 mm (≤ 75 mm), ±0.05 mm (> 75 mm)" in page.text
    assert "Band 2 · Nominal up to / mm" in page.text
    page = page.browser.open(f"/instruments/{blocks.pk}/mpe/")
    assert page.value("block.1.up_to") == "75"
    page.press("Save", dict.fromkeys(TYPED, ""), block="0.03")
    assert Instrument.objects.get().mpe_mm == {"block": "0.03"}


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"block": "0.1"}, "block", "either one limit or bands"),
        ({"block.1.up_to": "5"}, "block.1.up_to", "must be above 10 mm"),
        ({"block.1.mpe": ""}, "block.1.mpe", "required"),
        ({"block.2.up_to": "150"}, "block.2.up_to", "No band covers 200 mm"),
        (
            {"block.0.up_to": "", "block.0.mpe": "", "block.2.mpe": "x"},
            "block.2.mpe",
            "not a number",
        ),
    ],
)
def test_bad_bands_are_refused_at_their_cell(shop, changes, field, words):
    page = Browser("technician").open(f"/instruments/{shop.instrument('HD-13').pk}/mpe/")
    with nothing_changes():
        page = page.press("Save", TYPED | changes)
    assert words in page.html.xpath("//input[@name=$name]/..", name=field)[0].text_content()
    assert page.value("block.2.mpe") == (TYPED | changes)["block.2.mpe"]


def test_a_point_that_no_band_covers_stops_the_submission(shop):
    blocks = shop.instrument("HD-13", mpe_mm={"block": BANDS[:2]})
    record = shop.measure(shop.start(blocks), rule="simple")
    with refused("No band of the customer's MPE covers 100 mm"):
        shop.submit(record)


@pytest.mark.real_pdfs
def test_the_demo_s_certificate_prints_each_point_s_limit_and_marks_one_as_outside(shop):
    accredited.enter_scope(shop)
    accredited.tell(shop)
    words = words_of(stored_pdf(Instrument.objects.get().records.get()))
    assert [words.count(f"±{limit}符合") for limit in (10, 20, 50)] == [5, 5, 3]
    assert "标有△的结果" in words


def test_drift_has_each_point_s_limit_and_new_bands_recall_nothing(shop, visit):
    blocks = shop.instrument("HD-13", mpe_mm={"block": BANDS})
    for days_ago in (20, 2):
        record = shop.issue(shop.measure(shop.start(blocks), days_ago=days_ago, rule="simple"))
    assert {each.limit for each in drifts(blocks)} == {10, 20, 50}
    instrument_save(
        actor=shop.people["technician"], instrument=blocks, values={"mpe_mm": {"block": "0.001"}}
    )
    assert not discrepancy(record)
    assert "conformity.mpe" not in text_of(visit("supervisor").get(record.get_absolute_url()))


def test_the_api_gives_bands_apart_and_takes_them_in_a_record(shop):
    blocks = shop.instrument("HD-13", mpe_mm={"block": BANDS})
    draft = shop.measure(shop.start(blocks), rule="simple")
    token = token_make(actor=shop.people["technician"], name="bench")
    client = Client(headers={"Authorization": f"Bearer {token}"})
    listed = client.get(f"/api/v1/instruments/{blocks.pk}").json()
    assert (listed["mpe"], listed["mpe_mm"]) == ({}, {})
    assert listed["mpe_bands"] == {"block": {"bands": BANDS, "unit": "mm", "nominal_unit": "mm"}}
    body = {"version": draft.version, "record": draft.data}
    body["standards"] = [standard.pk for standard in draft.standards.all()]
    answer = client.put(f"/api/v1/records/{draft.pk}", body, content_type="application/json")
    assert answer.status_code == 200, answer.json()
    assert answer.json()["record"]["conformity"]["mpe_mm"] == {"block": BANDS}
