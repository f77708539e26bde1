"""Verifies that no audit entry has been changed, removed or reordered."""

from audit.models import Entry
from audit.trail import FIRST_PREVIOUS
from core.pages.listing import in_batches


class Broken(Exception):
    """A verification has failed. The message names the first fault that was found."""


def verify_chain(kept_head: str = "") -> tuple[int, str]:
    """Returns the number of entries and the newest entry's digest, or raises Broken.

    `kept_head` is a digest that was noted earlier, and that must still be in the chain.
    """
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
