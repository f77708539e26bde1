"""The two stages of a record whose instrument was adjusted or repaired."""

from collections.abc import Collection
from enum import Enum
from typing import TypeVar

from metrology.text import Text

Day = TypeVar("Day")

# The key under which the record format and its result hold the as-found stage.
BEFORE = "before_adjustment"


class Stage(Enum):
    """A record with no adjustment has only the as-left stage."""

    AS_FOUND = f"{BEFORE}.", Text("调修前", "Before adjustment")
    AS_LEFT = "", Text("调修后", "After adjustment")

    def __init__(self, prefix: str, label: Text) -> None:
        # What the paths of the stage's readings and points begin with.
        self.prefix = prefix
        self.label = label

    @property
    def is_as_found(self) -> bool:
        return self is Stage.AS_FOUND

    @property
    def other(self) -> "Stage":
        return Stage.AS_LEFT if self.is_as_found else Stage.AS_FOUND

    def holds(self, path: str) -> bool:
        """Returns whether the path is that of one of the stage's readings or points."""
        return path.startswith((f"{self.prefix}readings", f"{self.prefix}points"))

    def day(self, *, measured_on: Day, found_on: Day | None) -> Day:
        """Returns the day of the stage's readings. A blank `found_on` means the record's day."""
        return found_on if self.is_as_found and found_on else measured_on

    def uses(
        self, standard_key: int, *, only_before: Collection[int], only_after: Collection[int]
    ) -> bool:
        """Returns whether the stage used this one of the record's standards."""
        return standard_key not in (only_after if self.is_as_found else only_before)
