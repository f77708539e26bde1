"""A laboratory may have copied a procedure of version 1.0, so the names that those use must last."""

from dataclasses import replace
from importlib import import_module

import pytest

from metrology import items
from metrology.declaration import Field, Series
from metrology.figures import Limit
from metrology.text import Text

IMPORTED = {
    "blocks": "BY_GRADE BY_ORDER GAUGE_BLOCK LONGEST_MM by_order wrung",
    "brick_caliper": "BEND_RANGE BRICK_CALIPER LEG_FACES main_points main_range",
    "budget": "in_um normal rectangular thermal triangular two_point",
    "declaration": (
        "ANY_SIGN Conditions Family Field Instrument Item Line MAX_POINTS Measurement Plan Point "
        "Procedure Readings Record SECOND_STACK Series ZERO_BLOCK ZERO_STACK"
    ),
    "figures": "FINDINGS Figure Finding Limit at_most between plus_minus",
    "items": (
        "CERTIFIED_LENGTH DIGITAL_CLUES DIVISION INDICATION_ERROR KIND LOWER_LIMIT MAIN_SCALE "
        "READING_MINUS_BLOCK TAIL_MARK UPPER_LIMIT VERNIER_SCALE ZERO_MARK appearance flatness "
        "mark_widths point_readings repeated roughness single_line zero_error"
    ),
    "numbers": "NEWTON UM UM_A_YEAR Unit mean numbers spread trimmed",
    "problems": "Problem Unreadable",
    "rounding": "HUNDREDTH half_even nearest_hundredth two_significant up_to_hundredth",
    "standards": "EITHER_MICROSCOPE KINDS Kind SURFACE_PLATE TOOL_MICROSCOPE need",
    "text": "Text",
}
NAME = Text("名称", "Name")


@pytest.mark.parametrize("module", IMPORTED)
def test_what_the_released_procedures_import_is_still_there(module):
    present = dir(import_module(f"metrology.{module}"))
    assert [name for name in IMPORTED[module].split() if name not in present] == []


def test_least_and_most_still_give_the_counts():
    field = Field("force_n", least=2, most=4)
    assert field == Field("force_n", min_count=2, max_count=4)
    assert (field.least, field.most) == (2, 4)
    series = Series("main", NAME, (), Limit(), items.point_readings(least=3), least=5)
    assert (series.min_points, series.fields[0].min_count) == (5, 3)
    assert replace(series, least=4).min_points == replace(series, min_points=4).least == 4
    assert items.repeated("drift_mm", NAME, least=6).fields[0].min_count == 6
