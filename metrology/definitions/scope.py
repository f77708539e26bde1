"""The values that formulas read: of one instrument, one record or one point."""

import enum
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from metrology.declaration import InstrumentProperties, Point, StageRecord
from metrology.formulas import MAX_STEPS, Formula, FormulaError, Type, Value, Work
from metrology.problems import NoResult
from metrology.text import COMMA, Text

# The steps that a formula costs before its first operation, and that each point adds to a record's.
STEPS_TO_START = 12
STEPS_PER_POINT = 1_000

BLANK = Text("尚缺：{names}。", "It still needs: {names}.")
NO_VALUE = Text("公式没有给出数值。", "Its formula gives no value.")
TOO_DEEP = Text("公式之间的引用层数过多。", "The formulas are nested too deeply in one another.")


_shared: ContextVar[Work | None] = ContextVar("shared", default=None)


@contextmanager
def one_meter(work: Work) -> Iterator[None]:
    """Makes all the calculations within it spend this work, and no more."""
    token = _shared.set(work)
    try:
        yield
    finally:
        _shared.reset(token)


def _meter(points: int = 0) -> Work:
    return _shared.get() or Work(MAX_STEPS + STEPS_PER_POINT * points)


class Level(enum.IntEnum):
    """What must be known for a name to have a value."""

    CONSTANT = enum.auto()
    INSTRUMENT = enum.auto()
    RECORD = enum.auto()
    POINT = enum.auto()


@dataclass(frozen=True)
class Binding:
    """What a name in a formula stands for."""

    type: Type
    level: Level
    read: Callable[["Scope"], Value]
    # What to call it when it is blank.
    label: Text | None = None
    # The roles of the standards whose certificates it reads, itself or through other names.
    roles: frozenset[str] = frozenset()
    # For a name that a formula gives: that formula, and every name that it rests on.
    formula: Formula | None = None
    rests_on: frozenset[str] = frozenset()
    depth: int = 0
    # Those of its formulas that rest on a standard deviation of readings.
    sampled: tuple[Formula, ...] = ()


class Blank(NoResult):
    """A result is missing only because a value that it reads is blank."""


@dataclass(eq=False)
class Scope(Mapping[str, Value]):
    """Computes each name once, when a formula first reads it."""

    names: Mapping[str, Binding]
    instrument: InstrumentProperties
    verification: str | None = None
    stage: StageRecord | None = None
    at: Point | None = None
    # A point's scope leaves the record's names to the record's scope.
    parent: "Scope | None" = None
    work: Work = field(default_factory=_meter)
    _known: dict[str, Value | NoResult] = field(default_factory=dict)
    _dofs: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of_record(cls, names: Mapping[str, Binding], record: StageRecord) -> "Scope":
        if "scope" not in record.memo:
            record.memo["scope"] = cls(
                names,
                record.instrument,
                record.verification,
                record,
                work=_meter(len(record.points)),
            )
        scope: Scope = record.memo["scope"]
        return scope

    def of_point(self, names: Mapping[str, Binding], point: Point) -> "Scope":
        if point.path not in self.record.memo:
            self.record.memo[point.path] = Scope(
                names, self.instrument, self.verification, self.record, point, self, self.work
            )
        scope: Scope = self.record.memo[point.path]
        return scope

    @property
    def record(self) -> StageRecord:
        assert self.stage
        return self.stage

    @property
    def point(self) -> Point:
        assert self.at
        return self.at

    def _holding(self, name: str) -> "Scope":
        """Returns the scope that computes this name: the record's, unless the name is a point's."""
        parent = self.parent
        shared = parent is not None and self.names[name].level < Level.POINT
        return parent if parent is not None and shared and name in parent.names else self

    def __getitem__(self, name: str) -> Value:
        if name not in self._known:
            if (holder := self._holding(name)) is not self:
                return holder[name]
            try:
                self._known[name] = self.names[name].read(self)
            except NoResult as failure:
                self._known[name] = failure
        if isinstance(value := self._known[name], NoResult):
            raise value.with_traceback(None)
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def spend(self, steps: int = STEPS_TO_START) -> None:
        """Charges the meter for work that no formula does."""
        try:
            self.work.spend(steps)
        except FormulaError as error:
            raise NoResult(error.message) from None

    def value(self, formula: Formula, values: Mapping[str, Value] | None = None) -> Value:
        """Returns the formula's value, which may be blank. `values` stand in for the scope's own."""
        self.spend()
        try:
            return formula.evaluate(self if values is None else values, self.work)
        except FormulaError as error:
            raise NoResult(error.message) from None
        except RecursionError:
            raise NoResult(TOO_DEEP) from None

    def stated(self, formula: Formula, values: Mapping[str, Value] | None = None) -> Value:
        """Returns the formula's value, or raises Blank with the names of what it lacks."""
        if (value := self.value(formula, values)) is None:
            raise self.lacking(formula)
        return value

    def dof(self, formula: Formula) -> float:
        """Returns the degrees of freedom of the readings whose standard deviation gives the value."""
        try:
            # A meter of its own, so that asking this never stops a result that could be computed.
            return formula.dof(self, Work(), self._dof_of_name, self._with_sources)
        except (FormulaError, NoResult):
            # A formula that fails is one that the value does not come from.
            return math.inf

    def _dof_of_name(self, name: str) -> float:
        if name not in self.names or not (sampled := self.names[name].sampled):
            return math.inf
        holder = self._holding(name)
        if name not in holder._dofs:
            holder._dofs[name] = min(map(holder.dof, sampled))
        return holder._dofs[name]

    def holds(self, condition: Formula | None) -> bool:
        """Returns whether a condition is true. No condition is true, and a blank one is an error."""
        return condition is None or bool(self.stated(condition))

    def _with_sources(self, names: frozenset[str]) -> frozenset[str]:
        """Returns the names, and every name that they rest on."""
        return names.union(*(self.names[name].rests_on for name in names if name in self.names))

    def lacking(self, formula: Formula) -> Blank:
        names = self._with_sources(formula.names)
        known = (self.parent._known if self.parent is not None else {}) | self._known
        blank = (name for name in sorted(names) if name in known and known[name] in (None, ()))
        labels = [label for name in blank if (label := self.names[name].label)]
        return Blank(BLANK.format(names=COMMA.join(dict.fromkeys(labels))) if labels else NO_VALUE)
