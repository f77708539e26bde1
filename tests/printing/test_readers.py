"""Every kind of PDF reads the same in four readers, and keeps PDF/A's rules on glyphs and pictures."""

import pytest

from harness import seed
from orders.services import order_take_in
from tests import verifying, voltmeter
from tests.laboratory.test_access import page_routes
from tests.planned_checks import entered, planned
from tests.printing import pdfa, readers
from tests.support import garbled_pdfs, issued, measured, stored_pdf


def assert_readable(document):
    assert readers.disagreements(document) == {}
    assert pdfa.faults(document) == []


@pytest.mark.parametrize(
    ("model", "verification", "wear"),
    [
        *((model, "", 0.5) for model in ("ZK-500", "MC-50", "NK-35", "HD-13")),
        ("ZK-250", "initial", 0.2),
        ("ZK-500", "subsequent", 2.5),
    ],
)
def test_certificates_and_the_notice(shop, model, verification, wear):
    seed.add_pictures(shop)
    assert_readable(stored_pdf(issued(shop, model, verification, wear=wear)))


def on_order(shop):
    instrument, today = shop.instrument("NK-35", name="Měřidlo 한글 Tools"), shop.cast.today
    order = order_take_in(
        actor=shop.people["manager"],
        customer=instrument.customer,
        values={"received_on": today, "due_on": today},
        lines=[{"instrument": instrument, "procedure": "dial-snap-gauge", "condition": "完好"}],
    )
    shop.issue(shop.measure(shop.start(instrument)))
    return order


def in_review(shop):
    return shop.submit(measured(shop, "MC-10"))


def verified(shop):
    voltmeter.work_to_version_1(shop)
    return verifying.signed(shop, verifying.NOISIER)


# Each route that makes a PDF, and what gives the key in its address.
ROUTES = {
    "preview": in_review,
    "raw-record": issued,
    "uncertainty-report": issued,
    "definition-report": verified,
    "validation": in_review,
    "order-receipt": on_order,
    "intake-labels": on_order,
    "order-status-labels": on_order,
    "status-labels": issued,
    "design-specimen": in_review,
    "plan-result-record": lambda shop: entered(shop, planned(shop)),
}
STORED = {"certificate-pdf", "certificate-first-pdf"}
# tests/laboratory/test_trial.py and tests/printing/test_stationery.py read these.
ELSEWHERE = {"definition-trial-pdf", "certificate-on-cover"}
PATTERNS = {p.name: str(p.pattern) for p in page_routes() if str(p.pattern).endswith(".pdf")}


@pytest.mark.parametrize("name", sorted(PATTERNS.keys() - STORED - ELSEWHERE))
def test_every_other_pdf(shop, visit, name):
    seed.add_pictures(shop)
    address = PATTERNS[name].replace("<int:key>", str(ROUTES[name](shop).pk))
    assert_readable(visit("manager").get(f"/{address}").content)


def test_the_checks_refuse_a_certificate_that_was_issued_garbled():
    garbled = garbled_pdfs()[0]
    differing = {pair for page in readers.disagreements(garbled).values() for pair in page}
    assert {("PDFium", "MuPDF"), ("poppler", "Ghostscript")} <= differing
    assert ("PDFium", "poppler") not in differing
    assert {fault.split(":")[0] for fault in pdfa.faults(garbled)} == {
        "6.2.8",
        "6.2.11.4.1",
        "6.2.11.5",
    }


def test_the_comparison_sees_one_changed_digit(printed):
    right, wrong = (
        readers.pictures(printed(f"<p>误差 {error} mm</p>")) for error in ("9.2", "7.2")
    )
    assert readers.stray_ink({"right": right["PDFium"][0], "wrong": wrong["MuPDF"][0]})
