"""The classes with which a procedure is declared. Forms, checks and sheets are built from them."""

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from metrology.blocks import BY_GRADE, BY_ORDER, GAUGE_BLOCK, Distribution, by_order, wrung
from metrology.budget import Budget, Component
from metrology.certified import Certified, Role
from metrology.conditions import Condition, Conditions
from metrology.conformity import ConformityRequest
from metrology.examples import Example
from metrology.family import Family, InstrumentProperties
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
from metrology.figures import Figure, Finding, Limit
from metrology.former_names import former_names
from metrology.numbers import MM, UM, Unit, mean, plain
from metrology.own_figures import OwnFigures
from metrology.page import Block
from metrology.stacks import Stack
from metrology.standards import Kind, Need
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

INDICATION_ERROR = Text("示值误差", "Indication error")
MAX_POINTS = 300


@dataclass(frozen=True)
class ItemLine:
    """One row of an item. If the row has several fields, a value in any one of them completes it."""

    label: Text
    fields: tuple[Field, ...]


@dataclass(frozen=True)
class Item:
    name: Text
    lines: tuple[ItemLine, ...]
    figures: Callable[[Readings], Iterable[Figure | Finding]]
    needs: tuple[Need, ...] = ()
    required: bool = True
    # True for an item that `evaluate` lets a record omit, but that submitting requires.
    required_to_submit: bool = False
    # The minutes between the item's readings, if they are timed.
    interval_min: int = 0
    # In place of `figures`, for results that depend on more than the item's own readings. A Text
    # among them says why a result is missing.
    results: Callable[["StageRecord"], Iterable[Figure | Finding | Text]] | None = None

    @property
    def fields(self) -> list[Field]:
        return [field for line in self.lines for field in line.fields]

    def measured(self, readings: Readings) -> bool:
        return any(readings.has(field.key) for field in self.fields)


@former_names(least="min_points", plausible_mm="plausible")
@dataclass(frozen=True)
class Series:
    key: str
    name: Text
    nominals: tuple[Decimal, ...]
    range: Limit
    fields: tuple[Field, ...]
    # If true, every one of `nominals` must be measured. Otherwise any `min_points` different points
    # will do.
    prescribed: bool = False
    min_points: int = 1
    spread_evenly: bool = False
    # True if each point is one piece of a set. `nominals` then lists the pieces of the set.
    whole_set: bool = False
    limit: Callable[[Decimal], Limit | None] = lambda nominal: None
    # A reading further than this from its point's nominal value must be confirmed.
    plausible: Decimal | None = None
    # The key and label of a text field that tells apart two points of the same length.
    tag: tuple[str, Text] | None = None
    needs: tuple[Need, ...] = ()
    # True if a point above zero takes two stacks of blocks, each of the point's length.
    two_stacks: bool = False
    nominal_unit: Unit = MM
    # The largest size of a nominal value, as `read_number` takes it.
    reach: Decimal | None = None
    # The name, unit and flag of each point's main result. With no unit, it has the procedure's.
    error_name: Text = INDICATION_ERROR
    unit: Unit | None = None
    flag: str = "indication_error"
    # Whether each point is made of gauge blocks.
    blocks: bool = True
    # The field that lists a point's pieces, if the points are made from another kind of set.
    pieces: Field | None = None
    # If set, the lowest point must be at most its `low`, and the highest at least its `high`. A
    # point at zero then does not count.
    ends: Limit | None = None

    @property
    def nominal_key(self) -> str:
        return "nominal_mm" if self.nominal_unit == MM else "nominal"

    @cached_property
    def nominal_field(self) -> Field:
        label = Text("标称值", "Nominal")
        return Field(self.nominal_key, label, self.nominal_unit, self.range, reach=self.reach)

    @property
    def stack_fields(self) -> tuple[Field, ...]:
        """Returns each field in which one of the points may list its blocks or pieces."""
        return (STACK, SECOND_STACK) if self.blocks else (self.pieces,) if self.pieces else ()


@dataclass(frozen=True)
class Plan:
    """The conditions, items and series of points that a procedure prescribes for one instrument."""

    conditions: Conditions | tuple[Condition, ...]
    items: tuple[Item, ...]
    series: tuple[Series, ...]
    # The length at which the instrument is zeroed, if its dial counts from that length.
    origin_mm: Decimal | None = None
    # Items with no readings, whose results are computed across the points.
    overall: tuple[Item, ...] = ()

    @property
    def room(self) -> tuple[Condition, ...]:
        return self.conditions.each if isinstance(self.conditions, Conditions) else self.conditions

    @property
    def blocks(self) -> bool:
        return any(series.blocks for series in self.series)

    @property
    def pieces(self) -> bool:
        fields = (field for item in self.items for field in item.fields)
        return any(series.pieces for series in self.series) or any(f.pieces_of for f in fields)

    @property
    def environment(self) -> list[Field]:
        return [condition.field for condition in self.room]


