"""Saves that meet another tab, a late request, or another person."""

import pytest

from calibration.models import Record
from calibration.services import entry, saving
from tests.laboratory.test_entry import post
from tests.support import (
    everything_stored,
    measured,
    nothing_changes,
)


def test_a_stale_page_cannot_overwrite_and_is_shown_the_difference(shop, visit):
    record, client = measured(shop), visit("technician")
    assert (
        post(client, record, {"points.0.readings_mm.0": "100.3"}, page="first")["status"] == "saved"
    )
    with nothing_changes():
        answer = post(client, record, {"points.0.readings_mm.0": "100.4"}, page="second")
    assert (
        answer["status"] == "conflict"
        and "<td>100.3</td><td>100.4</td>" in answer["html"]["conflict"]
    )
    # The first page missed its answer, and still holds the old version.
    assert (
        post(client, record, {"points.0.readings_mm.0": "100.1"}, page="first")["status"] == "saved"
    )
    with nothing_changes():
        assert (
            post(client, record, page="second", action=f"overwrite:{record.version + 1}")["status"]
            == "conflict"
        )


@pytest.mark.parametrize("action", ["save", "submit"])
@pytest.mark.parametrize("later", [{"points.0.readings_mm.0": "100.35"}, {}])
def test_a_request_that_arrives_after_its_pages_next_one_is_refused(shop, visit, action, later):
    record, client = measured(shop), visit("technician")
    assert post(client, record, later, page="one:000000010", unanswered="yes")["status"] == "saved"
    with nothing_changes():
        late = {"points.0.readings_mm.0": "100.3", "action": action}
        assert post(client, record, late, page="one:000000009")["status"] == "conflict"
    assert post(client, record, {"remarks": "on"}, page="one:000000011")["status"] == "saved"


def test_a_save_that_changes_nothing_leaves_another_tab_alone(shop, visit):
    record, client = measured(shop), visit("technician")
    with nothing_changes():
        assert post(client, record, page="one:000000001")["status"] == "saved"


@pytest.mark.parametrize(
    ("rival", "status", "reading"),
    [
        ("same page", "saved", "100.3"),
        ("other page", "conflict", "100.4"),
        ("submit", "invalid", None),
        ("take over", "invalid", None),
        ("discard", "invalid", None),
    ],
)
def test_a_save_that_is_overtaken_while_it_computes(
    shop, people, visit, monkeypatch, rival, status, reading
):
    record, client, check = measured(shop), visit("technician"), saving.validated
    other = {"points.0.readings_mm.0": "100.4"}
    rivals = {
        "same page": lambda: post(client, record, other, page="mine"),
        "other page": lambda: post(client, record, other, page="other"),
        "submit": lambda: shop.submit(record),
        "take over": lambda: entry.record_take_over(actor=people["supervisor"], record=record),
        "discard": lambda: entry.record_discard(actor=record.technician, record=record, reason="x"),
    }
    after_rival = {}

    def overtaken(*arguments):
        monkeypatch.undo()
        rivals[rival]()
        after_rival.update(everything_stored())
        return check(*arguments)

    monkeypatch.setattr(saving, "validated", overtaken)
    answer = post(client, record, {"points.0.readings_mm.0": "100.3"}, page="mine")
    assert answer["status"] == status
    assert (everything_stored() == after_rival) == (status != "saved")
    stored = Record.objects.get(pk=record.pk).data["points"][0]["readings_mm"]
    assert stored == ([reading] if reading else record.data["points"][0]["readings_mm"])
