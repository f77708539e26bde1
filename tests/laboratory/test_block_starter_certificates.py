"""The caliper, height gauge, micrometer and dial indicator starters, filled in and issued."""

import pytest

from gaugebook.demo import made_up, own_procedures
from gaugebook.demo.filling import filled_in
from instruments.models import Definition, Instrument
from instruments.services import instrument_save
from metrology.definitions import compile_definition
from tests.benches import Bench
from tests.laboratory.test_defined_records import Laboratory, rows_in
from tests.support import published, stored_pdf, words_of

pytestmark = pytest.mark.usefixtures("blank_pdfs")

HEADER = {"code": "TEST 1", "specification": "虚构的方法 | A made-up method"}
ROOM = HEADER | made_up.ROOM | {"soak_min.limit": "≥ 60 min"}
HEIGHT_GAUGE = ROOM | {
    "plate.grade": "1",
    "straightedge.mpe": "2 μm",
    "microscope.mpe": "3 μm",
    "limits.rows": [[200, "0.03", "0.05", "0.1"], [500, "0.05", "0.08", "0.1"]],
    "others.rows": [["0.1", "0.003", "0.005", "0.01", "0.01", "0.02", "0.01"]],
    "test_points.rows": [[200, "31.2"], [200, "101.5"], [200, "181.8"], [300, "291.8"]],
    "drift_mm.limit": "≤ 0.01 mm",
    "height.min_points": 3,
}
DIAL_INDICATOR = ROOM | {
    "force_gauge.mpe": "0.1 N",
    "limits.rows": [
        ["-", "0.001", 1, "0.05", "0.05", 2, 3, 5, 2, 1, 1],
        [1, "0.01", 3, "0.1", "0.1", 5, 10, 14, 3, 3, 3],
        [1, "0.01", 10, "0.1", "0.1", 5, 10, 20, 3, 3, 4],
        [2, "0.01", 10, "1", "-", "-", "-", 30, 10, 10, 4],
    ],
    "force_max_n.limit": "≤ 1.5 N",
    "force_change_n.limit": "≤ 0.5 N",
    "force_drop_n.limit": "≤ 0.5 N",
}


def started(shop, family, **properties):
    values = {"customer": shop.cast.customers["customer"], "name": "量具", "serial": "1"}
    instrument = instrument_save(
        actor=shop.people["technician"],
        instrument=Instrument(family=family),
        values=values | {"properties": properties},
    )
    return shop.start(instrument)


def entered(shop, record, standards, items, shown):
    points = [point | own for point, own in zip(record.typed["points"], shown, strict=True)]
    values = {"readings": {"appearance": "pass", **items}, "points": points}
    return shop.enter(record, values, standards=standards)


@pytest.mark.real_pdfs
def test_the_demo_publishes_three_starters_whose_certificates_say_they_are_made_up(shop):
    own_procedures.tell(shop)
    signed = Definition.published().values_list("imported_by__username", "published_by__username")
    assert list(signed) == [("technician", "supervisor")] * 3
    errors = {}
    for instrument in Instrument.objects.all():
        record = instrument.records.get()
        words = words_of(stored_pdf(record))
        assert "限值和测量点均为虚构" in words and "MADE-UP" in words
        assert record.result["outside"] == [] and record.result["warnings"] == []
        errors[record.procedure] = " ".join(point["error"] for point in record.result["points"])
    assert errors == {
        "demo-caliper": "0.000 0.020 0.020 -0.020",
        "demo-micrometer": "0.7 1.3 1.5 1.3 -1.0",
        "demo-pressure-gauge": "0.000 -0.010 0.020 0.020 0.020",
    }


@pytest.mark.real_pdfs
def test_a_digital_height_gauge_beyond_its_limit(shop):
    published(shop, filled_in("height-gauge", HEIGHT_GAUGE))
    record = started(
        shop,
        "height-gauge",
        kind="digital",
        lower_limit_mm="0",
        upper_limit_mm="200",
        division_mm="0.01",
        auto_off=True,
    )
    items = {
        "scriber_mm": ["0.002"],
        "base_mm": ["0.004"],
        "parallelism_mm": ["0.003", "-0.006"],
        "variability_mm": ["20.00", "20.01", "20.00", "20.00", "20.00"],
    }
    shown = [{"readings_mm": [each]} for each in ("31.20", "101.53", "181.84")]
    record = shop.issue(entered(shop, record, ("blocks", "plate", "straightedge"), items, shown))
    assert record.result["outside"] == ["error"]
    assert rows_in(stored_pdf(record), [["181.8", "181.84", "0.040", "0.009", "±0.03"]])


