"""Shared code for the commands that read the laboratory's database."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from core import storage
from core.errors import first_line

# Connection errors that a wrong setting causes, so that waiting is no use. They are matched by
# their words, because a failed connection has no error code.
_WRONG_SETTING = re.compile(
    r"authentication failed|no password supplied|does not exist|no such database|invalid .*value"
)


class DatabaseUnavailable(CommandError):
    pass


def database_setting() -> str:
    return "GAUGEBOOK_DATA" if connection.vendor == "sqlite" else "DATABASE_URL"


@contextmanager
def _asking_the_database() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        reason = first_line(error)
        temporary = isinstance(error, OperationalError) and connection.vendor != "sqlite"
        if temporary and not _WRONG_SETTING.search(reason):
            raise DatabaseUnavailable(f"The database does not answer: {reason}") from None
        raise CommandError(
            f"The database in {database_setting()} can't be used: {reason}"
        ) from None


@_asking_the_database()
def pending_migrations() -> list[Any]:
    executor = MigrationExecutor(connection)
    return executor.migration_plan(executor.loader.graph.leaf_nodes())


@_asking_the_database()
def has_tables() -> bool:
    name = str(connection.settings_dict["NAME"])
    if connection.vendor == "sqlite" and "memory" not in name and not Path(name).exists():
        return False
    return bool(connection.introspection.table_names())


def require_laboratory(hint: str = "Set GAUGEBOOK_DATA, or run `gaugebook migrate`.") -> None:
    if not has_tables():
        raise CommandError(f"There is no laboratory in {settings.DATA_FOLDER}. {hint}")
    if pending_migrations():
        raise CommandError("The database is from an older version. Run `gaugebook migrate` first.")


class LaboratoryCommand(BaseCommand):
    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> Any:
        require_laboratory()
        storage.require_readable()
        return super().execute(*args, **options)


@contextmanager
def read_snapshot() -> Iterator[None]:
    """Shows the block one consistent state of the database, while others go on writing."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        # Begin a read transaction by hand. atomic() begins IMMEDIATE, which blocks every writer.
        connection.cursor().execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.cursor().execute("ROLLBACK")
    else:
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
