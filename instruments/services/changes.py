"""Tells the apps above of a change to the registers, so that they can protect their records."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model, QuerySet
from django.dispatch import Signal
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.changes import Changes, differences, snapshot
from instruments.models import RegisterChange, Standard, StandardCertificate

# Sent with an `edit`, after it is stored. A receiver may refuse it with `NeedsRecall`.
register_edited = Signal()
# Sent with a `standard` and the day `since` which it is to be out of service. A receiver may refuse.
taking_out = Signal()
# Sent with a standard's `certificate`. A receiver answers whether approved records rest on it.
certificate_use_asked = Signal()
# Sent with the `procedure` whose figures have changed `since` a day. A receiver answers with
# sentences on the open records that must be recomputed.
outdated_records_asked = Signal()


class NeedsRecall(ValidationError):
    """The change would put standing certificates on a recall, and nobody has agreed to that."""

    def __init__(self, messages: list[str]) -> None:
        how = _("Nothing is saved yet. If the values are right, tick this and save again.")
        super().__init__({NON_FIELD_ERRORS: messages, "recall": [how]})


@dataclass(frozen=True)
class Edit:
    # The row that was edited, as it was before. A new row is given as it is.
    row: Model
    # Not yet stored. A receiver stores it if any record has to refer to it.
    change: RegisterChange
    may_recall: bool


def _against_superseded(before: Standard) -> Changes:
    """Compares a certificate that has just been added with the one that was in force on its day."""
    known = [certificate.pk for certificate in before.certificates.all()]
    new = StandardCertificate.objects.filter(standard=before).exclude(pk__in=known).first()
    old = new and before.certificate_on(new.calibrated_on)
    return differences(snapshot(old), snapshot(new)) if old and new else {}


@contextmanager
def rechecking(actor: User | None, row: Model, reason: str = "", *, recall: bool) -> Iterator[None]:
    """Has standing certificates checked against whatever is changed inside this block.

    With `recall`, those that now differ go on a recall. Without it, the change is refused.
    """
    before, _digest = trail.head()
    yield
    after, _digest = trail.head()
    if after > before:
        change = RegisterChange(
            subject=str(row), reason=reason, made_by=actor, first_entry=before + 1, last_entry=after
        )
        if isinstance(row, Standard):
            change.standard, change.against_superseded = row, _against_superseded(row)
        register_edited.send(RegisterChange, edit=Edit(row, change, recall))


def recalls_from_now_on(actor: User | None) -> QuerySet[RegisterChange]:
    """Returns a query to read after a change. It finds the recalls that the change opened."""
    newest = RegisterChange.objects.values_list("pk", flat=True).first() or 0
    return RegisterChange.objects.filter(pk__gt=newest, made_by=actor, listed__gt=0)
