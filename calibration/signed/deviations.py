"""The deviations and omissions that a record's documents state."""

from collections.abc import Sequence

from calibration.models import Record
from calibration.signed.copies import Content
from instruments.models import Standard


def stated(record: Record, standards: Sequence[Standard]) -> Content:
    return {}
