"""People measure, check and approve only by the procedures, and on the days, of their authorisations."""

import datetime

import pytest
from django.utils import timezone

from accounts.models import Laboratory
from accounts.services import token_make
from calibration.checked.authorised import why_not_start
from calibration.checked.support import discrepancy
from calibration.models import Recalled
from calibration.services import adjustment, corrections, entry, review
from calibration.signed import content
from certificates import batches
from certificates.services import certificate_issue
from design.services import design_save
from instruments.models import Authorisation
from jobs import queue
from tests import voltmeter
from tests.competence import end, grant
from tests.forms.browser import Browser
from tests.support import issued, measured, nothing_changes, published, refused, retyped, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")


@pytest.fixture
def staffed(shop):
    """One measures, supervisor2 checks and supervisor approves."""
    grant(shop, "technician", "measure")
    grant(shop, "supervisor2", "check")
    grant(shop, "supervisor", "approve")
    return shop


def approve(signer, record):
    return certificate_issue(signer=signer, record=record, shown=content.with_digest(record)[1])


def offered(shop, name):
    return list(review.waiting_for(shop.people[name], Laboratory.get()))


def replacement(shop, record, name):
    person = shop.people[name]
    return corrections.replacement_start(actor=person, record=record, technician=person, reason="x")


def test_the_first_grant_names_who_would_lose_what(shop):
    with refused("Technician 2 loses “Measure” for: every procedure"):
        grant(shop, "technician", "measure", enforce=False)
    grant(shop, "technician", "measure")
    grant(shop, "technician2", "measure", enforce=False)


def test_the_form_asks_before_the_first_grant(shop):
    form = Browser("manager").open("/authorisations/grant/")
    ticked = {"people": [shop.people["technician"].pk], "activities": ["measure"]}
    with nothing_changes():
        asked = form.press("Save", ticked, procedures=["flush-gauge"], basis="record 7")
    assert "Technician 2 loses “Measure” for: every procedure" in asked.text
    asked.press("Save", enforce=True)
    assert Authorisation.objects.get().basis == "record 7"


def test_grants_from_a_later_day_leave_time_to_prepare(shop, visit, monkeypatch):
    grant(shop, "technician2", "measure", first=-3)
    grant(shop, "supervisor", "check", first=-3, enforce=False)
    record = issued(shop)
    assert "Technician loses “Measure”" in text_of(visit("manager").get("/authorisations/"))
    with refused("nobody may measure"):
        grant(shop, "supervisor", "approve", first=0, enforce=False)
    instrument, later = shop.instrument("ZK-500"), timezone.now() + datetime.timedelta(days=3)
    with monkeypatch.context() as clock:
        clock.setattr(timezone, "now", lambda: later)
        with refused("no authorisation to measure"):
            shop.start(instrument)
        assert not discrepancy(record)
    end(shop, "technician2", "measure", -3)
    end(shop, "supervisor", "check", -3)
    monkeypatch.setattr(timezone, "now", lambda: later)
    shop.start(instrument)


def test_ending_the_last_one_opens_nothing(shop):
    grant(shop, "technician", "measure")
    end(shop, "technician", "measure", 100)
    instrument = shop.instrument("ZK-500")
    with refused("no authorisation to measure"):
        shop.start(instrument)


def test_work_from_before_the_first_grant_goes_on(shop):
    standing, waiting, draft = issued(shop), shop.check(shop.submit(measured(shop))), measured(shop)
    grant(shop, "supervisor", "approve")
    assert not discrepancy(approve(shop.approver, waiting)) and not discrepancy(standing)
    with refused("no authorisation to measure"):
        shop.submit(draft)
    grant(shop, "technician", "measure")
    shop.submit(draft)


