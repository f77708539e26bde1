from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from calibration.states import State
from certificates import seal
from certificates.models import Certificate, SealKey, with_file
from certificates.verification import verify_pdf
from core.commands import require_laboratory
from core.digests import digest
from metrology import catalogue


class Command(BaseCommand):
    help = "Check a certificate's seal over the whole file, and recompute its attached record."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE.pdf", type=Path)
        parser.add_argument(
            "--trust",
            metavar="CERT.pem",
            type=Path,
            help="the seal's certificate; needs no database",
        )

    def handle(self, *args: Any, file: Path, trust: Path | None, **options: Any) -> None:
        try:
            pdf = file.read_bytes()
            if not trust:
                require_laboratory("Name the seal's certificate with --trust CERT.pem.")
            pem = (
                trust.read_bytes()
                if trust
                else "".join(SealKey.objects.values_list("chain_pem", flat=True)).encode()
            )
            trusted = seal.certificates_in(pem) if pem or trust else []
        except OSError as error:
            raise CommandError(f"can't read {error.filename}: {error.strerror}") from None
        except ValueError:
            raise CommandError(f"{trust} holds no certificate in PEM form") from None
        try:
            # A laboratory's definition travels in the attached record.
            with catalogue.shipped_only():
                verify_pdf(pdf, trusted)
        except seal.NotGenuine as reason:
            raise CommandError(f"{file}: {reason}") from None
        self.stdout.write(f"OK: {file} is sealed and unchanged, and its record gives its results.")
        if stamp := seal.time_stamp(pdf):
            self.stdout.write(f"Time stamp: {stamp.at:%Y-%m-%d %H:%M:%S %Z}, by {stamp.authority}.")
        issued = None if trust else Certificate.objects.filter(with_file(digest(pdf))).first()
        if issued and issued.record.state != State.ISSUED:
            self.stdout.write(f"Note: {issued} has since been {issued.record.state}.")
        if issued and issued.file.garbled and issued.file.sha256 == digest(pdf):
            advice = (
                "`gaugebook make_readable` makes a readable one"
                if issued.needs_readable_file
                else f"{issued} also has a readable one"
            )
            self.stdout.write(f"Note: some readers garble this file; {advice}.")
