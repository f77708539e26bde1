"""The made-up brick caliper that the specimens certify."""

from typing import Any

from certificates.models import DocumentKind

_MARKS = ["0.12", "0.13", "0.11"]
_FACES = ("bend", "left_side", "right_side", "left_base", "right_base")


def _points(series: str, readings: dict[str, str]) -> list[dict[str, Any]]:
    return [
        {"series": series, "nominal_mm": nominal, "readings_mm": [reading]}
        for nominal, reading in readings.items()
    ]


def _calibration() -> dict[str, Any]:
    bend = {"-2.2": "-2.2", "-7.5": "-7.5", "-12.8": "-12.75", "9.2": "9.2", "18.5": "18.55"}
    return {
        "procedure": "brick-caliper-calibration",
        "environment": {"temperature_c": "20.4", "humidity_pct": "46", "soak_min": "120"},
        "readings": {
            "roughness_um": ["0.4"] * 3,
            "zero_mark_mm": ["0.005", "-0.005", "0"],
            "tail_mark_mm": ["0.01", "0.02", "-0.01"],
            "main_zero_mm": ["0.02"],
        },
        "points": _points("main", {"80": "80.0", "161.5": "161.5", "240": "240.25"})
        + _points("bend", bend | {"29.8": "29.85"}),
    }


def _verification(*, passes: bool) -> dict[str, Any]:
    last = "250.25" if passes else "251.0"
    return {
        "procedure": "brick-caliper-verification",
        "verification": "initial",
        "environment": {"temperature_c": "20.4", "humidity_pct": "46"},
        "readings": {
            "vernier_gap_mm": "0.15",
            "roughness_um": ["0.4"],
            "zero_mark_mm": ["0.01"],
            "tail_mark_mm": ["0.02"],
        },
        "points": _points("main", {"80": "80.0", "150": "150.25", "250": last})
        + _points("bend", {"-10": "-10.0", "10": "10.05", "30": "30.1"}),
    }


def record_for(kind: str) -> dict[str, Any]:
    """Returns a complete record, but for its date, that leads to this kind of document."""
    own = (
        _calibration()
        if kind == DocumentKind.CALIBRATION
        else _verification(passes=kind == DocumentKind.VERIFICATION)
    )
    shared = {
        "appearance": "pass",
        "mark_widths_mm": dict.fromkeys(("main", "bend", "vernier"), _MARKS),
        "flatness_mm": {face: {"middle": ["0.002"]} for face in _FACES},
    }
    return own | {
        "format": 1,
        "procedure_version": 2,
        "instrument": {"lower_limit_mm": "45", "upper_limit_mm": "250", "division_mm": "0.5"},
        "blocks": "grade-3",
        "readings": shared | own["readings"],
    }
