"""Checks the chain."""

from audit.models import Entry
from audit.trail import FIRST_PREVIOUS
from core.pages.listing import in_batches


class Broken(Exception):
    """The first thing that is wrong."""


def verify_chain(kept_head: str = "") -> tuple[int, str]:
    """The number of entries and the head. `kept_head` is an earlier head that must be among them."""
    number, previous, seen = 0, FIRST_PREVIOUS, kept_head in ("", FIRST_PREVIOUS)
    for entry in in_batches(Entry.objects.all(), 2000):
        number += 1
        if entry.id != number:
            raise Broken(f"audit entry {number} is missing")
        if entry.digest != entry.computed_digest():
            raise Broken(f"audit entry {number} has been changed")
        if entry.previous != previous:
            raise Broken(f"audit entry {number} does not follow from entry {number - 1}")
        previous = entry.digest
        seen = seen or previous == kept_head
    if not seen:
        raise Broken("the head that was kept is not in the chain: it was cut short or rewritten")
    return number, previous
