"""The gauge blocks that the chosen sets hold on the day of measurement."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal

from instruments.models import Standard
from metrology import stacks
from metrology.computed.lengths import Length
from metrology.stacks import Stack


class AvailableBlocks:
    def __init__(self, standards: Iterable[Standard], day: datetime.date | None) -> None:
        sets = [standard for standard in standards if standard.is_block_set]
        lists = [getattr(s.certificate_on(day or datetime.date.max), "points", {}) for s in sets]
        # A block is known to be missing only if every set's certificate lists its blocks.
        self.all_listed = bool(lists) and all(lists)
        self.deviations: dict[Decimal, list[str]] = {}
        self.faulty: set[Decimal | None] = set()
        for standard, listed in zip(sets, lists, strict=True):
            self.faulty |= {o.block_mm for o in standard.outages.all() if day and o.covers(day)}
            for size, (deviation, _) in listed.items():
                self.deviations.setdefault(Decimal(size), []).append(deviation)
        self.sizes = [size for size, each in self.deviations.items() for _ in each]

    def lacking(self, length: Length) -> Iterator[tuple[str, Decimal]]:
        """Yields the path of each stack that needs a block which the sets lack, with that size."""
        used: Counter[Decimal] = Counter()
        for path, stack in zip(length.stack_paths, length.stacks, strict=True):
            used.update(stack)
            short = [size for size in stack if used[size] > len(self.deviations.get(size, ()))]
            if short and self.all_listed:
                yield path, short[0]

    def certified_mm(self, length: Length) -> Decimal | None:
        """Returns the certified length of the recorded stack, or the mean of two stacks.

        A blank stack counts as one block of the whole length. Returns None if a deviation is unknown.
        """
        used = [size for stack in length.stacks for size in stack or (length.length_mm,)]
        total_um = Decimal(0)
        for size, count in Counter(used).items():
            deviations = self.deviations.get(size, [])
            # If the sets have spare blocks of this size, it is unknown which ones were used.
            if len(deviations) != count or not all(deviations):
                return None
            total_um += sum(map(Decimal, deviations))
        return length.length_mm + (total_um / len(length.stacks)).scaleb(-3)

    def suggest(self, length: Length) -> tuple[Stack, ...] | None:
        sound = (size for size in self.sizes if size not in self.faulty)
        return stacks.suggest(sound, length.length_mm, len(length.stacks))
