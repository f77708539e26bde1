"""Histories and differences name each value in the reader's words, and never by its stored key."""

import pytest
from django.urls import reverse
from django.utils import translation

from audit import trail
from audit.history import entries_of, events
from audit.models import IMPORTED
from calibration.checked import history
from calibration.signed import content
from calibration.typed.naming import name_of
from instruments import services
from metrology.blocks import UP_TO_MM
from tests.laboratory.test_corrections import replace
from tests.laboratory.test_standards import ago, correct
from tests.support import issued, text_of

CMC = {"cmc": [{"from_mm": "0", "to_mm": "500", "cmc_um": "30"}]}


def last_changes(row):
    return {c.label: (c.before, c.after) for c in events(entries_of(row))[-1].changes}


def set_figures(shop, procedure, typed):
    return services.figures_set(
        actor=shop.people["manager"],
        procedure=procedure,
        effective_on=ago(shop, 30),
        typed=typed,
        basis="report",
        recall=True,
    )


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_no_history_of_an_instrument_or_of_figures_shows_a_key(shop, language):
    table = {key: ["1"] * len(UP_TO_MM) for key in ("te_um", "tv_um")}
    rows = [
        shop.instrument("ZK-500"),
        shop.instrument("MC-10", mpe_mm={"indication": "0.1"}),
        set_figures(shop, "", {"block_table": table}),
        set_figures(shop, "thickness-block", CMC | {"repeatability_um": {"comparator": "0.1"}}),
    ]
    with translation.override(language):
        inner = [c for e in events(entries_of(*rows)) for c in e.changes if "." in c.key]
    assert {c.key.split(".")[0] for c in inner} == {"properties", "mpe_mm", "values"}
    assert not any("indication" in c.label for c in inner if language != "en")
    for change in inner:
        shown = f"{change.label} {change.after}"
        assert not any(raw in shown for raw in ("_", "{", "vernier", "digital")), shown
    assert last_changes(rows[3])["Figures · CMC, row 1 · CMC (k = 2) / μm"] == ("", "30")
    assert len([label for label in last_changes(rows[2]) if "L ≤" in label]) == 2 * len(UP_TO_MM)


def test_a_certified_value_is_named_by_its_nominal_and_units(shop):
    blocks = next(each for each in shop.cast.standards.values() if each.is_block_set)
    certificate = blocks.newest_certificate
    with trail.writing():
        trail.edit(None, certificate, {"points": {"2": ["0.1", "0.05"], "3": ["", ""]}})
        trail.edit(None, certificate, {"points": {"2": ["-0.2", "0.05"], "3": ["", "0.05"]}})
    assert last_changes(certificate) == {
        "Certified values · 2 mm: deviation, U / μm": ("0.1, 0.05", "-0.2, 0.05"),
        "Certified values · 3 mm: deviation, U / μm": ("neither stated", "–, 0.05"),
    }


def test_only_the_managers_trail_shows_keys_and_an_imports_reason_as_stored(shop, visit):
    gauge, manager = shop.instrument("MC-10"), visit("manager")
    with trail.writing():
        trail.edit(None, gauge, {"mpe_mm": {"indication": "0.1"}}, IMPORTED)
    own = text_of(manager.get(gauge.get_absolute_url()))
    assert "Reason: Imported from a file" in own and "lower_limit_mm" not in own
    stored = text_of(manager.get(reverse("audit")))
    assert "Reason: import" in stored and "Properties lower_limit_mm" in stored


def test_a_replacement_names_the_figures_that_changed(shop):
    original = issued(shop, "MC-10")
    set_figures(shop, original.procedure, CMC)
    draft = replace(shop, original)
    differing = {c.label: c.after for c in history.against_original(draft, content.live(draft))}
    assert differing["Laboratory's figures · CMC, row 1 · To length / mm"] == "500"
    measured = draft.evaluation.record
    for key in ("instrument.division_mm", "conformity.mpe_mm.indication", "conformity.rule"):
        name = name_of(measured, key)
        assert "_" not in name.en and key.split(".")[-1] not in name.zh


def test_a_replacement_shows_only_the_standards_that_left_and_came(shop):
    original = issued(shop)
    plate = shop.cast.standards["plate"]
    old, name = plate.newest_certificate.number, str(plate)
    correct(shop, "plate", number="NEW-7", recall=True)
    draft = replace(shop, original)
    [change] = history.against_original(draft, content.live(draft))
    assert len(original.content["standards"]) > 1
    assert (change.before, change.after) == (f"{name} {old}", f"{name} NEW-7")


def test_a_recall_that_an_import_opened_gives_its_reason_in_words(shop, visit):
    issued(shop)
    plate = shop.cast.standards["plate"]
    services.standard_certificate_save(
        actor=shop.people["manager"],
        certificate=plate.newest_certificate,
        values={"valid_until": ago(shop, 1)},
        reason=IMPORTED,
        recall=True,
    )
    for page in (plate, plate.changes.get()):
        said = text_of(visit("manager").get(page.get_absolute_url()))
        assert "Imported from a file" in said and " import " not in said
