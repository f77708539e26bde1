"""Deviations, items left out and defects, from the entry page and the API to the documents."""

import pytest

from calibration.checked.attention import attention
from calibration.checked.support import discrepancy
from calibration.printed.documents import raw_record
from calibration.services import adjustment, corrections
from calibration.services.transitions import current
from calibration.signed import content
from certificates.documents import preview_pdf
from gaugebook.demo.readings import readings
from tests.forms.browser import Browser
from tests.laboratory.test_api import body, call  # noqa: F401
from tests.laboratory.test_trial import ROOT, Pane
from tests.support import measured, nothing_changes, refused, retyped, stored_pdf, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")
ROUGHNESS = "readings.roughness_um"


def entry_page(record):
    return Browser("technician").open(f"/records/{record.pk}/entry/")


def without_bend_scale(shop, **how):
    record = shop.start(shop.instrument("ZK-500", mpe_mm={"main": "0.5"}))
    values = readings(record, 0.2)
    values["points"] = [point for point in values["points"] if point["series"] == "main"]
    return shop.enter(record, values | {"omitted": ["series.bend"]}, **how)


@pytest.mark.real_pdfs
def test_known_deviations_need_a_reason_and_print_with_it(shop):
    changes = {"readings.appearance": "fail", ROUGHNESS: ["0.4"]}
    record = retyped(shop, measured(shop), changes)
    with refused("Say why the results stand despite: Appearance.*Sides, Bases"):
        shop.submit(record)
    assert "the check failed" in entry_page(record).text
    record = retyped(shop, record, particulars={"deviation_reason": "锈斑不影响读数"})
    assert "The technician's reason: 锈斑不影响读数" in attention(record)
    record = shop.issue(record)
    for words in map(words_of, (stored_pdf(record), raw_record(record))):
        assert "仍继续校准" in words and "未记录侧面、底面的读数" in words
        assert "thecheckfailed" in words and "锈斑不影响读数" in words


@pytest.mark.real_pdfs
def test_own_words_print_but_older_content_says_what_it_said(shop):
    printed = content.live(measured(shop, deviation_reason="量块未经等温"))
    assert "specification量块未经等温" in words_of(preview_pdf(printed, "calibration"))
    del printed["deviations"], printed["omitted"]
    words = words_of(preview_pdf(printed, "calibration"))
    assert "specification无" in words and "量块未经等温" not in words


def test_a_verification_with_a_stated_deviation_is_not_issued(shop):
    record = measured(shop, verification="initial", deviation_reason="未用平板")
    with refused("A verification with a deviation can't be issued"):
        shop.submit(record)


@pytest.mark.real_pdfs
def test_a_notice_describes_the_defect(shop):
    record = measured(shop, verification="initial", wear=0, defect="游标框松动")
    with refused("No pass-or-fail item has failed"):
        shop.submit(record)
    record = retyped(shop, record, {"readings.appearance": "fail"}, particulars={"defect": ""})
    page = entry_page(record).press("Submit for review")
    assert "The notice must say what is wrong with" in page.text and "Leave out" not in page.text
    page.press("Save", defect="游标框松动")
    record = shop.issue(current(record))
    assert "游标框松动" in words_of(stored_pdf(record))
    assert "游标框松动" in words_of(raw_record(record))


def test_a_tick_keeps_the_readings_and_waits_for_them_to_be_cleared(shop):
    record = measured(shop)
    page = entry_page(record).press("Submit for review", {f"omitted.{ROUGHNESS}": True})
    assert "has readings" in page.text and "Say who agreed" in page.text
    assert current(record).data["readings"] == record.data["readings"]
    specimens = {s.pk for s in record.used_standards() if s.kind == "roughness-specimens"}
    others = [s.pk for s in record.used_standards() if s.pk not in specimens]
    cleared = {f"{ROUGHNESS}.{n}": "" for n in range(3)}
    page.press("Submit for review", cleared, omission_agreement="合同 7", standards=others)
    record = current(record)
    assert (record.state, record.data["omitted"]) == ("submitted", [ROUGHNESS])
    history = Browser("supervisor").open(f"/records/{record.pk}/history/").text
    assert "Left out by agreement · Roughness of the measuring faces" in history


@pytest.mark.real_pdfs
def test_a_partial_certificate_and_its_replacement(shop, people):
    record = shop.issue(without_bend_scale(shop, rule="simple", omission_agreement="合同 7"))
    words = words_of(stored_pdf(record))
    assert "经委托方同意，未校准以下项目：弯曲度尺示值误差。" in words and "合同7" in words
    assert "符合性判定仅针对已校准的点" in words and "specification无" not in words
    assert not discrepancy(record).differences and not discrepancy(record).objections
    technician = people["technician"]
    draft = corrections.replacement_start(
        actor=technician, record=record, technician=technician, reason="地点有误"
    )
    entry_page(draft).press("Submit for review", place="二室")
    draft = current(draft)
    assert (draft.state, draft.omission_agreement) == ("submitted", "合同 7")
    assert draft.data["omitted"] == ["series.bend"]


def test_both_stages_leave_out_the_same(shop, people):
    record = without_bend_scale(shop, omission_agreement="合同 7")
    again = {key: record.typed[key] for key in ("readings", "points")}
    record = adjustment.record_mark_adjusted(
        actor=people["technician"], record=record, adjustment="研磨"
    )
    record = shop.issue(retyped(shop, record, again))
    assert [each["zh"] for each in record.content["omitted"]] == ["弯曲度尺示值误差"]


def test_an_agreement_to_nothing_is_not_dropped(shop):
    record = measured(shop, omission_agreement="合同 7")
    with refused("Nothing is left out"):
        shop.submit(record)


def test_by_api(call, body):  # noqa: F811
    del body["record"]["readings"]["force_n"]
    body["record"] |= {"omitted": ["readings.force_n"]}
    body["record"]["readings"]["travel_by_hand"] = "fail"
    with nothing_changes():
        assert "defect" in call("POST", "/records", body | {"defect": "松动"}).content.decode()
    made = call("POST", "/records", body).json()
    assert made["record"]["omitted"] == ["readings.force_n"] and "Travel" in made["deviations"][0]
    path = f"/records/{made['id']}"
    answer = call("POST", f"{path}/submit", {"version": made["version"]}).json()
    assert {e["field"] for e in answer["errors"]} == {"deviation_reason", "omission_agreement"}
    said = {"deviation_reason": "略紧", "omission_agreement": "合同 7", "version": made["version"]}
    del body["instrument"]
    version = call("PUT", path, body | said).json()["version"]
    assert call("POST", f"{path}/submit", {"version": version}).json()["state"] == "submitted"


def test_the_trial_leaves_out_an_item_and_keeps_that_in_an_example(people, client):
    client.force_login(people["technician"])
    pane = Pane(client, ROOT / "metrology/procedures/dial-snap-gauge.2.yaml")
    pane.send("open:0")
    pane.type({"omitted.readings.force_n": "true", "readings.force_n.0": "1.4"})
    assert "has readings" in pane.said("readiness")
    pane.type({name: "" for name in pane.cells if name.startswith("readings.force_n")})
    assert "Measuring force" not in pane.said("readiness")
    pane.figures()
    assert pane.send("keep:replace")["example"]["record"]["omitted"] == ["readings.force_n"]
