"""砖用卡尺检定规程, JJG(粤)."""

from decimal import Decimal

from metrology import items
from metrology.blocks import BY_GRADE
from metrology.brick_caliper import BEND_RANGE, BRICK_CALIPER, LEG_FACES, main_points, main_range
from metrology.budget import rectangular, thermal, triangular, two_point
from metrology.declaration import (
    SECOND_STACK,
    Conditions,
    Field,
    InstrumentProperties,
    Item,
    Measurement,
    Plan,
    Point,
    Procedure,
    Readings,
    Series,
    StageRecord,
)
from metrology.figures import Figure, at_most, between, plus_minus
from metrology.numbers import numbers
from metrology.rounding import up_to_hundredth
from metrology.standards import EITHER_MICROSCOPE, SURFACE_PLATE, need
from metrology.text import Text

MAIN_SCALE = Text("主标尺", "Main scale")
BEND_SCALE = Text("副标尺", "Secondary scale")


def vernier_gap(readings: Readings) -> list[Figure]:
    [gap] = readings.numbers("vernier_gap_mm")
    label = Text("游标棱边至尺身的距离", "Gap from vernier edge to scale")
    return [Figure("vernier_gap_mm", label, gap, limit=at_most("0.3"), flag="vernier_gap")]


def table_3(verification: str | None) -> tuple[Item, ...]:
    initial, in_service = verification == "initial", verification == "in-service"
    return (
        items.appearance(Text("外观", "Appearance"), required=True),
        Item(
            Text("各部分相对位置", "Relative position of the parts"),
            items.single_line(Field("vernier_gap_mm", usual=at_most("0.9"))),
            vernier_gap,
            (need("feeler-gauge", "8"),),
        ),
        items.mark_widths(
            {"main": MAIN_SCALE, "bend": BEND_SCALE, "vernier": items.VERNIER_SCALE},
            EITHER_MICROSCOPE,
            width=between("0.08", "0.18"),
            difference=at_most("0.05"),
            required=initial,
        ),
        items.roughness(at_most("0.8"), required=initial),
        items.flatness(
            {"bend": BEND_SCALE, **LEG_FACES},
            "1",
            at_most("0.005"),
            groups={
                "bend": (Text("副标尺测量面", "Secondary scale face"), ["bend"]),
                "sides": (
                    Text("左、右支脚侧面测量面", "Side faces of the legs"),
                    ["left_side", "right_side"],
                ),
                "bases": (Text("底部测量基面", "Base faces"), ["left_base", "right_base"]),
            },
            required=not in_service,
        ),
        items.zero_error(
            Text("副标尺零值误差", "Zero error of the secondary scale"),
            {
                "zero_mark_mm": (items.ZERO_MARK, plus_minus("0.03")),
                "tail_mark_mm": (items.TAIL_MARK, plus_minus("0.05")),
            },
            needs=(SURFACE_PLATE,),
            required=not in_service,
        ),
    )


BEND = Series(
    "bend",
    Text("副标尺示值误差", "Indication error of the secondary scale"),
    numbers("-10 10 30"),
    BEND_RANGE,
    items.point_readings(1),
    min_points=3,
    spread_evenly=True,
    limit=lambda nominal: plus_minus("0.2"),
    plausible=Decimal("0.8"),
    needs=(SURFACE_PLATE,),
    two_stacks=True,
)


def plan(caliper: InstrumentProperties, verification: str | None) -> Plan:
    nominals = main_points(caliper, "80 150 250", "100 200 300 400 500")
    main = Series(
        "main",
        Text("主标尺示值误差", "Indication error of the main scale"),
        nominals,
        main_range(caliper),
        items.point_readings(1),
        min_points=len(nominals),
        spread_evenly=True,
        limit=lambda nominal: plus_minus("0.5"),
        plausible=Decimal(3),
    )
    return Plan(Conditions(offset_c=10, humidity_pct=70), table_3(verification), (main, BEND))


def measure(record: StageRecord, point: Point) -> Measurement:
    length = point.length_mm
    first, *second = point.stacks
    blocks = record.block_terms(length, [first], two_point)
    if point.series.key == "main":
        own = [triangular(Text("主标尺估读", "Estimating the main scale"), 200), *blocks]
    else:
        # B.4.1 prints 0.05/√3 as 0.021. We follow the formula, which gives the larger U.
        own = [rectangular(Text("副标尺对线", "Aligning the secondary scale"), 50), *blocks]
        if second:
            own += record.block_terms(length, second, two_point, SECOND_STACK.label)
        own.append(rectangular(Text("平板平面度", "Flatness of the surface plate"), 5))
    heat = thermal(length, offset_c=record.offset_c, expansion_difference=2e-6, difference_c=1)
    return Measurement(record.indication_error_mm(point), own + heat)


PROCEDURE = Procedure(
    id="brick-caliper-verification",
    version=1,
    family=BRICK_CALIPER,
    name=Text("砖用卡尺检定", "Brick caliper verification"),
    specification=Text(
        "砖用卡尺检定规程", "Verification Regulation of Calipers for Measuring Brick"
    ),
    plan=plan,
    measure=measure,
    round_u=lambda expanded, caliper: up_to_hundredth(expanded),
    convention=items.READING_MINUS_BLOCK,
    block_classes=(BY_GRADE,),
    verifications={
        "initial": Text("首次检定", "Initial verification"),
        "subsequent": Text("后续检定", "Subsequent verification"),
        "in-service": Text("使用中检查", "In-service check"),
    },
    without_certificate=("in-service",),
)
