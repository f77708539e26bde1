"""The items and series of points that a procedure prescribes for one instrument."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING

from metrology.conditions import Condition, Conditions
from metrology.fields import (
    SECOND_STACK,
    STACK,
    ZERO_BLOCK,
    ZERO_STACK,
    Field,
    Readings,
)
from metrology.figures import Figure, Finding, Limit
from metrology.former_names import former_names
from metrology.numbers import DEGREES_AND_MINUTES, MM, Unit, trimmed
from metrology.standards import Need
from metrology.text import DOT, Text

if TYPE_CHECKING:
    from metrology.measured import StageRecord

INDICATION_ERROR = Text("示值误差", "Indication error")
MAX_POINTS = 300
# Where a record's memo notes the keys of the series whose points a formula has read together.
SERIES_READ = "series read"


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
    # In place of `plausible`, for a distance that depends on the point.
    plausible_at: Callable[[Decimal], Decimal | None] | None = None

    @property
    def error_title(self) -> Text:
        """Returns what to call the main result where it stands beside the points' other results."""
        named = self.error_name == INDICATION_ERROR or self.error_name.zh == self.name.zh
        return self.name if named else self.error_name

    @property
    def in_degrees(self) -> bool:
        """Whether its points are written in degrees and minutes."""
        return self.nominal_unit == DEGREES_AND_MINUTES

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
    # In a record's plan: the keys of what the customer agreed to leave out.
    omitted: tuple[str, ...] = ()

    def key_of(self, part: Item | Series) -> str:
        """Returns the key by which a record leaves out an item or a series."""
        if isinstance(part, Series):
            return f"series.{part.key}"
        key = part.fields[0].key if part.lines else ""
        stem = key.split(".")[0]
        sharing = sum(any(f.key.split(".")[0] == stem for f in i.fields) for i in self.items)
        return f"readings.{key if sharing > 1 else stem}"

    def title_of(self, series: Series) -> Text:
        """Returns the title of a series' main result, with the series' name if another has that title."""
        title = series.error_title
        shared = any(
            each.key != series.key and each.error_title.zh == title.zh for each in self.series
        )
        return DOT.join(dict.fromkeys([series.name, title])) if shared else title

    def point_key(self, series: Series, nominal: Decimal) -> str:
        return f"series.{series.key}.{trimmed(nominal)}"

    @cached_property
    def omissible(self) -> dict[str, Text]:
        """Returns the name of each item, series and prescribed point that may be left out, by key."""
        zeroing = (ZERO_BLOCK, ZERO_STACK.key)
        found = {
            self.key_of(item): item.name
            for item in self.items
            if any(field.key not in zeroing for field in item.fields)
        }
        for series in self.series:
            found[self.key_of(series)] = self.title_of(series)
            for nominal in series.nominals if series.prescribed else ():
                where = Text.same(series.nominal_unit.after(trimmed(nominal)))
                found[self.point_key(series, nominal)] = DOT.join([self.title_of(series), where])
        return found

    def omits(self, part: Item | Series) -> bool:
        return bool(self.omitted) and self.key_of(part) in self.omitted

    def omits_point(self, series: Series, nominal: Decimal | None) -> bool:
        """Returns whether the point is left out, alone or with its whole series."""
        alone = self.omitted and nominal is not None and self.point_key(series, nominal)
        return alone in self.omitted or self.omits(series)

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
