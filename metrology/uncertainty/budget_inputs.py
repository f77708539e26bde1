"""Reads one input of a budget file: its value or readings, and its uncertainty."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from metrology.text import Text
from metrology.uncertainty.budget_values import (
    amount,
    positive,
    quantity,
    read_list,
    read_object,
    refuse,
)
from metrology.uncertainty.model import DIVISORS, Source
from metrology.units import ONE, Number, Scale

MAX_READINGS = 10_000

_HALF_WIDTHS = {name.replace("-", "_"): name for name in DIVISORS}
_UNCERTAINTIES = ("u", "U", *_HALF_WIDTHS, "readings")
_KEYS = ("value", *_UNCERTAINTIES, "k", "pooled_s", "dof")
_INFINITE = (None, math.inf, "inf", "infinite", "infinity", "∞")

TWO_UNCERTAINTIES = Text(
    "一个输入量只能有一种不确定度，不能同时给出 {first} 和 {second}。",
    "An input has one uncertainty, so it can't have both {first} and {second}.",
)
NEEDS = Text("给出 {key} 时须同时给出 {other}。", "With {key}, you must also give {other}.")
NEGATIVE = Text("不确定度不能为负。", "An uncertainty can't be negative.")
VALUE_AND_READINGS = Text(
    "读数的平均值就是输入量的值，请去掉 value。",
    "The mean of the readings is the input's value. Leave out “value”.",
)
TOO_FEW_READINGS = Text(
    "至少需要两个读数；若给出 pooled_s，则至少一个。",
    "Give at least two readings, or at least one with pooled_s.",
)
DOF_OF_READINGS = Text(
    "读数的自由度为 n − 1。只有给出 pooled_s 时才能给出 dof。",
    "Readings have n − 1 degrees of freedom. Give dof only with pooled_s.",
)
KELVIN_AND_CELSIUS = Text(
    "同一组读数不能混用 K 和 ℃，因为换算时不会加减 273.15。",
    "One input's readings can't mix K and ℃, because 273.15 is never added or taken off.",
)


@dataclass(frozen=True)
class Entry:
    """An input as the file gives it. Its numbers are in `scale`, and a constant has no source."""

    value: Number
    scale: Scale
    source: Source | None = None
    # Each reading less the mean of the readings.
    deviations: tuple[float, ...] = ()
    # True if its uncertainty has no unit though its value has one, such as % or °.
    bare: bool = False


def read_entry(document: object, field: str) -> Entry:
    given = read_object(document, field, _KEYS)
    kinds = [key for key in given if key in _UNCERTAINTIES]
    if len(kinds) > 1:
        refuse(field, TWO_UNCERTAINTIES.format(first=kinds[0], second=kinds[1]))
    if "U" in given and "k" not in given:
        refuse(f"{field}.k", NEEDS.format(key="U", other="k"))
    for key, other in (("k", "U"), ("pooled_s", "readings")):
        if key in given and other not in given:
            refuse(f"{field}.{key}", NEEDS.format(key=key, other=other))
    if "readings" in given:
        return _from_readings(given, field)
    value, scale = quantity(given.get("value"), f"{field}.value")
    dof = _dof(given, field)
    if not kinds:
        return Entry(value, scale)
    distribution = _HALF_WIDTHS.get(kinds[0], "normal")
    divisor = positive(given["k"], f"{field}.k") if "k" in given else DIVISORS.get(distribution, 1)
    u = _spread(given[kinds[0]], f"{field}.{kinds[0]}", scale) / divisor
    bare = scale != ONE and quantity(given[kinds[0]], field)[1].symbol in ("", "1")
    return Entry(value, scale, Source(distribution, u, dof), bare=bare and u > 0)


def _spread(value: object, field: str, scale: Scale) -> float:
    if (spread := float(amount(value, field, scale))) < 0:
        refuse(field, NEGATIVE)
    return spread


def _dof(given: Mapping[str, object], field: str) -> float:
    dof = given.get("dof")
    if (dof.strip().lower() if isinstance(dof, str) else dof) in _INFINITE:
        return math.inf
    return positive(dof, f"{field}.dof")


def _from_readings(given: Mapping[str, object], field: str) -> Entry:
    path, pooled = f"{field}.readings", "pooled_s" in given
    if "value" in given:
        refuse(f"{field}.value", VALUE_AND_READINGS)
    if given.get("dof") is not None and not pooled:
        refuse(f"{field}.dof", DOF_OF_READINGS)
    typed = read_list(given["readings"], path, MAX_READINGS)
    if (n := len(typed)) < (1 if pooled else 2):
        refuse(path, TOO_FEW_READINGS)
    scales = [quantity(each, f"{path}.{i}")[1] for i, each in enumerate(typed)]
    if {(("K", 1),), (("℃", 1),)} <= {scale.parts for scale in scales}:
        refuse(path, KELVIN_AND_CELSIUS)
    # Subtract the mean exactly, so that readings with many equal digits keep their spread.
    readings = [Fraction(amount(each, f"{path}.{i}", scales[0])) for i, each in enumerate(typed)]
    mean = sum(readings, Fraction()) / n
    deviations = tuple(float(reading - mean) for reading in readings)
    if pooled:
        s, dof = _spread(given["pooled_s"], f"{field}.pooled_s", scales[0]), _dof(given, field)
    else:
        s, dof = math.hypot(*deviations) / math.sqrt(n - 1), n - 1.0
    return Entry(mean, scales[0], Source("normal", s / math.sqrt(n), dof), deviations)
