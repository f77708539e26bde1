"""A laboratory's own figures, as a record carries them under `laboratory`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise

from metrology.blocks import BlockTable
from metrology.cmc_formula import CmcFormula
from metrology.numbers import Unit, plain
from metrology.text import Text

# Documents mark a result that is outside the accredited scope with this sign, and this note.
SCOPE_SIGN = "△"
BEYOND_SCOPE = Text("不在本实验室的认可范围内。", "Outside the laboratory's accredited scope.")


@dataclass(frozen=True)
class Capability:
    """The accredited CMC over a range of points, both ends included."""

    low: Decimal
    high: Decimal
    cmc: Decimal | CmcFormula
    # The key of the only series that it is for. With none, it is for all that its units fit.
    series: str = ""

    @property
    def cmc_text(self) -> str:
        return plain(self.cmc) if isinstance(self.cmc, Decimal) else self.cmc.text

    @property
    def is_formula(self) -> bool:
        return isinstance(self.cmc, CmcFormula)

    def range_in(self, unit: Unit) -> str:
        return unit.after(f"({plain(self.low)}～{plain(self.high)})")

    def cmc_in(self, unit: Unit) -> str:
        """Returns a number with its unit, or a formula as it was typed."""
        return self.cmc_text if self.is_formula else unit.after(self.cmc_text)

    def at(self, point: Decimal) -> Decimal:
        """Returns the CMC at a point of the range. Raises Unreadable if its formula gives none."""
        return self.cmc if isinstance(self.cmc, Decimal) else self.cmc.at(point)


def overlaps(ranges: Iterable[Capability]) -> Iterator[tuple[Capability, Capability]]:
    """Yields each pair of neighbouring ranges of one series that overlap.

    Ranges may share an end. That point then belongs to the lower range.
    """
    rising = sorted(ranges, key=lambda row: (row.series, row.low, row.high))
    return ((a, b) for a, b in pairwise(rising) if a.series == b.series and b.low < a.high)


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


def not_below(reported: Decimal, cmc: Decimal) -> Decimal:
    return cmc.quantize(reported, ROUND_CEILING) if reported < cmc else reported
