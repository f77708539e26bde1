"""Backs up and restores rows and files, between any two versions and either database.

Rows are read and written through the models as they were at the archive's migrations. A later
version restores to that state first, and then migrates as it would any database.
"""

import datetime
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.base import CommandError
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import JSONField, Model

from audit import guards
from calibration.models import Record
from core import storage
from core.commands import has_tables, read_snapshot
from core.pages.listing import in_batches
from design.models import Design
from gaugebook import archive

FORMAT = 1
MANIFEST = "manifest.json"
APPS = (
    "accounts",
    "audit",
    "calibration",
    "certificates",
    "design",
    "gaugebook",
    "instruments",
    "jobs",
    "monitoring",
    "orders",
)
FOLDERS = ("certificates", "keys", "uploads")
FILE_COLUMNS = (
    ("certificates.sealkey", "key_file"),
    ("certificates.sealedfile", "name"),
    ("certificates.readablefile", "name"),
    ("instruments.standardcertificate", "scan"),
    ("instruments.approval", "scan"),
    ("monitoring.result", "attachment"),
    ("accounts.laboratory", "stamp"),
    ("accounts.user", "signature"),
    *(("design.design", picture) for picture in Design.PICTURES),
)
# The pictures that signed records refer to. A stamp or signature may have been replaced since, but
# a raw record still prints the old one.
FROZEN_PICTURES = (
    "content__laboratory__stamp",
    *(f"content__design__{picture}" for picture in ("logo", "mark", "edge_stamp")),
    *(f"content__{role}__signature" for role in ("technician", "checker", "approver")),
)
# A backup omits lockouts and unfinished imports, which are of no use later.
LEFT_OUT = ("accounts.attempts", "instruments.import")
REGISTERS = ("accounts_user", "accounts_customer", "instruments_standard")
ROWS_IN_A_CHUNK = 200

Migration = tuple[str, str]


def occupied() -> bool:
    """Returns whether the database holds any people, customers or standards.

    A seal key does not count, because the first start of an empty installation creates one.
    """
    if not has_tables():
        return False
    with connection.cursor() as cursor:
        for table in set(REGISTERS) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def require_known(migrations: list[Migration], what: str) -> None:
    if not set(migrations) <= set(MigrationExecutor(connection).loader.disk_migrations):
        raise CommandError(f"{what} is from a newer version of Gaugebook. Upgrade first.")


def applied() -> list[Migration]:
    return sorted(
        key for key in MigrationExecutor(connection).loader.applied_migrations if key[0] in APPS
    )


def _models(migrations: list[Migration]) -> dict[str, type[Model]]:
    """Returns the models as they were at `migrations`, by the label that a backup gives each.

    The label comes from the table's name, so renaming a model changes no backup.
    """
    then = MigrationExecutor(connection).loader.project_state(migrations).apps
    return {
        model._meta.db_table.replace("_", ".", 1): model
        for model in then.get_models(include_auto_created=True)
        if model._meta.app_label in APPS
    }


def _json_value(value: object) -> str:
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _chunks(model: type[Model]) -> Iterator[bytes]:
    rows = model._default_manager.order_by("pk").values()
    chunk = list(rows[:ROWS_IN_A_CHUNK])
    while chunk:
        yield json.dumps(chunk, default=_json_value, ensure_ascii=False).encode()
        chunk = list(rows.filter(pk__gt=chunk[-1]["id"])[:ROWS_IN_A_CHUNK])


def _stored(folder: str) -> Iterator[str]:
    with storage.faults():
        try:
            folders, names = default_storage.listdir(folder)
        except FileNotFoundError:
            return
    yield from (f"{folder}/{name}" for name in sorted(names) if not name.startswith("."))
    for inner in sorted(folders):
        yield from _stored(f"{folder}/{inner}")


