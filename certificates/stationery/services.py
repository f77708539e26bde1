from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from certificates.stationery.models import Stationery, Stock
from certificates.stationery.places import SHEET_HEIGHT, SHEET_WIDTH, height_of
from core.web.access import MANAGERS

# One place may reach this many mm into the place below, since a line has space above and beneath it.
_LEADING = 0.5


def _faults(stationery: Stationery) -> Iterator[str]:
    edges = {
        key: (place.left, place.top, place.left + place.width, place.top + height_of(key, place))
        for key, place in stationery.layout.items()
        if place.printed
    }
    if not edges:
        yield _("Choose at least one value to print.")
    across, down = stationery.offset_right, stationery.offset_down
    for key, (left, top, right, bottom) in edges.items():
        inside = right + across <= SHEET_WIDTH and bottom + down <= SHEET_HEIGHT
        if not inside or min(left + across, top + down) < 0:
            yield _("“%(value)s” runs off the A4 sheet.") % {"value": stationery.label(key)}
    for (first, a), (second, b) in combinations(edges.items(), 2):
        if max(a[0], b[0]) < min(a[2], b[2]) and max(a[1], b[1]) + _LEADING < min(a[3], b[3]):
            yield _("“%(first)s” and “%(second)s” overlap.") % {
                "first": stationery.label(first),
                "second": stationery.label(second),
            }


def changed(stock: Stock, values: Mapping[str, Any]) -> Stationery:
    """Returns the stock with these values, unsaved. It refuses a layout that can't be printed."""
    stationery = Stationery.of(stock)
    for name, value in values.items():
        setattr(stationery, name, value)
    if faults := list(_faults(stationery)):
        raise ValidationError(faults)
    return stationery


@trail.writing()
def stationery_save(*, actor: User, stock: Stock, values: Mapping[str, Any]) -> Stationery:
    MANAGERS.require(actor)
    return trail.save(actor, changed(stock, values))