def test_a_micrometer_above_zero_counts_its_zeroing_block(shop):
    own_procedures.tell(shop)
    record = started(
        shop, "micrometer", lower_limit_mm="25", upper_limit_mm="50", division_mm="0.01"
    )
    nominals = [point["nominal_mm"] for point in record.typed["points"]]
    assert nominals == ["30.12", "35.24", "40.36", "46.5", "50"]
    certificate = shop.cast.standards["blocks"].newest_certificate
    type(certificate).objects.filter(pk=certificate.pk).update(order="4")
    items = {"force_n": ["7"], "fringes": ["1", "4"], "parallelism_um": ["0", "1", "1", "0"]}
    standards = ("blocks", "force", "optical-flat", "machine")
    shown = [{"readings_mm": [each]} for each in nominals]
    record = shop.issue(entered(shop, record, standards, items | {"rod_mm": ["25.001"]}, shown))
    deviations = {size: float(each) for size, (each, _u) in certificate.points.items()}
    zeroing = sum(deviations[size] for size in record.data["readings"]["zero_stack_mm"])
    last = record.result["points"][-1]
    assert float(last["error"]) == pytest.approx(zeroing - deviations["50"], abs=0.051)
    assert record.result["outside"] == ["flatness_um"]
    assert float(record.result["results"]["rod_um"]) == 1


class Indicator(Bench):
    id = "dial-indicator"


@pytest.mark.real_pdfs
def test_a_dial_indicator_at_101_points(shop):
    # The error climbs 1 μm each millimetre, with a bump of 6 μm at 4.5 mm.
    forward = [n // 10 + 6 * (n == 45) for n in range(101)]
    cells = {"environment.temperature_c": "21", "environment.humidity_pct": "50"}
    cells |= {"environment.soak_min": "120", "readings.appearance": "pass"}
    for key, values in (
        ("forward_force_n", "0.7 0.9 1.1"),
        ("return_force_n", "0.5 0.6 0.9"),
        ("repeatability_um", "0 1 0 0 1"),
    ):
        cells |= {f"readings.{key}.{n}": each for n, each in enumerate(values.split())}
    for n, error in enumerate(forward):
        cells |= {f"points.{n}.forward_um": str(error), f"points.{n}.return_um": str(error + 2)}
    tester = {"range_from": "0", "range_to": "25"}, {"mpe": "4"}
    properties = {"lower_limit_mm": "0", "upper_limit_mm": "10", "division_mm": "0.01"}
    properties |= {"turn_mm": "1"}
    bench = Indicator("dial-indicator", properties, {"indicator-tester": tester}, cells, list)
    laboratory = Laboratory(shop, bench, filled_in("dial-indicator", DIAL_INDICATOR))
    laboratory.standards.append(shop.cast.standards["force"])
    record = laboratory.issue()
    keys = ("window_error", "turn_error", "full_error", "largest_hysteresis")
    assert [record.result["results"][key] for key in keys] == ["6", "7", "10.0", "2"]
    assert record.result["outside"] == ["window_error"]
    assert "全量程" in words_of(stored_pdf(record))


def test_filling_in_confirms_every_assumption_and_refuses_a_stray_or_missing_answer():
    procedure = compile_definition(filled_in("height-gauge", HEIGHT_GAUGE, id="ours"))
    assert (procedure.id, procedure.open_points, len(procedure.confirmed)) == ("ours", (), 10)
    with pytest.raises(ValueError, match=r"nothing open at plate\.mpe"):
        filled_in("height-gauge", HEIGHT_GAUGE | {"plate.mpe": "1 μm"})
    with pytest.raises(KeyError, match=r"plate\.grade"):
        filled_in("height-gauge", ROOM)
