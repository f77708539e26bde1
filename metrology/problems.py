"""What is wrong with a record, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from metrology.text import Text


@dataclass(frozen=True)
class Problem:
    field: str
    message: Text

    def as_json(self) -> dict[str, str]:
        return {"field": self.field, "message": self.message.en}


class Unreadable(ValueError):
    """One value can't be read. Whoever asked knows the field."""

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
