"""Results by comparison, from the entry page to the documents."""

import pytest

from accounts.services import token_make
from authoring.differences import differences
from calibration.checked.holds import cells_of
from calibration.models import Record
from certificates.models import Certificate
from gaugebook.demo import by_comparison
from tests.forms.browser import Browser
from tests.laboratory.test_trial import Pane
from tests.metrology import small_definition as small
from tests.metrology.test_comparisons import GAP, caliper, item
from tests.support import measured, nothing_changes, refused, retyped, stored_pdf, words_of

pytestmark = pytest.mark.django_db
ROUGHNESS, ZERO = "readings.roughness_um.0", "readings.zero_mark_mm.0"


def entry_page(record):
    return Browser("technician").open(f"/records/{record.pk}/entry/")


def test_the_entry_page_offers_them_and_stores_one_spelling(shop):
    record = measured(shop, "ZK-250", "initial")
    page = entry_page(record)
    assert "you may type: Coincident (judged as ±0.005 mm)" in page.text
    assert "you may type: a number after <" in page.text
    page.press("save", {ROUGHNESS: "不大于0.8", ZERO: "coincident"})
    record.refresh_from_db()
    assert record.data["readings"]["roughness_um"] == ["≤0.8"]
    assert (record.result["results"]["zero_mark_mm"], record.result["verdict"]) == ("重合", "pass")
    page = entry_page(record)
    assert (page.value(ROUGHNESS), page.value(ZERO)) == ("≤0.8", "重合")
    history = Browser("technician").open(f"/records/{record.pk}/history/").text
    assert "≤0.8" in history and "重合" in history


def test_a_bound_where_none_is_allowed_is_refused_and_kept_in_its_cell(shop):
    page = entry_page(measured(shop, "ZK-250", "initial"))
    with nothing_changes():
        page = page.press("save", {ZERO: "<0.01"})
    assert "A bound is not allowed here" in page.text
    assert page.value(ZERO) == "<0.01"


def test_an_undecided_verification_is_saved_but_not_submitted(shop):
    record = retyped(shop, measured(shop, "ZK-250", "initial"), {ROUGHNESS: "≤1.6"}, "again")
    assert record.result["verdict"] is None
    page = entry_page(record).text
    assert "≤1.6 μm (undecided)" in page and "does not decide whether the limit of ≤ 0.8 μm" in page
    with refused("type a measured value"):
        shop.submit(record)


def test_the_api_takes_them(shop, client):
    token = token_make(actor=shop.people["technician"], name="bench")
    record = caliper({ROUGHNESS: "<=0.8", "date": shop.ago(0).isoformat()})
    body = {"instrument": shop.instrument("ZK-250").pk, "record": record}
    headers = {"Authorization": f"Bearer {token}"}
    made = client.post("/api/v1/records", body, "application/json", headers=headers).json()
    assert made["record"]["readings"]["roughness_um"] == ["≤0.8"]
    assert (made["result"]["results"]["zero_mark_mm"], made["result"]["verdict"]) == (
        "重合",
        "pass",
    )


def test_the_documents_print_them_as_they_are(shop):
    by_comparison.tell(shop)
    record = Record.objects.latest("pk")
    certificate = words_of(stored_pdf(record))
    raw = words_of(Browser("technician").open(f"/records/{record.pk}/raw-record.pdf").content)
    for words in (certificate, raw):
        assert all(each in words for each in ("≤0.8", "<0.003", "<0.2", "重合"))
        assert "NaN" not in words


def test_a_calibrations_dcc_makes_up_no_number(shop, blank_pdfs):
    changes = {ROUGHNESS: "≤1.6", "readings.main_zero_mm.0": "重合"}
    record = shop.issue(retyped(shop, measured(shop), changes, "again"))
    stored_pdf(record)
    key = Certificate.objects.get(record=record).pk
    dcc = Browser("supervisor").open(f"/certificates/{key}/dcc.xml").content.decode()
    assert "≤1.6 μm" in dcc and "重合" in dcc and "NaN" not in dcc


def test_another_zero_in_a_bound_is_no_new_reading_for_a_hold(shop):
    record = measured(shop)
    first, second = (
        cells_of(retyped(shop, record, {ROUGHNESS: typed}, "again").evaluation.record)
        for typed in ("≤0.8", "≤0.80")
    )
    assert first == second


def test_the_editors_trial_takes_them(people, client):
    client.force_login(people["technician"])
    pane = Pane(client, small.text(item()))
    pane.type({"instrument.top": "10"})
    assert "None seen (judged as < 0.1 V); Unmeasurable" in pane.said("item.0:notes")
    pane.type({"readings.gap.0": "<=1"})
    assert "does not decide" in pane.said("item.0:notes")
    assert "≤1" in pane.figures().values()


def test_the_signer_sees_what_a_word_now_means():
    wider = GAP | {"words": [{"name": "无 | None seen", "means": "< 0.2 V"}]}
    changed, removed = differences(small.text(item()), small.text(item(gap=wider)))
    assert changed.place.en.endswith("None seen › Range that it means")
    assert (changed.before.en, changed.after.en) == ("< 0.1 V", "< 0.2 V")
    assert removed.after is None
