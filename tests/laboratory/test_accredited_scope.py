"""The accreditation mark prints only within the scope, which a manager enters and ends."""

import io

import pytest
from PIL import Image

from accounts.models import Laboratory
from calibration.checked.attention import attention
from calibration.checked.support import discrepancy
from calibration.models import Recalled, Record
from calibration.services import review
from calibration.signed import content
from certificates.scope_statement import scope_statement
from core import storage
from design.models import Design
from instruments.models import Figures
from instruments.services import figures_set
from instruments.services.accreditation import scope_end
from metrology import catalogue
from metrology.typed.paths import nest
from tests import voltmeter
from tests.forms.browser import Browser
from tests.metrology.test_scope import TWO_QUANTITIES
from tests.support import (
    issued,
    measured,
    nothing_changes,
    published,
    refused,
    retyped,
    stored_pdf,
    words_of,
)

pytestmark = pytest.mark.usefixtures("blank_pdfs")

BRICK = "brick-caliper-calibration"
FIGURES = f"/procedures/{BRICK}/figures/"
NUMBER = "DEMO L0000"


@pytest.fixture(autouse=True)
def accredited(shop):
    picture = io.BytesIO()
    Image.new("RGB", (300, 200), "navy").save(picture, "PNG")
    Laboratory.objects.update(accreditation=NUMBER)
    design = Design.of(Laboratory.get())
    design.mark = storage.store("uploads", picture.getvalue(), ".png")
    design.save()


def accredit(shop, high="500", days_ago=30, procedure=BRICK, low="0", **more):
    return figures_set(
        actor=shop.people["manager"],
        procedure=procedure,
        effective_on=shop.ago(days_ago),
        typed={"cmc": [{"from_mm": low, "to_mm": high, "cmc_um": "1"}]},
        basis="Schedule",
        **more,
    )


def end(shop, days_ago, by="manager", procedures=(BRICK,), **more):
    since = shop.ago(days_ago)
    scope_end(actor=shop.people[by], procedures=procedures, since=since, basis="Notice", **more)


def claims(record):
    """Whether it prints the mark and the number, and its sentence in English."""
    printed = record.content or content.live(record)
    said = scope_statement(printed, record.evaluation)
    number = printed["laboratory"]["accreditation"] == NUMBER
    return bool(printed["design"]["mark"]), number, said.en if said else ""


def test_the_number_prints_alone_until_any_scope_is_entered(shop):
    record = measured(shop)
    assert claims(record) == (False, True, "")
    accredit(shop, procedure="flush-gauge")
    assert claims(record) == (False, False, "")
    end(shop, 30, procedures=["flush-gauge"])
    assert claims(record) == (False, False, "")


def test_results_within_the_scope_get_the_mark(shop):
    accredit(shop)
    record = measured(shop)
    assert claims(record)[:2] == (True, True)
    assert "are within" in claims(record)[2]
    assert not [note for note in attention(record) if "accredit" in note]


@pytest.mark.real_pdfs
def test_results_outside_the_scope_are_marked(shop):
    accredit(shop, "250")
    record = measured(shop)
    assert "marked △: 291.5 mm, 375 mm, 490 mm" in " ".join(attention(record))
    record = shop.issue(record)
    assert claims(record)[:2] == (True, True)
    words = words_of(stored_pdf(record))
    assert "标有△的结果不在本实验室的认可范围内" in words
    assert words.count("△") >= 5


def test_a_certificate_wholly_outside_the_scope_claims_nothing(shop):
    accredit(shop, "900", low="600")
    record = measured(shop)
    assert claims(record)[:2] == (False, False)
    assert "All results in this certificate are outside" in claims(record)[2]
    assert "neither the accreditation mark nor its number" in " ".join(attention(record))


def test_a_verification_never_claims_it(shop):
    accredit(shop, procedure="brick-caliper-verification")
    assert claims(measured(shop, verification="initial")) == (False, False, "")


def test_the_scope_must_hold_on_the_days_of_measurement_and_of_issue(shop):
    accredit(shop, days_ago=5)
    assert claims(measured(shop, days_ago=6)) == (False, False, "")
    record = measured(shop, days_ago=3)
    end(shop, -1)
    assert claims(record)[0]
    accredit(shop, "250", days_ago=1)
    assert claims(record) == (False, False, "")
    assert f"On {shop.cast.today} the accredited scope does not cover 291.5 mm" in " ".join(
        attention(record)
    )


