"""The form numbers of a record's documents, and the record of a planned check."""

import re

import pytest

from accounts.models import Laboratory, User
from calibration.printed.documents import raw_record, uncertainty_report
from design.models import Design, RecordForm
from gaugebook import backups
from monitoring.documents import record as check_record
from monitoring.models import KINDS, Result
from tests.forms.browser import Browser
from tests.laboratory.test_design import PICTURES, pictures_in, said_at
from tests.laboratory.test_planned_checks import calculated
from tests.planned_checks import entered, planned
from tests.support import issued, nothing_changes, pages_of, refused, words_of


def designed(*pictures, **values):
    return Browser("manager").open("/design/").press("Save", *pictures, **values)


def numbered(revision):
    numbers = {f"{form}_form_no": f"JL-{n}" for n, form in enumerate(RecordForm.values, 1)}
    return numbers | {f"{form}_form_revision": revision for form in RecordForm.values}


def feet_of(document):
    return {"/".join(re.findall(r"JL-\d|[AB]\.0", page)) for page in pages_of(document)}


def test_every_page_prints_the_form_that_stood_at_approval(shop):
    assert "JL-2" in designed(**numbered("A.0")).text
    record = issued(shop)
    designed(**numbered("B.0"))
    assert feet_of(raw_record(record)) == {"JL-1/A.0"}
    assert feet_of(uncertainty_report(record)) == {"JL-2/A.0"}
    del record.content["design"]
    assert feet_of(raw_record(record)) == {""}


@pytest.mark.parametrize("form", ["raw_record", "stability"])
def test_a_number_that_does_not_fit_is_refused(shop, form):
    page = Browser("manager").open("/design/")
    with nothing_changes():
        page = page.press(
            "Save", {f"{form}_form_no": "表" * 60, f"{form}_form_revision": "版" * 20}
        )
    assert "does not fit" in said_at(page, f"{form}_form_no")


def test_a_planned_check_keeps_the_design_that_it_was_saved_under(shop, settings):
    designed({"logo": PICTURES["logo"]}, english="False", **numbered("A.0"))
    logo = Design.of(Laboratory.get()).logo
    results = [entered(shop, planned(shop, kind=kind)) for kind in KINDS]
    designed(logo_remove=True, english="True", **numbered("B.0"))
    documents = list(map(check_record, results))
    assert list(map(feet_of, documents)) == [{"JL-3/A.0"}, {"JL-4/A.0"}, {"JL-5/A.0"}]
    assert pictures_in(documents[0]) == {"logo"}
    words = words_of(documents[0])
    assert "y=x−xref" in words and "|y|≤limit" in words and "审核人（签字）审核日期" in words
    assert set(re.findall("[A-Z][a-z]{3,}", words)) <= {"Technician"}
    (settings.MEDIA_ROOT / logo).unlink()
    assert backups.lost_files() == [logo]


def test_whoever_enters_a_result_may_name_who_measured(shop, people):
    plan, technician, other = planned(shop), people["technician"], people["supervisor"]
    assert entered(shop, plan, days_ago=1).checked_by == technician
    page = calculated(plan, checked_by=str(other.pk)).press("Save")
    result = Result.objects.latest("pk")
    assert (result.checked_by, result.entered_by) == (other, technician)
    assert f"Measured by {other.name} Entered by {technician.name}" in page.text
    both = f"{other.name}{result.checked_on}{technician.name}"
    assert both.replace(" ", "") in words_of(check_record(result))


def test_only_the_present_staff_can_have_measured(shop, people):
    plan, left = planned(shop), people["supervisor"]
    User.objects.filter(pk=left.pk).update(is_active=False)
    with refused("not one of the laboratory's present staff"):
        entered(shop, plan, checked_by=left)
