from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from core.commands import LaboratoryCommand
from gaugebook.backups import back_up


class Command(LaboratoryCommand):
    help = "Write a consistent archive of the database, files and seal keys, while the laboratory works."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        back_up(file)
        self.stdout.write(f"Wrote {file}. It holds the seal's private keys: keep it safe.")
