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
        if lost := lost_files():
            # Write under another name, because the existing archive may be the last that has the
            # lost files.
            file = file.with_name(f"{file.name}.incomplete")
        back_up(file)
        self.stdout.write(f"Wrote {file}. It holds the seal's private keys: keep it safe.")
        if lost:
            raise CommandError(
                "This backup is not whole, so keep the older ones."
                f" Lost or changed in storage ({len(lost)}): {', '.join(lost[:10])}."
            )
