"""Batches and labels. Their many rows are copies, since making each through its service is slow."""

import copy

import pytest

from calibration.models import Record
from certificates.models import Batch, Certificate
from instruments.models import Instrument
from orders.models import Line
from tests.forms.browser import Browser, fields_of
from tests.forms.cases import fresh, order_of
from tests.limits.table import tries
from tests.support import PASSWORD, measured, nothing_changes, words_of

RUNS = "a batch; a run of labels | 200 records; 240 labels"


def copies(row, changes):
    made = []
    for changed in changes:
        made.append(copy.copy(row))
        for name, value in {"pk": None, **changed}.items():
            setattr(made[-1], name, value)
    return row.__class__.objects.bulk_create(made)


@tries(RUNS)
def test_a_batch(shop):
    copies(fresh(shop.submit(measured(shop))), [{}] * 200)
    page = Browser("supervisor").open("/review/")
    form = next(page.button("approve").iterancestors("form"))
    fields = fields_of(form, {"keys": True, "password": PASSWORD})
    assert len(fields["keys"]) == 200 and "More are waiting" in page.text
    every = {"keys": list(Record.objects.values_list("pk", flat=True))}
    for action in ("check", "approve"):
        with nothing_changes():
            sent = page.browser.send(page, form, {}, fields | every | {"action": action})
        refused = page.browser.arrive(*sent)
        assert "at most 200 records" in refused.text
        assert len(refused.html.xpath("//input[@name='keys'][@checked]")) == 200
    page.press("approve", keys=True, password=PASSWORD)
    assert Batch.objects.get().items.count() == 200


@pytest.fixture
def order(shop):
    """With 241 instruments, each of which has a certificate."""
    first = shop.instrument("ZK-500")
    order = order_of(shop, first)
    record = fresh(shop.issue(shop.measure(shop.start(first))))
    others = copies(first, ({"serial": f"COPY-{n:03}", "identity": str(n)} for n in range(2, 242)))
    lines = copies(record.line, ({"instrument": other} for other in others))
    records = copies(record, ({"instrument": line.instrument, "line": line} for line in lines))
    copies(
        record.certificate,
        (
            {"record": r, "number": f"N-{n}", "sequence": n, "token": n}
            for n, r in enumerate(records, 2)
        ),
    )
    assert Instrument.objects.count() == Line.objects.count() == Certificate.objects.count() == 241
    return order


@tries(RUNS)
def test_intake_labels(order):
    page = Browser("technician").open(order.get_absolute_url())
    with nothing_changes():
        page = page.press("Intake labels")
    assert "at most 240 labels" in page.text
    first, rest = (
        words_of(page.follow(f"Labels {run}").content) for run in ("1 to 240", "241 to 241")
    )
    assert (first.count(order.number), rest.count(order.number)) == (240, 1)
    assert "COPY-241" in rest


@tries(RUNS)
def test_status_labels(order):
    browser, keys = Browser("technician"), list(Certificate.objects.values_list("pk", flat=True))
    listed = browser.open("/certificates/")
    ticked = {"csrfmiddlewaretoken": listed.value("csrfmiddlewaretoken"), "keys": keys}
    with nothing_changes():
        for page in (
            browser.open(order.get_absolute_url()).press("Status labels"),
            listed.press("Status labels"),
            browser.arrive("/", browser.client.post("/certificates/labels.pdf", ticked)),
        ):
            assert "more than 240 labels" in page.text
    most = browser.client.post("/certificates/labels.pdf", ticked | {"keys": keys[:240]})
    assert words_of(most.content).count("Calibrated") == 240
