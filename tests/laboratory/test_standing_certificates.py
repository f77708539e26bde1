"""A standing certificate is supported by the registers, or is on a recall that shows what differs."""

import io
import re
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command

from calibration.models import Recalled, Recheck
from calibration.services import corrections, recalls, rechecks
from instruments import services as registers
from instruments.models import RegisterChange, StandardCertificate
from jobs import queue
from tests.forms.browser import Browser
from tests.forms.cases import order_of
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_recalls import clear_all, drop_edge, undecided
from tests.laboratory.test_standards import ago, correct, picture, renew
from tests.support import issued, measured, nothing_changes, refused, retyped, text_of

NO_SUPPORT = "would no longer support these standing certificates"


def blocks(shop):
    return shop.cast.standards["blocks"].newest_certificate


def longer_block(shop, deviation="5.0"):
    return blocks(shop).points | {"2": [deviation, ""]}


def table_of(points):
    return "\n".join(f"{size} {value[0]}" for size, value in points.items())


def newest_recall():
    return RegisterChange.objects.filter(listed__gt=0).first()


def error_at_2_mm(record):
    return next(p["error"] for p in record.result["points"] if p["nominal_mm"] == "2")


def test_the_orders_page_marks_a_certificate_until_its_recall_is_decided(shop, visit):
    caliper = shop.instrument("ZK-500")
    address = order_of(shop, caliper).get_absolute_url()
    record, desk = shop.issue(shop.measure(shop.start(caliper))), visit("technician")
    recall = drop_edge(shop)
    assert f"{record.number} On a recall" in text_of(desk.get(address))
    clear_all(shop, recall, "short faces")
    assert "On a recall" not in text_of(desk.get(address))


def test_a_reissued_certificate_asks_first_and_then_shows_results_before_and_after(shop, people):
    record, spared, old = issued(shop, "HD-13", days_ago=10), issued(shop, "WK-20"), blocks(shop)
    table = table_of(longer_block(shop))
    typed = {
        name: getattr(old, name) for name in ("calibrated_on", "valid_until", "grade", "order")
    }
    page = Browser(people["supervisor"].username).open(
        f"/standards/{old.standard_id}/certificates/new/"
    )
    with nothing_changes():
        page = page.press("Save", typed, number="G1", table=table)
    assert NO_SUPPORT in page.text and record.number in page.text and spared.number not in page.text
    assert page.value("table").strip() == table

    page = page.press("Save", recall=True)
    assert page.url == newest_recall().get_absolute_url() and undecided(newest_recall()) == {record}
    replacement = replace(shop, record)
    before, after = error_at_2_mm(record), error_at_2_mm(replacement)
    assert (
        Decimal(before) - Decimal(after) == Decimal("4.4")
        and f"{before} μm {after} μm" in page.text
    )
    assert f"{old.number} → G1" in page.text and "1.005" not in page.text
    said = page.browser.open(replacement.get_absolute_url()).text
    assert "Its original is on this recall" in said and f"{before} μm {after} μm" in said
    assert (
        page.browser.open(page.url).follow("Open its replacement").url
        == replacement.get_absolute_url()
    )
    assert f"{old.number} Superseded" in page.browser.open(old.standard.get_absolute_url()).text
    for other in ("/", record.get_absolute_url(), old.standard.get_absolute_url()):
        assert page.url.encode() in page.browser.open(other).content
    assert (
        f"{before} μm → {after} μm" in page.browser.open(page.url + "?export=csv").content.decode()
    )

    replacement = shop.issue(replacement)
    assert not undecided(newest_recall())
    assert replacement.content["technician"] == record.content["technician"]


