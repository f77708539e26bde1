from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.core.management.commands import migrate

from gaugebook.backups import restore


class Command(BaseCommand):
    help = "Fill an empty installation from a backup, on SQLite or PostgreSQL."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except OSError as error:
            raise CommandError(f"nothing was restored: {error}") from None
        # Run Django's migrate. Ours would first take a backup, and the archive already is one.
        call_command(migrate.Command(), verbosity=0)
        self.stdout.write(f"Restored {file}. Check it with `gaugebook verify_audit`.")
