"""带表卡规校准规范, JJF 1253—2010."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from metrology import items
from metrology.blocks import LONGEST_MM
from metrology.budget import in_um, thermal, triangular, two_point
from metrology.declaration import (
    ZERO_BLOCK,
    ZERO_STACK,
    Conditions,
    Family,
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
from metrology.figures import FINDINGS, Figure, Finding, Limit, at_most, between
from metrology.numbers import NEWTON, spread, trimmed
from metrology.problems import Problem
from metrology.rounding import two_significant
from metrology.standards import need
from metrology.text import Text

# Table 1: the force and its change, in N, by division.
FORCE_LIMITS = {
    Decimal("0.005"): (between("0.8", "2.0"), at_most("0.8")),
    Decimal("0.01"): (between("0.8", "4.0"), at_most("1.0")),
    Decimal("0.02"): (between("0.8", "4.0"), at_most("1.2")),
    Decimal("0.05"): (between("1.5", "6.0"), at_most("1.5")),
    Decimal("0.1"): (between("1.5", "6.0"), at_most("1.5")),
}
ZEROING_BLOCK = Text("对零量块", "Zeroing block")


def check(gauge: InstrumentProperties) -> Iterator[Problem]:
    if gauge.division_mm not in FORCE_LIMITS:
        message = Text("分度值应为 {listed} mm 之一。", "The division must be one of {listed} mm.")
        yield Problem("division_mm", message.format(listed=", ".join(map(str, FORCE_LIMITS))))
    if not 5 <= gauge.span_mm <= 100:
        yield Problem(
            "upper_limit_mm", Text("量程应为 5 mm 至 100 mm。", "The span must be 5 to 100 mm.")
        )


SNAP_GAUGE = Family(
    "dial-snap-gauge",
    Text("带表卡规", "Dial snap gauge"),
    (
        Field(
            "kind",
            items.KIND,
            choices={"pointer": Text("指针式", "Pointer"), "digital": Text("数显式", "Digital")},
            clues=(
                {"digital": items.DIGITAL_CLUES, "pointer": ("指针", "pointer")},
                {"pointer": ("带表", "dial")},
            ),
        ),
        Field(
            "jaws",
            Text("量爪", "Jaws"),
            choices={
                "external": Text("外卡规", "External"),
                "internal": Text("内卡规", "Internal"),
            },
            clues=(
                {
                    "external": ("外卡", "外径", "外测", "(外)", "内外", "external", "outside"),
                    "internal": ("内卡", "内径", "内测", "(内)", "内外", "internal", "inside"),
                },
            ),
        ),
        Field("lower_limit_mm", items.LOWER_LIMIT),
        Field("upper_limit_mm", items.UPPER_LIMIT, possible=Limit(Decimal(0), LONGEST_MM)),
        Field("division_mm", items.DIVISION, positive=True),
    ),
    check,
    clues=("卡规", "snap"),
)


def force(gauge: InstrumentProperties) -> Item:
    limit, change = FORCE_LIMITS[gauge.division_mm]
    ends = (Text("下限处", "Lower end"), Text("上限处", "Upper end"))

    def figures(readings: Readings) -> Iterator[Figure]:
        values = readings.numbers("force_n")
        yield Figure("force_min_n", Text("最小", "Least"), min(values), NEWTON, limit, "force")
        yield Figure("force_max_n", Text("最大", "Greatest"), max(values), NEWTON, limit, "force")
        label = Text("测量力变化", "Change")
        yield Figure("force_change_n", label, spread(values), NEWTON, change, "force_change")

    return Item(
        Text("测量力和测量力变化", "Measuring force and its change"),
        items.single_line(
            Field("force_n", unit=NEWTON, min_count=2, captions=ends, usual=between("0.45", "7.9"))
        ),
        figures,
        (need("force-gauge", "0.1"),),
    )


def travel(gauge: InstrumentProperties) -> Item:
    name = Text("工作行程", "Travel")
    by_hand = Text("手动试验", "Checked by hand")

    def figures(readings: Readings) -> Iterator[Figure | Finding]:
        for value in readings.numbers("travel_mm"):
            minimum = Limit(low=gauge.span_mm + Decimal("0.3"))
            yield Figure("travel_mm", name, value, limit=minimum, flag="travel")
        if readings.has("travel_by_hand"):
            yield Finding(
                "travel_by_hand", by_hand, "fail" in readings.cells("travel_by_hand"), "travel"
            )

    usual = Limit(gauge.span_mm / 2, gauge.span_mm * 2)
    return Item(
        name,
        items.single_line(
            Field("travel_mm", Text("测量值", "Measured"), usual=usual),
            Field("travel_by_hand", by_hand, choices=FINDINGS),
        ),
        figures,
    )


def zeroing_block(gauge: InstrumentProperties) -> Item:
    near = Limit(gauge.lower_limit_mm - Decimal("0.02"), gauge.lower_limit_mm + Decimal("0.02"))
    return Item(
        ZEROING_BLOCK,
        items.single_line(ZERO_STACK, Field(ZERO_BLOCK, items.CERTIFIED_LENGTH, usual=near)),
        lambda readings: (),
        required=False,
    )


def plan(gauge: InstrumentProperties, verification: str | None) -> Plan:
    low = gauge.lower_limit_mm
    indication = Series(
        "indication",
        items.INDICATION_ERROR,
        tuple(Decimal(trimmed(low + gauge.span_mm * n / 4)) for n in (1, 2, 3, 4)),
        Limit(low, gauge.upper_limit_mm),
        items.point_readings(1),
        prescribed=True,
        plausible=Decimal("0.5"),
        needs=(need("block-accessories"),) if gauge.jaws == "internal" else (),
    )
    return Plan(
        Conditions(offset_c=5, humidity_pct=80, soak_min=120),
        (
            items.appearance(required=False),
            items.roughness(at_most("0.1")),
            force(gauge),
            travel(gauge),
            items.repeated("variability_mm", Text("示值变动性", "Variability"), 5),
            zeroing_block(gauge),
        ),
        (indication,),
        origin_mm=low,
    )


def measure(record: StageRecord, point: Point) -> Measurement:
    gauge, length = record.instrument, point.length_mm
    # Set a floor, so that five equal readings don't remove the variability from the budget.
    minimum = gauge.division_mm if gauge.kind == "digital" else gauge.division_mm / 2
    variability = max(minimum, spread(record.readings.numbers("variability_mm") or [minimum]))
    [zero] = record.readings.numbers(ZERO_BLOCK) or [gauge.lower_limit_mm]
    zero_stack = tuple(record.readings.numbers(ZERO_STACK.key))
    return Measurement(
        record.indication_error_mm(point) + Fraction(zero - gauge.lower_limit_mm),
        [
            # Variability v acts twice, at zeroing and at reading. Two rectangles of ±v/2 add up to
            # a triangle of ±v, and v/√6 equals the specification's √2·(v/2)/√3.
            triangular(Text("示值变动性（两次）", "Variability, twice"), in_um(variability)),
            *record.block_terms(gauge.lower_limit_mm, [zero_stack], two_point, ZEROING_BLOCK),
            *record.block_terms(length, point.stacks, two_point),
            *thermal(length, offset_c=record.offset_c, expansion_difference=2e-6, difference_c=2),
        ],
    )


PROCEDURE = Procedure(
    id="dial-snap-gauge",
    version=1,
    family=SNAP_GAUGE,
    name=Text("带表卡规校准", "Dial snap gauge calibration"),
    specification=Text("带表卡规校准规范", "Calibration Specification for Dial Snap Gauges"),
    code="JJF 1253—2010",
    plan=plan,
    measure=measure,
    round_u=lambda expanded, gauge: two_significant(expanded),
    convention=Text(
        "示值误差 = 示值 − 量块尺寸；卡规在测量范围下限处对零。",
        "Error = indication − gauge block length. The gauge is zeroed at its lower limit.",
    ),
)
