"""The arithmetic of planned checks: readings, results, verdicts and the chart's limits."""

from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.exceptions import ValidationError

from metrology.numbers import MM
from monitoring.judging import judge, read_readings
from monitoring.methods import METHODS
from monitoring.terms import Terms


def judged(usual, readings, earlier="", **changes):
    stated = {
        "unit": "mm",
        "result_unit": "",
        "formula": METHODS[usual].formula,
        "criterion": METHODS[usual].criterion,
        "reference": "10.0",
        "uncertainty": "0.3",
        "reference_uncertainty": "0.4",
        "limit": "0.1",
    }
    numbers, means = list(map(Decimal, readings.split())), list(map(Fraction, earlier.split()))
    return judge(Terms(**stated | changes), numbers, means)


@pytest.mark.parametrize(
    ("usual", "readings", "earlier", "value", "verdict", "tests_value"),
    [
        ("difference", "10.1 10.1", "", "0.10", "passed", True),
        ("difference", "9.8 9.9", "", "-0.15", "failed", False),
        ("en", "10.5", "", "1.00", "passed", True),
        ("en", "9.4", "", "-1.20", "failed", False),
        ("deviation", "1.0 1.1 1.2", "", "0.10", "passed", False),
        ("deviation", "1.0 1.2", "", "0.141", "failed", False),
        ("change", "10.0", "", "", "baseline", False),
        ("change", "10.3", "9 10.2", "0.10", "passed", True),
        ("range", "10.0", "", "", "baseline", False),
        ("range", "10.1", "9.95 10", "0.15", "failed", False),
    ],
)
def test_the_usual_methods(usual, readings, earlier, value, verdict, tests_value):
    found = judged(usual, readings, earlier)
    assert (found.value, found.verdict, found.tests_value) == (value, verdict, tests_value)


def test_the_unrounded_result_decides_and_is_shown_far_enough_to_see_why():
    found = judged("difference", "10.1 10.1 10.2", limit="0.13333")
    assert (found.verdict, found.value) == ("failed", "0.133333")


def test_a_ratio_of_angles_is_not_shown_in_degrees():
    assert judged("en", "10.5", unit="°").value == "1.00"


def test_a_relative_spread_says_nothing_of_the_value():
    found = judged(
        "deviation", "10.0 10.1", formula="STDEV(x) / AVERAGE(x)", result_unit="%", limit="1"
    )
    assert (found.value, found.verdict, found.tests_value) == ("0.704", "passed", False)


@pytest.mark.parametrize(
    ("criterion", "limits"),
    [
        ("abs(y) ≤ limit / 2", ("-0.05", "0.05")),
        ("ABS(y - 1 mm + 0.5 mm) < limit", ("0.4", "0.6")),
        ("=AND(y >= -20 μm, MAX(limit, U) >= y, RANGE(x) < 1 mm)", ("-0.020", "0.3")),
        ("OR(y < limit, y > 1 mm)", ("", "")),
        ("y <= 2 * y", ("", "")),
    ],
)
def test_the_chart_gets_only_limits_that_the_criterion_states(criterion, limits):
    assert judged("difference", "10.0", criterion=criterion).bounds == limits


@pytest.mark.parametrize(
    "typed",
    [
        "1.10\r\n-2.20\r\n3.00\r\n",
        "1.10\t-2.20\t3.00",
        "1.10, -2.20, 3.00",
        "1.10,-2.20,3.00",
        "1,10\n−2,20\n３．００",
        "1.10 mm - 2.20 mm 3.00mm",
    ],
)
def test_readings_are_read_as_typed_or_pasted(typed):
    assert list(map(str, read_readings(typed, MM, 3))) == ["1.10", "-2.20", "3.00"]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("1\n\n3", "Reading 2 is missing."),
        ("1\n2", "Reading 3 is missing."),
        ("1", "Readings 2 to 3 are missing."),
        ("1\n2\n3\n4", "The plan takes 3 readings, but there are 4."),
        ("1\n2.o\n3", "Reading 2: “2.o” is not a number in mm."),
        ("1\n2\n3 μm", "Reading 3: “3 μm” is not a number in mm."),
    ],
)
def test_a_missing_or_unreadable_reading_is_named(typed, said):
    with pytest.raises(ValidationError) as caught:
        read_readings(typed, MM, 3)
    assert caught.value.messages == [said]


def test_a_formula_that_fails_gives_no_verdict():
    with pytest.raises(ValidationError, match="can't be calculated"):
        judged("difference", "10.0", formula="U^2 / (AVERAGE(x) - x_ref)")
