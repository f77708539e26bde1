"""What is typed for each definition in examples/, and its results as GTC computes them.

Nothing here uses Gaugebook's own arithmetic.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal

import numpy as np
from GTC import dof, reporting, type_a, type_b, uncertainty, ureal, value

from harness.installation import ROOT

ROOM = {"environment.temperature_c": "22.5", "environment.humidity_pct": "48"}


@dataclass(frozen=True)
class Bench:
    name: str
    properties: dict
    # By kind: the fields of the standard's form, and those of its certificate's.
    standards: dict
    cells: dict
    # Returns each point's figures, in the order of the certificate's columns.
    rows: Callable
    verification: str = ""
    pieces: dict = field(default_factory=dict)

    @property
    def id(self):
        return f"example-{self.name}"

    @property
    def file(self):
        return ROOT / "examples" / f"{self.name}.yaml"


def _flat(half_width, centre=0.0):
    return ureal(centre, type_b.uniform(half_width))


def _stated(result, k, digits, rounding):
    """Returns the estimate and U as text, both rounded to U's last place."""
    expanded = Decimal(f"{k * uncertainty(result):.10g}")
    step = Decimal(1).scaleb(expanded.adjusted() - digits + 1)
    estimate = Decimal(f"{value(result):.9f}").quantize(step, ROUND_HALF_EVEN) + 0
    return f"{estimate:zf}", f"{expanded.quantize(step, rounding):f}"


def _listed(path, values):
    return {f"{path}.{index}": text for index, text in enumerate(values.split())}


# Each weight's correction and U, in mg.
WEIGHTS = {
    "10": ("0.02", "0.06"),
    "100": ("0.12", "0.16"),
    "200": ("0.31", "0.30"),
    "200*": ("-0.14", "0.30"),
    "20": ("-0.03", "0.08"),
}
LOADS = {
    "0": ("", "0.000"),
    "100": ("100", "100.001"),
    "210": ("200+10", "210.002"),
    "310": ("200+100+10", "309.998"),
    "420": ("200+200*+20", "420.004"),
}
REPEATED = "200.000 200.001 200.000 200.002 200.001 200.000"


def _balance_rows():
    s = type_a.standard_deviation([float(each) * 1000 for each in REPEATED.split()])
    for load, (pieces, shown) in LOADS.items():
        used = [WEIGHTS[piece] for piece in pieces.split("+") if piece]
        weights = [ureal(float(c), float(u) / 2, independent=False) for c, u in used]
        for index, one in enumerate(weights):
            for other in weights[:index]:
                one.set_correlation(1, other)
        # GTC gives no degrees of freedom for correlated inputs, so their sum becomes one input.
        total = sum(weights, ureal(0, 0))
        error = ureal((float(shown) - float(load)) * 1000, s, 5) + _flat(0.5)
        error += _flat(0.5 if used else 0) + _flat(3 * float(load) / 400)
        error -= ureal(value(total), uncertainty(total))
        k = reporting.k_factor(math.floor(dof(error)), 95.45)
        yield [load, shown, *_stated(error, k, 2, ROUND_CEILING), f"{k:.2f}", "±5"]


BALANCE = Bench(
    "balance",
    {"max_g": "420", "d_g": "0.001", "e_g": "0.01"},
    {
        "weights": (
            {},
            {
                "grade": "F1",
                "table": "\n".join(f"{name}\t{c}\t{u}" for name, (c, u) in WEIGHTS.items()),
            },
        )
    },
    ROOM
    | {"readings.appearance": "pass", "readings.repeatability_pieces": "200"}
    | _listed("readings.repeatability_g", REPEATED)
    | {"readings.eccentricity_pieces": "200*", "readings.centre_g": "200.000"}
    | _listed("readings.corners_g", "200.001 199.997 200.002 200.000")
    | {f"points.{n}.indication_g": shown for n, (_, shown) in enumerate(LOADS.values())},
    _balance_rows,
    pieces={f"points.{n}.pieces": pieces for n, (pieces, _) in enumerate(LOADS.values()) if n},
)

