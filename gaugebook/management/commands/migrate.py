import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.core.management.commands import migrate
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections
from django.utils import timezone

from core.commands import database_setting, pending_migrations
from core.errors import first_line
from gaugebook import backups

# The key of PostgreSQL's advisory lock. Version 1.0.0 used 17026, and may have left that key locked
# on a pooler's connection.
_MIGRATION_LOCK = 17100
_RETRY_SECONDS = 0.5


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Lets only one machine migrate at a time, when several web machines start together.

    The lock belongs to a transaction on a second connection. A session's lock would leak behind a
    pooler, which may send the unlock to another session.
    """
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as holder:
        holder.set_autocommit(False)
        cursor = holder.cursor()
        while True:
            cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
            if cursor.fetchone()[0]:
                break
            # End the transaction before sleeping, so that the pooler can lend this connection to
            # the machine that is migrating.
            holder.rollback()
            time.sleep(_RETRY_SECONDS)
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        try:
            yield
        finally:
            holder.rollback()


def _require_utf8() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        [encoding] = cursor.fetchone()
    if encoding != "UTF8":
        raise CommandError(f"The database in DATABASE_URL must be in UTF-8, not in {encoding}.")


class Command(migrate.Command):
    help = "Bring the database up to date. On SQLite, a backup is taken first."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self._migrate(*args, **options)
        except DatabaseError as error:
            raise CommandError(
                f"The database in {database_setting()} can't be migrated: {first_line(error)}"
            ) from error

    def _migrate(self, *args: Any, **options: Any) -> None:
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
        _require_utf8()
        with _one_at_a_time():
            super().handle(*args, **options)
