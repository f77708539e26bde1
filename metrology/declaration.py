"""The declaration of a procedure. Forms, checks and sheets are built from it."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from metrology.blocks import BY_GRADE, BY_ORDER
from metrology.certified import Role
from metrology.conditions import Conditions
from metrology.examples import Example
from metrology.family import Family, InstrumentProperties
from metrology.fault import Fault
from metrology.fields import (
    ANY_SIGN,
    MAX_READINGS,
    NO_LABEL,
    SECOND_STACK,
    STACK,
    ZERO_BLOCK,
    ZERO_STACK,
    Field,
    Readings,
    Value,
)
from metrology.measured import Measurement, Point, StageRecord
from metrology.numbers import MM, UM, Unit
from metrology.page import Block
from metrology.plan import INDICATION_ERROR, MAX_POINTS, Item, ItemLine, Plan, Series
from metrology.standards import Kind
from metrology.text import Text

# A Python procedure imports all that it declares with from this module.
__all__ = [
    "ANY_SIGN",
    "INDICATION_ERROR",
    "MAX_POINTS",
    "MAX_READINGS",
    "NO_LABEL",
    "SECOND_STACK",
    "STACK",
    "ZERO_BLOCK",
    "ZERO_STACK",
    "Conditions",
    "Family",
    "Field",
    "Instrument",
    "InstrumentProperties",
    "Item",
    "ItemLine",
    "Line",
    "Measurement",
    "Plan",
    "Point",
    "Procedure",
    "Readings",
    "Record",
    "Series",
    "StageRecord",
    "Value",
]


@dataclass(frozen=True)
class Procedure:
    id: str
    version: int
    family: Family
    name: Text
    specification: Text
    plan: Callable[[InstrumentProperties, str | None], Plan]
    measure: Callable[[StageRecord, Point], Measurement]
    round_u: Callable[[Decimal, InstrumentProperties], Decimal]
    # How the error is defined. The certificate prints this sentence.
    convention: Text
    # The specification's document code. Empty if our copy of the specification has no number.
    code: str = ""
    unit: Unit = MM
    block_classes: tuple[str, ...] = (BY_GRADE, BY_ORDER)
    # The kinds of verification. A procedure without any is a calibration.
    verifications: Mapping[str, Text] = dataclasses.field(default_factory=dict)
    # The kinds of verification that, when passed, are signed as a raw record and give no
    # certificate.
    without_certificate: tuple[str, ...] = ()
    certified_blocks_required: bool = False
    # The keys of extra figures that every point of the result has, as null if there is no value.
    point_keys: tuple[str, ...] = ()
    # For how many days a point's earlier result of `history_key` counts as the point's history.
    history_days: int = 0
    # Figures of the budget that a laboratory may replace with its own.
    own_figures: tuple[Field, ...] = ()
    history_key: str = "thickness_mm"
    history_unit: Unit = MM
    # The longest validity of a verification.
    valid_months: int = 12
    # The standards whose certified values the procedure reads, and the kinds that it declares.
    roles: Mapping[str, Role] = dataclasses.field(default_factory=dict)
    kinds: Mapping[str, Kind] = dataclasses.field(default_factory=dict)
    # The units of the points and of the main result, by the key of each series that any plan has.
    # Empty stands for mm and `unit`.
    series_units: Mapping[str, tuple[Unit, Unit]] = dataclasses.field(default_factory=dict)
    # If false, a statement of conformity rests on the reported U, even if that was rounded down.
    decides_unrounded: bool = False
    # The results page. With no blocks, it is the template that is named after `id`.
    page: tuple[Block, ...] = ()
    examples: tuple[Example, ...] = ()
    # The text that it was compiled from, if any.
    definition: str = ""
    # The SHA-256 of that text if it is a laboratory's own. Each of its records states it.
    digest: str = ""
    # What the laboratory must still fill in or confirm before it can publish the procedure.
    open_points: tuple[Fault, ...] = ()
    # The assumptions that the laboratory has confirmed, each with its value and its reason.
    confirmed: tuple[Text, ...] = ()
    # The names of the series in `series_units`. A procedure in Python lists none.
    series_names: Mapping[str, Text] = dataclasses.field(default_factory=dict)

    def unit_of(self, series: Series) -> Unit:
        return series.unit or self.unit

    def computing_unit(self, series: Series) -> Unit:
        """Returns the unit of the errors. A Python procedure's is mm unless it says µm, whatever it prints."""
        return series.unit or (UM if self.unit is UM else MM)

    def mpe_unit(self, series: Series) -> Unit:
        """Returns the unit of the customer's MPE: the points', or the error's where that won't do."""
        if series.unit and (series.in_degrees or not series.unit.agrees(series.nominal_unit)):
            return series.unit
        return series.nominal_unit

    @property
    def in_mm(self) -> bool:
        """Whether all points and errors are lengths, so that the record's keys name mm and µm."""
        return all(
            points == MM and error.agrees(MM) for points, error in self.series_units.values()
        )

    @property
    def mpe_key(self) -> str:
        return "mpe_mm" if self.in_mm else "mpe"

    @property
    def cmc_units(self) -> tuple[Unit, Unit]:
        """Returns the units of a CMC's range and of its value. They are the first series'."""
        return self.cmc_units_of("")

    def cmc_units_of(self, series: str) -> tuple[Unit, Unit]:
        """Returns the units of a row of the CMC that names this series, or that names none."""
        if self.in_mm:
            return MM, UM
        points, error = self.series_units.get(series) or next(iter(self.series_units.values()))
        return points.in_decimals, error


# Procedures written for version 1.0 import these names.
Instrument, Line, Record = InstrumentProperties, ItemLine, StageRecord
