"""Unit symbols, their D-SI names, conversions and quantities."""

import contextlib
import math
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metrology.problems import Unreadable
from metrology.units import ONE, convert, dsi_name, read_quantity, scale_of


@pytest.mark.parametrize(
    ("symbol", "times", "other"),
    [
        ("nm", "1e-9", "m"),
        ("dam", "10", "m"),
        ("Qm", "1e30", "m"),
        ("qm", "1e-30", "m"),
        ("mg", "1e-6", "kg"),
        ("t", "1000", "kg"),
        ("mL", "1", "cm^3"),
        ("l", "0.001", "m^3"),
        ("mPa", "1e-9", "MPa"),
        ("hPa", "1", "mbar"),
        ("bar", "0.1", "MPa"),
        ("mmHg", "133.322387415", "Pa"),
        ("kgf", "9.80665", "N"),
        ("in", "25.4", "mm"),
        ("min", "60", "s"),
        ("d", "24", "h"),
        ("a", "365.25", "d"),
        ("r/min", "1/60", "Hz"),
        ("°", "60", "′"),
        ("′", "60", "″"),
        ("%", "0.01", "1"),
        ("‰", "1000", "ppm"),
        ("ppm", "1000", "ppb"),
        ("kΩ", "1", "V/mA"),
        ("V", "1", "kg·m^2/(s^3·A)"),
        ("F", "1", "s/Ω"),
        ("H", "1", "Ω·s"),
        ("S", "1", "1/Ω"),
        ("T", "1", "kg/(s^2·A)"),
        ("kW·h", "3.6", "MJ"),
        ("lx", "1", "lm/m^2"),
        ("Gy", "1", "m^2/s^2"),
        ("kat", "1", "mol·Bq"),
    ],
)
def test_a_unit_has_its_defined_size(symbol, times, other):
    assert convert(Fraction(1), scale_of(symbol), scale_of(other)) == Fraction(times)


@pytest.mark.parametrize(
    "spellings",
    [
        ("", "1", " ", "rad", "m/m"),
        ("μm", "µm", "um", "㎛", "ｕｍ"),
        ("K", "℃", "°C", "ºC"),
        ("\u03a9", "\u2126", "ohm"),
        ("°", "deg"),
        ("′", "'", "arcmin"),
        ("″", '"', "''", "′′", "arcsec"),
        ("%", "%RH", "% RH", "％"),
        ("kg/m^3", "kg/m³", "kg/m3", "kg·m^-3", "kg m⁻³", "㎏/㎥", "kg / m^(3)"),
        ("N·m", "N*m", "N m", "N⋅m", "J"),
        ("/K", "1/K", "K^-1", "℃⁻¹", "K^−1", "/°C"),
        ("W/(m·K)", "W/m/K", "W （m·K）^-1"),
    ],
)
def test_spellings_of_one_unit_are_equal(spellings):
    assert len({scale_of(symbol) for symbol in spellings}) == 1


@pytest.mark.parametrize(
    ("symbol", "message"),
    [
        *[
            (s, "not a known unit")
            for s in ("MM", "mpa", "ft", "mkg", "Nm", "m/", "·m", "10", "m^")
        ],
        ("W/m·K", "ambiguous"),
        ("m^13", "too high a power"),
        ("(m^12)^12", "too high a power"),
        ("m·" * 30 + "m", "too long"),
    ],
)
def test_a_bad_symbol_is_refused(symbol, message):
    with pytest.raises(Unreadable, match=message):
        scale_of(symbol)


def test_scales_multiply_divide_and_have_roots():
    mm, kelvin = scale_of("mm"), scale_of("K")
    assert (mm * mm) ** Fraction(1, 2) == mm
    assert mm / mm == ONE
    assert mm.agrees(scale_of("in"))
    assert not mm.agrees(kelvin)
    assert (mm / kelvin * kelvin).symbol == "mm"
    assert (mm**2 / kelvin / scale_of("s")).symbol == "mm^2/(K·s)"
    assert (scale_of("Hz") ** Fraction(1, 2)).symbol == "Hz^(1/2)"
    assert scale_of("kg/m³").symbol == "kg/m³"
    with pytest.raises(Unreadable, match="no exact root"):
        mm ** Fraction(1, 2)


