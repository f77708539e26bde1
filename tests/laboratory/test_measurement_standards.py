"""A record cites the measurement standard, and the approval, that it rested on on its day."""

import pytest

from calibration.checked.support import discrepancy
from calibration.models import Recalled, Record
from calibration.services import entry
from gaugebook.tasks import expiring
from instruments import services
from instruments.models import Approval, MeasurementStandard
from tests.competence import approve, correct, entered, notes_of
from tests.forms.browser import Browser
from tests.support import (
    issued,
    measured,
    nothing_changes,
    refused,
    retyped,
    stored_pdf,
    text_of,
    words_of,
)

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def verification(shop, **how):
    return measured(shop, "ZK-250", "subsequent", **how)


def cited(record):
    return record.content["specification"]["approval_no"]


def test_until_one_is_entered_the_signer_is_warned(shop, visit):
    record = shop.submit(verification(shop))
    for page in ("/review/", record.get_absolute_url()):
        assert "has entered no measurement standard" in text_of(visit("supervisor").get(page))
    assert "measurement standard" not in notes_of(measured(shop))


@pytest.mark.real_pdfs
def test_documents_cite_the_approval_of_the_day(shop, visit):
    standard = entered(shop)
    approve(shop, standard, "OLD-1", 400, 21)
    approve(shop, standard, "NEW-2", 20, -900)
    record = shop.issue(verification(shop, days_ago=21))
    raw = visit("technician").get(f"/records/{record.pk}/raw-record.pdf").getvalue()
    for words in map(words_of, (stored_pdf(record), raw)):
        assert all(each in words for each in ("卡尺检定装置", "(0～500)mm", "5等", "OLD-1"))
        assert "NEW-2" not in words
    assert cited(shop.issue(verification(shop, days_ago=20))) == "NEW-2"


def test_a_verification_needs_an_approval_on_its_day(shop, visit):
    waiting = shop.submit(verification(shop, days_ago=25))
    standard = entered(shop)
    with refused("No approval of .* has been entered.*have a manager complete"):
        shop.check(waiting)
    approve(shop, standard, "A-1", 400, 30)
    with refused("A-1 ended on"):
        shop.check(waiting)
    approve(shop, standard, "A-2", 20, -900)
    draft, gap = verification(shop, days_ago=21), f"{shop.ago(29)} to {shop.ago(21)}"
    with refused(f"gap from {gap}"):
        shop.submit(draft)
    assert gap in text_of(visit("technician").get(standard.get_absolute_url()))


def test_one_for_another_procedure_does_not_serve(shop):
    approve(shop, entered(shop, procedures=["flush-gauge"]), "A-1", 400, -900)
    record = verification(shop)
    with refused("No measurement standard served this procedure"):
        shop.submit(record)


def test_a_calibration_cites_no_lapsed_approval(shop):
    approve(shop, entered(shop), "A-1", 400, 3)
    late = measured(shop)
    assert "will cite no measurement standard" in notes_of(late)
    assert cited(shop.issue(late)) == "" and cited(issued(shop, days_ago=3)) == "A-1"


def test_the_equipment_chooses_among_several(shop):
    approve(shop, entered(shop, equipment=["blocks"]), "SMALL", 400, -900)
    approve(shop, entered(shop), "WHOLE", 400, -900)
    assert cited(shop.issue(verification(shop))) == "WHOLE"
    approve(shop, entered(shop), "TWIN", 400, -900)
    record = verification(shop)
    with refused("do not show which measurement standard"):
        shop.submit(record)


def test_standards_that_are_not_its_equipment(shop):
    approve(shop, entered(shop, equipment=["force"]), "A-1", 400, -900)
    record = verification(shop)
    with refused("None of the standards used is equipment"):
        shop.submit(record)
    approve(shop, entered(shop, equipment=["blocks"]), "A-2", 400, -900)
    assert f"not equipment of “卡尺检定装置”: {shop.cast.standards['long-blocks']}" in notes_of(
        record
    )


def test_entering_the_first_recalls_nothing(shop):
    record = shop.issue(verification(shop, days_ago=50))
    standard = entered(shop)
    approve(shop, standard, "A-1", 900, 100)
    approve(shop, standard, "A-2", 20, -900)
    assert not discrepancy(record) and not Recalled.objects.exists()


@pytest.mark.parametrize("field", ["valid_from", "valid_until", "void"])
def test_a_correction_that_uncovers_a_certificate_needs_a_recall(shop, field):
    standard = entered(shop)
    approval = approve(shop, standard, "A-1", 400, -900)
    record = shop.issue(verification(shop, days_ago=5))
    wrong = {"valid_from": shop.ago(4), "valid_until": shop.ago(6), "void": True}
    with refused(f"{record.number} .*approval"):
        correct(shop, approval, {field: wrong[field]})
    correct(shop, approval, {field: wrong[field]}, recall=True)
    assert Recalled.objects.get(decided=False).record == record
    approve(shop, standard, "A-0", 800, 5)
    assert Recalled.objects.get().decided


