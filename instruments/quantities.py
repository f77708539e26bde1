"""Reads a number that may be written in another unit than its field's, and converts it exactly."""

import re
from dataclasses import dataclass
from decimal import Decimal

from metrology.numbers import (
    CELSIUS,
    NO_UNIT,
    UNBOUNDED,
    Unit,
    excerpt,
    narrow,
    read_number,
    trimmed,
    unit_of,
)
from metrology.problems import Unreadable
from metrology.text import Text
from metrology.units import convert

# Atomic, so that the dash of 1e-9 is never taken for that of a range.
NUMBER = r"(?>[+-]?\s*(?:[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?)"
# How registers spell units besides their symbols. A symbol in its right case always comes first.
SPELLINGS = {
    spelling: symbol
    for symbol, *spellings in map(
        str.split,
        [
            "μm um 微米",
            " mm mm 毫米",
            " cm cm 厘米",
            " m m 米",
            " in inch 英寸",
            " mg 毫克",
            " g g 克",
            " kg kg 千克 公斤",
            "\n        t 吨",
            " Pa pa 帕",
            " kPa kpa 千帕",
            " MPa mpa 兆帕",
            " N 牛",
            " kN kn 千牛",
            " ℃ 摄氏度",
        ],
    )
    for spelling in spellings
}

OTHER_UNIT = Text(
    "单位“{stated}”不能在此换算为 {unit}。请以 {unit} 为单位填写。",
    "The unit “{stated}” can't be converted to {unit} here. Give the value in {unit}.",
)
NO_UNIT_HERE = Text(
    "此项没有单位，不应带“{stated}”。", "This has no unit, so “{stated}” does not fit."
)
INEXACT = Text(
    "“{typed}”不能精确换算为 {unit}。请以 {unit} 为单位填写。",
    "“{typed}” has no exact value in {unit}. Give the value in {unit}.",
)


def unit_named(words: str) -> Unit | None:
    """Returns the unit that the words name, or None if they name none."""
    if not words:
        return None
    try:
        return unit_of(words)
    except Unreadable:
        return unit_of(SPELLINGS[words.lower()]) if words.lower() in SPELLINGS else None


def unwrapped(words: str) -> str:
    """Returns the words without the brackets that enclose them all."""
    return re.sub(r"^[(\[【](.*)[)\]】]$", r"\1", words.strip()).strip()


@dataclass(frozen=True)
class Quantity:
    """Says how to read the numbers of one column."""

    unit: Unit
    # What the column's title gives as the unit of numbers that state none.
    titled: str = ""
    # True for a step or an error, which is the same in K as in ℃.
    difference: bool = False
    reach: Decimal | None = UNBOUNDED

    def _converts_from(self, source: Unit) -> bool:
        target = self.unit
        if not source.agrees(target) or source.scale.pi != target.scale.pi:
            return False
        # A pure number is no percentage, and mPa for MPa or Mg for mg is a slip.
        if NO_UNIT in (source, target) or source.symbol.lower() == target.symbol.lower():
            return False
        # A temperature's scale has an origin too, which a conversion leaves out.
        return self.difference or CELSIUS not in (source, target)

    def source(self, stated: str) -> Unit:
        """Returns the unit that was stated. Raises Unreadable unless it converts to the field's."""
        if not stated or self.unit.is_spelled(stated):
            return self.unit
        source = unit_named(stated)
        if source and (source == self.unit or self._converts_from(source)):
            return source
        if self.unit == NO_UNIT and stated in ("级", "等"):
            return NO_UNIT
        message = OTHER_UNIT if self.unit.symbol else NO_UNIT_HERE
        raise Unreadable(message.format(stated=excerpt(stated), unit=self.unit.symbol))

    def read(self, typed: str) -> Decimal | None:
        """Returns the value in the field's unit, or None for a blank."""
        if not (match := re.fullmatch(rf"({NUMBER})\s*([^0-9.,].*|)", narrow(typed))):
            return read_number(typed, self.unit, self.reach)
        source = self.source(unwrapped(match[2]) or self.titled)
        if source == self.unit:
            return read_number(match[1], source, self.reach)
        number = read_number(match[1], source, UNBOUNDED)
        assert number is not None
        converted = convert(number, source.scale, self.unit.scale)
        if not isinstance(converted, Decimal) or converted != converted.normalize():
            raise Unreadable(INEXACT.format(typed=excerpt(typed), unit=self.unit.symbol))
        return Decimal(trimmed(converted))
