"""Makes the sealed PDF of an issued certificate."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.notices import notify
from audit import trail
from calibration.services.corrections import tell_of_end
from calibration.states import State
from certificates import documents, keys
from certificates.models import Certificate, PdfFile, ReadableFile, SealedFile
from core import storage
from core.digests import digest
from jobs.queue import task
from metrology.text import Text

ISSUED = Text(
    "{title} {number}（{instrument}）已签发，可以下载。{replaces}",
    "{title} {number} ({instrument}) is ready to download. {replaces}",
)
REPLACES = Text(
    "它替代 {number}，原证书请勿再使用。", "It replaces {number}, which must no longer be used."
)


@contextmanager
def sealing(
    certificate: Certificate, model: type[SealedFile | ReadableFile]
) -> Iterator[PdfFile | None]:
    """Renders, seals and stores a PDF, and yields its row inside the transaction that adds the row.

    It yields None where another worker had the same job and was first.
    """
    printed, seal_key = certificate.record.content, keys.for_sealing()
    assert printed
    sealed = documents.sealed_pdf(printed, seal_key)
    name = storage.store("certificates", sealed, ".pdf")
    with trail.writing():
        values = {"name": name, "sha256": digest(sealed), "key": seal_key}
        file, new = model.objects.get_or_create(certificate=certificate, defaults=values)
        if file.name != name:
            default_storage.delete(name)
        yield file if new else None


@task("prepare-certificate", _("Prepare a certificate's PDF"))
def prepare(key: int) -> None:
    certificate = Certificate.objects.select_related("record__instrument", "file").get(pk=key)
    if certificate.ready:
        return
    with sealing(certificate, SealedFile) as file:
        if not file:
            return
        trail.log(None, "sealed", certificate, {"sha256": ["", file.sha256]})
        if not certificate.record.stands:
            original = certificate.record.replaces
            if original and original.state == State.REPLACED:
                tell_of_end(original)
            return
        replaced = (certificate.record.content or {})["replaces"]
        text = ISSUED.format(
            title=documents.TITLES[certificate.kind],
            number=certificate.number,
            instrument=certificate.record.instrument,
            replaces=REPLACES.format(**replaced) if replaced else "",
        )
        page = reverse("portal-certificate", args=[certificate.pk])
        notify(
            key=f"issued:{certificate.pk}",
            customer_key=certificate.customer_id,
            text=text,
            path=page,
        )
