"""Many PDFs at once: as files, or as a zip that streams."""

import io
import zipfile
from collections.abc import Iterator

from django.db.models import QuerySet

from calibration.states import State
from certificates.models import PDFS, Certificate
from core import storage
from core.files.downloads import safe_name
from core.pages.listing import in_batches


def file_name(certificate: Certificate) -> str:
    """Returns the name of its download, which says if it is replaced or withdrawn, as the PDF can't."""
    state = certificate.record.state
    return safe_name(certificate.number + ("" if state == State.ISSUED else f"_{state}"))


def named_pdfs(certificates: QuerySet[Certificate]) -> Iterator[tuple[str, Certificate]]:
    ready = certificates.filter(file__isnull=False).select_related(None).defer(None)
    needed = ("number", "issued_on", "record__state", *(f"{name}__name" for name in PDFS))
    for certificate in in_batches(ready.select_related("record", *PDFS).only(*needed)):
        name = file_name(certificate)
        # Add the key where the number had to be altered, so that A/1 and A_1 get different files.
        yield (
            f"{name}.pdf"
            if name.startswith(certificate.number)
            else f"{name}.{certificate.pk}.pdf",
            certificate,
        )


class _Pipe(io.RawIOBase):
    """Collects what ZipFile writes, so that the archive can be sent piece by piece."""

    def __init__(self) -> None:
        self.chunks: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, chunk: bytes) -> int:  # type: ignore[override]
        self.chunks.append(bytes(chunk))
        return len(chunk)

    def drained(self) -> bytes:
        written, self.chunks = b"".join(self.chunks), []
        return written


def zipped(certificates: QuerySet[Certificate]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for name, certificate in named_pdfs(certificates):
            entry = zipfile.ZipInfo(name, certificate.issued_on.timetuple()[:6])
            # Some unzippers refuse a streamed entry that is not deflated.
            archive.writestr(
                entry,
                storage.load(certificate.download.name),
                zipfile.ZIP_DEFLATED,
                compresslevel=1,
            )
            yield pipe.drained()
    yield pipe.drained()
