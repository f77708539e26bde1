from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from certificates.bundles import named_pdfs
from certificates.models import Certificate
from certificates.preparation import prepare
from core import storage
from core.commands import LaboratoryCommand


class Command(LaboratoryCommand):
    help = "Write every issued PDF into a folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        count = 0
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for key in list(Certificate.objects.filter(file=None).values_list("pk", flat=True)):
                prepare.run(key)
            for name, certificate in named_pdfs(Certificate.objects.all()):
                (folder / name).write_bytes(storage.load(certificate.file.name))
                count += 1
        except OSError as error:
            raise CommandError(f"stopped after {count} certificates: {error}") from error
        self.stdout.write(f"Wrote {count} certificates to {folder}")
