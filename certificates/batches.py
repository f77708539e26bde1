"""Signs many records with one password. Each record is still accepted or refused by itself."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.identity import Signer
from audit import trail
from calibration.models import Record
from calibration.services.review import record_check
from certificates.models import Batch, BatchItem
from certificates.services import certificate_issue
from jobs.queue import task

MAX_RECORDS = 200


@trail.writing()
def batch_sign(*, signer: Signer, shown: Mapping[int, str], approve: bool) -> Batch:
    """Queues the signing. `shown` maps each record's key to the digest of what the signer saw."""
    if len(shown) > MAX_RECORDS:
        refusal = _("A batch may have at most %(count)d records. Tick fewer.")
        raise ValidationError(refusal % {"count": MAX_RECORDS})
    keys = sorted(Record.objects.filter(pk__in=shown).values_list("pk", flat=True))
    if not keys:
        raise ValidationError(_("Tick at least one record."))
    batch = Batch.objects.create(
        signer=signer.user, approve=approve, language=translation.get_language() or ""
    )
    BatchItem.objects.bulk_create(
        BatchItem(batch=batch, record_id=key, shown=shown[key]) for key in keys
    )
    sign_batch.enqueue(batch.pk)
    return batch


@task("sign-batch", _("Sign a batch"))
def sign_batch(key: int) -> None:
    batch = Batch.objects.select_related("signer").get(pk=key)
    sign = certificate_issue if batch.approve else record_check
    while True:
        with translation.override(batch.language), trail.writing():
            if not (
                item := batch.items.filter(done=False)
                .select_related("record")
                .order_by("pk")
                .first()
            ):
                return
            try:
                sign(signer=Signer(batch.signer), record=item.record, shown=item.shown)
            except ValidationError as refusal:
                item.refusal = " ".join(refusal.messages)
            except PermissionDenied as refusal:
                item.refusal = str(refusal)
            item.done = True
            item.save()
