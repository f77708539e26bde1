"""Triggers that make the database itself refuse to change or delete final rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import connection, transaction
from django.db.models import Model

from core.commands import pending_migrations

PREFIX = "gaugebook_guard"
MESSAGE = "Gaugebook never changes or deletes this"
ALWAYS, NEVER = "1 = 1", ""


@dataclass(frozen=True)
class Guard:
    """The writes that a model forbids, declared as the model's `GUARD`.

    Each condition is SQL on the rows OLD and NEW. A write that meets its condition is refused.
    """

    update: str = NEVER
    delete: str = ALWAYS
    insert: str = NEVER
    # An exception: allow an update that meets `unless` and changes only the columns in `changing`.
    unless: str = NEVER
    changing: tuple[str, ...] = ()
    # An update that changes this column and no other is let through too.
    correctable: str = ""


KEPT = Guard()
FINAL = Guard(update=ALWAYS)


def _conditions(model: type[Model], guard: Guard) -> Iterator[tuple[str, str]]:
    sqlite, meta = connection.vendor == "sqlite", model._meta
    update, insert = guard.update, guard.insert
    same = "IS" if sqlite else "IS NOT DISTINCT FROM"
    exceptions = [(guard.unless, guard.changing)] if guard.unless else []
    if name := guard.correctable:
        exceptions.append((f'NOT (OLD."{name}" {same} NEW."{name}")', (name,)))
    for condition, changing in exceptions:
        fixed = [f.column for f in meta.fields if f.column not in changing]
        unchanged = " AND ".join(f'OLD."{column}" {same} NEW."{column}"' for column in fixed)
        update = f"({update}) AND NOT (({condition}) AND {unchanged})"
    if sqlite and guard.update and not insert:
        # Refuse an insert that collides with a row. SQLite's INSERT OR REPLACE would delete that
        # row without firing the delete trigger.
        taken = " OR ".join(f'"{f.column}" = NEW."{f.column}"' for f in meta.fields if f.unique)
        insert = f'EXISTS (SELECT 1 FROM "{meta.db_table}" WHERE {taken})'
    pairs = (("UPDATE", update), ("DELETE", guard.delete), ("INSERT", insert))
    yield from ((event, condition) for event, condition in pairs if condition)
    if not sqlite:
        yield "TRUNCATE", ALWAYS


def _triggers() -> Iterator[tuple[str, list[str]]]:
    for model in apps.get_models():
        if not (guard := getattr(model, "GUARD", None)):
            continue
        table = model._meta.db_table
        for event, condition in _conditions(model, guard):
            name = f"{PREFIX}_{table}_{event.lower()}"
            head = f'CREATE TRIGGER {name} BEFORE {event} ON "{table}"'
            if connection.vendor == "sqlite":
                yield name, [f"{head} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"]
                continue
            function = (
                f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                f"IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; "
                f"END IF; RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$"
            )
            each = "STATEMENT" if event == "TRUNCATE" else "ROW"
            yield name, [function, f"{head} FOR EACH {each} EXECUTE FUNCTION {name}()"]


def _names(query: str) -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name for (name,) in cursor.fetchall() if name.startswith(PREFIX)}


def _installed() -> set[str]:
    if connection.vendor == "sqlite":
        return _names("SELECT name FROM sqlite_master WHERE type = 'trigger'")
    return _names("SELECT tgname FROM pg_trigger WHERE tgenabled = 'O'")


def missing() -> list[str]:
    return sorted({name for name, _ in _triggers()} - _installed())


def remove() -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            for name in _installed():
                cursor.execute(f"DROP TRIGGER {name}")
        else:
            for name in _names("SELECT proname FROM pg_proc"):
                cursor.execute(f"DROP FUNCTION {name} CASCADE")


def install() -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        remove()
        for _, statements in _triggers():
            for statement in statements:
                cursor.execute(statement)


def before_migrating(plan: list[Any], **kwargs: Any) -> None:
    if plan:
        remove()


def after_migrating(**kwargs: Any) -> None:
    # Wait until every migration is applied, because the triggers name the newest columns.
    if (kwargs.get("plan") or missing()) and not pending_migrations():
        install()
