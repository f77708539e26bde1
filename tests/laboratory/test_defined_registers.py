"""Instruments, standards and figures of the types and kinds that definitions declare."""

import datetime
import re
from decimal import Decimal

import pytest
from django.core.management import call_command

from instruments import services
from instruments.models import Figures, Instrument, Outage, Standard
from metrology import catalogue
from tests.laboratory.test_api import call as call
from tests.support import EXAMPLES, nothing_changes, published, refused, text_of

BALANCE, GAUGE, THERMOMETER = (
    (EXAMPLES / f"{name}.yaml").read_text("utf-8")
    for name in ("balance", "pressure-gauge", "thermometer")
)
WEIGHTS = "0.5\t0.01\t0.02\n100\t-0.05\t0.16\n200\t0.3\t0.3\n200*\t-0.1\t0.3"


def with_properties(lines, version=1):
    """The thermometer's definition with further properties."""
    added = "".join(f"    {line}\n" for line in lines)
    text = THERMOMETER.replace("  properties:\n", f"  properties:\n{added}")
    return text.replace("version: 1", f"version: {version}")


@pytest.fixture
def client(shop, visit):
    for text in (BALANCE, GAUGE, THERMOMETER):
        published(shop, text)
    return visit("manager")


def shown(client, page):
    """What a browser would post if nothing were typed."""
    form = client.get(page).context["form"]
    return {f.name: f.value() for f in form if f.value() is not None and f.value() is not False}


def saved(client, page, **typed):
    response = client.post(page, shown(client, page) | typed)
    assert response.status_code == 302, response.context["form"].errors
    return response["Location"]


def refusal(client, page, **typed):
    data = shown(client, page) | typed
    with nothing_changes():
        response = client.post(page, data)
    return {name: " ".join(said) for name, said in response.context["form"].errors.items()}


def register(shop, client, family, **typed):
    customer = shop.cast.customers["customer"].pk
    saved(client, f"/instruments/new/?type={family}", customer=customer, serial="X-1", **typed)
    return Instrument.objects.latest("pk")


def thermometer(shop, client, **typed):
    usual = {"lower": "-20", "upper": "100", "resolution": "0.1"}
    return register(shop, client, "example-thermometer", **usual | typed)


def standard(client, kind, **typed):
    saved(client, f"/standards/new/?type={kind}", serial="S-1", **typed)
    return Standard.objects.latest("pk")


def certificate(shop, years_ago=0, **typed):
    day = shop.cast.today - datetime.timedelta(days=30 + 365 * years_ago)
    until = day + datetime.timedelta(days=45)
    usual = {"issuer": "示例院", "number": f"C-{years_ago}", "calibrated_on": day}
    return usual | {"valid_until": until} | typed


def certify(found):
    return f"/standards/{found.pk}/certificates/new/"


@pytest.mark.parametrize(
    ("family", "typed", "words"),
    [
        (
            "balance",
            {"max_g": "2200", "d_g": "1e-2", "e_g": "0.1 g"},
            "2200 g Scale interval 0.01 g",
        ),
        (
            "pressure-gauge",
            {"lower": "-0.1", "upper": "0", "division": "0.002", "accuracy": "1.6"},
            "(-0.1～0) MPa Division 0.002 MPa Accuracy class 1.6 ",
        ),
        (
            "thermometer",
            {"lower": "0", "upper": "100", "resolution": "0.1"},
            "(0～100) ℃ Resolution 0.1 ℃",
        ),
    ],
)
def test_an_instrument_is_shown_in_its_own_units(shop, visit, client, family, typed, words):
    found = register(shop, client, f"example-{family}", **typed)
    assert f"Range {words}" in text_of(client.get(found.get_absolute_url()))
    assert f"Range {words}" in text_of(visit("customer").get(f"/portal/instruments/{found.pk}/"))
    assert found.division in client.get("/instruments/?export=csv").getvalue().decode()
    with nothing_changes():
        saved(client, f"/instruments/{found.pk}/edit/")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("max_g", "2,200", "ambiguous"), ("d_g", "1 mg", "in g"), ("e_g", "0.001", "can't be below")],
)
def test_a_bad_property_is_refused(shop, client, name, text, words):
    found = register(shop, client, "example-balance", max_g="220", d_g="0.01", e_g="0.1")
    assert words in refusal(client, f"/instruments/{found.pk}/edit/", **{name: text})[name]


def test_a_later_version_leaves_stored_properties_alone(shop, client):
    sensor = (
        "sensor: {name: 传感器 | Sensor, choices: {%s, tc: 热电偶 | Thermocouple}, optional: true}"
    )
    published(shop, with_properties([sensor % "pt: 铂电阻 | Platinum"], 2))
    found = thermometer(shop, client, sensor="pt")
    saved(client, f"/instruments/{found.pk}/mpe/", indication="0.5")
    renamed = sensor % "rtd: {name: 热电阻 | Resistance, formerly: [pt]}"
    depth = "depth: {name: 浸没深度 | Immersion, unit: mm, optional: true}"
    published(shop, with_properties([renamed, depth], 3))
    edit = f"/instruments/{found.pk}/edit/"
    assert shown(client, edit)["sensor"] == "rtd"
    assert "Sensor Resistance" in text_of(client.get(found.get_absolute_url()))
    saved(client, edit, depth="80")
    found.refresh_from_db()
    assert (found.properties["sensor"], found.properties["depth"]) == ("pt", "80")


