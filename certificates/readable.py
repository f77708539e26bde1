"""Gives a certificate whose PDF some readers garble a second, readable file.

The second file has the same frozen content and number, and the first is kept. It is made only when
a manager asks for it, or someone runs `gaugebook make_readable`.
"""

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit import trail
from certificates import keys
from certificates.models import Certificate, ReadableFile
from certificates.preparation import sealing
from core.pages.listing import batches
from core.web.access import MANAGERS
from jobs.models import Job
from jobs.queue import task

# Requests are written this many at a time, so that other people's saves get their turn.
REQUESTS_IN_A_TRANSACTION = 200


def needing_one(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    return certificates.filter(file__garbled=True, readable_file=None)


def being_made() -> Exists:
    return Exists(Job.objects.filter(task=make_readable.name, key=OuterRef("pk")))


def readable_files_request(*, actor: User, certificates: QuerySet[Certificate]) -> int:
    """Queues a readable PDF for each certificate that needs one and has none queued. Returns the count."""
    MANAGERS.require(actor)
    if reason := keys.why_unfit():
        advice = _("First load a key that can seal, under Seal.")
        raise ValidationError(f"{advice} {reason}")
    count, unasked = 0, needing_one(Certificate.objects.exclude(being_made())).only("number")
    for batch in batches(unasked.filter(pk__in=certificates), REQUESTS_IN_A_TRANSACTION):
        with trail.writing():
            # Read again under the lock, since a double click sends the request twice.
            asked = list(unasked.filter(pk__in=[certificate.pk for certificate in batch]))
            trail.log_many(actor, "readable-requested", [(each, {}) for each in asked])
            make_readable.enqueue_all(certificate.pk for certificate in asked)
        count += len(asked)
    return count


@task("make-readable", _("Make a certificate's readable PDF"), low_priority=True)
def make_readable(key: int) -> None:
    # Import late to keep every command quick to start: loading pyHanko takes half a second.
    from certificates.verification import verify_as_approved

    if not (certificate := needing_one(Certificate.objects.filter(pk=key)).first()):
        return
    # A new seal must never vouch for content that was changed after its approval.
    verify_as_approved(certificate)
    with sealing(certificate, ReadableFile) as file:
        if file:
            changes = {"sha256": [certificate.file.sha256, file.sha256]}
            trail.log(None, "readable-sealed", certificate, changes)
