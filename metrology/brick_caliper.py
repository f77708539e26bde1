"""The brick caliper's properties and points, which its calibration and its verification share."""

from collections.abc import Iterator
from decimal import Decimal

from metrology.declaration import Family, Field, InstrumentProperties
from metrology.figures import Limit, between
from metrology.items import LOWER_LIMIT, UPPER_LIMIT
from metrology.numbers import numbers
from metrology.problems import Problem
from metrology.text import Text

BEND_RANGE = between("-15", "30")
LEG_FACES = {
    "left_side": Text("左侧面", "Left side"),
    "right_side": Text("右侧面", "Right side"),
    "left_base": Text("左底面", "Left base"),
    "right_base": Text("右底面", "Right base"),
}


def _check(caliper: InstrumentProperties) -> Iterator[Problem]:
    if caliper.division_mm not in numbers("0 0.5 0.1"):
        yield Problem(
            "division_mm",
            Text(
                "分度值应为 0.5 mm（主尺）或 0.1 mm（弯曲度尺）。",
                "The division must be 0.5 mm, or 0.1 mm for the bend scale.",
            ),
        )


BRICK_CALIPER = Family(
    "brick-caliper",
    Text("砖用卡尺", "Brick caliper"),
    (
        Field("lower_limit_mm", LOWER_LIMIT, optional=True),
        Field("upper_limit_mm", UPPER_LIMIT, possible=between("100", "500")),
        Field("division_mm", Text("分度值", "Division"), positive=True, optional=True),
    ),
    _check,
    clues=("砖卡尺", "brick"),
    facts=(
        (Text("弯曲度尺（副标尺）测量范围", "Range of the bend scale"), Text.same("(-15～30) mm")),
        (Text("弯曲度尺（副标尺）分度值", "Division of the bend scale"), Text.same("0.1 mm")),
    ),
)


def main_range(caliper: InstrumentProperties) -> Limit:
    return Limit(caliper.lower_limit_mm, caliper.upper_limit_mm)


def main_points(caliper: InstrumentProperties, for_250: str, for_500: str) -> tuple[Decimal, ...]:
    """Returns the specification's points, or as many evenly spaced points for a size that it omits."""
    low, high = caliper.lower_limit_mm, caliper.upper_limit_mm
    listed = numbers(for_250 if high <= 250 else for_500)
    if high in (250, 500) and low <= listed[0]:
        return listed
    step = (high - low) // len(listed)
    return tuple(high - step * n for n in reversed(range(len(listed))))
