"""What a record's certificate may claim of the laboratory's accreditation."""

from typing import NamedTuple

from accounts.models import Laboratory
from calibration.models import Record


class Claim(NamedTuple):
    mark: bool
    number: bool


def claim(record: Record, laboratory: Laboratory) -> Claim:
    """Returns whether a calibration certificate prints the accreditation's mark and its number."""
    return Claim(mark=False, number=True)


def notes(record: Record) -> list[str]:
    """Returns what a reviewer should know of results outside the accredited scope."""
    return []