def test_a_recall_for_something_else_does_not_cover_a_correction(shop, people):
    record = issued(shop, "HD-13", days_ago=10)
    burr = recalls.recall_open(
        actor=people["manager"],
        standard=blocks(shop).standard,
        noted_on=ago(shop, 0),
        reason="burr",
        block_mm=Decimal(5),
    )
    values = {"points": longer_block(shop), "valid_until": ago(shop, 20)}
    with refused(NO_SUPPORT):
        correct(shop, "blocks", **values)
    correct(shop, "blocks", recall=True, **values)
    clear_all(shop, burr)
    assert undecided(newest_recall()) == {record}
    said = list(newest_recall().recalled.get().differing.lines())
    assert "was not valid on" in said[0] and any(
        f"{error_at_2_mm(record)} μm → -" in line for line in said
    )


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("valid_until", "not valid"),
        ("calibrated_on", "DEMO-S07 (had no certificate|was not valid)"),
        ("mpe", "wrong class"),
    ],
)
def test_the_refusal_of_a_correction_names_a_way_that_works(shop, slip, words):
    record = issued(shop, days_ago=5)
    correct(shop, "straightedge", valid_until=ago(shop, 5), mpe=Decimal("0.5"))
    value = {"valid_until": ago(shop, 6), "calibrated_on": ago(shop, 4), "mpe": Decimal(5)}[slip]
    values = {"valid_until": ago(shop, 0), slip: value}
    with refused(f"{NO_SUPPORT}: {record.number} · "):
        correct(shop, "straightedge", **values)
    correct(shop, "straightedge", recall=True, **values)
    assert undecided(newest_recall()) == {record}
    assert re.search(words, next(newest_recall().recalled.get().differing.lines()))


def test_a_narrower_range_needs_a_recall(shop, people):
    record, standard = issued(shop, "ZK-500"), shop.cast.standards["long-blocks"]
    page = Browser(people["manager"].username).open(f"/standards/{standard.pk}/edit/")
    with nothing_changes():
        page = page.press("Save", range_to=250)
    assert "does not reach 291.5, 375, 490 mm" in page.text
    assert "does not reach 291.5, 375, 490 mm" in page.press("Save", recall=True).text
    assert undecided(newest_recall()) == {record}


def test_deviations_that_are_imported_late_open_a_recall(shop, people):
    sizes = list(blocks(shop).points)
    correct(shop, "blocks", points={size: ["", ""] for size in sizes})
    record = shop.issue(
        retyped(
            shop,
            measured(shop, "WK-20", days_ago=3, deviation_reason="偏差尚未导入"),
            {"blocks": "order-5"},
        )
    )
    with refused(NO_SUPPORT):
        correct(shop, "blocks", points={size: ["5.0", ""] for size in sizes})
    file = "Nominal / mm,Deviation / μm\n" + "\n".join(f"{size},5.0" for size in sizes)
    page = Browser(people["manager"].username).open(
        f"/standards/certificates/{blocks(shop).pk}/import/"
    )
    page = page.press("Preview", content=file.encode())
    assert (
        "(1 found). If you import it, they go on a recall" in page.text
        and not RegisterChange.objects.exists()
    )
    page = page.press("Import")
    queue.run_due()
    assert undecided(newest_recall()) == {record}
    assert newest_recall().get_absolute_url().encode() in page.browser.open(page.url).content


def test_what_no_certificate_rests_on_needs_no_recall(shop, people):
    issued(shop, "HD-13", days_ago=10)
    correct(shop, "blocks", points=blocks(shop).points | {"1.005": ["0.9", ""]}, issuer="院")
    renew(shop, "blocks", points=longer_block(shop))
    registers.standard_save(
        actor=people["manager"], standard=blocks(shop).standard, values={"model": "83"}
    )
    assert not RegisterChange.objects.exists()
    with refused(NO_SUPPORT):
        correct(shop, "blocks", calibrated_on=ago(shop, 15))


def test_a_finding_covers_only_the_discrepancy_that_was_seen(shop):
    record = issued(shop, "HD-13", days_ago=10)
    correct(shop, "blocks", recall=True, points=longer_block(shop))
    first = newest_recall()
    clear_all(shop, first)
    correct(shop, "blocks", points=blocks(shop).points | {"1.005": ["0.9", ""]})
    with refused(NO_SUPPORT):
        correct(shop, "blocks", points=longer_block(shop, "6.0"))
    correct(shop, "blocks", recall=True, points=longer_block(shop, "6.0"))
    assert newest_recall() != first and undecided(newest_recall()) == {record}


def test_a_length_that_was_typed_is_recomputed_from_each_correction(shop):
    record = measured(shop, "HD-13", days_ago=10)
    path, length = "points.2.block_mm", record.data["points"][2]["block_mm"]
    record = shop.issue(retyped(shop, retyped(shop, record, {path: "2.0001"}), {path: length}))
    assert record.typed["points"][2]["block_mm"] == length
    correct(shop, "blocks", recall=True, points=longer_block(shop, "0.57"))
    clear_all(shop, newest_recall())
    with refused(f"{error_at_2_mm(record)} μm → -"):
        correct(shop, "blocks", points=longer_block(shop))


