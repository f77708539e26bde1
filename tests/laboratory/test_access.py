"""Every route, as every kind of visitor."""

import io
import re
import zipfile

import pytest
from django.http import HttpResponse
from django.urls import URLResolver, get_resolver, path

from accounts import services as accounts
from accounts.models import Token
from calibration.services import recalls
from calibration.signed import content
from certificates.batches import batch_sign
from core.files.uploads import PictureField
from gaugebook.api.urls import api
from instruments import services as registers
from instruments.models import Approval, Import, RegisterChange
from instruments.services.measurement_standards import approval_save
from jobs import queue
from orders.labels import code_of
from orders.services import order_take_in
from tests import voltmeter
from tests.laboratory.test_standards import picture
from tests.planned_checks import assembled, entered, planned
from tests.support import everything_stored, issued, measured, text_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

VISITORS = ("technician", "supervisor", "manager", "customer", "customer2", None)
# Who may get in, stated here apart from the product's own table. "own" is staff and the one customer.
WHO = {
    "public": set(VISITORS),
    "signed-in": set(VISITORS[:-1]),
    "own": set(VISITORS[:4]),
    "staff": set(VISITORS[:3]),
    "measurers": {"technician", "supervisor"},
    "seniors": {"supervisor", "manager"},
    "supervisors": {"supervisor"},
    "managers": {"manager"},
    "customers": {"customer", "customer2"},
    "own-customer": {"customer"},
    "nobody": set(),
}
RULES = {
    "public": "sign-in sign-out password-forgotten set_language health verify verify-file seal-pem password-set",
    "nobody": "setup",
    "signed-in": "home search notices account password-change authenticator tokens certificates-zip",
    "own": "certificate-pdf certificate-first-pdf certificate-xml",
    "customers": "portal portal-instruments portal-orders",
    "own-customer": "portal-certificate portal-instrument",
    "staff": """signature-edit signature customers customer-new customer customer-edit instruments instrument-new
        instrument-edit instrument-mpe instrument standards standard check-new recall-new recall change-recall standard-certificate-scan
        definition-new definition-edit definition-save definition-copy definition-revise formula-reference
        definition-trial definition-trial-budget definition-trial-pdf
        definition definition-discard definition-put-forward definition-report definition-text procedure-text
        procedures import-instruments orders order-new order order-edit order-add order-hand-back order-receipt
        intake-labels line-edit line-hand-back-edit record-link
        records record record-history record-trace budget raw-record uncertainty-report record-json
        preview certificates status-labels order-status-labels certificate-on-cover
        accredited-scope measurement-standards measurement-standard approval-scan authorisations authorisations-of
        monitoring plan plan-result-new plan-result plan-result-record plan-result-attachment""",
    "measurers": "record-start record-new record-entry record-take-over record-discard record-adjusted record-unadjusted record-replace",
    "supervisors": "record-return record-withdraw recall-clear change-recall-clear review batch",
    "seniors": """procedure-retire overview audit standard-new standard-edit standard-certificate-new standard-certificate-edit standard-take-out standard-restore import-standards import-blocks
        standard-plan-new measurement-standard-plan-new plan-edit plan-end plan-result-void""",
    "managers": """jobs validation laboratory stamp people person-new person person-edit person-link person-authenticator-remove
        block-table specification figures seal readable-files import token-revoke time-stamp-service
        design design-preview design-specimen design-picture stationery stationery-stock accredited-scope-end
        measurement-standard-new measurement-standard-edit approval-new approval-edit authorisations-grant authorisations-end""",
}
API_RULES = {
    "signed-in": "list_instruments list_certificates",
    "own": "get_instrument get_certificate get_pdf get_digital_certificate",
    "staff": "list_customers list_standards create_instrument list_records get_record get_result",
    "measurers": "create_record change_record submit_record",
}
# By the start of a route: whose key it takes.
KEYS = {
    "standards/certificates/": "standard-certificate", "standards/": "standard", "portal/certificates/": "certificate",
    "certificates/": "certificate", "portal/instruments/": "instrument", "instruments/": "instrument", "orders/lines/": "line",
    "orders/": "order", "records/": "record", "recalls/changes/": "change", "recalls/": "recall", "review/": "batch", "people/": "person", "password/": "person",
    "customers/": "customer", "procedures/definitions/": "definition", "imports/": "import", "account/": "token",
    "planned-checks/results/": "result", "planned-checks/": "plan", "authorisations/": "person",
    "measurement-standards/approvals/": "approval", "measurement-standards/": "measurement-standard",
}  # fmt: skip


