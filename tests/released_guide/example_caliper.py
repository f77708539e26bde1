from decimal import Decimal

from metrology import items
from metrology.budget import in_um, rectangular, thermal
from metrology.declaration import (
    Conditions,
    Family,
    Field,
    Instrument,
    Measurement,
    Plan,
    Point,
    Procedure,
    Record,
    Series,
)
from metrology.figures import Limit, at_most, between, plus_minus
from metrology.rounding import half_even, up_to_hundredth
from metrology.text import Text

CALIPER = Family(
    "example-caliper",
    Text("示例卡尺", "Example caliper"),
    (
        Field("upper_limit_mm", items.UPPER_LIMIT, possible=between("100", "500")),
        Field("division_mm", items.DIVISION, positive=True),
    ),
)


def plan(caliper: Instrument, verification: str | None) -> Plan:
    indication = Series(
        "indication",
        items.INDICATION_ERROR,
        nominals=tuple(half_even(caliper.upper_limit_mm * n / 3, 0) for n in (1, 2, 3)),
        range=Limit(Decimal(0), caliper.upper_limit_mm),
        fields=items.point_readings(1),
        least=3,
        limit=lambda nominal: plus_minus("0.03"),
        plausible_mm=Decimal("0.5"),
    )
    flatness = items.flatness({"jaws": Text("量爪", "Jaws")}, "1", at_most("0.003"))
    return Plan(
        Conditions(offset_c=5, humidity_pct=80, soak_min=60),
        (items.appearance(required=False), flatness),
        (indication,),
    )


def measure(record: Record, point: Point) -> Measurement:
    length = point.length_mm
    return Measurement(
        record.indication_error_mm(point),
        [
            rectangular(Text("读数", "Reading"), in_um(record.instrument.division_mm) / 2),
            *record.block_terms(length, point.stacks, rectangular),
            *thermal(length, offset_c=record.offset_c, expansion_difference=2e-6, difference_c=0.5),
        ],
    )


PROCEDURE = Procedure(
    id="example-caliper",
    version=1,
    family=CALIPER,
    name=Text("示例卡尺校准", "Example caliper calibration"),
    specification=Text("示例卡尺校准规范", "Example Specification for Calipers"),
    plan=plan,
    measure=measure,
    round_u=lambda expanded, caliper: up_to_hundredth(expanded),
    convention=items.READING_MINUS_BLOCK,
)
