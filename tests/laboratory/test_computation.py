"""Computing a record changes no model, and what was typed is stored apart from the registers' values."""

import copy
from dataclasses import replace
from importlib import import_module

import pytest

from calibration.computed.computation import Computation, compute
from calibration.computed.registers import Registers
from calibration.models import Record
from calibration.services import adjustment
from calibration.typed.values import stored_as_typed
from instruments import services as registers
from metrology.typed import paths
from tests.support import issued, measured, nothing_changes, retyped


def columns(record):
    return copy.deepcopy({f.attname: getattr(record, f.attname) for f in Record._meta.fields})


def test_computing_makes_no_query_and_changes_no_record(shop, django_assert_num_queries):
    record = Record.objects.get(pk=measured(shop, "HD-13").pk)
    before, supplied = columns(record), Registers.of(record, record.used_standards())
    typed = replace(stored_as_typed(record), particulars={"remarks": "new"})
    paths.put(typed.document, "environment.temperature_c", "20.9")
    with django_assert_num_queries(0):
        computed = compute(record, typed, supplied).record
    assert columns(record) == before
    assert (computed.remarks, computed.data["environment"]["temperature_c"]) == ("new", "20.9")


def test_a_save_leaves_the_callers_record_as_it_was_read(shop):
    record = measured(shop)
    before = columns(record)
    saved = retyped(shop, record, {"points.0.readings_mm.0": "100.45"})
    assert columns(record) == before
    assert columns(saved) == columns(Record.objects.get(pk=record.pk)) != before


def test_what_the_registers_supply_is_not_stored_as_typed(shop):
    instrument = issued(shop, "HD-13", days_ago=30).instrument
    record = Record.objects.get(pk=shop.measure(shop.start(instrument)).pk)
    assert {"block_mm", "history"} <= record.data["points"][0].keys()
    assert not {"block_mm", "history"} & record.typed["points"][0].keys()
    assert record.typed.keys() == {"date", "environment", "blocks", "readings", "points"}


def test_an_issued_record_can_be_computed_with_other_registers(shop, people):
    instrument = shop.instrument("MC-10")

    def set_mpe(mpe):
        values = {"mpe_mm": {"indication": mpe}}
        registers.instrument_save(actor=people["technician"], instrument=instrument, values=values)

    set_mpe("0.5")
    key = shop.issue(shop.measure(shop.start(instrument), rule="simple")).pk
    set_mpe("0.4")
    record = Record.objects.get(pk=key)
    today = Registers.of(record, record.used_standards())
    as_frozen = replace(today, mpe=record.data["conformity"]["mpe_mm"])
    with nothing_changes():
        assert Computation.of_stored(record, today).record.data != record.data
        assert Computation.of_stored(record, as_frozen).record.data == record.data


@pytest.mark.parametrize("model", ["HD-13", "NK-35"])
def test_the_upgrade_derives_what_a_save_would_store_as_typed(shop, model):
    record = shop.measure(shop.start(issued(shop, model, days_ago=30).instrument))
    record = retyped(shop, record, {"blocks": "order-5", "points.1.block_mm": "25.0001"})
    record = adjustment.record_mark_adjusted(actor=record.technician, record=record, adjustment="x")
    upgrade = import_module("calibration.migrations.0010_typed_apart")
    typed = upgrade._typed(copy.deepcopy(record.data), record.filled)
    assert typed == record.typed
    as_found = typed["before_adjustment"]["points"]
    assert [point.get("block_mm") for point in as_found[:2]] == [None, "25.0001"]
    assert "before_adjustment.points.0.block_mm" in record.filled
    assert upgrade._filled(record.data, typed) == record.filled
    # A replacement could lose points, and keep the paths of their lengths.
    stale = upgrade._typed(copy.deepcopy(record.data), [*record.filled, "points.99.block_mm"])
    assert [p["block_mm"] for p in stale["points"]] == [
        p["block_mm"] for p in record.data["points"]
    ]
