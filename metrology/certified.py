"""What a standard's certificate states, as a record carries it under `standards`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from metrology.numbers import UNBOUNDED, Unit, excerpt, narrow, read_number, trimmed
from metrology.problems import Unreadable
from metrology.standards import Kind
from metrology.text import Text

# A search for a load gives up after so many partial sums. A usual set needs a few dozen.
MAX_TRIES = 5000

NOT_A_PIECE = Text(
    "“{typed}”不是标称值。同值的第二件请加星号，如 200*。",
    "“{typed}” is not a nominal value. Mark a second piece of one value with a star, as in 200*.",
)


@dataclass(frozen=True)
class Role:
    """The part that a standard plays in a procedure, such as the reference thermometer."""

    name: Text
    # The ids of the kinds that can fill it, and the first of them, whose units they all share.
    kinds: tuple[str, ...]
    kind: Kind


@dataclass(frozen=True)
class CertifiedValue:
    # The nominal value as text. A piece may have stars after it, which tell it from its twins.
    name: str
    correction: Decimal | None
    expanded: Decimal | None

    @property
    def nominal(self) -> Decimal:
        return size_of(self.name)


@dataclass(frozen=True)
class Certified:
    mpe: Decimal | None = None
    k: Decimal | None = None
    values: tuple[CertifiedValue, ...] = ()


def size_of(piece: str) -> Decimal:
    return Decimal(piece.rstrip("*"))


def in_order(pieces: Iterable[str]) -> list[str]:
    return sorted(pieces, key=lambda piece: (size_of(piece), piece))


def read_piece(raw: object, unit: Unit) -> str:
    """Returns the name of a piece of a set: its nominal value, and a star for each twin before it."""
    size, stars = raw, ""
    if isinstance(raw, str) and (starred := re.fullmatch(r"([^*]+)(\*{1,9})", narrow(raw))):
        size, stars = starred.groups()
    number = None if isinstance(size, str) and "*" in size else read_number(size, unit, UNBOUNDED)
    if number is None or number <= 0:
        raise Unreadable(NOT_A_PIECE.format(typed=excerpt(raw)))
    return trimmed(number) + stars


def suggest_pieces(held: Iterable[str], total: Decimal) -> tuple[str, ...] | None:
    """Returns pieces that add up to `total`, the largest first, or None if the search finds none."""
    pieces = sorted(held, key=lambda piece: (-size_of(piece), piece))
    sizes = [size_of(piece) for piece in pieces]
    beyond = [sum(sizes[index:], Decimal(0)) for index in range(len(sizes) + 1)]
    waiting: list[tuple[int, Decimal, tuple[str, ...]]] = [(0, total, ())]
    for _ in range(MAX_TRIES):
        if not waiting:
            break
        index, rest, chosen = waiting.pop()
        if not rest:
            return chosen
        if 0 < rest <= beyond[index]:
            waiting.append((index + 1, rest, chosen))
            waiting.append((index + 1, rest - sizes[index], (*chosen, pieces[index])))
    return None