def test_the_unauthorised_are_told_at_the_start(staffed, people, visit):
    shop, instrument = staffed, staffed.instrument("ZK-500")
    token = token_make(actor=people["technician2"], name="bench")
    client = visit("technician2", headers={"Authorization": f"Bearer {token}"})
    assert "no authorisation to measure" in text_of(
        client.get(f"/instruments/{instrument.pk}/records/new/")
    )
    body = {"instrument": instrument.pk, "record": shop.start(staffed.instrument("ZK-500")).data}
    answer = client.post("/api/v1/records", body, content_type="application/json")
    assert (
        "no authorisation to measure" in answer.content.decode() and not instrument.records.exists()
    )
    draft = shop.start(instrument)
    with refused("no authorisation to measure"):
        entry.record_take_over(actor=people["technician2"], record=draft)


def test_a_new_procedure_is_open_to_nobody(staffed):
    procedure = published(staffed, voltmeter.V1)
    [row] = Browser("manager").open("/procedures/").html.xpath("//tr[@id=$id]", id=procedure.id)
    assert "Nobody is authorised" in row.text_content()
    assert "no authorisation to measure" in why_not_start(
        staffed.people["technician"], procedure.id
    )


def test_measuring_is_held_against_its_day_and_typing_is_kept(shop, visit):
    grant(shop, "technician", "measure", first=10, last=5)
    for days_ago in (11, 4):
        record = measured(shop, days_ago=days_ago)
        message = f"no authorisation to measure by .* on {shop.ago(days_ago)}"
        with refused(message):
            shop.submit(record)
    assert "no authorisation" in text_of(visit("technician").get(f"/records/{record.pk}/entry/"))
    for days_ago in (10, 5):
        shop.submit(measured(shop, days_ago=days_ago))


def test_readings_count_for_whoever_typed_them(shop, people):
    record = measured(shop, days_ago=3)
    grant(shop, "technician2", "measure")
    record = entry.record_take_over(actor=people["technician2"], record=record)
    with refused("Technician has no authorisation"):
        shop.submit(record)


def test_each_stage_has_its_own_day_and_people(shop, people):
    grant(shop, "technician", "measure", last=3)
    grant(shop, "technician2", "measure", first=2)
    record = entry.record_take_over(actor=people["technician2"], record=measured(shop, days_ago=3))
    record = adjustment.record_mark_adjusted(
        actor=people["technician2"], record=record, adjustment="研磨"
    )
    record = shop.measure(record, days_ago=1)
    early = retyped(shop, record, particulars={"found_on": shop.ago(2)})
    with refused(f"Technician has no authorisation .* on {shop.ago(2)}"):
        shop.submit(early)
    shop.submit(retyped(shop, early, particulars={"found_on": shop.ago(3)}))


def test_correcting_particulars_is_no_measuring(staffed):
    shop = staffed
    draft = replacement(shop, issued(shop), "technician2")
    corrected = shop.issue(retyped(shop, draft, reason="x", particulars={"remarks": "更正"}))
    draft = retyped(
        shop,
        replacement(shop, corrected, "technician2"),
        {"environment.temperature_c": "20.1"},
        "x",
    )
    with refused("Technician 2 has no authorisation"):
        shop.submit(draft)


def test_checking_and_approving_each_need_their_own(staffed, visit):
    shop = staffed
    record = shop.submit(measured(shop))
    assert (offered(shop, "supervisor"), offered(shop, "supervisor2")) == ([], [record])
    assert "no authorisation to check" in text_of(
        visit("supervisor").get(record.get_absolute_url())
    )
    for page in ("/review/", record.get_absolute_url()):
        text = text_of(visit("supervisor2").get(page))
        assert "Check only" in text and "Check and approve" not in text
    assert "has no authorisation to approve" in text
    with refused("no authorisation to check"):
        approve(shop.approver, record)
    with refused("no authorisation to approve"):
        approve(shop.checker, record)
    shown = {record.pk: content.with_digest(record)[1]}
    batch = batches.batch_sign(signer=shop.approver, shown=shown, approve=False)
    queue.run_due()
    assert "no authorisation to check" in batch.items.get().refusal
    record = shop.check(record)
    assert (offered(shop, "supervisor"), offered(shop, "supervisor2")) == ([record], [])
    assert approve(shop.approver, record).stands


