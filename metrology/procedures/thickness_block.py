"""标准厚度块校准规范, JJF(陕). One record covers a whole set."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from metrology import items
from metrology.blocks import BY_ORDER, GAUGE_BLOCK, by_order, wrung
from metrology.budget import in_um, normal, rectangular, thermal, triangular
from metrology.declaration import (
    ANY_SIGN,
    MAX_POINTS,
    Conditions,
    Family,
    Field,
    InstrumentProperties,
    Measurement,
    Plan,
    Point,
    Procedure,
    Series,
    StageRecord,
)
from metrology.figures import Figure, Limit, at_most, between, plus_minus
from metrology.numbers import UM, UM_A_YEAR, Unit, mean
from metrology.rounding import two_significant
from metrology.standards import need
from metrology.text import Text

THICKNESSES = between("0.5", "200")
COMPARATOR_UP_TO_MM = Decimal(100)

# The specification judges stability over 5 years. These are 5.5, 0.5 and 4.5 years in days.
HISTORY_DAYS = 2009
FIRST_VALUE_DAYS = 183
FULL_PERIOD_DAYS = 1644

ON_COMPARATOR = Field(
    "repeatability_um.comparator",
    Text("光学计的单次测量标准差", "Standard deviation on the optical comparator"),
    UM,
    positive=True,
)
ON_LENGTH_MACHINE = Field(
    "repeatability_um.length_machine",
    Text("测长机的单次测量标准差", "Standard deviation on the length measuring machine"),
    UM,
    positive=True,
)

THICKNESS_SET = Family(
    "thickness-block",
    Text("标准厚度块", "Thickness block set"),
    (
        Field("lower_limit_mm", items.LOWER_LIMIT, possible=THICKNESSES, optional=True),
        Field("upper_limit_mm", items.UPPER_LIMIT, possible=THICKNESSES, optional=True),
        Field(
            "sizes_mm",
            Text("各块标称厚度", "Nominal thickness of each block"),
            possible=THICKNESSES,
            optional=True,
            min_count=1,
            max_count=MAX_POINTS,
        ),
    ),
    clues=("厚度块", "thickness block"),
)


def error_limit(nominal: Decimal) -> Limit:
    return plus_minus("10" if nominal <= 10 else "20" if nominal <= 75 else "50")


def comparator_readings(key: str, label: Text, count: int, scatter_um: int) -> Field:
    return Field(
        key,
        label,
        UM,
        possible=ANY_SIGN,
        usual=plus_minus("100"),
        scatter=Decimal(scatter_um),
        min_count=count,
        max_count=count,
    )


def plan(blocks: InstrumentProperties, verification: str | None) -> Plan:
    series = Series(
        "block",
        Text("厚度块示值误差", "Error of each block"),
        blocks.sizes_mm,
        THICKNESSES,
        (
            comparator_readings("centre_um", Text("中心读数", "Centre"), 3, scatter_um=2),
            comparator_readings("edges_um", Text("边缘读数", "Edges"), 4, scatter_um=5),
        ),
        whole_set=True,
        limit=error_limit,
        tag=("serial", Text("块号", "Block no.")),
        needs=(
            replace(need("optical-comparator", "0.25"), up_to=COMPARATOR_UP_TO_MM),
            replace(need("length-machine", "0.25"), above=COMPARATOR_UP_TO_MM),
        ),
    )
    return Plan(
        Conditions(offset_c=5, humidity_pct=60, humidity_below=True, soak_min=30),
        (items.appearance(Text("外观", "Appearance"), required=True),),
        (series,),
    )


def stability(record: StageRecord, point: Point, thickness_mm: Fraction) -> Iterator[Figure]:
    if record.date is None:
        return
    aged = [((record.date - day).days, Fraction(value)) for day, value in point.history]
    counted = [(0, thickness_mm), *(entry for entry in aged if entry[0] <= HISTORY_DAYS)]
    days = max(age for age, _ in counted)
    if days < FIRST_VALUE_DAYS:
        return
    years = days / Fraction("365.25")
    values = [value for _, value in counted]
    provisional = days < FULL_PERIOD_DAYS
    yield Figure(
        "stability_um_per_year",
        Text("稳定度", "Stability"),
        (max(values) - min(values)) * 1000 / years,
        UM_A_YEAR,
        None if provisional else at_most("1"),
        "stability",
        places=2,
        note=Text("暂定", "provisional") if provisional else None,
    )
    yield Figure("stability_years", Text("考察期", "Period"), years, Unit("a", "a"), places=2)


def measure(record: StageRecord, point: Point) -> Measurement:
    length, offset = point.length_mm, record.offset_c
    centre = mean(point.readings.numbers("centre_um"))
    thickness = Fraction(record.block_length_mm(point)) + centre / 1000
    across = [centre, *map(Fraction, point.readings.numbers("edges_um"))]
    variation = max(across) - min(across)
    own, printed = (
        (ON_COMPARATOR, "0.16") if length <= COMPARATOR_UP_TO_MM else (ON_LENGTH_MACHINE, "0.21")
    )
    [repeatability] = record.laboratory.values.get(own.key, [Decimal(printed)])
    return Measurement(
        (Fraction(length) - thickness) * 1000,
        [
            *wrung(partial(by_order, divisor=2), GAUGE_BLOCK, length, point.stacks),
            normal(Text("测量重复性", "Repeatability"), float(repeatability), math.sqrt(3 / 2)),
            *thermal(length, offset_c=offset, expansion_difference=2e-6, difference_c=0.1),
            rectangular(Text("偏离 20 ℃", "Offset from 20 °C"), in_um(length) * 1e-6 * offset),
            triangular(
                Text("测点偏离量块中心", "Off centre on the gauge block"),
                record.laboratory.table.tv(length) / 3.7,
            ),
            triangular(
                Text("测点偏离厚度块中心", "Off centre on the thickness block"),
                max(5, float(variation)) / 3.7,
            ),
        ],
        [
            # Keep nine places, so that rounding doesn't affect the stability that a later record
            # computes.
            Figure("thickness_mm", Text("厚度", "Thickness"), thickness, places=9, quiet=True),
            Figure(
                "variation_um",
                Text("厚度变动量", "Variation"),
                variation,
                UM,
                at_most("5"),
                "variation",
                places=1,
            ),
            *stability(record, point, thickness),
        ],
    )


PROCEDURE = Procedure(
    id="thickness-block",
    version=1,
    family=THICKNESS_SET,
    name=Text("标准厚度块校准", "Thickness block calibration"),
    specification=Text(
        "标准厚度块校准规范", "Calibration Specification for Standard Thickness Blocks"
    ),
    plan=plan,
    measure=measure,
    round_u=lambda expanded, blocks: two_significant(expanded),
    convention=Text(
        "示值误差 = 标称厚度 − 实测厚度。", "Error = nominal thickness − measured thickness."
    ),
    unit=UM,
    block_classes=(BY_ORDER,),
    certified_blocks_required=True,
    point_keys=("variation_um", "stability_um_per_year"),
    history_days=HISTORY_DAYS,
    own_figures=(ON_COMPARATOR, ON_LENGTH_MACHINE),
)
