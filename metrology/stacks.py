"""Suggests which gauge blocks to wring together for a length."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from metrology.numbers import numbers
from metrology.text import Text

Stack = tuple[Decimal, ...]

MAX_BLOCKS = 12
# Sizes are counted in tenths of a micrometre.
FINEST_PLACES = 4
# When two stacks are needed, try only this many choices for the first. A real set has thousands,
# and those with the fewest blocks come first.
FIRST_STACKS_TRIED = 300


def _steps(first: str, last: str, step: str) -> Stack:
    count = int((Decimal(last) - Decimal(first)) / Decimal(step)) + 1
    return tuple(Decimal(first) + n * Decimal(step) for n in range(count))


_TENS = _steps("10", "100", "10")
_COARSE = (
    _steps("1.01", "1.09", "0.01") + _steps("1.1", "1.9", "0.1") + _steps("2", "9", "1") + _TENS
)
USUAL_SETS = {
    Text("83 块组", "83 pieces"): numbers("0.5 1 1.005")
    + _steps("1.01", "1.49", "0.01")
    + _steps("1.5", "1.9", "0.1")
    + _steps("2", "9.5", "0.5")
    + _TENS,
    Text("46 块组", "46 pieces"): _steps("1", "1.009", "0.001") + _COARSE,
    Text("38 块组", "38 pieces"): numbers("1 1.005") + _COARSE,
    Text("大八块", "8 long blocks"): numbers("125 150 175 200 250 300 400 500"),
}


def _every_stack(sizes: Sequence[int], target: int) -> Iterator[tuple[int, ...]]:
    """Yields each combination of the ascending `sizes` that adds up to `target`, fewest blocks first.

    Bit n of reach[k][i] is set if k of the first i blocks can add up to n.
    """
    mask = (2 << target) - 1
    reach = [[1] * (len(sizes) + 1)]

    def choose(count: int, among: int, rest: int) -> Iterator[tuple[int, ...]]:
        if not count:
            yield ()
            return
        for index in reversed(range(among)):
            left = rest - sizes[index]
            if left >= 0 and reach[count - 1][index] >> left & 1:
                yield from ((sizes[index], *more) for more in choose(count - 1, index, left))

    for count in range(1, MAX_BLOCKS + 1):
        layer = [0]
        for index, size in enumerate(sizes):
            layer.append(layer[-1] | (reach[-1][index] << size) & mask)
        reach.append(layer)
        if layer[-1] >> target & 1:
            yield from choose(count, len(sizes), target)


def _two_stacks(sizes: Sequence[int], target: int) -> list[tuple[int, ...]] | None:
    best: list[tuple[int, ...]] | None = None
    for first in islice(_every_stack(sizes, target), FIRST_STACKS_TRIED):
        if best and 2 * len(first) >= len(best[0]) + len(best[1]):
            break
        rest = sorted((Counter(sizes) - Counter(first)).elements())
        second = next(_every_stack(rest, target), None)
        if second and (not best or len(first) + len(second) < len(best[0]) + len(best[1])):
            best = [first, second]
    return best


@lru_cache(maxsize=512)
def _search(held: Stack, length_mm: Decimal, count: int) -> tuple[Stack, ...] | None:
    scaled = [int(size.scaleb(FINEST_PLACES)) for size in held]
    unit = math.gcd(*scaled)
    if not unit or length_mm.scaleb(FINEST_PLACES) % unit:
        return None
    sizes, target = [size // unit for size in scaled], int(length_mm.scaleb(FINEST_PLACES)) // unit
    found = (
        _two_stacks(sizes, target) if count == 2 else list(islice(_every_stack(sizes, target), 1))
    )
    names = dict(zip(sizes, held, strict=True))
    return tuple(tuple(names[size] for size in stack) for stack in found) if found else None


def suggest(
    held: Iterable[Decimal], length_mm: Decimal, count: int = 1
) -> tuple[Stack, ...] | None:
    """Returns one stack, or two that share no block, with the fewest blocks.

    Returns None if the set can't.
    """
    return _search(tuple(sorted(size for size in held if size <= length_mm)), length_mm, count)
