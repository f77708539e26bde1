"""Results from before an adjustment have their own day, and a repair concerns some blocks only."""

from decimal import Decimal

import pytest

from calibration import block_history
from calibration.services import adjustment
from certificates import seal
from harness import seed
from instruments import services as registers
from instruments.models import Outage, Standard, StandardCertificate
from tests.laboratory.test_corrections import struck
from tests.laboratory.test_recalls import clear_all, drop_edge, pass_edge, restore_edge, undecided
from tests.laboratory.test_standards import ago, correct
from tests.support import measured, refused, retyped, stored_pdf, text_of, words_of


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
    assert not kept.data["environment"]


def renew(shop, name, **changes):
    old = shop.cast.standards[name].newest_certificate
    values = {key: getattr(old, key) for key in ("issuer", "grade", "order", "mpe", "points")}
    values |= {"number": "NEW-1", "calibrated_on": ago(shop, 5), "valid_until": ago(shop, -300)}
    registers.standard_certificate_save(
        actor=shop.people["manager"],
        certificate=StandardCertificate(standard=old.standard),
        values=values | changes,
    )
    return old


def test_each_day_has_its_own_certificate_of_a_standard(shop, visit):
    found = measured(shop, "HD-13", days_ago=20)
    record, held = adjusted(shop, found), shop.cast.standards["blocks"].newest_certificate
    renew(shop, "blocks", points=held.points | {"1": ["0.3", ""]})
    record = shop.issue(shop.measure(record))
    before, after = record.data["before_adjustment"]["points"][1], record.data["points"][1]
    assert (before["block_mm"], after["block_mm"]) == (
        found.data["points"][1]["block_mm"],
        "1.0003",
    )
    words = words_of(stored_pdf(record))
    assert "NEW-1" in words and held.number in words and "DEMO-S01调修前" in words
    trace = text_of(visit("manager").get(f"/records/{record.pk}/trace/"))
    assert held.number in trace and "Not valid" not in trace and "corrected since" not in trace


def test_the_class_is_checked_for_the_earlier_day(shop):
    correct(shop, "straightedge", mpe=Decimal(50))
    record = adjusted(shop, measured(shop, days_ago=20))
    renew(shop, "straightedge", mpe=Decimal(1))
    record = shop.measure(record)
    with refused("wrong class"):
        shop.submit(record)


def test_one_standard_may_follow_another_between_the_days(shop, people):
    record = adjusted(shop, measured(shop, days_ago=20))
    correct(shop, "straightedge", valid_until=ago(shop, 10))
    spare = Standard(
        kind="straightedge", name="刀口形直尺", serial="SPARE", range_from=0, range_to=175
    )
    spare = registers.standard_save(actor=people["manager"], standard=spare, values={})
    values = {
        "issuer": "院",
        "number": "S-1",
        "calibrated_on": ago(shop, 5),
        "valid_until": ago(shop, -9),
        "mpe": 1,
    }
    registers.standard_certificate_save(
        actor=people["manager"], certificate=StandardCertificate(standard=spare), values=values
    )
    record = shop.measure(record)
    with refused("was not valid on"):
        shop.submit(record)
    record = retyped(
        shop, record, standards=[*record.standards.values_list("pk", flat=True), spare.pk]
    )
    listed = {s["serial"]: s.get("used_on") for s in shop.issue(record).content["standards"]}
    assert (listed["SPARE"], listed["DEMO-S07"]) == (None, str(ago(shop, 20)))
    with refused(f"Approved records from {ago(shop, 20)} on"):
        correct(shop, "plate", calibrated_on=ago(shop, 10))


def test_only_a_set_has_repaired_blocks(shop):
    record = adjusted(shop, measured(shop, "NK-35"))
    with refused("only for a set"):
        retyped(shop, record, particulars={"repaired_mm": "20"})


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
    blank = {f"before_adjustment.points.2.{key}": [] for key in ("centre_um", "edges_um")}
    assert pasts(retyped(shop, record, blank)) == [0, 0, 1]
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


def test_a_twin_that_was_not_repaired_keeps_its_history():
    twins = [(Decimal(1), "A"), (Decimal(1), "B")]
    assert block_history.repaired((), twins[:1], twins) == {twins[0]}