@former_names(nominal_mm="nominal")
@dataclass(frozen=True)
class Point:
    index: int
    series: Series
    nominal: Decimal | None
    block_mm: Decimal | None
    readings: Readings
    tag: str = ""
    history: tuple[tuple[datetime.date, Decimal], ...] = ()

    @property
    def stack_fields(self) -> tuple[Field, ...]:
        two = self.series.two_stacks and (self.nominal or 0) > 0
        return self.series.stack_fields[: 1 + two]

    @property
    def stacks(self) -> list[Stack]:
        """Returns the block sizes of each of the point's stacks.

        A stack that was not recorded is empty.
        """
        return [tuple(self.readings.numbers(field.key)) for field in self.stack_fields]

    @property
    def path(self) -> str:
        return f"points.{self.index}"

    @property
    def started(self) -> bool:
        return any(self.readings.has(field.key) for field in self.series.fields)

    @property
    def complete(self) -> bool:
        blank = any(self.readings.blanks(field) for field in self.series.fields)
        return self.nominal is not None and not blank

    @property
    def length_mm(self) -> Decimal:
        return abs(self.nominal or Decimal(0))

    @property
    def value(self) -> Decimal:
        """Returns what a standard's range and a CMC must cover. Blocks have no sign."""
        return self.length_mm if self.series.blocks else self.nominal or Decimal(0)

    @property
    def name(self) -> str:
        """Returns the nominal value with its unit, and the tag."""
        nominal = (
            "" if self.nominal is None else self.series.nominal_unit.after(plain(self.nominal))
        )
        return f"{nominal} {self.tag}".strip()


@dataclass(frozen=True)
class StageRecord:
    procedure: "Procedure"
    plan: Plan
    instrument: InstrumentProperties
    verification: str | None
    date: datetime.date | None
    environment: Mapping[str, Decimal]
    blocks: str | None
    readings: Readings
    points: tuple[Point, ...]
    conformity: ConformityRequest | None = None
    laboratory: OwnFigures = dataclasses.field(default_factory=OwnFigures)
    # The certified values of the standard that fills each role.
    standards: Mapping[str, Certified] = dataclasses.field(default_factory=dict)

    @cached_property
    def memo(self) -> dict[str, Any]:
        """Returns a place where the procedure may keep what it has computed from this record."""
        return {}

    @property
    def offset_c(self) -> float:
        """Returns Δt: the permitted offset from 20 °C, or the room's actual offset if that is larger."""
        actual = abs(self.environment.get("temperature_c", Decimal(20)) - 20)
        assert isinstance(self.plan.conditions, Conditions)
        return max(self.plan.conditions.offset_c, float(actual))

    def block_length_mm(self, point: Point) -> Decimal:
        """Returns the length of the point's blocks, with the point's sign.

        Blocks used by order count at their certified length, and blocks used by grade at their
        nominal length.
        """
        certified = point.block_mm if self.blocks == BY_ORDER else None
        return (certified or point.length_mm).copy_sign(point.nominal or Decimal(0))

    def block_terms(
        self,
        length_mm: Decimal,
        stacks: Sequence[Stack],
        by_grade: Distribution,
        source: Text = GAUGE_BLOCK,
    ) -> list[Component]:
        """Returns the budget's components for the gauge blocks.

        By grade, a component is the limit deviation te with the distribution `by_grade`. By order,
        it is U₅/2.58.
        """
        if self.blocks == BY_ORDER:
            return wrung(by_order, source, length_mm, stacks)
        table = self.laboratory.table
        return wrung(lambda name, size: by_grade(name, table.te(size)), source, length_mm, stacks)

    def indication_error_mm(self, point: Point) -> Fraction:
        return mean(point.readings.numbers("readings_mm")) - Fraction(self.block_length_mm(point))


@dataclass(frozen=True)
class Measurement:
    """What a procedure computes for one point. The error is in its series' unit."""

    error: Fraction
    components: Sequence[Component]
    figures: Sequence[Figure] = ()
    # In place of `components`, for a budget with a model.
    budget: Budget | None = None
    # In place of the series' limit, for one that depends on more than the nominal value.
    limit: Limit | None = None
    # The error's decimal places, if they don't follow U's.
    places: int | None = None
    # The reading to print, if it is not the mean.
    reading: Decimal | Fraction | None = None
    # Why each of the point's other results is missing.
    failures: Sequence[Text] = ()
    # The error is reported as a multiple of this, if it is set.
    step: Decimal | None = None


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

    def unit_of(self, series: Series) -> Unit:
        return series.unit or self.unit

    def computing_unit(self, series: Series) -> Unit:
        """Returns the unit of the errors. A Python procedure's is mm unless it says µm, whatever it prints."""
        return series.unit or (UM if self.unit is UM else MM)

    def mpe_unit(self, series: Series) -> Unit:
        """Returns the unit of the customer's MPE: that of the points, unless the error is relative."""
        if series.unit and not series.unit.agrees(series.nominal_unit):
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
        return (MM, UM) if self.in_mm else next(iter(self.series_units.values()))


# Procedures written for version 1.0 import these names.
Instrument, Line, Record = InstrumentProperties, ItemLine, StageRecord
