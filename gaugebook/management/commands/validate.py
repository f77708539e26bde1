from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from gaugebook.validation import report
from printing.libraries import require_libraries


class Command(BaseCommand):
    help = (
        "Recompute the texts' worked examples, and write a PDF of printed against computed figures."
    )
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            metavar="FILE.pdf",
            nargs="?",
            type=Path,
            default=Path("gaugebook-validation.pdf"),
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        require_libraries()
        pdf, failed = report()
        try:
            file.write_bytes(pdf)
        except OSError as error:
            raise CommandError(f"can't write {file}: {error.strerror}") from None
        if failed:
            raise CommandError(f"these figures do not agree (see {file}): {'; '.join(failed)}")
        self.stdout.write(f"OK: every figure agrees. The report is in {file}")
