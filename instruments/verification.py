"""Verifies the published definitions against the audit trail."""

from audit.chain import Broken
from audit.models import Entry
from core.digests import digest
from core.pages.listing import in_batches
from instruments.models import Definition


def verify_definitions() -> None:
    """Raises Broken unless exactly the logged texts are published, in the logged order."""
    entries = Entry.objects.filter(model=Definition._meta.label_lower, action="published")
    logged = {entry.object_key: (n, entry) for n, entry in enumerate(entries.order_by("id"), 1)}
    for row in in_batches(Definition.published()):
        if row.pk not in logged:
            raise Broken(f"definition {row} is published, but the audit trail does not say so")
        position, entry = logged.pop(row.pk)
        if digest(row.text.encode()) != row.digest:
            raise Broken(f"the text of definition {row} no longer gives its digest")
        stored = (row.digest, str(row), row.published_by_id, row.position)
        if stored != (entry.changes["digest"][1], entry.subject, entry.actor_key, position):
            raise Broken(f"definition {row} is not as it was published")
    for _position, entry in logged.values():
        raise Broken(f"definition {entry.subject} was published, and is now missing or a draft")
