"""A point's measured value beside its earlier ones, from which a stability is computed."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from calibration.printed.places import kept_value, places_of_kept
from metrology.computed.points import PointResult
from metrology.declaration import StageRecord
from metrology.figures import Figure
from metrology.numbers import decimals, plain
from metrology.rounding import half_even

# The extremes print with more places than the value, so that a reader can recompute the stability.
SPARE_PLACES = 2


@dataclass(frozen=True)
class Earlier:
    result: PointResult
    kept: Figure
    value: str
    # The least and the greatest value of the period, each with its day. Empty for a first result.
    extremes: list[tuple[str, datetime.date]]
    since: datetime.date | None


def earlier_values(record: StageRecord, results: Sequence[PointResult]) -> Iterator[Earlier]:
    for result in results:
        kept = kept_value(record, result)
        if not (kept and record.date) or kept.words or kept.compared:
            continue
        places = places_of_kept(result, kept)
        past: list[tuple[Decimal, datetime.date]] = [
            (value, day)
            for day, value in result.point.history
            if (record.date - day).days <= record.procedure.history_days
        ]
        every = sorted([*past, (kept.reported, record.date)])
        finer = min(places + SPARE_PLACES, decimals(kept.reported))
        yield Earlier(
            result,
            kept,
            plain(half_even(kept.value if kept.quiet else kept.reported, places)),
            [(plain(half_even(v, finer)), day) for v, day in (every[0], every[-1]) if past],
            min((day for _value, day in past), default=None),
        )