@pytest.mark.parametrize(
    ("symbol", "name"),
    [
        ("mm", r"\milli\metre"),
        ("µm", r"\micro\metre"),
        ("kg/m³", r"\kilogram\metre\tothe{-3}"),
        ("g", r"\gram"),
        ("mg", r"\milli\gram"),
        ("℃", r"\degreecelsius"),
        ("%RH", r"\percent"),
        ("", r"\one"),
        ("′", r"\arcminute"),
        ("mL", r"\milli\litre"),
        ("MPa", r"\mega\pascal"),
        ("ppm", r"\ppm"),
        ("r/min", r"\minute\tothe{-1}"),
        ("μm/a", None),
        ("in", None),
        ("nonsense", None),
    ],
)
def test_dsi_names(symbol, name):
    assert dsi_name(symbol) == name


@pytest.mark.parametrize(
    ("value", "source", "target", "result"),
    [
        (Decimal("0.010"), "mm", "μm", Decimal("10")),
        (Decimal("10"), "μm", "mm", Decimal("0.010")),
        (Decimal("1"), "mm", "μm", Decimal("1E+3")),
        (Decimal("20.0"), "℃", "K", Decimal("20.0")),
        (Decimal("90"), "s", "min", Decimal("1.5")),
        (Decimal("30"), "″", "′", Decimal("0.5")),
        (Decimal("20"), "s", "min", Fraction(1, 3)),
        (Fraction(1, 3), "mm", "μm", Fraction(1000, 3)),
        (1.5, "μm", "mm", 0.0015),
        (Decimal("180"), "°", "rad", math.pi),
        (Decimal("0"), "°", "rad", Decimal("0")),
    ],
)
def test_conversion_is_exact_whatever_the_decimal_context(value, source, target, result):
    with localcontext(prec=1):
        assert repr(convert(value, scale_of(source), scale_of(target))) == repr(result)


def test_conversion_needs_one_dimension():
    with pytest.raises(Unreadable, match="mm can't be converted to g"):
        convert(Decimal(1), scale_of("mm"), scale_of("g"))


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("25 nm", "25", "nm"),
        ("11.5e-6 /K", "0.0000115", "/K"),
        ("2 1/K", "2", "/K"),
        ("0.30 %", "0.30", "%"),
        ("5℃", "5", "K"),
        ("−１２．５ ㎜", "-12.5", "mm"),
        ("-0.0", "0.0", ""),
        ("1,5 g", "1.5", "g"),
        ("0,100 g", "0.100", "g"),
        ("1000,000 g", "1000.000", "g"),
        ("2 m²", "2", "m^2"),
    ],
)
def test_a_quantity_keeps_its_digits(text, number, unit):
    value, scale = read_quantity(text)
    assert (str(value), scale) == (number, scale_of(unit))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[
            (text, "not a quantity")
            for text in ("", "mm", "NaN", "inf", "1.2.3", "1 000", "1,000.5")
        ],
        *[(text, "too large") for text in ("1e101", "1e-101", "1e" + "9" * 30, "1" * 200)],
        ("1,000 g", "ambiguous"),
        ("10²", "not a known unit"),
        ("5 furlong", "not a known unit"),
    ],
)
def test_a_bad_quantity_is_refused(text, message):
    with pytest.raises(Unreadable, match=message):
        read_quantity(text)


@given(st.text() | st.text("0129.,e-+ mkgKs/·*^()²⁻°%"))
def test_any_text_is_read_or_refused(text):
    for read in (read_quantity, scale_of):
        with contextlib.suppress(Unreadable):
            read(text)