def rule_of(name, table):
    stated = [rule for rule, names in table.items() if name in names.split()]
    assert len(stated) == 1, f"the route {name} has no stated rule"
    return WHO[stated[0]]


def page_routes(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if not isinstance(pattern, URLResolver):
            yield pattern
        elif pattern.namespace != "api":
            yield from page_routes(pattern.url_patterns)


@pytest.fixture
def things(shop, people):
    manager, blocks = people["manager"], shop.cast.standards["blocks"]
    drawn = PictureField().read(picture())
    instrument = shop.instrument("NK-35", serial="SECRET-1")
    line = {"instrument": instrument, "procedure": "dial-snap-gauge", "condition": "ok"}
    order = order_take_in(
        actor=manager,
        customer=instrument.customer,
        values={"received_on": shop.cast.today, "due_on": shop.cast.today, "notes": "INTERNAL"},
        lines=[line],
    )
    record = shop.issue(shop.measure(shop.start(instrument)))
    waiting = shop.submit(measured(shop))
    batch = batch_sign(
        signer=shop.approver, shown={waiting.pk: content.with_digest(waiting)[1]}, approve=False
    )
    queue.run_due()
    accounts.laboratory_edit(actor=manager, values={"stamp": drawn})
    for name in VISITORS[:3]:
        accounts.signature_set(actor=people[name], picture=drawn)
    accounts.token_make(actor=manager, name="own")
    registers.standard_certificate_save(
        actor=manager, certificate=blocks.newest_certificate, values={"scan": drawn}, reason="scan"
    )
    plan, assembly = planned(shop), assembled(shop, "blocks")
    valid = {
        "number": "A-1",
        "issuer": "局",
        "valid_from": shop.ago(9),
        "valid_until": shop.ago(-9),
    }
    approval = approval_save(
        actor=manager,
        approval=Approval(measurement_standard=assembly),
        values=valid | {"scan": drawn},
    )
    return {
        "plan": plan, "result": entered(shop, plan, attachment=drawn), "measurement-standard": assembly, "approval": approval,
        "standard": blocks, "standard-certificate": blocks.newest_certificate, "instrument": instrument, "order": order,
        "line": order.lines.get(), "record": record, "certificate": record.certificate, "batch": batch,
        "person": people["technician2"], "customer": instrument.customer, "token": Token.objects.get(),
        "recall": recalls.recall_open(actor=manager, standard=shop.cast.standards["feeler"], noted_on=shop.cast.today, reason="bent"),
        "definition": registers.definition_import(None, voltmeter.V1),
        "change": RegisterChange.objects.create(listed=1),
        "import": Import.objects.create(kind="instruments", actor=manager, confirmed=True, outcome={"counts": {}}),
    }  # fmt: skip


def address(route, things):
    if route.startswith("password/set"):
        return accounts.password_link(things["person"]).removeprefix("http://127.0.0.1:8000")
    key = next((things[thing].pk for start, thing in KEYS.items() if route.startswith(start)), None)
    values = {
        "key": key,
        "token": things["certificate"].token,
        "procedure": "flush-gauge",
        "path": "points.0",
        "name": "stamp" if route.startswith("design/") else "calibration",
    }
    return "/" + re.sub(r"[<{]\w+:(\w+)[>}]", lambda match: str(values[match[1]]), route)


def shut_out(response):
    return response.status_code in (401, 403, 404) or response.get("Location", "").startswith(
        "/sign-in/?next="
    )


@pytest.mark.parametrize("name", VISITORS)
def test_every_page_admits_exactly_those_that_it_should(things, visit, name):
    client = visit(name)
    for pattern in page_routes():
        url, admitted = address(str(pattern.pattern), things), name in rule_of(pattern.name, RULES)
        response = client.get(url)
        if pattern.name == "token-revoke":
            # It answers only a POST, so that is where the owner is told from the rest.
            response = client.post(url)
        assert response.status_code < 500 and shut_out(response) != admitted, (
            url,
            response.status_code,
        )
        if not admitted:
            before = everything_stored()
            assert (
                shut_out(client.post(url, {"reason": "x"}))
                and shut_out(client.get(f"{url}?export=csv"))
            ) or pattern.name == "token-revoke", url
            assert everything_stored() == before, url
        elif response.get("Content-Type", "").startswith("text/html"):
            assert (
                "default-src 'none'" in response["Content-Security-Policy"]
                and "unsafe" not in response["Content-Security-Policy"]
            )


@pytest.mark.parametrize("name", VISITORS)
def test_every_api_operation_admits_exactly_those_that_it_should(things, people, visit, name):
    headers = (
        {"Authorization": f"Bearer {accounts.token_make(actor=people[name], name='t')}"}
        if name
        else {}
    )
    # Signed in as well, to show that a sign-in counts for nothing here.
    client, walked = visit("manager"), 0
    for route, methods in api.get_openapi_schema()["paths"].items():
        for method, operation in methods.items():
            [function] = [
                n
                for names in API_RULES.values()
                for n in names.split()
                if operation["operationId"].endswith(f"_{n}")
            ]
            url = "/api/v1" + address(
                route.removeprefix("/api/v1/").replace("{key}", "{int:key}"), things
            )
            response = client.generic(method, url, "{}", "application/json", headers=headers)
            assert (
                shut_out(response) != (name in rule_of(function, API_RULES))
                and response.status_code < 500
            ), (method, url)
            walked += 1
    assert walked == len(" ".join(API_RULES.values()).split())


def test_lists_searches_exports_and_files_hold_only_ones_own(things, people, visit):
    number, token = things["certificate"].number, things["certificate"].token
    pages = [
        "/portal/",
        "/portal/instruments/",
        "/portal/orders/",
        "/notices/",
        "/portal/?export=csv",
        "/portal/instruments/?export=csv",
    ]
    pages += [
        f"/portal/?customer={things['customer'].pk}",
        "/search/?q=secret",
        f"/search/?q={number[2:]}",
        f"/search/?q={code_of(things['instrument'])}",
        f"/search/?q=x/verify/{token}/",
    ]
    pages += ["/api/v1/instruments", "/api/v1/certificates"]
    for name, sees in (("customer", True), ("customer2", False)):
        client = visit(
            name,
            headers={
                "Authorization": f"Bearer {accounts.token_make(actor=people[name], name='t')}"
            },
        )
        for page in pages:
            body = client.get(page, follow=True).getvalue().decode()
            assert ("SECRET-1" in body or number in body.split("<main")[-1]) == sees, (name, page)
            assert "INTERNAL" not in body and "演示校准员" not in body
        for zipped in (
            client.get("/certificates/all.zip"),
            client.post("/certificates/all.zip", {"keys": things["certificate"].pk}),
        ):
            assert (
                zipfile.ZipFile(io.BytesIO(zipped.getvalue())).namelist()
                == [f"{number}.pdf"] * sees
            )


def test_only_a_supervisor_posts_a_signature(shop, visit):
    record = shop.submit(measured(shop))
    for name in ("technician2", "manager"):
        signing = {"shown": content.with_digest(record)[1], "password": "gaugebook-demo"}
        assert visit(name).post(record.get_absolute_url(), signing).status_code == 403


urlpatterns = [
    path("unruled/", lambda request: HttpResponse("open")),
    *get_resolver("gaugebook.urls").url_patterns,
]


@pytest.mark.urls(__name__)
def test_a_route_without_a_rule_is_refused(visit):
    assert visit("manager").get("/unruled/").status_code == 403


def test_users_text_stays_text_in_pages(shop, people, visit):
    nasty = "<script>alert(1)</script>"
    instrument = shop.instrument("MC-10", name=nasty, serial=nasty)
    accounts.customer_save(
        actor=people["manager"], customer=instrument.customer, values={"name": nasty}
    )
    draft = shop.measure(shop.start(instrument), remarks=nasty, place=nasty)
    record = issued(shop, remarks=nasty)
    client = visit("technician")
    for page in (
        "/",
        "/records/",
        "/instruments/",
        "/certificates/",
        f"/records/{draft.pk}/entry/",
        f"/records/{record.pk}/",
        f"/records/{draft.pk}/history/",
        f"/search/?q={nasty}",
    ):
        response = client.get(page)
        assert nasty.encode() not in response.content and nasty in text_of(response), page
