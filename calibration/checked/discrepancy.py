"""How a standing record differs from what today's registers would make of it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from core.language import say
from metrology.text import Text

# What the key of an objection to a standard, or to the laboratory's approval, begins with.
UNFIT = "unfit "


@dataclass(frozen=True)
class Difference:
    name: Text
    issued: Text
    recomputed: Text


@dataclass(frozen=True)
class Discrepancy:
    """All that a standing record would now fail or compute otherwise. It is false if there is none."""

    # The keys say what is wrong in a form that no rewording or renaming changes.
    objections: dict[str, Text]
    differences: dict[str, Difference]

    def __bool__(self) -> bool:
        return bool(self.objections or self.differences)

    @property
    def unfit(self) -> bool:
        """Whether a standard, or the laboratory's approval, was not fit for the measurement."""
        return any(key.startswith(UNFIT) for key in self.objections)

    @property
    def messages(self) -> list[Text]:
        return list(dict.fromkeys(self.objections.values()))

    def within(self, other: "Discrepancy") -> bool:
        """Returns whether whoever saw `other` has seen all of this."""
        return (
            self.objections.keys() <= other.objections.keys()
            and self.differences.keys() <= other.differences.keys()
        )

    def lines(self) -> Iterator[str]:
        yield from map(say, self.messages)
        for each in self.differences.values():
            yield f"{say(each.name)} {say(each.issued)} → {say(each.recomputed)}"

    def as_json(self) -> dict[str, Any]:
        # Lists, since PostgreSQL does not keep the order of an object's keys.
        return {
            "objections": [[key, asdict(text)] for key, text in self.objections.items()],
            "differences": [[key, asdict(each)] for key, each in self.differences.items()],
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Discrepancy":
        return cls(
            {key: Text(**text) for key, text in stored["objections"]},
            {
                key: Difference(**{part: Text(**text) for part, text in each.items()})
                for key, each in stored["differences"]
            },
        )
