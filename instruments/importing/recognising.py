"""Finds which type of instrument or kind of standard a row's words name."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from core.language import say
from core.search import fold
from metrology import catalogue, procedures
from metrology.standards import KINDS
from metrology.text import OR, Text

KIND_CLUES = (
    ("样块", "roughness-specimens"),
    ("刀口", "straightedge"),
    ("straightedge", "straightedge"),
    ("内测千分尺", "inside-micrometer"),
)


def most_specific(found: Collection[tuple[str, str]]) -> list[tuple[str, str]]:
    """Returns the clues, each with its key, that are not part of another of them."""
    return [
        (clue, key)
        for clue, key in found
        if not any(clue != other and clue in other for other, _key in found)
    ]


@dataclass(frozen=True)
class Recogniser:
    names: dict[str, Text]
    # Each folded clue with its key. Among shipped keys, the first clue that matches decides.
    clues: Sequence[tuple[str, str]]
    shipped: Collection[str]

    @cached_property
    def _by_name(self) -> list[tuple[str, str]]:
        return [(fold(w), key) for key, n in self.names.items() for w in (key, n.zh, n.en)]

    def keys(self, stated: str, words: str) -> list[str]:
        """Returns the key that fits best, or several if they tie. `stated` is the column for it."""
        if len(exact := {key for name, key in self._by_name if name == fold(stated)}) == 1:
            return list(exact)
        found = [(clue, key) for clue, key in self.clues if clue and clue in words]
        first = next((key for _clue, key in found if key in self.shipped), None)
        found = most_specific(
            [(c, key) for c, key in found if key == first or key not in self.shipped]
        )
        longest = max((len(clue) for clue, _key in found), default=0)
        # A laboratory's clue beats a shipped one only by containing it. Otherwise publishing a
        # type would silently change how an old file is read.
        return list(dict.fromkeys(key for c, key in found if len(c) == longest or key == first))

    def tie(self, keys: Sequence[str], column: Text) -> str:
        """Returns the message for words that fit several keys."""
        named = [self.names[key] for key in keys]
        if len(set(named)) < len(named):
            named = list(map(Text.same, keys))
        return _("This could be %(choices)s. Say which in a column “%(column)s”.") % {
            "choices": say(OR.join(named)),
            "column": say(column),
        }


def shipped_types() -> set[str]:
    return {procedure.family.id for procedure in procedures.every_version().values()}


def of_instruments() -> Recogniser:
    families = catalogue.families()
    clues = [
        (fold(clue), key)
        for key, family in families.items()
        for clue in (key, family.name.zh, family.name.en, *family.clues)
    ]
    return Recogniser({key: each.name for key, each in families.items()}, clues, shipped_types())


def of_standards() -> Recogniser:
    kinds = catalogue.kinds()
    clues = [
        (fold(word), key)
        for key, kind in kinds.items()
        for word in (key, kind.name.zh, kind.name.en.removesuffix("s"), *kind.clues)
    ]
    # The longer name first, so that block accessories are not taken for blocks.
    ordered = sorted([*clues, *KIND_CLUES], key=lambda clue: -len(clue[0]))
    return Recogniser({key: kind.name for key, kind in kinds.items()}, ordered, KINDS)
