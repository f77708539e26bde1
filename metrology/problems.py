"""What is wrong with a record, and where."""

import dataclasses
import enum
from collections.abc import Iterable
from dataclasses import dataclass

from metrology.text import Text


class Code(enum.Enum):
    """The kind of a problem. Code that treats some problems specially asks this, never the message."""

    # A value can't be read, or is not allowed.
    INVALID = enum.auto()
    # A value can't be checked, because the value that it depends on was refused.
    FOLLOW_ON = enum.auto()
    # A required value has not been typed.
    BLANK = enum.auto()
    # The points or pieces that were measured are not those that the procedure expects.
    INCOMPLETE = enum.auto()
    # A formula gives no result for the record's values.
    NO_RESULT = enum.auto()
    # A block used by order has no certified length, so its nominal length was used.
    UNCERTIFIED_BLOCK = enum.auto()
    # A typed length differs from the one that the set's certificate gives.
    NOT_AS_CERTIFIED = enum.auto()
    # A reading looks like a typing slip, and must be confirmed.
    DOUBTFUL = enum.auto()
    # Any other warning.
    ADVICE = enum.auto()


@dataclass(frozen=True)
class Problem:
    """A problem at the dotted path `field`. Its code is internal, and stays out of the JSON."""

    field: str
    message: Text
    code: Code = dataclasses.field(default=Code.INVALID, kw_only=True)

    def as_json(self) -> dict[str, str]:
        return {"field": self.field, "message": self.message.en}


class Unreadable(ValueError):
    """One value can't be read. The caller knows the value's field, and reports the problem there."""

    def __init__(self, message: Text) -> None:
        super().__init__(message.en)
        self.message = message


class NoResult(ValueError):
    """A formula gives no result for these values. The caller knows where to say so."""

    def __init__(self, message: Text) -> None:
        super().__init__(message.en)
        self.message = message


class RecordError(ValueError):
    """A refused or incomplete record. `errors` lists each field with its message."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("; ".join(f"{p.field}: {p.message.en}" for p in self.problems))

    @property
    def errors(self) -> list[dict[str, str]]:
        return [problem.as_json() for problem in self.problems]