def test_the_page_says_which_blank_property_a_procedure_needs(shop, client):
    found = thermometer(shop, client)
    saved(client, f"/instruments/{found.pk}/mpe/", indication="0.5")
    text = with_properties(["depth: {name: 浸没深度 | Immersion, unit: mm}"], 2)
    published(shop, text.replace("instrument: {", "instrument: {depth: 80, "))
    page, edit = found.get_absolute_url(), f"/instruments/{found.pk}/edit/"
    assert "“Immersion / mm” is blank" in text_of(client.get(page))
    with nothing_changes():
        saved(client, edit)
        saved(client, f"/instruments/{found.pk}/mpe/")
    assert "required" in refusal(client, edit, upper="120")["depth"]
    saved(client, edit, depth="80")
    assert "is blank" not in (said := text_of(client.get(page))) and "±0.5 ℃" in said


def test_a_zero_stays_while_any_version_needs_it(shop, client):
    published(
        shop,
        THERMOMETER.replace("version: 1", "version: 2").replace("possible: ≥ -273 ℃", "default: 0"),
    )
    assert thermometer(shop, client, lower="0").properties["lower"] == "0"


def test_a_list_questions_a_comma_that_could_mark_thousands(shop, client):
    published(
        shop,
        with_properties(["marks: {name: 刻线 | Marks, unit: ℃, count: 1+, optional: true}"], 2),
    )
    found = thermometer(shop, client, marks="0.5 1500")
    assert "Marks (0.5, 1500) ℃" in text_of(client.get(found.get_absolute_url()))
    assert (
        "ambiguous" in refusal(client, f"/instruments/{found.pk}/edit/", marks="0.5 1,500")["marks"]
    )


def test_the_customers_mpe_has_its_series_unit(shop, client, call):
    found = register(shop, client, "example-balance", max_g="220", d_g="0.01", e_g="0.1")
    page = f"/instruments/{found.pk}/mpe/"
    assert "± Error of indication / g" in text_of(client.get(page))
    assert "in g" in refusal(client, page, load="5 mm")["load"]
    said = text_of(client.get(saved(client, page, load="0.05")))
    assert "±0.05 g" in said and "Error of indication / g" in said and "mm" not in said
    sent = call("GET", f"/instruments/{found.pk}").json()
    assert (sent["mpe"], sent["mpe_mm"]) == ({"load": {"value": "0.05", "unit": "g"}}, {})
    assert sent["units"]["max_g"] == "g"
    caliper = shop.instrument("MC-50", mpe_mm={"indication": "0.03"})
    sent = call("GET", f"/instruments/{caliper.pk}").json()
    assert sent["mpe_mm"] == {"indication": "0.03"} and sent["mpe"]["indication"]["unit"] == "mm"


def test_the_api_registers_a_defined_type(shop, client, call):
    body = {"customer": shop.cast.customers["customer"].pk, "name": "表", "serial": "1"}
    body |= {"type": "example-pressure-gauge", "properties": {"upper": 1.6, "division": "0.05"}}
    with nothing_changes():
        assert call("POST", "/instruments", body).status_code == 422
    body["properties"]["accuracy"] = 1.6
    assert call("POST", "/instruments", body).json()["properties"]["upper"] == "1.6"


@pytest.mark.parametrize(
    "ends",
    [("-80", "0"), ("0", "1000000000"), ("0.000000001", "999999999.999999"), ("-196", "-0.5")],
)
def test_a_standards_range_is_stored_exactly(client, call, ends):
    found = standard(client, "bath", range_from=ends[0], range_to=ends[1])
    assert (found.range_from, found.range_to) == tuple(map(Decimal, ends))
    assert f"({ends[0]}～{ends[1]}) ℃" in text_of(client.get("/standards/"))
    sent = call("GET", "/standards").json()["items"][0]
    assert (sent["range"], sent["unit"]) == (list(ends), "℃")
    with nothing_changes():
        saved(client, f"/standards/{found.pk}/edit/")
    call_command("verify_audit")


@pytest.mark.parametrize(
    ("end", "words"),
    [("1,000", "ambiguous"), ("999999999.000000001", "15 significant"), ("1e-16", "15 decimal")],
)
def test_a_range_that_is_unclear_or_too_fine_is_refused(client, end, words):
    said = refusal(client, "/standards/new/?type=bath", serial="1", range_from="0", range_to=end)
    assert words in said["range_to"]


