"""Makes text fit a place of fixed size, by laying it out again in smaller type.

A place is an element with `data-fit="NAME"`, a height and one child, whose insides are sized in ems.
A block in it with `data-line` must stay on one line.
A document whose text fits at once is laid out only once.
"""

from collections.abc import Mapping
from dataclasses import dataclass

# The last steps are too small to read well. They only keep the longest text whole and in its place.
_SCALES = (1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)


@dataclass(frozen=True)
class Measured:
    # The scale of the type in each place where it had to shrink.
    scales: Mapping[str, float]
    # The height in mm of each element with `data-measure="NAME"`, over all the pages that it is on.
    heights: Mapping[str, float]

    def smaller_than(self, least: float, place: str) -> bool:
        return self.scales.get(place, 1) < least


def shrunk(scales: Mapping[str, float], too_long: set[str]) -> dict[str, float]:
    """Returns the scales with each of these places one step smaller, where a step is left."""
    return {**scales} | {
        place: next((step for step in _SCALES if step < scales.get(place, 1)), _SCALES[-1])
        for place in too_long
    }


def rules(scales: Mapping[str, float]) -> str:
    return "\n".join(
        f'[data-fit="{place}"] > * {{ font-size: {scale:.0%} }}' for place, scale in scales.items()
    )
