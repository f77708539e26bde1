from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from audit.chain import Broken
from certificates.keys import KeyUnfit
from certificates.models import Certificate
from certificates.readable import make_readable, needing_one
from core.commands import LaboratoryCommand


class Command(LaboratoryCommand):
    help = "Make a second, readable PDF of each certificate whose PDF some readers garble."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "numbers", metavar="NUMBER", nargs="*", help="only these certificates; by default, all"
        )
        parser.add_argument(
            "--dry-run", action="store_true", help="list those that need one, and make nothing"
        )

    def handle(self, *args: Any, numbers: list[str], dry_run: bool, **options: Any) -> None:
        chosen = Certificate.objects.order_by("pk")
        if numbers:
            chosen = chosen.filter(number__in=numbers)
            if unknown := sorted(set(numbers) - set(chosen.values_list("number", flat=True))):
                raise CommandError(f"No such certificate: {', '.join(unknown)}. Nothing was made.")
        needing = dict(needing_one(chosen).values_list("pk", "number"))
        if dry_run:
            for number in needing.values():
                self.stdout.write(number)
            self.stdout.write(f"Certificates that need a readable PDF: {len(needing)}.")
            return
        failed = []
        for key, number in needing.items():
            try:
                make_readable.run(key)
            except KeyUnfit as error:
                raise CommandError(f"stopped at {number}: {error}") from None
            except (Broken, OSError, ValueError) as error:
                self.stderr.write(f"{number}: {error}")
                failed.append(number)
            else:
                self.stdout.write(number)
        self.stdout.write(f"Readable PDFs made: {len(needing) - len(failed)}.")
        if failed:
            raise CommandError(f"Not made ({len(failed)}): {', '.join(failed[:10])}.")
