"""Compiles the declaration of a value that is typed: a property, a condition or a reading."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from metrology.declaration import ANY_SIGN, MAX_POINTS, MAX_READINGS, NO_LABEL, Field, Readings
from metrology.definitions import comparisons
from metrology.definitions.limits import LimitFormula, compile_limit, decimal
from metrology.definitions.names import Names, number
from metrology.definitions.nodes import Node
from metrology.definitions.scope import Binding, Level, Scope
from metrology.figures import FINDINGS
from metrology.formulas import TRUTH, Formula, Type, Value
from metrology.numbers import DEGREES_AND_MINUTES, UNBOUNDED, Unit
from metrology.text import Text

# The keys of any typed value, and those that only a reading has.
KEYS = ("name", "unit", "choices", "possible", "positive", "count")
READING_KEYS = (
    *(*KEYS, "like", "usual", "scatter", "captions", "judged", "indication"),
    *comparisons.KEYS,
)

NOT_A_COUNT = Text(
    "读数个数应写成 3（正好 3 个）或 3+（至少 3 个），最多 {most} 个。",
    "Write the count as 3 for exactly three, or 3+ for at least three. It may be at most {most}.",
)
ONE_TYPE = Text("应给出且只给出以下之一：{keys}。", "Give exactly one of: {keys}.")


def only_one(node: Node, keys: Sequence[str]) -> str:
    given = [key for key in keys if node[key]]
    if len(given) != 1:
        raise node.refusal(ONE_TYPE.format(keys=", ".join(keys)))
    return given[0]


def _count(node: Node, most: int) -> tuple[int | None, int]:
    if not node:
        return None, most
    match = re.fullmatch(r"([1-9][0-9]{0,2}) ?(\+?)", node.string())
    if not match or int(match[1]) > most:
        raise node.refusal(NOT_A_COUNT.format(most=most))
    return int(match[1]), most if match[2] else int(match[1])


def choices_in(node: Node) -> dict[str, Text]:
    """Reads choices, each of which is its name, or has it under `name`."""
    return {
        choice.id(key): (choice["name"] if isinstance(choice.value, dict) else choice).text()
        for key, choice in node.entries().items()
    }


def reach_of(unit: Unit, small: Collection[Unit]) -> Decimal | None:
    return None if unit in small else UNBOUNDED


def unit_at_bench(node: Node) -> Unit:
    """Returns the unit of a series' points or of a reading, which alone may be degrees and minutes."""
    return DEGREES_AND_MINUTES if node.string() in ("°′", "°'") else node.unit()


def plain_field(
    key: str,
    node: Node,
    small: Collection[Unit],
    most: int = MAX_READINGS,
    read_unit: Callable[[Node], Unit] = Node.unit,
) -> Field:
    """Returns the field without its limits, which may depend on the instrument.

    `small` are the units in which no value of the procedure reaches a thousand.
    """
    min_count, max_count = _count(node["count"], min(most, MAX_POINTS))
    field = Field(key, node["name"].text_or(NO_LABEL), possible=ANY_SIGN, default=None)
    field = replace(field, min_count=min_count, max_count=max_count)
    match only_one(node, ["unit", "choices", *(k for k in ("judged", "switch") if node[k])]):
        case "choices":
            return replace(field, choices=choices_in(node["choices"]))
        case "judged":
            node["judged"].one_of(["true"])
            return replace(field, choices=FINDINGS)
        case "switch":
            node["switch"].one_of(["true"])
            return replace(field, switch=True, optional=True, default=False, min_count=None)
    unit = read_unit(node["unit"])
    return replace(
        field,
        unit=unit,
        positive=node["positive"].switch(),
        reach=reach_of(unit, small),
        indication=node["indication"].switch(),
        captions=tuple(caption.text() for caption in node["captions"].elements(max_count)),
    )


def reading_field(key: str, node: Node, small: Collection[Unit]) -> Field:
    """Returns the plain field of an item's or a point's reading."""
    return comparisons.with_comparisons(
        plain_field(key, node, small, read_unit=unit_at_bench), node
    )


def type_of(field: Field) -> Type:
    listed = field.min_count is not None
    if field.choices:
        return Type("text", listed=listed, choices=frozenset(field.choices), words=field.choices)
    if field.switch:
        return TRUTH
    return replace(number(field.unit, listed=listed), compared=field.by_comparison)


def typed_binding(
    field: Field, level: Level, label: Text, holder: Callable[[Scope], Readings]
) -> Binding:
    def read(scope: Scope) -> Value:
        cells: Sequence[Value] = holder(scope).cells(field.key)
        if field.by_comparison and any(isinstance(cell, str) for cell in cells):
            cells = comparisons.as_ranges(field.key, level, scope)
        return next(iter(cells), None) if field.min_count is None else tuple(cells)

    return Binding(type_of(field), level, read, label)


@dataclass(frozen=True)
class FieldFormulas:
    """A field, and the formulas that complete it for one instrument."""

    plain: Field
    possible: LimitFormula | None = None
    usual: LimitFormula | None = None
    scatter: Formula | None = None
    with_meanings: Callable[[Field, Scope], Field] = lambda field, scope: field

    @classmethod
    def of(
        cls, field: Field, node: Node, names: Names, level: Level = Level.INSTRUMENT
    ) -> "FieldFormulas":
        possible, usual = (
            compile_limit(node[key], names, field.unit, level) for key in ("possible", "usual")
        )
        scatter = names.optional(node["scatter"], number(field.unit), level)
        return cls(field, possible, usual, scatter, comparisons.compile_words(field, node, names))

    def field(self, scope: Scope) -> Field:
        scope.spend()
        possible = self.possible.value(scope) if self.possible else self.plain.possible
        field = replace(
            self.plain,
            possible=possible,
            usual=self.usual.value(scope) if self.usual else None,
            scatter=decimal(scope.stated(self.scatter)) if self.scatter else None,
            reach=self.plain.reach and (possible.reach or self.plain.reach),
        )
        return self.with_meanings(field, scope)


def with_likes(
    section: Node, known: Collection[str], earlier: dict[str, Node]
) -> Mapping[str, Node]:
    """Returns a section's entries with each `like` filled in, and adds them to `earlier`."""
    found = {}
    for key, node in section.entries().items():
        found[key] = earlier[key] = node.with_keys(known).like(earlier).filled()
    return found
