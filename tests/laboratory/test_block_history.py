"""A thickness block's earlier results, through repairs and exchanges."""

from decimal import Decimal

import pytest

from calibration.computed import block_history
from calibration.services import adjustment, corrections
from tests.laboratory.test_adjustments import adjusted, xml_of
from tests.laboratory.test_corrections import replace, struck
from tests.support import issued, refused, retyped, stored_pdf, words_of


@pytest.fixture
def second_year(shop_of_years):
    shop = shop_of_years
    blocks = shop.instrument("HD-13", properties={"sizes_mm": ["1", "2", "5"]})
    shop.issue(shop.measure(shop.start(blocks), days_ago=800))
    return shop, shop.measure(shop.start(blocks), days_ago=400)


def pasts(record):
    return [len(point.get("history", ())) for point in record.data["points"]]


def test_only_a_repaired_block_starts_its_history_anew(second_year):
    shop, record = second_year
    record = shop.measure(adjusted(shop, record), days_ago=400)
    assert pasts(record) == [0, 0, 0]
    blank = {f"before_adjustment.points.2.{key}": [] for key in ("centre_um", "edges_um")}
    assert pasts(retyped(shop, record, blank)) == [0, 0, 1]
    with refused("no 3 mm block"):
        retyped(shop, record, particulars={"repaired_mm": "2 3"})
    record = shop.issue(retyped(shop, record, particulars={"repaired_mm": "２"}))
    assert pasts(record) == [1, 0, 1] and "经修理的块" in words_of(stored_pdf(record))
    assert "Blocks repaired" in xml_of(record)
    assert pasts(shop.measure(shop.start(record.instrument))) == [2, 1, 2]


def test_a_repair_is_remembered_though_its_certificate_is_withdrawn(second_year):
    shop, record = second_year
    record = shop.issue(shop.measure(adjusted(shop, record), days_ago=400, repaired_mm="2"))
    corrections.record_withdraw(signer=shop.approver, record=record, reason="recall")
    later = shop.measure(shop.start(record.instrument))
    assert pasts(later) == [1, 0, 1]
    shop.issue(retyped(shop, replace(shop, record), reason="5", particulars={"repaired_mm": "5"}))
    assert pasts(retyped(shop, later)) == [2, 2, 1]


def test_a_block_put_in_anothers_place_inherits_no_history(second_year):
    shop, record = second_year
    record = adjusted(shop, retyped(shop, record, {"points.0.serial": "A1"}))
    record = shop.measure(record, days_ago=400, repaired_mm="2")
    record = shop.issue(retyped(shop, record, {"points.0.serial": "B7"}))
    assert pasts(record) == [0, 0, 1]
    assert [len(p["history"]) for p in record.data["before_adjustment"]["points"]] == [1, 1, 1]
    later = shop.measure(shop.start(record.instrument))
    assert pasts(later) == pasts(retyped(shop, later, {"points.0.serial": "B7"})) == [1, 1, 2]
    assert pasts(retyped(shop, later, {"points.0.serial": "C3"})) == [0, 1, 2]


def test_a_block_keeps_its_history_when_its_number_is_first_noted(second_year):
    shop, record = second_year
    record = shop.issue(retyped(shop, record, {"points.0.serial": "A1"}))
    later = shop.measure(shop.start(record.instrument))
    assert pasts(record) == [1, 1, 1] and pasts(later) == [2, 2, 2]
    assert pasts(retyped(shop, later, {"points.0.serial": "A1"})) == [2, 2, 2]


def test_keeping_the_final_readings_of_a_set_keeps_their_past(second_year):
    shop, record = second_year
    cell, key = "points.0.centre_um.0", "points.block@1:centre_um.0"
    record = shop.measure(adjusted(shop, retyped(shop, record, {cell: "9.0"})), days_ago=400)
    was = record.data["points"][0]["centre_um"][0]
    record = retyped(shop, record, {cell: "8.0"})
    adjustment.record_unmark_adjusted(
        actor=record.technician, record=record, keep_before=False, reason="wrong button"
    )
    assert struck(record)[key] == [was]


def test_a_twin_that_was_not_repaired_keeps_its_history():
    twins = [(Decimal(1), "A"), (Decimal(1), "B")]
    assert block_history.repaired((), twins[:1], twins) == {twins[0]}


def test_a_replacement_takes_no_history_from_a_later_record_of_its_day(shop):
    instrument = issued(shop, "HD-13", days_ago=30).instrument
    first = shop.issue(shop.measure(shop.start(instrument), wear=0.1))
    second = shop.issue(shop.measure(shop.start(instrument), wear=0.9))
    assert [len(each.data["points"][0]["history"]) for each in (first, second)] == [1, 2]
    for original in (first, second):
        draft = replace(shop, original)
        assert (draft.data, draft.result) == (original.data, original.result)