def test_giving_one_up_touches_only_later_certificates(shop):
    standard = entered(shop)
    approve(shop, standard, "A-1", 400, 2)
    record = shop.issue(verification(shop, days_ago=5))
    assert standard.get_absolute_url() in [page for *_rest, page in expiring(shop.cast.today)]
    with refused("did not serve this procedure"):
        entered(shop, standard, retired_on=shop.ago(5))
    with refused("did not serve this procedure"):
        entered(shop, standard, procedures=["flush-gauge"])
    entered(shop, standard, retired_on=shop.ago(4), name="改名")
    assert standard.get_absolute_url() not in [page for *_rest, page in expiring(shop.cast.today)]
    assert (
        Record.objects.get(pk=record.pk).content["measurement_standard"]["name"] == "卡尺检定装置"
    )


def test_expiry_is_announced_until_a_renewal_follows_without_a_gap(shop):
    def announced():
        return [name.en for _day, name, _page in expiring(shop.cast.today) if "approval" in name.en]

    standard = entered(shop)
    approve(shop, standard, "A-1", 400, -10)
    renewal = approve(shop, standard, "A-2", -12, -900)
    assert announced() == ["The approval A-1"]
    correct(shop, renewal, {"valid_from": shop.ago(-11)})
    assert announced() == []


def test_a_carried_over_approval_works_as_before_and_recalls_nothing(shop, monkeypatch):
    procedures = ["brick-caliper-verification"]
    with monkeypatch.context() as older:
        older.setattr("calibration.signed.measurement_standard.CITED", "unknown to that release")
        old = shop.issue(verification(shop, days_ago=50))
    standard = MeasurementStandard.objects.create(procedures=procedures)
    approval = standard.approvals.create(
        number="KEPT-1", valid_until=shop.ago(3), carried_over_from=procedures
    )
    late, record = verification(shop), verification(shop, days_ago=3)
    with refused("KEPT-1 ended on"):
        shop.submit(late)
    assert "lacks its first day" in notes_of(record) and cited(shop.issue(record)) == "KEPT-1"
    entered(shop, standard)
    correct(shop, approval, {"valid_from": shop.ago(10)})
    assert not discrepancy(old)
    correct(shop, approval, {"valid_from": None})
    with refused(f"{old.number} .*KEPT-1 ended on"):
        correct(shop, approval, {"valid_until": shop.ago(51)})


def test_a_verification_that_would_be_issued_expired_warns_both(shop, visit):
    record = verification(shop, days_ago=60, valid_months=1)
    warning = "would be issued already expired"
    assert warning in text_of(visit("technician").get(f"/records/{record.pk}/entry/"))
    shop.submit(record)
    assert warning in text_of(visit("supervisor").get("/review/"))
    assert warning not in notes_of(verification(shop, days_ago=20, valid_months=1))


@pytest.mark.parametrize("version", [1, 2])
def test_a_micrometer_gives_no_reading_above_its_range(shop, people, version, monkeypatch):
    def reading(size):
        draft = entry.record_create(
            actor=people["technician"],
            instrument=shop.instrument("MC-50"),
            procedure="flush-gauge",
            version=version,
        )
        return retyped(shop, shop.measure(draft), {"readings.parallelism_mm": [size] * 3})

    record = reading("45.001")
    with refused("DEMO-S09 does not reach 45.001 mm"):
        shop.submit(record)
    assert "does not reach 0.002 mm" in notes_of(shop.submit(reading("0.002")))
    with monkeypatch.context() as older:
        older.setattr("calibration.signed.measurement_standard.CITED", "unknown to that release")
        older.setattr("calibration.checked.ranges.READ_FROM", ())
        record = shop.issue(record)
    assert not discrepancy(record)
    standing = shop.issue(reading("25.001"))
    with refused(f"{standing.number} .*does not reach 25.001"):
        services.standard_save(
            actor=people["manager"],
            standard=shop.cast.standards["micrometer"],
            values={"range_to": 20},
        )


def test_bad_input_names_its_field_and_stores_nothing(shop):
    standard = entered(shop)
    approve(shop, standard, "A-1", 400, -900)
    browser = Browser("manager")
    typed = {
        "number": "A-2",
        "issuer": "局",
        "valid_from": "2030-01-02",
        "valid_until": "2034-01-01",
    }
    for wrong, message in (
        ({"valid_until": "2030-01-01"}, "ends before it begins"),
        ({"valid_from": ""}, "This is required"),
        ({"number": "A-1", "valid_from": shop.ago(9), "valid_until": shop.ago(-900)}, "already"),
        ({"upload": b"no scan"}, "not a PDF"),
    ):
        form = browser.open(standard.get_absolute_url()).follow("Add an approval")
        with nothing_changes():
            page = form.press("Save", typed | wrong)
        assert message in page.text and page.value("issuer") == "局"
    with refused("role"):
        services.approval_save(
            actor=shop.people["supervisor"], approval=Approval.objects.get(), values={}
        )
