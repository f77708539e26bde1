"""Questions a CMC whose term in L is so large that a unit has probably been mistaken."""

from decimal import Decimal

from django.utils.translation import gettext as _

from metrology.cmc_formula import RATIOS
from metrology.declaration import Procedure
from metrology.numbers import MM, in_unit, plain
from metrology.own_figures import Capability

# The most by which a CMC plausibly grows, as a share of the point's growth.
STEEPEST_FOR_LENGTHS, STEEPEST = Decimal("2e-4"), Decimal("5e-3")


def doubt_about(procedure: Procedure, row: Capability) -> str:
    """A share that is written as a percentage is taken as meant."""
    of_range, of_cmc = procedure.cmc_units_of(row.series)
    near, far = sorted((row.low, row.high), key=abs)
    if row.low < 0 < row.high:
        near = Decimal(0)
    if "%" in row.cmc_text or of_cmc.symbol in RATIOS or not of_cmc.agrees(of_range):
        return ""
    share = in_unit(row.at(far) - row.at(near), of_cmc, of_range) / (abs(far) - abs(near))
    if share <= (STEEPEST_FOR_LENGTHS if of_range.agrees(MM) else STEEPEST):
        return ""
    return _(
        "It reaches %(value)s at %(point)s, which is implausibly large. L has its own unit, so 0.05L is 5 %% of the point. If the schedule gives one unit for the whole, put the whole in brackets, as in (10 + 0.05L) %(unit)s."
    ) % {
        "value": of_cmc.after(plain(row.at(far))),
        "point": of_range.after(plain(far)),
        "unit": of_cmc.symbol,
    }
