"""Shares a stamp across the page edges (骑缝章) among a document's pages."""

from math import ceil

# A 40 mm stamp then leaves at least 5 mm on each page.
MOST_SLICES = 8


def slices(pages: int) -> list[tuple[int, int]]:
    """Returns each page's slice, counted from the stamp's left, and how many make up its stamp.

    A long document gets the stamp several times, on groups of pages that are nearly equal.
    """
    groups = ceil(pages / MOST_SLICES)
    counts = (pages // groups + (group < pages % groups) for group in range(groups))
    return [(index, count) for count in counts for index in range(count)]
