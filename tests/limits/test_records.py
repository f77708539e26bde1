"""Records, numbers and JSON."""

import json
import re
from urllib.parse import urlencode

import pytest

from calibration.models import Record
from calibration.services.adjustment import record_mark_adjusted
from gaugebook.api.urls import api as declared_api
from instruments.models import Instrument
from metrology.typed import paths
from tests.forms import samples
from tests.forms.browser import URLENCODED, Browser, fields_of
from tests.forms.cases import fresh
from tests.limits.table import tries
from tests.support import measured, nothing_changes

RECORD = "a record | 2 MB, 300 points, 50 readings in a row, 12 blocks in a stack"
NUMBER = (
    "a number | 6 digits before the point and 20 after; 12 before in a laboratory's own procedure"
)
JSON = "JSON | 20 levels deep"
LONG_NUMBERS = ("1000000", "0." + "1" * 21)


def point(**more):
    return {"series": "indication", "nominal_mm": "6", "readings_mm": ["6.00"]} | more


def stack(count):
    return ["0.25"] * 2 * (count - 12) + ["0.5"] * (24 - count)


# The points at a limit and just past it, the field that the refusal names, and its words.
SHEETS = {
    "points": ([point()] * 300, [point()] * 301, "points", "at most 300"),
    "readings": (
        [point(readings_mm=["6.00"] * 50)],
        [point(readings_mm=["6.00"] * 51)],
        "points.0.readings_mm",
        "at most 50",
    ),
    "blocks": (
        [point(stack_mm=stack(12))],
        [point(stack_mm=stack(13))],
        "points.0.stack_mm",
        "at most 12",
    ),
    **{
        name: (
            [point(readings_mm=[most])],
            [point(readings_mm=[past])],
            "points.0.readings_mm.0",
            "too many digits",
        )
        for name, most, past in zip(
            ("digits", "decimals"), ("999999", "0." + "1" * 20), LONG_NUMBERS, strict=True
        )
    },
}


@pytest.fixture
def draft(shop):
    return shop.start(shop.instrument("MC-10"))


def as_fields(points, prefix=""):
    joined = [p | {"stack_mm": "+".join(p.get("stack_mm", ()))} for p in points]
    return paths.flatten({f"{prefix}points": joined})


def save(page, points, *, scripted, prefix="", **more):
    """The entry form with other points than the page has fields for."""
    own = fields_of(page.html.get_element_by_id("entry"), {})
    fields = {name: value for name, value in own.items() if "points." not in name}
    body = urlencode(fields | as_fields(points, prefix) | {"action": "save"} | more, doseq=True)
    headers = {"X-Requested-With": "fetch"} if scripted else {}
    response = page.browser.client.post(page.url, body, URLENCODED, headers=headers)
    return response if scripted else page.browser.arrive(page.url, response)


def entry_page(record, query=""):
    return Browser("technician").open(f"/records/{record.pk}/entry/{query}")


@tries(RECORD)
@tries(NUMBER)
@pytest.mark.parametrize("limit", SHEETS)
def test_a_sheet_on_the_entry_page(draft, limit):
    most, past, _field, words = SHEETS[limit]
    page = entry_page(draft)
    with nothing_changes():
        answer = save(page, past, scripted=True).json()
        shown = save(page, past, scripted=False)
    assert answer["status"] == "invalid" and words in answer["html"]["readiness"]
    kept = fields_of(shown.html.get_element_by_id("entry"), {})
    assert words in shown.text
    assert all(kept[name] == [text] for name, text in as_fields(past).items())
    assert save(page, most, scripted=True).json()["status"] == "saved"
    assert fresh(draft).data["points"] == most


@tries(RECORD)
def test_the_most_points_with_the_most_readings(draft):
    most = [point(readings_mm=["6.00"] * 50)] * 300
    assert save(entry_page(draft), most, scripted=True).json()["status"] == "saved"
    assert fresh(draft).data["points"] == most