def test_a_property_that_was_printed_wrongly_is_recalled_but_a_set_may_grow(shop, people):
    caliper, pieces = issued(shop, "ZK-500"), issued(shop, "HD-13")
    sizes = [*pieces.instrument.properties["sizes_mm"], "30"]
    for record, changed in ((caliper, {"division_mm": "0.1"}), (pieces, {"sizes_mm": sizes})):
        values = {"properties": record.instrument.properties | changed}
        registers.instrument_save(
            actor=people["manager"], instrument=record.instrument, values=values
        )
    [item] = Recalled.objects.all()
    assert item.record == caliper and "Division 0.5 mm → 0.1 mm" in item.differing.lines()


def test_a_deviation_that_is_moved_to_the_column_of_u_is_a_change(shop):
    issued(shop, "HD-13", days_ago=10)
    with refused(NO_SUPPORT):
        correct(shop, "blocks", points=blocks(shop).points | {"2": blocks(shop).points["2"][::-1]})


def test_a_decided_fault_does_not_cover_a_later_correction(shop):
    issued(shop, days_ago=5)
    clear_all(shop, drop_edge(shop))
    with refused(NO_SUPPORT):
        correct(shop, "straightedge", valid_until=ago(shop, 30))
    with refused(NO_SUPPORT):
        renew(shop, "straightedge", mpe=Decimal(50), calibrated_on=ago(shop, 8))


def test_a_later_change_takes_over_and_undoing_it_ends_the_recall(shop, visit):
    record, right = issued(shop, "HD-13", days_ago=10), blocks(shop).points
    correct(shop, "blocks", recall=True, points=longer_block(shop))
    first = newest_recall()
    correct(shop, "blocks", recall=True, points=longer_block(shop, "6.0"))
    assert not undecided(first) and undecided(newest_recall()) == {record}
    page = Browser(shop.people["manager"].username).open(first.get_absolute_url())
    page = page.follow("On a later recall")
    assert page.url == newest_recall().get_absolute_url() and page.text.count("typing slip") == 2
    with refused("moved to a later recall"):
        clear_all(shop, first)
    correct(shop, "blocks", points=right)
    assert not Recalled.objects.filter(decided=False).exists()
    assert "Recall" not in text_of(visit("manager").get(record.get_absolute_url()))


def test_a_recall_recomputes_dial_readings_as_a_replacement_does(shop, people):
    record = shop.issue(retyped(shop, measured(shop, "NK-35"), from_origin=True))
    moved = record.instrument.properties | {"lower_limit_mm": "20", "upper_limit_mm": "40"}
    registers.instrument_save(
        actor=people["manager"], instrument=record.instrument, values={"properties": moved}
    )
    lines = list(newest_recall().recalled.get().differing.lines())
    assert any(re.search(r"^25 mm · .* → (5\.0|4\.9)", line) for line in lines)
    assert lines[0] == "The readings or points do not fit the instrument as it is now registered."


def test_figures_that_are_backdated_need_a_recall(shop, people):
    record = issued(shop, "MC-10", days_ago=5)
    page = Browser(people["manager"].username).open("/procedures/flush-gauge/figures/")
    row = dict(
        zip(
            page.html.xpath("//input[starts-with(@name, 'cmc.0.')]/@name"),
            (0, 100, 90),
            strict=False,
        )
    )
    with nothing_changes():
        page = page.press("Save", row, basis="schedule", effective_on=ago(shop, 5))
    assert "U 0.0" in page.text and "→ 0.09 mm" in page.text
    page.press("Save", recall=True)
    assert undecided(newest_recall()) == {record}


def test_wrong_properties_do_not_hide_a_standard_that_no_longer_reaches(shop, people):
    record, actor = issued(shop, "ZK-500"), people["manager"]
    shorter = {"lower_limit_mm": "45", "upper_limit_mm": "250", "division_mm": "0.5"}
    registers.instrument_save(
        actor=actor, instrument=record.instrument, values={"properties": shorter}
    )
    with refused("does not reach 291.5, 375, 490 mm"):
        registers.standard_save(
            actor=actor,
            standard=shop.cast.standards["long-blocks"],
            values={"range_to": Decimal(250)},
        )


