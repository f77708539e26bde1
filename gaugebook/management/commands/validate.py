from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from gaugebook.validation import report
from printing.libraries import require_libraries


class Command(BaseCommand):
    help = "Run the worked examples of every published procedure, and write a PDF of the outcome."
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
        made = report()
        try:
            file.write_bytes(made.pdf)
        except OSError as error:
            raise CommandError(f"can't write {file}: {error.strerror}") from None
        if made.failed:
            raise CommandError(f"these figures do not agree (see {file}): {'; '.join(made.failed)}")
        self.stdout.write(f"OK: every figure is as expected. The report is in {file}")
        if made.departures:
            self.stdout.write(
                f"Note: {made.departures} examples differ from what their texts print. "
                "The report says why."
            )
        if made.untried:
            self.stdout.write(f"Note: these have no example: {', '.join(made.untried)}.")