def test_a_set_of_weights_has_grades_twins_and_drift(shop, client):
    found = standard(client, "weights")
    said = text_of(client.get(certify(found)))
    assert "Nominal / g, Correction / mg, U / mg" in said and "200*" in said
    assert shown(client, certify(found))["k"] == 2
    saved(client, certify(found), **certificate(shop, 1, grade="F1", table=WEIGHTS))
    assert shown(client, certify(found))["table"].split() == ["0.5", "100", "200", "200*"]
    pasted = WEIGHTS.replace("0.5\t", "500 mg\t").replace("-0.1\t", "-0.2\t")
    said = text_of(
        client.get(saved(client, certify(found), **certificate(shop, grade="F1", table=pasted)))
    )
    assert found.newest_certificate.listed_points[::3] == [
        ("0.5", "0.01", "0.02"),
        ("200*", "-0.2", "0.3"),
    ]
    for words in (
        "grade F1",
        "U / mg (k = 2)",
        "200* g · Correction / mg",
        "200* g: correction, U / mg",
    ):
        assert words in said
    assert str(found.name) in text_of(client.get("/"))


@pytest.mark.parametrize(
    ("typed", "name", "words"),
    [
        ({"grade": "3"}, "grade", "valid choice"),
        ({"k": ""}, "k", "coverage factor"),
        ({"k": "0.95"}, "k", "at least 1"),
        ({"table": "200 0.1\n200 0.2"}, "table", "Line 2, Nominal: 200 is listed already"),
        ({"table": "-5 0.1"}, "table", "not a nominal value"),
        ({"table": "1,000 0.1"}, "table", "ambiguous"),
        ({"table": "200\t0.1 mm"}, "table", "Line 1, Correction: The unit “mm”"),
    ],
)
def test_a_bad_certificate_is_refused(shop, client, typed, name, words):
    given = certificate(shop, grade="F1", table=WEIGHTS) | typed
    assert words in refusal(client, certify(standard(client, "weights")), **given)[name]


def test_a_reference_has_points_below_zero_and_needs_no_k_without_u(shop, client):
    found = standard(client, "reference-thermometer", range_from="-40", range_to="1200")
    table = "1100 0.2 0.3\n0 0.001 0.01\n-20 -0.012 0.02"
    saved(client, certify(found), **certificate(shop, uncertainty="二等", table=table))
    assert [row[0] for row in found.newest_certificate.listed_points] == ["-20", "0", "1100"]
    edit = f"/standards/certificates/{found.newest_certificate.pk}/edit/"
    saved(client, edit, k="", table="-20 -0.012", reason="No U is stated")
    with refused("grades of this kind"):
        services.standard_certificate_save(
            actor=shop.people["manager"],
            certificate=found.newest_certificate,
            values={"grade": "F1"},
            reason="x",
        )


def test_a_shipped_kind_is_not_asked_for_k(client):
    blocks = Standard.objects.filter(kind="gauge-blocks").first()
    assert "k" not in client.get(certify(blocks)).context["form"].fields


def test_one_piece_can_be_found_faulty(shop, client):
    found = standard(client, "weights")
    saved(client, certify(found), **certificate(shop, grade="F1", table=WEIGHTS))
    page, fault = (
        f"/standards/{found.pk}/faulty/",
        {"noted_on": shop.cast.today, "reason": "Dropped"},
    )
    assert "no piece" in refusal(client, page, block_mm="50", **fault)["block_mm"]
    assert "· 200 g" in text_of(client.get(saved(client, page, block_mm="200", **fault)))
    check = {"checked_on": shop.cast.today, "passed": "no", "notes": "Heavy", "block_mm": "0.5"}
    saved(client, f"/standards/{found.pk}/checks/new/", **check)
    assert [outage.piece for outage in Outage.objects.all()] == ["0.5 g", "200 g"]


def test_figures_and_cmc_are_in_the_procedures_units(shop, client):
    own = "figures:\n  gradient: {name: 温场 | Gradient, unit: mK, value: 5}\n\ntables:"
    procedure = published(shop, with_properties([], 2).replace("tables:", own))
    page = "/procedures/example-thermometer/figures/"
    assert re.search("Gradient / mK .* From / ℃ To / ℃ CMC / ℃", text_of(client.get(page)))
    typed = {"basis": "Schedule 3", "gradient": "8"}
    typed |= {"cmc.1.from": "-40", "cmc.1.to": "0", "cmc.1.cmc": "0.05"}
    assert "ambiguous" in refusal(client, page, **typed | {"cmc.1.to": "1,200"})["cmc.1.to"]
    assert "greater" in refusal(client, page, **typed | {"gradient": "0"})["gradient"]
    saved(client, page, **typed)
    saved(client, "/procedures/block-table/", basis="JJG 146")
    cmc = {"cmc": [{"from": "-40", "to": "0", "cmc": "0.05"}]}
    assert Figures.in_force(procedure, shop.cast.today) == cmc | {"gradient": "8"}
    assert Figures.in_force(catalogue.every_version()[procedure.id, 1], shop.cast.today) == cmc
    assert shown(client, page)["gradient"] == "8"
    assert "CMC, row 1 · From / ℃" in text_of(client.get(page))