STROKES = {
    "0.0": ("0.00", "0.00"),
    "0.4": ("0.39", "0.40"),
    "0.8": ("0.80", "0.82"),
    "1.2": ("1.18", "1.20"),
    "1.6": ("1.61", "1.61"),
}


def _pressure_rows():
    for point, strokes in STROKES.items():
        rising, falling = (_flat(0.005, float(each)) for each in strokes)
        worse = max(rising, falling, key=lambda each: round(abs(value(each) - float(point)), 9))
        error = worse + _flat(3.5) * 0.0004 * 1.6 - _flat(0.00125, float(point))
        stated = (_stated(each, 2, 1, ROUND_CEILING) for each in (error, falling - rising))
        yield [point, *strokes, *(text for pair in stated for text in pair), "±0.0256"]


PRESSURE_GAUGE = Bench(
    "pressure-gauge",
    {"upper": "1.6", "division": "0.05", "accuracy": "1.6"},
    {"pressure-standard": ({"range_from": "0", "range_to": "2.5"}, {"mpe": "1.25"})},
    ROOM
    | {"readings.appearance": "pass"}
    | {
        f"points.{n}.{stroke}": shown
        for n, strokes in enumerate(STROKES.values())
        for stroke, shown in zip(("rising", "falling"), strokes, strict=True)
    },
    _pressure_rows,
    "initial",
)

# The reference's correction and U, by temperature.
CORRECTIONS = {-40: (0.062, 0.04), 0: (0.018, 0.02), 60: (-0.024, 0.03), 120: (-0.051, 0.05)}
IMMERSIONS = {
    "-20": ("-20.03 -20.02 -20.03 -20.04", "-20.3 -20.4 -20.2 -20.4"),
    "0": ("0.01 0.02 0.01 0.02", "-0.1 -0.1 -0.1 -0.1"),
    "50": ("50.04 50.02 50.03 50.03", "50.1 50.1 50.0 50.1"),
    "100": ("99.98 99.99 100.01 100.00", "100.1 100.1 100.1 100.1"),
}


def _thermometer_rows():
    for point, typed in IMMERSIONS.items():
        reference, shown = (type_a.estimate([float(x) for x in each.split()]) for each in typed)
        shown = max(shown, _flat(0.05, value(shown)), key=uncertainty)
        at, known = value(reference), sorted(CORRECTIONS)
        neighbours = max(t for t in known if t <= at), min(t for t in known if t >= at)
        correction = ureal(
            float(np.interp(at, known, [CORRECTIONS[t][0] for t in known])),
            max(CORRECTIONS[t][1] for t in neighbours) / 2,
        )
        actual = reference + correction + _flat(0.01)
        error, expanded = _stated(shown - actual, 2, 2, ROUND_HALF_EVEN)
        yield [point, f"{value(actual):.3f}", f"{value(shown):.3f}", error, expanded]


THERMOMETER = Bench(
    "thermometer",
    {"lower": "-20", "upper": "100", "resolution": "0.1"},
    {
        "reference-thermometer": (
            {"range_from": "-40", "range_to": "120"},
            {
                "uncertainty": "U = (0.02～0.05) ℃",
                "table": "\n".join(f"{t}\t{c}\t{u}" for t, (c, u) in CORRECTIONS.items()),
            },
        ),
        "bath": ({"range_from": "-30", "range_to": "110"}, {"mpe": "0.01"}),
    },
    ROOM
    | {
        path: text
        for n, typed in enumerate(IMMERSIONS.values())
        for key, values in zip(("reference_c", "readings_c"), typed, strict=True)
        for path, text in _listed(f"points.{n}.{key}", values).items()
    },
    _thermometer_rows,
)

BENCHES = (BALANCE, PRESSURE_GAUGE, THERMOMETER)
