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
# The channels of grey ink differ by less than this share of the strongest.
GREY = 0.3
# If less than this share of the ink is grey, the stamp is a coloured one and the grey is dust.
MOST_DUST = 0.1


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


def _is_coloured(inked: Mask, grey: Mask) -> bool:
    return bool((inked & grey).sum() < MOST_DUST * inked.sum())


def without_scan_marks(ink: NDArray[np.floating[Any]], inked: Mask) -> Mask:
    """Returns the pixels that show where the stamp is. Its own border is always among them."""
    grey = inked & (np.ptp(ink, axis=2) < GREY * ink.max(axis=2))
    depths = [_line_depth(np.rot90(grey, turns)) for turns in range(4)]
    if any(depths):
        inner = _inside(inked, depths, CLEARANCE)
        apart = inner.any() and (inner == _inside(inked, depths, 2 * CLEARANCE)).all()
        coloured = _is_coloured(inner, grey)
        if all(depths):
            # Four lines are the stamp's border, unless they lie far outside a coloured stamp.
            spans = (
                np.ptp(at) / side for at, side in zip(inner.nonzero(), inner.shape, strict=True)
            )
            apart = apart and coloured and min(spans) < 1 - 2 * WIDEST_LINE
        elif coloured and not apart:
            raise ValidationError(
                _(
                    "A dark line along the picture's edge touches the stamp. Scan it again with white paper all round it."
                )
            )
        inked = inner if apart else inked
    return inked & ~grey if _is_coloured(inked, grey) else inked
