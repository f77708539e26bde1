from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from audit.chain import Broken, verify_chain
from certificates.verification import verify_issued
from core.commands import LaboratoryCommand, read_snapshot


class Command(LaboratoryCommand):
    help = (
        "Check the audit chain, the issued records and the stored PDFs, and print the chain's head."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head", default="", help="a head printed earlier, which must still be in the chain"
        )

    def handle(self, *args: Any, head: str, **options: Any) -> None:
        try:
            with read_snapshot():
                entries, newest = verify_chain(head.strip().lower())
                certificates = verify_issued()
        except Broken as broken:
            raise CommandError(str(broken)) from None
        self.stdout.write(f"OK: {entries} audit entries and {certificates} certificates are whole.")
        self.stdout.write(f"Head: {newest}")
