"""Made-up but plausible readings for the demo's records."""

import random
from decimal import Decimal
from typing import Any

from calibration.models import Record
from metrology.numbers import plain, trimmed

MARKS = ["0.12", "0.13", "0.11"]
BRICK_FACES = {
    "bend": {"middle": ["0.002"]},
    "left_side": {"middle": ["0.001"], "ends": ["0.002"]},
    "right_side": {"ends": ["0.003"]},
    "left_base": {"middle": ["0.002"]},
    "right_base": {"middle": ["0.001"]},
}


def _items(record: Record) -> dict[str, Any]:
    """Returns readings for the items of every procedure.

    `readings` picks those that the record needs.
    """
    gauge = record.instrument.parsed_properties
    low, step, brick = (
        gauge.lower_limit_mm,
        gauge.division_mm,
        record.instrument.family == "brick-caliper",
    )
    middle = (low + gauge.span_mm / 2).quantize(step or 1)
    return {
        "appearance": "pass",
        "vernier_gap_mm": "0.15",
        "mark_widths_mm": {"main": MARKS, "vernier": ["0.10", "0.11", "0.12"]}
        | ({"bend": ["0.12", "0.14", "0.12"]} if brick else {}),
        "roughness_um": ["0.1"]
        if gauge.jaws
        else ["0.4"] * (1 if record.verification else 3 if brick else 2),
        "flatness_mm": BRICK_FACES
        if brick
        else {"base": {"middle": ["0.002"]}, "probe": {"ends": ["0.001"]}},
        "zero_mark_mm": ["0.005", "-0.005", "0"][: 1 if record.verification else 3 if brick else 2],
        "tail_mark_mm": ["0.01", "0.02", "-0.01"][
            : 1 if record.verification else 3 if brick else 2
        ],
        "main_zero_mm": ["0.02"],
        "parallelism_mm": ["12.004", "12.010", "12.007"],
        "repeatability_mm": ["20.00", "20.00", "20.01", "20.00", "20.00"],
        "drift_mm": ["20.00", "20.00", "20.01", "20.00", "20.00"],
        "force_n": ["1.4", "1.9"],
        "travel_mm": plain(gauge.span_mm + Decimal("0.6")),
        "variability_mm": [plain(middle + step * n) for n in (0, 0, 1, 0, 0)],
    }


def _point(record: Record, point: dict[str, Any], wear: float) -> dict[str, Any]:
    nominal, gauge = Decimal(point["nominal_mm"]), record.instrument.parsed_properties
    own = random.Random(f"{record.instrument.serial} {nominal}").uniform(-0.4, 1)
    noise = random.Random(f"{record.pk} {nominal}")
    if point["series"] == "block":
        centre = own * 5 - wear * 2.5
        centres, edges = (
            [f"{centre + noise.uniform(-r, r):z.1f}" for _ in range(n)]
            for r, n in ((0.15, 3), (1.1, 4))
        )
        return point | {"centre_um": centres, "edges_um": edges}
    step = {"main": Decimal("0.1"), "bend": Decimal("0.1")}.get(point["series"], gauge.division_mm)
    steps = wear * own * {"main": 5, "bend": 1.4, "subdivision": 0.8}.get(point["series"], 3)
    count = 3 if record.procedure == "flush-gauge" else 1
    readings = (
        nominal.quantize(step) + step * round(steps + noise.uniform(-0.3, 0.3))
        for _ in range(count)
    )
    return point | {"nominal_mm": trimmed(nominal), "readings_mm": list(map(plain, readings))}


def readings(record: Record, wear: float) -> dict[str, Any]:
    """Returns a record's readings and points.

    `wear` is 0 for a new instrument, and about 1 near its limits.
    """
    keys = {
        f.key.split(".")[0] for item in record.evaluation.record.plan.items for f in item.fields
    }
    points = [
        {key: point[key] for key in ("series", "nominal_mm")} for point in record.data["points"]
    ]
    return {
        "readings": {key: value for key, value in _items(record).items() if key in keys},
        "points": [_point(record, point, wear) for point in points],
    }
