"""A type of instrument, and the properties of one instrument."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from metrology.fields import Field
from metrology.problems import Problem
from metrology.text import Text

# The properties that make an instrument's range, and that an import reads from its usual columns.
LOWER, UPPER, DIVISION, SIZES = "lower limit", "upper limit", "division", "sizes"
USUAL_MEANINGS = {
    LOWER: "lower_limit_mm",
    UPPER: "upper_limit_mm",
    DIVISION: "division_mm",
    SIZES: "sizes_mm",
}


@dataclass(frozen=True)
class InstrumentProperties:
    kind: str = ""
    jaws: str = ""
    division_mm: Decimal = Decimal(0)
    lower_limit_mm: Decimal = Decimal(0)
    upper_limit_mm: Decimal = Decimal(0)
    auto_off: bool = False
    sizes_mm: tuple[Decimal, ...] = ()
    # Every property that is set, by key. The attributes above are for Python procedures.
    values: Mapping[str, Any] = dataclasses.field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "InstrumentProperties":
        named = {field.name for field in dataclasses.fields(cls)} - {"values"}
        return cls(**{key: values[key] for key in named & values.keys()}, values=values)

    @property
    def span_mm(self) -> Decimal:
        return self.upper_limit_mm - self.lower_limit_mm


@dataclass(frozen=True)
class Family:
    """A kind of instrument, with the properties that its procedures depend on."""

    id: str
    name: Text
    properties: tuple[Field, ...]
    check: Callable[[InstrumentProperties], Iterable[Problem]] = lambda instrument: ()
    # For importing: other words by which a register may name this kind of instrument.
    clues: tuple[str, ...] = ()
    # The key of the property that has each of the meanings LOWER, UPPER, DIVISION and SIZES.
    meanings: Mapping[str, str] = dataclasses.field(default_factory=lambda: USUAL_MEANINGS)
    # The name and value of what every instrument of the type has, such as a second scale's range.
    facts: tuple[tuple[Text, Text], ...] = ()

    def meaning(self, meaning: str) -> Field | None:
        key = self.meanings.get(meaning)
        return next((field for field in self.properties if field.key == key), None)
