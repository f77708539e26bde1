import json

import pytest
from django.test import Client

from accounts import services
from calibration.models import Record
from calibration.signed import content
from certificates.services import certificate_issue
from instruments.models import Instrument
from tests.laboratory.test_desk import take_in
from tests.laboratory.test_standards import ago
from tests.support import case, measured, nothing_changes, stored_pdf

pytestmark = pytest.mark.usefixtures("blank_pdfs")


@pytest.fixture
def call(people):
    headers = {
        "Authorization": f"Bearer {services.token_make(actor=people['technician'], name='bench')}"
    }

    def request(method, path, body=None, **more):
        data = body if isinstance(body, str) else json.dumps(body) if body else ""
        return Client(enforce_csrf_checks=True).generic(
            method, f"/api/v1{path}", data, "application/json", headers=headers | more
        )

    return request


@pytest.fixture
def body(shop, call):
    record = case("snap-0.01", {"date": str(shop.cast.today), "readings.appearance": "pass"})
    gauge = {
        "customer": shop.cast.customers["customer"].pk,
        "type": "dial-snap-gauge",
        "name": "卡规",
        "serial": "007",
        "properties": record["instrument"],
    }
    standards = [
        s["id"]
        for s in call("GET", "/standards").json()["items"]
        if s["kind"] in ("gauge-blocks", "roughness-specimens", "force-gauge")
    ]
    return {
        "instrument": call("POST", "/instruments", gauge).json()["id"],
        "record": record,
        "standards": standards,
    }


def test_from_a_record_to_its_certificate(shop, call, body):
    made = call("POST", "/records", json.dumps(body).replace('"165.01"', "165.010"))
    record = made.json()
    assert made.status_code == 201 and record["record"]["points"][1]["readings_mm"] == ["165.010"]
    points = call("GET", f"/records/{record['id']}/result").json()["points"]
    assert points == case("snap-0.01", kind="result")["points"]
    assert (
        call("POST", f"/records/{record['id']}/submit", {"version": record["version"]}).json()[
            "state"
        ]
        == "submitted"
    )
    stored = Record.objects.get()
    certificate_issue(signer=shop.approver, record=stored, shown=content.with_digest(stored)[1])
    [certificate] = call("GET", "/certificates").json()["items"]
    assert (
        certificate["status"],
        certificate["sha256"],
        call("GET", f"/certificates/{certificate['id']}/pdf").status_code,
    ) == ("valid", None, 202)
    assert stored_pdf(stored) == call("GET", f"/certificates/{certificate['id']}/pdf").content


@pytest.mark.parametrize("date_comes_later", [False, True])
def test_an_older_measurement_stays_off_the_instruments_present_order(
    shop, call, body, date_comes_later
):
    order = take_in(shop, Instrument.objects.get(pk=body["instrument"]))
    older = body["record"] | {"date": str(ago(shop, 9))}
    first = older | {"date": ""} if date_comes_later else older
    made = call("POST", "/records", body | {"record": first}).json()
    if date_comes_later:
        change = {"record": older, "standards": body["standards"], "received_on": None}
        made = call("PUT", f"/records/{made['id']}", change | {"version": made["version"]}).json()
    answer = call("POST", f"/records/{made['id']}/submit", {"version": made["version"]})
    assert answer.json()["state"] == "submitted"
    assert (Record.objects.get().line, order.lines.get().progress) == (None, "waiting")


@pytest.mark.parametrize("key", [{}, {"Idempotency-Key": "one"}])
def test_a_retried_create_makes_no_duplicate(call, body, key):
    first = call("POST", "/records", body, **key)
    with nothing_changes():
        again = call("POST", "/records", body, **key)
    assert (again.status_code, again.json()) == (200, first.json())
    assert call("POST", "/records", body | {"remarks": "other"}, **key).status_code == (
        409 if key else 201
    )


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (
            lambda body: body["record"]["points"][2].update(readings_mm=["x"]),
            "points.2.readings_mm.0",
        ),
        (
            lambda body: body["record"]["instrument"].update(division_mm="0.02"),
            "instrument.division_mm",
        ),
        (
            lambda body: body["record"].update(
                conformity={"rule": "simple", "mpe_mm": {"indication": "1"}}
            ),
            "conformity",
        ),
        (lambda body: body.update(colour="red"), "colour"),
        (lambda body: body.update(standards=[10**9]), "standards"),
        (lambda body: body.update(instrument=10**9), "instrument"),
        (lambda body: body.update(place="x" * 201), "place"),
    ],
)
def test_a_refusal_names_its_field_and_stores_nothing(call, body, change, field):
    change(body)
    with nothing_changes():
        answer = call("POST", "/records", body)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, field)


