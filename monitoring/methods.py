"""The usual methods, which fill in a plan's formulas. The limits are the laboratory's own."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _


class Method(NamedTuple):
    name: object
    formula: str
    criterion: str


METHODS = {
    "difference": Method(
        _("Difference from the reference"), "AVERAGE(x) - x_ref", "ABS(y) <= limit"
    ),
    "en": Method(_("En number"), "(AVERAGE(x) - x_ref) / SQRT(U^2 + U_ref^2)", "ABS(y) <= 1"),
    "deviation": Method(_("Standard deviation of the readings"), "STDEV(x)", "y <= limit"),
    "change": Method(
        _("Change since the previous result"), "AVERAGE(x) - x_prev", "ABS(y) <= limit"
    ),
    "range": Method(_("Range of the means so far"), "RANGE(means)", "y <= limit"),
}
