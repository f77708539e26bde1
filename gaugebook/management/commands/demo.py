from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from accounts.models import Laboratory
from audit import trail
from core import storage
from core.commands import has_tables
from gaugebook.backups import occupied
from gaugebook.demo import cast, story
from jobs import queue
from printing.libraries import require_libraries


def _holds_real_data() -> bool:
    if not has_tables() or Laboratory._meta.db_table not in connection.introspection.table_names():
        return False
    return not Laboratory.objects.filter(is_demo=True).exists() and occupied()


class Command(BaseCommand):
    help = "Fill an empty installation with a demonstration laboratory, and print its accounts."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--url", default="http://127.0.0.1:8000", help="where its QR codes lead"
        )

    def handle(self, *args: Any, url: str, **options: Any) -> None:
        if _holds_real_data():
            raise CommandError(
                "This database holds a real laboratory. Give the demo a GAUGEBOOK_DATA of its own."
            )
        require_libraries()
        storage.require_writable()
        call_command("migrate", verbosity=0, stdout=self.stdout)
        if not Laboratory.objects.exists():
            self.stdout.write("Making the demo laboratory…")
            with trail.writing():
                story.tell(cast.assemble(url))
        queue.run_hourly()
        queue.run_due()
        self.stdout.write(f"Demo accounts, each with the password {cast.PASSWORD}")
        for username, (name, _roles) in cast.ACCOUNTS.items():
            self.stdout.write(f"  {username:<12} {name}")
