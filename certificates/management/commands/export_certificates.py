from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from certificates.bundles import named_pdfs
from certificates.keys import KeyUnfit
from certificates.models import Certificate
from certificates.preparation import prepare
from core import storage
from core.commands import LaboratoryCommand
from core.digests import digest


def _is_file_of(certificate: Certificate, path: Path) -> bool:
    return path.exists() and digest(path.read_bytes()) in (f.sha256 for f in certificate.files)


class Command(LaboratoryCommand):
    help = "Write every issued PDF into a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        count, lost, unsealed = 0, list[str](), Certificate.objects.filter(file=None)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for key in list(unsealed.values_list("pk", flat=True)):
                # Go on after a failure: the certificates that stay unsealed are reported at the end.
                with suppress(KeyUnfit, OSError):
                    prepare.run(key)
            for name, certificate in named_pdfs(Certificate.objects.all()):
                try:
                    sealed = storage.load(certificate.download.name)
                except OSError:
                    lost.append(certificate.number)
                    continue
                (folder / name).write_bytes(sealed)
                count += 1
                # Remove an earlier export's copy, whose name does not say that the certificate is void.
                as_valid = folder / name.replace(f"_{certificate.record.state}.", ".")
                if as_valid.name != name and _is_file_of(certificate, as_valid):
                    as_valid.unlink()
        except OSError as error:
            raise CommandError(f"stopped after {count} certificates: {error}") from error
        self.stdout.write(f"Wrote {count} certificates to {folder}")
        if lost:
            raise CommandError(f"Lost or changed in storage ({len(lost)}): {', '.join(lost[:10])}.")
        if numbers := ", ".join(unsealed.values_list("number", flat=True)[:10]):
            raise CommandError(
                f"Not sealed yet ({unsealed.count()}): {numbers}. See Background work."
            )