def test_a_check_lapses_with_a_back_dated_ending(staffed):
    shop = staffed
    record = shop.check(shop.submit(measured(shop)))
    end(shop, "supervisor2", "check", 1)
    with refused("no authorisation to check"):
        approve(shop.approver, record)
    grant(shop, "supervisor", "check")
    assert approve(shop.approver, record).checked_by == shop.people["supervisor"]


@pytest.mark.parametrize(
    ("name", "activity", "days_ago"),
    [("technician", "measure", 5), ("supervisor2", "check", 0), ("supervisor", "approve", 0)],
)
def test_a_back_dated_ending_is_refused_or_recalls(staffed, visit, name, activity, days_ago):
    shop = staffed
    record = issued(shop, days_ago=5)
    end(shop, name, activity, days_ago - 1)
    with refused(f"{record.number} .*no authorisation to {activity}"):
        end(shop, name, activity, days_ago)
    end(shop, name, activity, days_ago, recall=True)
    item = Recalled.objects.get(record=record, decided=False)
    page = text_of(visit("supervisor").get(item.change.get_absolute_url()))
    assert f"no authorisation to {activity}" in page
    grant(shop, name, activity)
    assert Recalled.objects.get().decided


def test_an_ending_reaches_work_from_before_the_first_grant(shop):
    issued(shop, days_ago=50)
    record = issued(shop, days_ago=5)
    grant(shop, "technician", "measure", first=20)
    end(shop, "technician", "measure", 300, recall=True)
    assert Recalled.objects.get().record == record


def test_a_replacement_does_not_launder_unauthorised_readings(staffed):
    shop = staffed
    record = issued(shop, days_ago=5)
    end(shop, "technician", "measure", 6, recall=True)
    grant(shop, "technician2", "measure")
    draft = replacement(shop, record, "technician2")
    with refused("Technician has no authorisation"):
        shop.submit(draft)


def test_the_matrix_shows_any_day(staffed, visit):
    end(staffed, "technician", "measure", 10)
    client = visit("technician")
    held = [
        client.get("/authorisations/", {"day": staffed.ago(n)}).content.count(b">Measure<")
        for n in (101, 100, 11, 10)
    ]
    assert held == [0, 2, 2, 0] and Authorisation.objects.count() == 6
    assert "note error" in client.get("/authorisations/", {"day": "soon"}).content.decode()


def test_bad_grants_and_endings_are_refused(staffed):
    with refused("Only a supervisor"):
        grant(staffed, "technician supervisor", "approve")
    with refused("ends before it begins"):
        grant(staffed, "technician", "measure", first=1, last=2)
    with refused("not a valid choice"):
        grant(staffed, "technician", "measure", procedures=["no-such"])
    end(staffed, "technician", "measure", 5)
    with refused("all ended before"):
        end(staffed, "technician", "measure", 2)


def test_a_check_that_has_lapsed_goes_back_to_the_checkers_list(shop):
    grant(shop, "technician", "measure")
    grant(shop, "supervisor2", "check")
    grant(shop, "supervisor", "approve")
    record = shop.check(shop.submit(measured(shop)))

    def lists():
        people = (shop.people[name] for name in ("supervisor2", "supervisor"))
        return [list(review.waiting_for(person, Laboratory.get())) for person in people]

    assert lists() == [[], [record]]
    design_save(actor=shop.people["manager"], values={"fax": "123"})
    assert lists() == [[record], []]


def test_with_three_people_a_lapsed_check_goes_back_to_its_checker_too(shop):
    Laboratory.objects.update(three_people=True)
    record = shop.check(shop.submit(measured(shop)))
    checker, approver = shop.people["supervisor2"], shop.people["supervisor"]
    assert not review.waiting_for(checker, Laboratory.get())
    assert list(review.waiting_for(approver, Laboratory.get())) == [record]
    design_save(actor=shop.people["manager"], values={"fax": "123"})
    assert list(review.waiting_for(checker, Laboratory.get())) == [record]
