"""The declaration of one value of a record, and the values that were read."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.figures import Limit
from metrology.former_names import former_names
from metrology.numbers import MM, Unit
from metrology.stacks import MAX_BLOCKS
from metrology.text import Text

MAX_READINGS = 50
NO_LABEL = Text("", "")
NOT_NEGATIVE = Limit(low=Decimal(0))

Value = Decimal | str | bool


@dataclass(frozen=True)
class Word:
    """A word that may stand for a reading, such as 重合."""

    name: Text
    # The range that the laboratory takes it to mean. None if it gives no number.
    means: Limit | None = None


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
    # True for the list of the blocks in one stack, or of the pieces in one load.
    stack: bool = False
    # For a list of pieces: the role of the set that they come from.
    pieces_of: str = ""
    # The largest size of a value, as `read_number` takes it.
    reach: Decimal | None = None
    # For an instrument's optional property: the value that a blank stands for.
    default: Value | None = Decimal(0)
    # For an instrument's property: today's key for each choice that was renamed.
    renamed: Mapping[str, str] = dataclasses.field(default_factory=dict)
    # True for a point's reading on the falling stroke, which is taken from the last point back.
    falling: bool = False
    # For a reading by comparison: whether it may be a bound, such as ≤0.8, and the words that it
    # may be, by the text that a record holds.
    bounds: bool = False
    words: Mapping[str, Word] = dataclasses.field(default_factory=dict)

    @property
    def by_comparison(self) -> bool:
        return self.bounds or bool(self.words)

    @property
    def heading(self) -> Text:
        return self.label if self.choices or self.switch else self.unit.under(self.label)


def stack_field(key: str, label: Text) -> Field:
    return Field(key, label, positive=True, min_count=1, max_count=MAX_BLOCKS, stack=True)


ANY_SIGN = Limit()
STACK = stack_field("stack_mm", Text("所用量块", "Blocks used"))
SECOND_STACK = stack_field("second_stack_mm", Text("第二组量块", "Second stack"))
# The blocks on which the instrument is zeroed, if the plan has an origin.
ZERO_STACK = stack_field("zero_stack_mm", STACK.label)
ZERO_BLOCK = "zero_block_mm"


@dataclass(frozen=True)
class Readings:
    """The values that were read, by field key. A blank cell keeps its place in its list as None."""

    values: Mapping[str, Sequence[Value | None]] = dataclasses.field(default_factory=dict)

    def cells(self, key: str) -> Sequence[Value | None]:
        return self.values.get(key, ())

    def numbers(self, key: str) -> list[Decimal]:
        return [value for value in self.cells(key) if isinstance(value, Decimal)]

    def pieces(self, key: str) -> list[str]:
        return [value for value in self.cells(key) if isinstance(value, str)]

    def has(self, key: str) -> bool:
        return any(value is not None for value in self.cells(key))

    def blanks(self, field: Field) -> list[int]:
        cells = self.cells(field.key)
        count = max(len(cells), field.min_count or 1)
        return [i for i in range(count) if i >= len(cells) or cells[i] is None]
