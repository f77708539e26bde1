"""Readings beyond the registered range of a standard whose kind does not demand a range."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.models import Record
from instruments.models import Standard
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.numbers import trimmed

# Such a standard shows the reading itself, and can show nothing above its range. The range of any
# other may be its size, or it may be used in a stack, so that only a person can tell.
READ_FROM = ("inside-micrometer", "tool-microscope", "reading-microscope", "roughness-specimens")
# Of such a standard, a reading below the range is a relative one or a slip.
WITH_A_LOWER_END = ("inside-micrometer",)


class Beyond(NamedTuple):
    key: str
    message: str
    # True where the standard can't have given the reading. Otherwise the signer is only told.
    impossible: bool


def beyond_range(
    record: Record, evaluation: Evaluation, standards: Sequence[Standard]
) -> Iterator[Beyond]:
    for stage, results in evaluation.stages.items():
        used = record.serving(stage, standards)
        for need, values in standards_needed([results.record], every_kind=True).items():
            kinds = sorted({option.kind for option in need.options})
            chosen = [standard for standard in used if standard.kind in kinds]
            if need.kind.ranged or not chosen or not all(each.range for each in chosen):
                continue
            low = min(each.range_from or 0 for each in chosen)
            high = max(each.range_to or 0 for each in chosen)
            above = [value for value in values if value > high]
            has_lower_end = need.kind.defined or kinds[0] in WITH_A_LOWER_END
            below = [value for value in values if has_lower_end and 0 < value < low]
            if listed := ", ".join(map(trimmed, sorted(above or below))):
                message = _("The range of %(standards)s does not reach %(values)s %(unit)s.") % {
                    "standards": ", ".join(map(str, chosen)),
                    "values": listed,
                    "unit": need.kind.range_unit.symbol,
                }
                impossible = bool(above) and all(each.kind in READ_FROM for each in chosen)
                yield Beyond(f"{stage.prefix}range {kinds} {listed}", message, impossible)