@pytest.mark.parametrize(
    "sent", ["{", "[" * 50_000, "[]", "null"], ids=["open", "deep", "list", "null"]
)
def test_a_body_that_is_no_object_is_refused(call, sent):
    with nothing_changes():
        answer = call("POST", "/records", sent)
    assert answer.status_code == 422 and answer.json()["errors"]


def test_a_change_names_its_version_and_an_incomplete_record_is_not_submitted(call, body):
    record = call("POST", "/records", body).json()
    del body["instrument"], body["record"]["readings"]["force_n"]
    changed = call("PUT", f"/records/{record['id']}", body | {"version": record["version"]}).json()
    with nothing_changes():
        assert (
            call(
                "PUT",
                f"/records/{record['id']}",
                body | {"version": record["version"], "remarks": "late"},
            ).status_code
            == 409
        )
        refusal = call(
            "POST",
            f"/records/{record['id']}/submit",
            {"version": changed["version"]},
            **{"Accept-Language": "zh"},
        ).json()
    assert refusal["errors"][0] == {"field": "readings.force_n.0", "message": "缺少读数。"}


def test_lists_are_paged(shop, call):
    keys = [shop.instrument("MC-10").pk for _ in range(5)][::-1]
    first = call("GET", "/instruments?limit=3").json()
    second = call("GET", f"/instruments?limit=3&before={first['next']}").json()
    assert [item["id"] for item in first["items"] + second["items"]] == keys and second[
        "next"
    ] is None


def test_a_revoked_token_ends(call, people, visit):
    assert call("GET", "/records").status_code == 200
    visit("technician").post(f"/account/tokens/{people['technician'].tokens.get().pk}/revoke/")
    assert call("GET", "/records").status_code == 401


def test_a_day_is_checked_and_can_be_cleared(shop, call, body):
    with nothing_changes():
        refusal = call("POST", "/records", body | {"received_on": "0226-12-01"})
    assert [error["field"] for error in refusal.json()["errors"]] == ["received_on"]
    made = call("POST", "/records", body | {"received_on": str(shop.cast.today)}).json()
    change = {"record": made["record"], "version": made["version"], "received_on": None}
    assert call("PUT", f"/records/{made['id']}", change).json()["received_on"] is None


def test_the_mpe_comes_from_the_register(shop, call):
    gauge = shop.instrument("NK-35", mpe_mm={"indication": "0.03"})
    asked = {"format": 1, "procedure": "dial-snap-gauge", "conformity": {"rule": "simple"}}
    made = call("POST", "/records", {"instrument": gauge.pk, "record": asked}).json()
    registered = call("GET", f"/instruments/{gauge.pk}").json()["mpe_mm"]
    assert made["record"]["conformity"]["mpe_mm"] == registered == {"indication": "0.03"}


def test_a_record_sent_back_as_it_was_read_keeps_its_lengths_from_the_register(shop, call):
    record = measured(shop, "HD-13")
    read = call("GET", f"/records/{record.pk}").json()
    change = {key: read[key] for key in ("record", "version", "standards", "confirmed")}
    assert call("PUT", f"/records/{record.pk}", change | {"remarks": "x"}).status_code == 200
    assert Record.objects.get().filled == record.filled != []


def test_a_standard_may_serve_one_stage_of_an_adjusted_record(call, body):
    one = body["standards"][:1]
    found = {key: body["record"][key] for key in ("readings", "points")}
    twice = body | {"record": body["record"] | {"before_adjustment": found}}
    for wrong, field in (
        (body | {"only_before": one}, "only_before"),
        (twice | {"only_after": [999]}, "only_after"),
        (twice | {"only_before": one, "only_after": one}, "only_after"),
    ):
        with nothing_changes():
            assert call("POST", "/records", wrong).json()["errors"][0]["field"] == field
    made = call("POST", "/records", twice | {"only_after": one}).json()
    change = {key: made[key] for key in ("record", "version", "standards")} | {"remarks": "kept"}
    kept = call("PUT", f"/records/{made['id']}", change).json()
    assert (kept["only_before"], kept["only_after"]) == ([], one)


def test_a_program_that_names_version_1_keeps_working_with_it(call, body):
    made = call("POST", "/records", body | {"record": body["record"] | {"procedure_version": 1}})
    changed = {"version": made.json()["version"], "standards": body["standards"]}
    changed["record"] = body["record"] | {"environment": {"temperature_c": "21"}}
    saved = call("PUT", f"/records/{made.json()['id']}", changed).json()["record"]
    assert (saved["procedure_version"], saved["environment"]) == (1, {"temperature_c": "21"})