def test_corrected_properties_open_a_recall_by_form_and_by_import(shop, people, tmp_path):
    by_form, by_import = issued(shop, "MC-50"), issued(shop, "ZK-500")
    page = Browser(people["technician"].username).open(
        f"/instruments/{by_form.instrument_id}/edit/"
    )
    page.press("Save", model="MC-51")
    assert not RegisterChange.objects.exists()
    assert by_form.number in page.press("Save", upper_limit_mm=30, lower_limit_mm=-30).text
    assert undecided(newest_recall()) == {by_form}

    instrument, file, errors = by_import.instrument, tmp_path / "register.csv", io.StringIO()
    file.write_text(
        f"Customer,Instrument,Serial no.,Range,Division\n{instrument.customer.name},砖用卡尺,{instrument.serial},45-250,0.5"
    )
    call_command("import_instruments", file, stdout=io.StringIO(), stderr=errors)
    assert undecided(newest_recall()) == {by_import} and "on a recall" in errors.getvalue()


def test_the_customers_later_mpe_is_no_discrepancy(shop, people):
    limits = {"indication": "0.03", "subdivision": "0.02"}
    instrument = shop.instrument("MC-50", mpe_mm=limits)
    shop.issue(shop.measure(shop.start(instrument), rule="simple"))
    tighter = dict.fromkeys(limits, "0.001")
    registers.instrument_save(
        actor=people["manager"], instrument=instrument, values={"mpe_mm": tighter}
    )
    correct(shop, "blocks", points=blocks(shop).points | {"99": ["", ""]})
    assert not RegisterChange.objects.exists()


def test_a_withdrawn_thickness_recalls_the_stability_that_was_computed_from_it(shop_of_years):
    shop = shop_of_years
    instrument = shop.instrument("HD-13")
    first = shop.issue(shop.measure(shop.start(instrument), wear=0.1, days_ago=200))
    second = shop.issue(shop.measure(shop.start(instrument), wear=0.3))
    assert not RegisterChange.objects.exists()
    corrections.record_withdraw(signer=shop.approver, record=first, reason="another set")
    assert undecided(newest_recall()) == {second}


def test_jobs_check_the_records_that_are_too_many_to_check_at_once(shop, monkeypatch, visit):
    monkeypatch.setattr(rechecks, "AT_ONCE", 1)
    older, newer = issued(shop, days_ago=5), issued(shop, days_ago=4)
    correct(shop, "straightedge", recall=True, valid_until=ago(shop, 6))
    recall = newest_recall()
    assert undecided(recall) == {newer}
    assert "still being checked: 1" in text_of(visit("manager").get(recall.get_absolute_url()))
    queue.run_due()
    assert undecided(recall) == {older, newer} and not Recheck.objects.exists()


def test_the_upgrade_recalls_what_an_earlier_version_left_unsupported(shop, visit):
    unsupported, _supported = issued(shop, days_ago=5), issued(shop, "NK-35", days_ago=5)
    edge = shop.cast.standards["straightedge"]
    edge.certificates.update(valid_until=ago(shop, 6))
    upgrade = import_module("calibration.migrations.0009_recheck_standing_records")
    upgrade.enqueue_rechecks(apps, None)
    queue.run_due()
    assert undecided(newest_recall()) == {unsupported}
    assert "The recall of Check after the upgrade" in text_of(visit("supervisor").get("/"))
    said = text_of(visit("supervisor").get(newest_recall().get_absolute_url()))
    assert f"{edge} was not valid on" in said


def test_a_scan_that_a_refusal_drops_is_asked_for_again(shop, people):
    issued(shop, days_ago=5)
    certificate = shop.cast.standards["straightedge"].newest_certificate
    page = Browser(people["manager"].username).open(
        f"/standards/certificates/{certificate.pk}/edit/"
    )
    page = page.press("Save", valid_until=ago(shop, 6), reason="slip", upload=picture())
    assert "Choose the file again" in page.text
    assert StandardCertificate.objects.get(pk=certificate.pk).scan == ""
