"""Tells a scanner's edge lines and specks of dust, which are grey or black, from a stamp's ink."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from numpy.typing import NDArray

Mask = NDArray[np.bool_]

# These are shares of the picture's side: where an edge line begins and ends at the latest, and the
# paper that must lie between it and the stamp.
EDGE, WIDEST_LINE, CLEARANCE = 0.02, 0.12, 0.01
# An edge line runs along so much of its side, at least.
SHORTEST_LINE = 0.3
# The channels of grey ink differ by less than this share.
GREY = 0.3
# Even black ink leaves about this much light, whose colour is noise.
NOISE = 0.15
# If less than this share of the ink is grey, the stamp is a coloured one.
MOST_GREY = 0.1
# Grey ink around a coloured stamp is dust only up to this share. More may be its serial number.
MOST_DUST = 0.03


def _line_depth(grey: Mask) -> int:
    """Returns how many rows a line along the top takes up, or 0 if there is none."""
    height, width = grey.shape
    corner = round(width * WIDEST_LINE)
    covered = grey[: round(height * WIDEST_LINE), corner : width - corner].mean(axis=1)
    long = np.flatnonzero(covered > SHORTEST_LINE)
    if not long.size or np.flatnonzero(covered)[0] > height * EDGE:
        return 0
    clear = np.flatnonzero(covered[long[0] :] == 0)
    return int(long[0] + clear[0]) if clear.size else 0


def _inside(inked: Mask, depths: list[int], margin: float) -> Mask:
    """Returns the ink that lies further in than each line, by this share of the side."""
    inner = inked.copy()
    for turns, depth in enumerate(depths):
        side = np.rot90(inner, turns)
        side[: depth + round(len(side) * margin) if depth else 0] = False
    return inner


def _grey_share(inked: Mask, grey: Mask) -> float:
    return float((inked & grey).sum() / inked.sum()) if inked.any() else 1.0


def _span(inked: Mask) -> float:
    """Returns the share of the picture's width or height that the ink spans, whichever is larger."""
    ends = zip(inked.nonzero(), inked.shape, strict=True)
    return float(max(np.ptp(places) / side for places, side in ends))


def without_scan_marks(ink: NDArray[np.floating[Any]], inked: Mask) -> Mask:
    """Returns the pixels that show where the stamp is. Its own border is always among them."""
    # A pale colour is judged by the light that it takes, and a dark one by the light that it leaves.
    scale = np.minimum(ink.max(axis=2), 1 - ink.min(axis=2) + NOISE)
    grey = inked & (np.ptp(ink, axis=2) < GREY * scale)
    depths = [_line_depth(np.rot90(grey, turns)) for turns in range(4)]
    if any(depths):
        inner = _inside(inked, depths, CLEARANCE)
        apart = inner.any() and (inner == _inside(inked, depths, 2 * CLEARANCE)).all()
        if (depths[0] and depths[2]) or (depths[1] and depths[3]):
            # Lines on opposite sides are the stamp's own, unless they lie far outside a coloured one.
            far = apart and _span(inner) < 0.5 and _grey_share(inner, grey) < MOST_GREY
            inked = inner if far else inked
        elif apart:
            inked = inner
        elif _grey_share(inner, grey) < MOST_GREY:
            raise ValidationError(
                _(
                    "A dark line along the picture's edge touches the stamp. Scan it again with white paper all round it."
                )
            )
    return inked & ~grey if _grey_share(inked, grey) < MOST_DUST else inked