@tries(RECORD)
def test_the_sheet_before_an_adjustment(shop):
    record = measured(shop, "MC-10")
    record_mark_adjusted(actor=record.technician, record=record, adjustment="Lapped")
    page = entry_page(record, "?stage=before")
    for _most, past, _field, words in SHEETS.values():
        with nothing_changes():
            answer = save(page, past, scripted=True, prefix="before_adjustment.").json()
        assert answer["status"] == "invalid" and words in answer["html"]["readiness"]


@tries(RECORD)
def test_a_full_sheet_says_why_no_point_can_be_added(draft):
    page = save(entry_page(draft), [point()] * 300, scripted=False)
    assert "at most 300 points" in page.text and "Add a point" not in page.text


@tries(RECORD)
@tries(NUMBER)
@pytest.mark.parametrize("limit", SHEETS)
def test_a_sheet_by_api_and_command(draft, api, command, limit):
    most, past, field, words = SHEETS[limit]
    for method, path, more in (
        ("POST", "/api/v1/records", {"instrument": draft.instrument_id}),
        ("PUT", f"/api/v1/records/{draft.pk}", {"version": draft.version}),
    ):
        with nothing_changes():
            answer = api(method, path, {"record": draft.data | {"points": past}} | more)
        [error] = answer.json()["errors"]
        assert answer.status_code == 422 and error["field"] == field and words in error["message"]
        answer = api(method, path, {"record": draft.data | {"points": most}} | more)
        assert Record.objects.get(pk=answer.json()["id"]).data["points"] == most
    assert words in command("evaluate", json.dumps(draft.data | {"points": past}).encode())
    assert words not in command("evaluate", json.dumps(draft.data | {"points": most}).encode())


@pytest.fixture
def readers(draft, api, command):
    """Each route that takes JSON, as a function from a text to what is said about it."""

    def by_api(method, path):
        def send(text):
            answer = api(method.upper(), path.replace("{key}", str(draft.pk)), text)
            assert answer.status_code == 422
            return str(answer.json()["errors"])

        return send

    routes = [
        by_api(method, path)
        for path, methods in declared_api.get_openapi_schema()["paths"].items()
        for method, operation in methods.items()
        if "requestBody" in operation
    ]
    assert len(routes) >= 4
    return [*routes, lambda text: command("evaluate", text.encode())]


@tries(RECORD)
def test_the_size_of_json(readers):
    for send in readers:
        with nothing_changes():
            assert "2 MB" not in send("{}".ljust(2_000_000))
            assert "at most 2 MB" in send("{}".ljust(2_000_001))
            # Django itself stops a body of this size.
            assert "at most 2 MB" in send("{}".ljust(3_000_000))


@tries(JSON)
@pytest.mark.parametrize("innermost", ["[]", "[1]", "{}"])
def test_the_depth_of_json(readers, innermost):
    def nested(levels):
        return '{"a":' * (levels - 1) + innermost + "}" * (levels - 1)

    for send in readers:
        with nothing_changes():
            assert "levels deep" not in send(nested(20))
            assert "at most 20 levels deep" in send(nested(21))


@tries(RECORD)
def test_the_size_of_the_entry_page(draft):
    page, pasted = entry_page(draft), "Pasted" + "x" * 2_000_000
    with nothing_changes():
        answer = save(page, [point()], scripted=True, remarks=pasted).json()
        shown = save(page, [point()], scripted=False, remarks=pasted)
    assert answer["status"] == "invalid" and "at most 2 MB" in answer["html"]["readiness"]
    assert "at most 2 MB" in shown.text and shown.value("remarks").strip() == pasted


