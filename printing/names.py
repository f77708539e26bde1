"""Breaks a long name into lines of about equal length, between its parts where it has any."""

import math
import re
from itertools import accumulate

from printing.characters import width

# Chinese has no spaces, but the parts of an organisation's name end in words such as these.
_BETWEEN_PARTS = re.compile(
    r"(?<=\s)|(?=[（(])|(?<=[）)·、])|"
    r"(?:(?<=[院所局站省市区县])|(?<=中心|公司|集团|大学))(?![院所局站省市区县）)·、])"
)
_IN_A_WORD = re.compile(r"(?<=[A-Za-z0-9])(?=[A-Za-z0-9])|(?<=[（(])|(?=[）)·、])")
# A line may be this many ems longer than an even share, to end between two parts.
_UNEVEN = 5


def lines(name: str, most: int) -> list[str]:
    """Returns the name in as few lines as hold it, at about `most` ems to a line."""
    ends = list(accumulate(map(width, name)))
    if len(name) < 2 or ends[-1] <= most:
        return [name]
    share = ends[-1] / math.ceil(ends[-1] / most)
    between, inside = (
        {found.start() for found in pattern.finditer(name)}
        for pattern in (_BETWEEN_PARTS, _IN_A_WORD)
    )

    def cost(at: int) -> float:
        uneven = abs(ends[at - 1] - share)
        return uneven + (0 if at in between else 2 * _UNEVEN if at in inside else _UNEVEN)

    at = min(range(1, len(name)), key=cost)
    # The last line takes what an early break left, rather than leave a few characters alone.
    rest = [name[at:]] if ends[-1] <= 2 * most else lines(name[at:], most)
    return [name[:at], *rest]
