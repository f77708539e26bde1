"""Patterns for document numbers, such as JZ{year}-{seq:5}."""

import datetime
import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_SEQUENCE = re.compile(r"\{seq(?::0?([1-9]))?\}")


def validate_pattern(pattern: str) -> None:
    rest = _SEQUENCE.sub("", pattern).replace("{year}", "").replace("{month}", "")
    if len(_SEQUENCE.findall(pattern)) != 1 or "{" in rest or "}" in rest:
        raise ValidationError(
            _("Use {seq} or {seq:5} exactly once, and no other field than {year} and {month}.")
        )
    if "{month}" in pattern and "{year}" not in pattern:
        raise ValidationError(_("A pattern with {month} also needs {year}."))


def _dated(pattern: str, day: datetime.date) -> str:
    return pattern.replace("{year}", str(day.year)).replace("{month}", f"{day.month:02}")


def series_of(pattern: str, day: datetime.date) -> str:
    """Returns the name of the series within which numbers count up: the pattern with its date filled in.

    The width of {seq} is left out, so that widening it does not restart the count.
    """
    return _SEQUENCE.sub("{seq}", _dated(pattern, day))


def number_of(pattern: str, day: datetime.date, sequence: int) -> str:
    return _SEQUENCE.sub(
        lambda match: str(sequence).zfill(int(match[1] or 1)), _dated(pattern, day)
    )