@tries(RECORD)
def test_the_blocks_of_a_set_which_become_its_points(shop, api, command):
    sizes = [f"{1 + n / 10:.1f}" for n in range(301)]
    customer = shop.cast.customers["customer"].pk
    page = Browser("technician").open("/instruments/new/?type=thickness-block")
    body = {"customer": customer, "type": "thickness-block", "name": "厚度块", "serial": "SET"}
    rows = [
        ["Customer", "Instrument", "Serial no.", "Sizes"],
        ["甲", "标准厚度块", "SET", " ".join(sizes)],
    ]
    imports = page.browser.open("/imports/instruments/")
    with nothing_changes():
        for said in (
            page.press("Save", customer=customer, serial="SET", sizes_mm=" ".join(sizes)).text,
            api("POST", "/api/v1/instruments", body | {"properties": {"sizes_mm": sizes}}).text,
            imports.press("Preview", content=samples.csv(rows)).text,
            command("import_instruments", samples.csv(rows)),
        ):
            assert "at most 300" in said
    page.press("Save", customer=customer, serial="SET", sizes_mm=" ".join(sizes[:300]))
    assert len(shop.start(Instrument.objects.get(serial="SET")).data["points"]) == 300


@tries(NUMBER)
@pytest.mark.parametrize("number", LONG_NUMBERS)
def test_a_number_outside_a_record(shop, api, command, number):
    gauge, browser = shop.instrument("MC-10"), Browser("manager")
    blocks, feeler = (shop.cast.standards[name] for name in ("blocks", "feeler"))
    certificate = f"/standards/certificates/{feeler.certificates.get().pk}/edit/"
    for url, button, values in (
        (f"/instruments/{gauge.pk}/edit/", "Save", {"upper_limit_mm": number}),
        ("/instruments/new/?type=thickness-block", "Save", {"sizes_mm": number}),
        (f"/instruments/{gauge.pk}/mpe/", "Save", {"indication": number}),
        (f"/standards/{feeler.pk}/edit/", "Save", {"range_to": number}),
        (certificate, "Save", {"mpe": number}),
        (certificate, "Save", {"table": f"1 {number}"}),
        (f"/standards/{blocks.pk}/checks/new/", "Save", {"block_mm": number}),
        (f"/standards/{blocks.pk}/faulty/", "Start the recall", {"block_mm": number}),
        ("/procedures/block-table/", "Save", {"block_table.te_um.0": number, "basis": "A table"}),
        (
            "/procedures/thickness-block/figures/",
            "Save",
            {"repeatability_um.comparator": number, "basis": "A report"},
        ),
    ):
        with nothing_changes():
            page = browser.open(url).press(button, values)
        assert "too many digits" in page.text, url
        assert {name: page.value(name).strip() for name in values} == values

    def file(rows, cell, text):
        return samples.csv([rows[0], [text if value == cell else value for value in rows[1]]])

    refusal = "Row 2, column .*(too many digits|is not a range)"
    register = [
        file(samples.INSTRUMENTS, "45~250", f"0~{number}"),
        file(samples.INSTRUMENTS, "0.5", number),
    ]
    for url, content in (
        *(("/imports/instruments/", content) for content in register),
        ("/imports/standards/", file(samples.STANDARDS, "0.02~1", f"0~{number}")),
        ("/imports/standards/", file(samples.STANDARDS, "±8 μm", f"±{number} μm")),
        (
            f"/standards/certificates/{blocks.certificates.get().pk}/import/",
            file(samples.BLOCKS, "0.12", number),
        ),
    ):
        with nothing_changes():
            said = browser.open(url).press("Preview", content=content).text
        assert re.search(refusal, said), (content.decode(), said)
    body = {"customer": gauge.customer_id, "type": gauge.family, "name": "面差规", "serial": "N"}
    properties = gauge.properties | {"upper_limit_mm": number}
    with nothing_changes():
        assert all(re.search(refusal, command("import_instruments", each)) for each in register)
        answer = api("POST", "/api/v1/instruments", body | {"properties": properties})
    assert answer.status_code == 422 and "too many digits" in answer.text