def _members() -> Iterator[archive.Member]:
    with read_snapshot():
        migrations = applied()
        yield (
            MANIFEST,
            json.dumps(
                {"format": FORMAT, "version": settings.VERSION, "migrations": migrations}
            ).encode(),
        )
        for label, model in _models(migrations).items():
            for number, chunk in enumerate(_chunks(model) if label not in LEFT_OUT else ()):
                yield f"rows/{label}/{number}.json", chunk
    # List the files after reading the rows. A file is stored before the row that names it, so none
    # is missed.
    for name in (name for folder in FOLDERS for name in _stored(folder)):
        with suppress(storage.Lost):
            yield f"files/{name}", storage.load_unchecked(name)


def back_up(path: Path) -> None:
    try:
        archive.write(path, _members())
    except storage.StorageFault as fault:
        raise CommandError(f"no backup was written: {fault}") from None
    except OSError as error:
        raise CommandError(f"can't write {path}: {error.strerror or error}") from None


def _named_files() -> Iterator[str]:
    for label, column in FILE_COLUMNS:
        rows = in_batches(apps.get_model(label).objects.exclude(**{column: ""}).only(column))
        yield from (getattr(row, column) for row in rows)
    signed = Record.objects.order_by().values_list(*FROZEN_PICTURES).distinct()
    yield from {name for names in signed for name in names if name}
    checks = apps.get_model("monitoring.result").objects.order_by()
    yield from filter(None, checks.values_list("frozen__design__logo", flat=True).distinct())


def lost_files() -> list[str]:
    """Returns the files that the database names, but that are missing from the storage or damaged."""
    return sorted({name for name in _named_files() if not storage.is_whole(name)})


def _manifest(path: Path) -> dict[str, Any]:
    """Returns the archive's manifest.

    It reads the whole archive, to find damage before anything changes.
    """
    try:
        found = [content for name, content in archive.read(path) if name == MANIFEST]
        manifest: dict[str, Any] = json.loads(found[0])
    except OSError as error:
        raise CommandError(f"can't read {path}: {error.strerror}") from None
    except (archive.Damaged, IndexError, ValueError):
        raise CommandError(
            f"{path} is damaged, or is not a Gaugebook backup. Nothing was changed."
        ) from None
    if manifest["format"] != FORMAT:
        raise CommandError(f"{path} is from a newer version of Gaugebook. Upgrade first.")
    return manifest


def _migrate_to(migrations: list[Migration]) -> None:
    targets = [
        (app, max((name for label, name in migrations if label == app), default=None))
        for app in APPS
    ]
    # Django runs a plan in only one direction, so undo the later migrations first.
    for undo in (True, False):
        executor = MigrationExecutor(connection)
        steps = executor.migration_plan(targets)
        if plan := [(migration, backwards) for migration, backwards in steps if backwards == undo]:
            executor.migrate(targets, plan)


def _load_rows(model: type[Model], content: bytes) -> None:
    fields = {
        field.attname: field for field in model._meta.fields if not isinstance(field, JSONField)
    }
    rows = (
        {
            key: fields[key].to_python(value) if key in fields else value
            for key, value in row.items()
        }
        for row in json.loads(content)
    )
    model._default_manager.bulk_create(model(**row) for row in rows)


def restore(path: Path) -> None:
    """Loads an archive into an empty installation.

    The database is left at the archive's migrations and without triggers, so migrate it next.
    """
    migrations = [(app, name) for app, name in _manifest(path)["migrations"]]
    if occupied():
        raise CommandError(
            "This installation holds a laboratory already. Restore into an empty one. Nothing was changed."
        )
    require_known(migrations, str(path))
    storage.require_writable()
    guards.remove()
    _migrate_to(migrations)
    models, written = _models(migrations), []
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            for model in models.values():
                cursor.execute(f'DELETE FROM "{model._meta.db_table}"')
            for name, content in archive.read(path):
                kind, _, rest = name.partition("/")
                if kind == "rows":
                    _load_rows(models[rest.split("/")[0]], content)
                elif kind == "files":
                    with storage.faults():
                        if not default_storage.exists(rest):
                            written.append(default_storage.save(rest, ContentFile(content)))
            for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
                cursor.execute(statement)
    except BaseException:
        with storage.faults():
            for name in written:
                default_storage.delete(name)
        raise
