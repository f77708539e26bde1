"""砖用卡尺校准规范, JJF(陕)."""

from decimal import Decimal

from metrology import items
from metrology.brick_caliper import BEND_RANGE, BRICK_CALIPER, LEG_FACES, main_points, main_range
from metrology.budget import rectangular, thermal
from metrology.declaration import (
    Conditions,
    InstrumentProperties,
    Measurement,
    Plan,
    Point,
    Procedure,
    Series,
    StageRecord,
)
from metrology.figures import at_most, between, plus_minus
from metrology.numbers import numbers
from metrology.rounding import up_to_hundredth
from metrology.standards import EITHER_MICROSCOPE, SURFACE_PLATE
from metrology.text import Text

BEND_SCALE = Text("弯曲度尺", "Bend scale")

ITEMS = (
    items.appearance(required=False),
    items.mark_widths(
        {"main": items.MAIN_SCALE, "bend": BEND_SCALE, "vernier": items.VERNIER_SCALE},
        EITHER_MICROSCOPE,
        width=between("0.08", "0.18"),
        difference=at_most("0.05"),
    ),
    items.roughness(at_most("0.8"), (BEND_SCALE, Text("侧面", "Sides"), Text("底面", "Bases"))),
    items.flatness({"bend": BEND_SCALE, **LEG_FACES}, "1", at_most("0.005")),
    items.zero_error(
        Text("弯曲度尺零值误差", "Zero error of the bend scale"),
        {
            "zero_mark_mm": (items.ZERO_MARK, plus_minus("0.01")),
            "tail_mark_mm": (items.TAIL_MARK, plus_minus("0.03")),
        },
        (Text("左", "Left"), Text("中", "Middle"), Text("右", "Right")),
        needs=(SURFACE_PLATE,),
    ),
    items.zero_error(
        Text("主尺零值误差", "Zero error of the main scale"),
        {"main_zero_mm": (items.ZERO_MARK, plus_minus("0.05"))},
    ),
)

BEND = Series(
    "bend",
    Text("弯曲度尺示值误差", "Indication error of the bend scale"),
    numbers("-2.2 -7.5 -12.8 9.2 18.5 29.8"),
    BEND_RANGE,
    items.point_readings(1),
    prescribed=True,
    limit=lambda nominal: plus_minus("0.1"),
    plausible=Decimal("0.8"),
    needs=(SURFACE_PLATE,),
    two_stacks=True,
)


def plan(caliper: InstrumentProperties, verification: str | None) -> Plan:
    nominals = main_points(caliper, "80 161.5 240", "100 200 291.5 375 490")
    main = Series(
        "main",
        Text("主尺示值误差", "Indication error of the main scale"),
        nominals,
        main_range(caliper),
        items.point_readings(1),
        prescribed=caliper.upper_limit_mm in (250, 500),
        min_points=len(nominals),
        limit=lambda nominal: plus_minus("0.5"),
        plausible=Decimal(3),
    )
    soak = 60 if caliper.upper_limit_mm <= 250 else 90
    return Plan(Conditions(offset_c=5, humidity_pct=80, soak_min=soak), ITEMS, (main, BEND))


def measure(record: StageRecord, point: Point) -> Measurement:
    length = point.length_mm
    if point.series.key == "main":
        reading = rectangular(Text("主尺估读", "Estimating the main scale"), 250 / 2)
    else:
        reading = rectangular(Text("弯曲度尺对线", "Aligning the bend scale"), 50 / 2)
    return Measurement(
        record.indication_error_mm(point),
        [
            reading,
            *record.block_terms(length, point.stacks, rectangular),
            *thermal(length, offset_c=record.offset_c, expansion_difference=1e-6, difference_c=1),
        ],
    )


PROCEDURE = Procedure(
    id="brick-caliper-calibration",
    version=1,
    family=BRICK_CALIPER,
    name=Text("砖用卡尺校准", "Brick caliper calibration"),
    specification=Text("砖用卡尺校准规范", "Calibration Specification for Brick Calipers"),
    plan=plan,
    measure=measure,
    round_u=lambda expanded, caliper: up_to_hundredth(expanded),
    convention=items.READING_MINUS_BLOCK,
)
