"""Makes the sealed PDF of an issued certificate."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.files.storage import default_storage
from django.utils.translation import gettext_lazy as _

from audit import trail
from calibration.states import State
from certificates import documents, keys, notices, time_stamping
from certificates.models import Certificate, PdfFile, ReadableFile, SealedFile
from core import storage
from core.digests import digest
from jobs.queue import task


@contextmanager
def sealing(
    certificate: Certificate, model: type[SealedFile | ReadableFile]
) -> Iterator[PdfFile | None]:
    """Renders, seals and stores a PDF, and yields its row inside the transaction that adds the row.

    It yields None if another worker has already stored this PDF.
    """
    printed, seal_key = certificate.record.content, keys.for_sealing()
    assert printed
    with time_stamping.stamper() as stamper:
        sealed = documents.sealed_pdf(printed, seal_key, stamper)
    name = storage.store("certificates", sealed, ".pdf")
    with trail.writing():
        values = {"name": name, "sha256": digest(sealed), "key": seal_key}
        file, new = model.objects.get_or_create(certificate=certificate, defaults=values)
        if file.name != name:
            default_storage.delete(name)
        yield file if new else None


@task("prepare-certificate", _("Prepare a certificate's PDF"))
def prepare(key: int) -> None:
    certificate = Certificate.objects.select_related("record", "file").get(pk=key)
    if certificate.ready:
        return
    with sealing(certificate, SealedFile) as file:
        if not file:
            return
        trail.log(None, "sealed", certificate, {"sha256": ["", file.sha256]})
        original = certificate.record.replaces
        if certificate.record.stands:
            notices.notify_of_issue(certificate)
        elif original and original.state == State.REPLACED:
            # The replacement ended before it was announced, so announce the original's end itself.
            notices.notify_of_end(original)
