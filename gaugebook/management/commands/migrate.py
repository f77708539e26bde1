from typing import Any

from django.conf import settings
from django.core.management.commands import migrate
from django.db import connection
from django.utils import timezone

from core.commands import pending_migrations
from gaugebook import backups

_MIGRATION_LOCK = 17026


class Command(migrate.Command):
    help = "Bring the database up to date. On SQLite, a backup is taken first."

    def handle(self, *args: Any, **options: Any) -> None:
        pending = pending_migrations()
        backups.require_known(backups.applied(), "The database")
        if connection.vendor == "sqlite":
            if (
                pending
                and backups.occupied()
                and not (options["plan"] or options["check_unapplied"])
            ):
                path = (
                    settings.DATA_FOLDER
                    / "backups"
                    / f"before-{settings.VERSION}-{timezone.now():%Y%m%dT%H%M%S}.tar.gz"
                )
                path.parent.mkdir(mode=0o700, exist_ok=True)
                backups.back_up(path)
                self.stdout.write(f"Backed up to {path} before migrating.")
            super().handle(*args, **options)
            return
        # Several web machines may start at once.
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            super().handle(*args, **options)
        finally:
            connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