def test_a_result_with_an_uncertainty_that_is_not_at_a_point_is_named_as_outside(shop):
    item = """items:
  - name: 纹波 | Ripple
    readings:
      peak: {name: 峰值 | Peak, unit: mV}
    results:
      ripple_mv:
        name: 纹波 | Ripple
        unit: mV
        model: peak + δp
        budget:
          - {input: δp, source: 读数 | Reading, normal: 1 mV}

series:"""
    published(shop, voltmeter.edited(voltmeter.V1, "series:\n", item + "\n"))
    voltmeter.source(shop)
    figures_set(
        actor=shop.people["manager"],
        procedure="voltmeter",
        effective_on=shop.ago(9),
        typed={"cmc": [{"from": "0", "to": "10", "cmc": "1"}]},
        basis="Schedule",
    )
    draft = voltmeter.measured(shop, voltmeter.meter(shop, "V-1"))
    record = retyped(shop, draft, {"readings.peak": "4", "date": str(shop.cast.today)})
    said = "These results are outside the laboratory's accredited scope: Ripple."
    assert claims(record) == (True, True, said)


def test_narrowing_under_a_claim_is_a_discrepancy_and_widening_is_not(shop):
    accredit(shop, "250")
    record = issued(shop, days_ago=3)
    accredit(shop, "500", days_ago=20)
    end(shop, -1)
    assert not discrepancy(record)
    with refused("did not cover 200 mm"):
        accredit(shop, "150", days_ago=10)
    # This one begins after the measurement, and before the issue.
    with refused("did not cover 100 mm, 200 mm"):
        end(shop, 1)
    end(shop, 1, recall=True)
    assert Recalled.objects.get().record == record


def test_a_wider_scope_s_cmc_does_not_bind_a_point_that_was_marked_as_outside(shop):
    rows = accredit(shop, "250").values["cmc"]
    issued(shop, days_ago=3)
    given = {"actor": shop.people["manager"], "procedure": BRICK, "basis": "Extension"}
    wider = {"from_mm": "250", "to_mm": "500", "cmc_um": "400"}
    figures_set(effective_on=shop.ago(9), typed={"cmc": [*rows, wider]}, **given)
    with refused("U 0.15 mm → 0.40 mm"):
        figures_set(effective_on=shop.ago(9), typed={"cmc": [wider | {"from_mm": "0"}]}, **given)


def test_content_from_before_the_rule_says_nothing_and_is_not_recalled(shop):
    accredit(shop, "250")
    record = Record.objects.get(pk=issued(shop).pk)
    end(shop, 10, recall=True)
    assert discrepancy(record)
    del record.content["design"]
    assert not discrepancy(record)
    assert scope_statement(record.content, record.evaluation) is None


def test_ending_keeps_other_figures_and_reaches_later_rows(shop):
    typed = {"cmc": [{"from_mm": "0", "to_mm": "200", "cmc_um": "1"}]}
    key = catalogue.newest()["thickness-block"].own_figures[0].key
    for days_ago, value in ((30, "0.3"), (10, "0.4")):
        figures_set(
            actor=shop.people["manager"],
            procedure="thickness-block",
            effective_on=shop.ago(days_ago),
            typed=typed | nest({key: value}),
            basis="Report",
        )
    with refused():
        end(shop, 20, by="supervisor", procedures=["thickness-block"])
    with refused("has no accredited scope"):
        end(shop, 20, procedures=["thickness-block", BRICK])
    end(shop, 20, procedures=["thickness-block"])
    found = [
        Figures.in_force(catalogue.newest()["thickness-block"], shop.ago(n)) for n in (25, 15, 0)
    ]
    assert found == [typed | nest({key: "0.3"}), nest({key: "0.3"}), nest({key: "0.4"})]


