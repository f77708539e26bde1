"""面差规校准规范, JJF(晋) 87—2024.

Our copy lacks sections 1 to 5.1, so no limit, humidity or soak time is built in.
"""

import math
import statistics
from decimal import Decimal

from metrology import items
from metrology.budget import in_um, normal, rectangular, thermal
from metrology.declaration import (
    Conditions,
    Family,
    Field,
    InstrumentProperties,
    Item,
    Measurement,
    Plan,
    Point,
    Procedure,
    Series,
    StageRecord,
)
from metrology.figures import Limit, at_most, between
from metrology.numbers import numbers
from metrology.rounding import HUNDREDTH, half_even, nearest_hundredth, two_significant
from metrology.standards import SURFACE_PLATE, TOOL_MICROSCOPE, need
from metrology.text import Text

FLUSH_GAUGE = Family(
    "flush-gauge",
    Text("面差规", "Flush gauge"),
    (
        Field(
            "kind",
            items.KIND,
            choices={"vernier": Text("游标", "Vernier"), "digital": Text("数显", "Digital")},
            clues=({"digital": items.DIGITAL_CLUES}, {"vernier": ("游标", "vernier")}),
        ),
        Field("lower_limit_mm", items.LOWER_LIMIT, possible=between("-500", "500")),
        Field("upper_limit_mm", items.UPPER_LIMIT, possible=between("-500", "500")),
        Field("division_mm", items.DIVISION, possible=at_most("1"), positive=True),
        Field("auto_off", Text("带自动关机", "Powers off by itself"), switch=True, optional=True),
    ),
    clues=("面差", "段差", "flush"),
)

FACES = {"base": Text("基准面", "Base"), "probe": Text("测针测量面", "Probe")}
PROBE_POSITION = ("position", Text("测针位置", "Probe position"))
PARALLELISM_WARNING = Text(
    "平行度超过 0.01 mm，而不确定度评定假定其不超过此值。",
    "Parallelism exceeds the 0.01 mm that the uncertainty budget assumes.",
)
BOTH_KINDS = (
    items.roughness(None, tuple(FACES.values())),
    items.flatness(FACES, "2"),
    # The result is max − min, as clause 6.4 says, although the specification's form heads it
    # "mean".
    items.repeated(
        "parallelism_mm",
        Text("测针与主尺的平行度", "Parallelism of probe and beam"),
        3,
        warn_above=(at_most("0.01"), PARALLELISM_WARNING),
        needs=(need("inside-micrometer", "5"),),
    ),
)
VERNIER_ITEMS = (
    items.mark_widths({"main": items.MAIN_SCALE, "vernier": items.VERNIER_SCALE}, TOOL_MICROSCOPE),
    *BOTH_KINDS,
    items.zero_error(
        Text("零值误差", "Zero error"),
        {"zero_mark_mm": (items.ZERO_MARK, None), "tail_mark_mm": (items.TAIL_MARK, None)},
        (Text("紧固", "Clamped"), Text("松开", "Loose")),
        needs=(SURFACE_PLATE,),
    ),
)


def digital_items(gauge: InstrumentProperties) -> tuple[Item, ...]:
    return (
        *BOTH_KINDS,
        items.repeated("repeatability_mm", Text("示值重复性", "Repeatability"), 5),
        items.repeated(
            "drift_mm",
            Text("漂移", "Drift"),
            5,
            result=lambda values: max(abs(value - values[0]) for value in values),
            interval_min=15,
            required=not gauge.auto_off,
        ),
    )


def suggested_points(gauge: InstrumentProperties) -> tuple[Decimal, ...]:
    low, high = gauge.lower_limit_mm, gauge.upper_limit_mm
    if -low == high == 10:
        return numbers("-10 -3.8 3.4 10")
    if -low == high == 50:
        return numbers("-50 -21.8 21.4 50")
    return (low, *(half_even(low + gauge.span_mm * n / 3, 1) for n in (1, 2)), high)


def plan(gauge: InstrumentProperties, verification: str | None) -> Plan:
    digital = gauge.kind == "digital"
    indication = Series(
        "indication",
        items.INDICATION_ERROR,
        suggested_points(gauge),
        Limit(gauge.lower_limit_mm, gauge.upper_limit_mm),
        items.point_readings(3),
        min_points=4,
        spread_evenly=True,
        plausible=Decimal("0.5"),
        tag=PROBE_POSITION,
        needs=(SURFACE_PLATE,),
    )
    subdivision = Series(
        "subdivision",
        Text("细分误差", "Subdivision error"),
        numbers("1 2 3 4 5"),
        Limit(min(gauge.lower_limit_mm, Decimal(1)), max(gauge.upper_limit_mm, Decimal(5))),
        items.point_readings(3),
        prescribed=True,
        plausible=Decimal("0.5"),
        needs=(SURFACE_PLATE,),
    )
    return Plan(
        Conditions(offset_c=5),
        (items.appearance(required=False), *(digital_items(gauge) if digital else VERNIER_ITEMS)),
        (indication, subdivision) if digital else (indication,),
    )


def measure(record: StageRecord, point: Point) -> Measurement:
    readings = point.readings.numbers("readings_mm")
    series = (readings, record.readings.numbers("repeatability_mm"))
    sample = max(sorted((each for each in series if len(each) > 1), key=len), key=statistics.stdev)
    scatter, root = in_um(statistics.stdev(sample)), math.sqrt(len(readings))
    reading = max(
        rectangular(Text("量化误差", "Resolution"), in_um(record.instrument.division_mm) / 2),
        normal(Text("测量重复性", "Repeatability"), scatter, root, dof=len(sample) - 1),
        key=lambda component: component.u_um,
    )
    length = point.length_mm
    return Measurement(
        record.indication_error_mm(point),
        [
            reading,
            *record.block_terms(length, point.stacks, rectangular),
            *thermal(length, offset_c=record.offset_c, expansion_difference=2e-6, difference_c=0.5),
        ],
    )


def round_u(expanded: Decimal, gauge: InstrumentProperties) -> Decimal:
    finer = gauge.division_mm < HUNDREDTH
    return two_significant(expanded) if finer else nearest_hundredth(expanded)


PROCEDURE = Procedure(
    id="flush-gauge",
    version=1,
    family=FLUSH_GAUGE,
    name=Text("面差规校准", "Flush gauge calibration"),
    specification=Text("面差规校准规范", "Calibration Specification for Flush Gauges"),
    code="JJF(晋) 87—2024",
    plan=plan,
    measure=measure,
    round_u=round_u,
    convention=items.READING_MINUS_BLOCK,
)
