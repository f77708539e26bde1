"""A laboratory's own figures, as a record carries them under `laboratory`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise

from metrology.blocks import BlockTable


@dataclass(frozen=True, order=True)
class Capability:
    """The accredited CMC over a range of lengths, both ends included."""

    from_mm: Decimal
    to_mm: Decimal
    cmc_um: Decimal


def overlaps(ranges: Iterable[Capability]) -> Iterator[tuple[Capability, Capability]]:
    """Yields each pair of neighbouring ranges that overlap.

    Ranges may share an end. That length then belongs to the lower range.
    """
    return ((a, b) for a, b in pairwise(sorted(ranges)) if b.from_mm < a.to_mm)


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

    def cmc_um(self, length_mm: Decimal) -> Decimal:
        within = (c for c in sorted(self.capabilities) if c.from_mm <= length_mm <= c.to_mm)
        return next((capability.cmc_um for capability in within), Decimal(0))


def not_below(reported: Decimal, cmc: Decimal) -> Decimal:
    return cmc.quantize(reported, ROUND_CEILING) if reported < cmc else reported
