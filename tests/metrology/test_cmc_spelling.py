"""A CMC is read as schedules of accreditation spell it, and never by a guess."""

import re
from decimal import Decimal

import pytest

from metrology.cmc_formula import read_formula
from metrology.numbers import unit_of
from metrology.problems import Unreadable


def at_300(text, units="mm μm"):
    ends = Decimal(1), Decimal(300)
    return read_formula(text, *map(unit_of, units.split()), ends).at(ends[1])


@pytest.mark.parametrize(
    ("text", "units", "value"),
    [
        ("10μm+5×10^-6L", "mm μm", "11.5"),
        ("U=10μm+5×10⁻⁶L", "mm μm", "11.5"),
        ("Ｕ＝１０μｍ＋５×１０⁻⁶Ｌ（k=2）", "mm μm", "11.5"),
        ("10 μm + 5x10^(-6) L, k=2", "mm μm", "11.5"),
        ("10 μm + 10⁻⁵L", "mm μm", "13"),
        ("10 μm + L / 2 * 10^-5", "mm μm", "11.5"),
        ("U=Q[4μm,1×10⁻⁵L]", "mm μm", "5"),
        ("5×10⁻³ mm", "mm μm", "5"),
        ("（10+0.05L）μm，L：mm", "mm μm", "25"),
        ("(10+0.05L)μm (L: m)", "mm μm", "10.02"),
        ("(10+L/100) μm, L: mm", "mm μm", "13"),
        ("Q[4, 0.01L] μm, L: mm", "mm μm", "5"),
        ("(0.1+0.001x)℃, x: ℃", "℃ ℃", "0.4"),
        ("Urel=0.1%", "V mV", "300"),
        ("Urel=5×10⁻⁶", "V mV", "1.5"),
        ("Urel=5×10⁻⁴", "N %", "0.05"),
        ("0.01%L+2mV", "V mV", "32"),
    ],
)
def test_usual_spellings(text, units, value):
    assert at_300(text, units) == Decimal(value)


@pytest.mark.parametrize("text", ["（10+0.05L）μm", "U=(10+0.05*L)μm (k=2)"])
def test_the_unit_of_l_is_asked_for_and_each_choice_gives_what_it_says(text):
    with pytest.raises(Unreadable) as caught:
        at_300(text)
    choices = re.findall(r"“(.*)” gives (\S+) μm at 300 mm", caught.value.message.en)
    assert [value for _choice, value in choices] == ["25", "10.02"]
    assert all(at_300(choice) == Decimal(value) for choice, value in choices)


@pytest.mark.parametrize(
    "text",
    [
        "Urel=2μm",
        "Urel=0.5",
        "U95=2μm",
        "2μm+1e-6L (k=3)",
        "2μm+5×10-6L",
        "(0.5+5×10-6L) μm, L: m",
        "(0.5+10-2L) μm, L: m",
        "(0.5+L×10-2) μm, L: mm",
        "(10μm+0.05L)μm",
        "(10+0.05L)μm, L: kg",
        "(10+0.05L)μm, L: ]",
        "(10+0.05L)N",
    ],
)
def test_what_is_unclear_is_refused(text):
    with pytest.raises(Unreadable):
        at_300(text)


def test_where_volumes_are_measured_l_may_be_litres():
    with pytest.raises(Unreadable, match="both a unit and a name"):
        at_300("1 mL + 0.002L", "mL mL")


@pytest.mark.parametrize(
    ("text", "units", "values"),
    [
        ("Urel=2%", "% %", ["2", "6"]),
        ("Urel=2%", "ppm %", ["2", "0.0006"]),
        ("Urel=2×10⁻²", "ppm ppm", ["20000", "6"]),
    ],
)
def test_a_share_of_a_ratio_is_asked_about(text, units, values):
    with pytest.raises(Unreadable, match="two meanings") as caught:
        at_300(text, units)
    choices = re.findall(r"“(.*)” gives ([0-9.]+)", caught.value.message.en)
    assert [value for _choice, value in choices] == values
    assert all(at_300(choice, units) == Decimal(value) for choice, value in choices)
