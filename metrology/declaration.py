"""The classes with which a procedure is declared. Forms, checks and sheets are built from them."""

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from metrology.blocks import BY_GRADE, BY_ORDER, GAUGE_BLOCK, Distribution, by_order, wrung
from metrology.budget import Component
from metrology.conformity import ConformityRequest
from metrology.figures import Figure, Finding, Limit
from metrology.former_names import former_names
from metrology.numbers import MM, Unit, mean
from metrology.own_figures import OwnFigures
from metrology.problems import Problem
from metrology.stacks import MAX_BLOCKS, Stack
from metrology.standards import Need
from metrology.text import Text

MAX_READINGS = 50
MAX_POINTS = 300
NO_LABEL = Text("", "")
NOT_NEGATIVE = Limit(low=Decimal(0))

Value = Decimal | str | bool


@former_names(least="min_count", most="max_count")
@dataclass(frozen=True)
class Field:
    """Declares one value of a record or, if `min_count` is set, a list of readings."""

    key: str
    label: Text = NO_LABEL
    unit: Unit = MM
    # A value outside `possible` is refused; one outside `usual` must be confirmed.
    possible: Limit = NOT_NEGATIVE
    positive: bool = False
    usual: Limit | None = None
    # A reading further than this from the median of its list must be confirmed.
    scatter: Decimal | None = None
    choices: Mapping[str, Text] = dataclasses.field(default_factory=dict)
    # For importing an instrument's property: the words in a register that point to each choice. The
    # first mapping with a matching word decides.
    clues: tuple[Mapping[str, tuple[str, ...]], ...] = ()
    switch: bool = False
    optional: bool = False
    min_count: int | None = None
    max_count: int = MAX_READINGS
    captions: tuple[Text, ...] = ()
    # True for a value that the instrument indicates, which may be typed relative to
    # `Plan.origin_mm`.
    indication: bool = False
    # True for the list of the sizes of the blocks in one stack.
    stack: bool = False


def stack_field(key: str, label: Text) -> Field:
    return Field(key, label, positive=True, min_count=1, max_count=MAX_BLOCKS, stack=True)


ANY_SIGN = Limit()
STACK = stack_field("stack_mm", Text("所用量块", "Blocks used"))
SECOND_STACK = stack_field("second_stack_mm", Text("第二组量块", "Second stack"))
# The blocks on which the instrument is zeroed, if the plan has an origin.
ZERO_STACK = stack_field("zero_stack_mm", STACK.label)
ZERO_BLOCK = "zero_block_mm"


@dataclass(frozen=True)
class InstrumentProperties:
    kind: str = ""
    jaws: str = ""
    division_mm: Decimal = Decimal(0)
    lower_limit_mm: Decimal = Decimal(0)
    upper_limit_mm: Decimal = Decimal(0)
    auto_off: bool = False
    sizes_mm: tuple[Decimal, ...] = ()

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


@dataclass(frozen=True)
class Readings:
    """The values that were read, by field key. A blank cell keeps its place in its list as None."""

    values: Mapping[str, Sequence[Value | None]] = dataclasses.field(default_factory=dict)

    def cells(self, key: str) -> Sequence[Value | None]:
        return self.values.get(key, ())

    def numbers(self, key: str) -> list[Decimal]:
        return [value for value in self.cells(key) if isinstance(value, Decimal)]

    def has(self, key: str) -> bool:
        return any(value is not None for value in self.cells(key))

    def blanks(self, field: Field) -> list[int]:
        cells = self.cells(field.key)
        count = max(len(cells), field.min_count or 1)
        return [i for i in range(count) if i >= len(cells) or cells[i] is None]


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

    @property
    def fields(self) -> list[Field]:
        return [field for line in self.lines for field in line.fields]

    def measured(self, readings: Readings) -> bool:
        return any(readings.has(field.key) for field in self.fields)


@former_names(least="min_points")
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
    plausible_mm: Decimal | None = None
    # The key and label of a text field that tells apart two points of the same length.
    tag: tuple[str, Text] | None = None
    needs: tuple[Need, ...] = ()
    # True if a point above zero takes two stacks of blocks, each of the point's length.
    two_stacks: bool = False


@dataclass(frozen=True)
class Conditions:
    offset_c: int
    humidity_pct: int | None = None
    humidity_below: bool = False
    soak_min: int | None = None


@dataclass(frozen=True)
class Plan:
    """The conditions, items and series of points that a procedure prescribes for one instrument."""

    conditions: Conditions
    items: tuple[Item, ...]
    series: tuple[Series, ...]
    # The length at which the instrument is zeroed, if its dial counts from that length.
    origin_mm: Decimal | None = None


@dataclass(frozen=True)
class Point:
    index: int
    series: Series
    nominal_mm: Decimal | None
    block_mm: Decimal | None
    readings: Readings
    tag: str = ""
    history: tuple[tuple[datetime.date, Decimal], ...] = ()

    @property
    def stack_fields(self) -> tuple[Field, ...]:
        two = self.series.two_stacks and (self.nominal_mm or 0) > 0
        return (STACK, SECOND_STACK) if two else (STACK,)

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
        return self.nominal_mm is not None and not blank

    @property
    def length_mm(self) -> Decimal:
        return abs(self.nominal_mm or Decimal(0))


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

    @property
    def offset_c(self) -> float:
        """Returns Δt: the permitted offset from 20 °C, or the room's actual offset if that is larger."""
        actual = abs(self.environment.get("temperature_c", Decimal(20)) - 20)
        return max(self.plan.conditions.offset_c, float(actual))

    def block_length_mm(self, point: Point) -> Decimal:
        """Returns the length of the point's blocks, with the point's sign.

        Blocks used by order count at their certified length, and blocks used by grade at their
        nominal length.
        """
        certified = point.block_mm if self.blocks == BY_ORDER else None
        return (certified or point.length_mm).copy_sign(point.nominal_mm or Decimal(0))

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
    """What a procedure computes for one point. The error is in the procedure's unit."""

    error: Fraction
    components: Sequence[Component]
    figures: Sequence[Figure] = ()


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
    # For how many days an earlier `thickness_mm` of a point counts as the point's history.
    history_days: int = 0
    # Figures of the budget that a laboratory may replace with its own.
    own_figures: tuple[Field, ...] = ()


# Procedures written for version 1.0 import these names.
Instrument, Line, Record = InstrumentProperties, ItemLine, StageRecord