def test_a_formula_is_typed_shown_back_ended_and_restored(shop):
    page = Browser("manager").open(FIGURES)
    row = {"cmc.1.series": "main", "cmc.1.from_mm": "0", "cmc.1.to_mm": "500"}
    row |= {"basis": "Schedule 7", "effective_on": shop.ago(9)}
    with nothing_changes():
        page = page.press("Save", row | {"cmc.1.cmc_um": "50 + 1e-4 * L"})
    cell = page.html.xpath("//input[@name='cmc.1.cmc_um']/..")[0]
    assert "has no unit" in cell.text_content()
    assert page.value("cmc.1.cmc_um") == "50 + 1e-4 * L"

    with nothing_changes():
        page = page.press("Save", {"cmc.1.cmc_um": "50 μm + 1e-4 * L"})
    assert "Nothing is saved yet" in page.text and "0 mm: 50 μm 500 mm: 100 μm" in page.text
    page = page.press("Save")
    shown = "(0～500) mm 50 μm + 1e-4 * L 0 mm: 50 μm 500 mm: 100 μm"
    assert shown in page.text
    assert shown in Browser("technician").open("/accredited-scope/").text
    history = page.browser.open(FIGURES).text
    assert "0 mm: 50 μm 500 mm: 100 μm" in history
    assert "CMC, row 1 · Series" in history

    page = page.follow("End or suspend the accreditation")
    page = page.press("Save", procedures=[BRICK], since=shop.ago(2), basis="Suspended")
    assert "Not accredited · Suspended" in page.text
    assert not claims(measured(shop))[0]
    page.follow("Restore the scope").press("Save", basis="Restored")
    assert claims(measured(shop))[0]


def test_each_quantity_has_rows_in_its_own_units(shop):
    published(shop, TWO_QUANTITIES)
    page = Browser("manager").open("/procedures/voltmeter/figures/")
    assert "Current (A → %)" in page.text
    row = {"cmc.0.series": "current", "cmc.0.from": "-5", "cmc.0.to": "5", "cmc.0.cmc": "0.2"}
    page = page.press("Save", row, basis="Schedule")
    assert "Current (-5～5) A 0.2 %" in page.text
    assert "CMC, row 1 · To / A" in page.browser.open("/procedures/voltmeter/figures/").text


def test_an_implausible_formula_needs_a_tick_that_is_given_to_it_alone(shop):
    row = {"cmc.0.from_mm": "0", "cmc.0.to_mm": "300", "cmc.0.cmc_um": "10μm+0.05*L"}
    page = Browser("manager").open(FIGURES)
    with nothing_changes():
        page = page.press("Save", row, basis="Schedule").press("Save")
        assert "It reaches 15010 μm at 300 mm, which is implausibly large" in page.text
        page = page.press("Save", {"cmc.0.cmc_um": "10μm+0.06L"}, meant=True).press("Save")
    assert "300 mm: 18010 μm" in page.press("Save", meant=True).text
    assert Figures.objects.filter(basis="Schedule").exists()


def test_the_manager_is_told_which_open_records_a_new_scope_outdates(shop):
    waiting, draft = shop.submit(measured(shop)), measured(shop)
    earlier = shop.submit(measured(shop, days_ago=5))
    row = {"cmc.0.from_mm": "0", "cmc.0.to_mm": "500", "cmc.0.cmc_um": "1"}
    page = Browser("manager").open(FIGURES)
    page = page.press("Save", row, basis="Schedule", effective_on=shop.ago(3))
    assert f"recomputed (1): {waiting}." in page.text and f"saved (1): {draft}." in page.text
    assert "has no accredited scope for its day" in " ".join(attention(earlier))

    signer = Browser("supervisor")
    said = signer.open(waiting.get_absolute_url()).text
    assert "figures or accredited scope for its day have changed" in said
    assert "Return it, and it takes that scope" in said and "has no accredited scope" not in said
    returned = review.record_return(actor=shop.people["supervisor"], record=waiting, reason="scope")
    said = signer.open(waiting.get_absolute_url()).text
    assert "when it is next saved" in said and "has no accredited scope" not in said
    assert claims(shop.issue(returned))[:2] == (True, True)

    page = page.follow("Edit").press("Save", basis="Again", effective_on=shop.ago(3))
    assert "recomputed" not in page.text
    waiting = shop.submit(measured(shop))
    page = page.follow("End or suspend the accreditation")
    page = page.press("Save", procedures=[BRICK], since=shop.ago(1), basis="Ended")
    page = page.press("Save", recall=True)
    assert f"recomputed (1): {waiting}." in page.text


def test_a_range_is_said_to_cover_points_below_zero_only_where_there_are_some(shop):
    accredit(shop, "30", procedure="flush-gauge")
    accredit(shop, "200", procedure="thickness-block")
    browser = Browser("manager")
    listed = browser.open("/accredited-scope/").text
    assert "(0～30) mm and (-30～0) mm" in listed and "-200" not in listed
    for key, said in ((BRICK, True), ("flush-gauge", True), ("thickness-block", False)):
        assert ("from −30 mm to 0" in browser.open(f"/procedures/{key}/figures/").text) == said
