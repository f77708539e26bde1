import json
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from audit import trail
from core.commands import require_laboratory
from instruments.importing import merging, register
from instruments.importing.files import ImportRefused
from instruments.importing.table import ImportedTable
from instruments.services.changes import recalls_from_now_on


class Command(BaseCommand):
    help = "Import a register of instruments and their customers from CSV or xlsx, all or nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="print each instrument as it was understood, and store nothing",
        )

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> None:
        try:
            with file.open("rb") as opened, translation.override("en"):
                table = ImportedTable(opened.read(settings.MAX_UPLOAD_BYTES + 1), register.HEADINGS)
                parsed = register.parse_rows(table)
        except OSError as error:
            raise CommandError(f"can't read {file}: {error.strerror}") from None
        except ImportRefused as refusal:
            raise CommandError("\n".join(["nothing was imported.", *refusal.errors])) from None
        if table.ignored:
            self.stderr.write(f"These columns are not read: {', '.join(table.ignored)}")
        if dry_run:
            for read in parsed:
                self.stdout.write(json.dumps(read, ensure_ascii=False))
            return
        require_laboratory()
        recalls = recalls_from_now_on(None)
        try:
            with trail.writing(), translation.override("en"):
                counts = Counter(merging.apply(None, parsed, store=True))
        except ValidationError as refusal:
            raise CommandError(f"nothing was imported. {' '.join(refusal.messages)}") from None
        self.stdout.write(
            f"{counts['new']} new, {counts['changed']} changed, {counts['unchanged']} unchanged"
        )
        for recall in recalls:
            self.stderr.write(f"{recall} has changed, and its certificates are now on a recall.")
