import datetime
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology import rounding
from metrology.computed.drift import Observation, trend
from metrology.numbers import CELSIUS, MM, PERCENT, UM, plain, read_number
from metrology.problems import Unreadable

readings = st.decimals(-999, 999, places=4)
uncertainties = st.decimals("0.0001", "500", places=6)


@pytest.mark.parametrize(
    ("typed", "unit", "read"),
    [
        ("８０．５", MM, "80.5"), ("80。5", MM, "80.5"), ("80,5", MM, "80.5"), ("80，500", MM, "80.500"), ("−2.2", MM, "-2.2"),
        ("+012.340", MM, "12.340"), ("\u3000 0.10 mm\r\n", MM, "0.10"), ("-.5", MM, "-0.5"), ("-0.00", MM, "0.00"),
        ("3µm", UM, "3"), ("3 um", UM, "3"), ("20.6℃", CELSIUS, "20.6"), ("20.6 °C", CELSIUS, "20.6"), ("48％RH", PERCENT, "48"),
        (0.1, MM, "0.1"), (12, MM, "12"), (Decimal("1E-3"), MM, "0.001"),
    ],
)  # fmt: skip
def test_numbers_as_people_type_them(typed, unit, read):
    assert plain(read_number(typed, unit)) == read


@pytest.mark.parametrize(
    "typed",
    [
        "NaN",
        "inf",
        "1e999",
        "1e3",
        "1.2.3",
        "1,2.3",
        "3 μm",
        "10²",
        "½",
        "1 2",
        "--1",
        ".",
        "1_0",
        "٣",
        True,
        [],
        float("nan"),
        1e300,
        "1" * 7,
        "0." + "1" * 21,
    ],
)
def test_what_is_not_a_number_is_refused(typed):
    with pytest.raises(Unreadable):
        read_number(typed, MM)


@pytest.mark.parametrize("blank", ["", " ", "\u3000", None])
def test_a_blank_is_missing_and_never_zero(blank):
    assert read_number(blank, MM) is None


@given(
    readings,
    st.sampled_from(".,。．，"),
    st.sampled_from("-−－"),
    st.booleans(),
    st.sampled_from(["", "mm", " MM", "毫米"]),
)
def test_any_spelling_reads_back_with_its_digits(number, point, minus, wide, unit):
    typed = plain(number).replace(".", point).replace("-", minus)
    typed = typed.translate({digit: digit + 0xFEE0 for digit in range(48, 58)}) if wide else typed
    assert plain(read_number(f" {typed}{unit} ", MM)) == plain(number)


@given(st.text() | st.text("0123456789.,-+e m。"))
def test_any_text_gives_a_number_or_a_named_error(typed):
    try:
        number = read_number(typed, MM)
    except Unreadable as error:
        assert error.message.zh and error.message.en
    else:
        assert number is None or abs(number) < 10**6


@pytest.mark.parametrize(
    ("value", "rounded"),
    [
        ("0.125", "0.12"),
        ("0.135", "0.14"),
        ("-0.125", "-0.12"),
        ("0.12501", "0.13"),
        ("-0.004", "0.00"),
        ("2", "2.00"),
    ],
)
def test_half_to_even(value, rounded):
    assert plain(rounding.half_even(Decimal(value), 2)) == rounded


@given(readings, st.integers(0, 3))
def test_half_even_agrees_with_decimal(value, places):
    assert str(rounding.half_even(Fraction(value), places)) == plain(
        value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_EVEN)
    )


@given(uncertainties)
def test_rounding_up_never_understates(value):
    assert value <= rounding.up_to_hundredth(value) < value + Decimal("0.01")


@given(uncertainties)
def test_nearest_is_at_least_a_hundredth_and_drops_at_most_15_percent(value):
    rounded = rounding.nearest_hundredth(value)
    assert rounded >= max(Decimal("0.01"), value * Decimal("0.85"))
    assert abs(rounded - value) <= Decimal("0.005") or rounded == rounding.up_to_hundredth(value)


@given(uncertainties)
def test_two_significant_digits(value):
    rounded = rounding.two_significant(value)
    assert len(rounded.as_tuple().digits) == 2
    assert rounded == Decimal(f"{value:.1e}")


def test_edges_of_the_rules_for_u():
    assert plain(rounding.two_significant(Decimal("0.0996"))) == "0.10"
    assert plain(rounding.two_significant(Decimal("221"))) == "220"
    assert [plain(rounding.nearest_hundredth(Decimal(u))) for u in ("0.0117", "0.0118")] == [
        "0.01",
        "0.02",
    ]
    assert plain(rounding.up_to_hundredth(rounding.without_float_noise(0.1 + 0.2))) == "0.30"


def test_a_trend_needs_three_days_and_says_when_the_limit_comes():
    days = [datetime.date(2020, 1, 1) + datetime.timedelta(days=1461 * n) for n in range(3)]
    seen = [Observation(day, -0.1 * n, 0.1) for n, day in enumerate(days)]
    assert trend(seen[:2]) is None
    assert trend(seen).per_year == pytest.approx(-0.025)
    assert [trend(seen).reaches(limit) for limit in (0.3, 0.15, 5)] == [
        datetime.date(2032, 1, 1),
        days[-1],
        None,
    ]
