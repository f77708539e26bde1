from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from core.commands import LaboratoryCommand
from gaugebook.backups import back_up, lost_files


class Command(LaboratoryCommand):
    help = "Write a consistent archive of the database, files and seal keys, while the laboratory works."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if lost := list(lost_files()):
            # The archive that stands under this name may be the last that has them.
            file = file.with_name(f"{file.name}.incomplete")
        back_up(file)
        self.stdout.write(f"Wrote {file}. It holds the seal's private keys: keep it safe.")
        if lost:
            raise CommandError(
                f"The storage lacks {len(lost)} of the laboratory's files, and so does this backup."
                f" Keep the older ones. The first is {lost[0]}."
            )
