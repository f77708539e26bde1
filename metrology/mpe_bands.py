"""A customer's MPE that changes in steps with the nominal value."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from metrology.numbers import Unit, plain
from metrology.text import Text

MAX_BANDS = 20


@dataclass(frozen=True)
class Band:
    """It begins above the band before it, and includes `up_to`. The last may have no end."""

    up_to: Decimal | None
    mpe: Decimal


# One limit for all points, or bands in rising order.
Mpe = Decimal | tuple[Band, ...]


def mpe_at(mpe: Mpe, point: Decimal) -> Decimal | None:
    """Returns the limit at the point, or None if the point is above the last band."""
    if isinstance(mpe, Decimal):
        return mpe
    return next((band.mpe for band in mpe if band.up_to is None or point <= band.up_to), None)


def _bands_in_words(bands: tuple[Band, ...], unit: Unit, of_points: Unit) -> Iterator[str]:
    bound = ""
    for band in bands:
        sign = ">" if band.up_to is None else "≤"
        bound = bound if band.up_to is None else of_points.after(plain(band.up_to))
        yield f"±{unit.after(plain(band.mpe))} ({sign} {bound})"


def mpe_text(mpe: Mpe, unit: Unit, of_points: Unit) -> Text:
    """Returns "±0.01 mm", or "±0.01 mm (≤ 10 mm), ±0.02 mm (> 10 mm)"."""
    if isinstance(mpe, Decimal):
        return Text.same(f"±{unit.after(plain(mpe))}")
    parts = list(_bands_in_words(mpe, unit, of_points))
    return Text("，".join(parts), ", ".join(parts))
