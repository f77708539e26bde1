"""A laboratory's own figures, as a record carries them under `laboratory`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise

from metrology.blocks import BlockTable


@dataclass(frozen=True, order=True)
class Capability:
    """The accredited CMC over a range of points, both ends included."""

    low: Decimal
    high: Decimal
    cmc: Decimal


def overlaps(ranges: Iterable[Capability]) -> Iterator[tuple[Capability, Capability]]:
    """Yields each pair of neighbouring ranges that overlap.

    Ranges may share an end. That point then belongs to the lower range.
    """
    return ((a, b) for a, b in pairwise(sorted(ranges)) if b.low < a.high)


@dataclass(frozen=True)
class OwnFigures:
    # Keyed by a field of the procedure's `own_figures` or of the block table.
    values: Mapping[str, Sequence[Decimal]] = field(default_factory=dict)
    capabilities: Sequence[Capability] = ()

    @property
    def table(self) -> BlockTable:
        usual = BlockTable()
        return BlockTable(
            self.values.get("block_table.te_um", usual.te_um),
            self.values.get("block_table.tv_um", usual.tv_um),
        )

    def cmc_at(self, point: Decimal) -> Decimal:
        within = (c for c in sorted(self.capabilities) if c.low <= point <= c.high)
        return next((capability.cmc for capability in within), Decimal(0))


def not_below(reported: Decimal, cmc: Decimal) -> Decimal:
    return cmc.quantize(reported, ROUND_CEILING) if reported < cmc else reported
