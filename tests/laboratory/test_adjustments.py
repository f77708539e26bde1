"""Results from before an adjustment have their own day, and a repair concerns some blocks only."""

import pytest

from calibration.services import adjustment
from certificates import seal
from harness import seed
from instruments.models import Outage
from tests.laboratory.test_corrections import struck
from tests.laboratory.test_recalls import clear_all, drop_edge, pass_edge, restore_edge, undecided
from tests.laboratory.test_standards import ago, correct
from tests.support import measured, refused, retyped, stored_pdf, words_of


def adjusted(shop, record):
    return adjustment.record_mark_adjusted(
        actor=record.technician, record=record, adjustment="研磨"
    )


def xml_of(record):
    return seal.attachments(stored_pdf(record))["dcc.xml"].decode()


def test_a_recall_holds_the_readings_from_before_a_later_day(shop):
    record = adjusted(shop, measured(shop, days_ago=20))
    recall = drop_edge(shop, 10)
    pass_edge(shop), restore_edge(shop)
    Outage.objects.update(ended_on=ago(shop, 3))
    record = shop.measure(record)
    with refused(f"is in doubt on {ago(shop, 20)}"):
        shop.submit(record)
    assert undecided(recall) == {record}
    clear_all(shop, recall)
    record = shop.issue(record)
    assert f"调修前的结果测于{ago(shop, 20)}" in words_of(stored_pdf(record))
    assert f"beginPerformanceDate>{ago(shop, 20)}<" in xml_of(record)


def test_a_standard_must_have_been_valid_on_the_earlier_day_too(shop):
    record = shop.measure(adjusted(shop, measured(shop, days_ago=20)))
    record = retyped(shop, record, {"date": str(ago(shop, 21))})
    with refused("after the date of measurement"):
        shop.submit(record)
    correct(shop, "plate", calibrated_on=ago(shop, 5))
    record = shop.measure(record)
    with refused(f"had no certificate on {ago(shop, 20)}"):
        shop.submit(record)


def test_keeping_the_readings_from_before_keeps_their_day(shop):
    record = shop.measure(adjusted(shop, measured(shop, days_ago=20)))
    kept = adjustment.record_unmark_adjusted(
        actor=record.technician, record=record, keep_before=True, reason="wrong button"
    )
    assert (kept.measured_on, kept.found_on) == (ago(shop, 20), None)


def test_the_digital_certificate_judges_what_the_paper_judges(shop):
    gauge = shop.instrument("MC-50", mpe_mm={"indication": "0.03", "subdivision": "0.02"})
    record = adjusted(shop, shop.measure(shop.start(gauge), wear=4, rule="simple"))
    record = shop.measure(record, wear=0, place="本实验室 201 室")
    xml = xml_of(
        shop.issue(retyped(shop, record, {"points.3.readings_mm": ["50.03", "50.03", "50.04"]}))
    )
    before, after = xml.split("beforeAdjustment")[1].split("afterAdjustment")
    assert "conformity>" not in before and after.count("conformity>fail<") == 1
    assert "Judged before rounding: 0.033 mm" in after
    assert "performanceLocation>laboratory<" in xml


@pytest.fixture
def shop_of_years(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return seed.workshop(years=4)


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
    with refused("no 3 mm block"):
        retyped(shop, record, particulars={"repaired_mm": "2 3"})
    record = shop.issue(retyped(shop, record, particulars={"repaired_mm": "２"}))
    assert pasts(record) == [1, 0, 1] and "经修理的块" in words_of(stored_pdf(record))
    assert pasts(shop.measure(shop.start(record.instrument))) == [2, 1, 2]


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
