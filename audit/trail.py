"""Writes the trail, in the transaction of the change that it tells of."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from typing import Any, TypeVar

from django.db import OperationalError, connection, transaction
from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from audit.models import Entry
from core import busy
from core.digests import canonical
from metrology.numbers import trimmed

M = TypeVar("M", bound=Model)
Changes = dict[str, list[Any]]

FIRST_PREVIOUS = "0" * 64
_CHAIN_LOCK = 17025
_UNTOLD = ("id", "password", "last_login")
# SQLite's own waiting polls and is unfair; threads of one process queue here instead.
_writers = threading.RLock()


@contextmanager
def _turn_among_threads() -> Iterator[None]:
    if not _writers.acquire(timeout=busy.WAIT_SECONDS):
        raise busy.Busy
    try:
        yield
    finally:
        _writers.release()


@contextmanager
def writing() -> Iterator[None]:
    """One writer at a time on either database, so what a service reads stays true until it commits.

    A writer that does not get its turn in time raises `Busy`.
    """
    sqlite = connection.vendor == "sqlite"
    try:
        with _turn_among_threads() if sqlite else nullcontext(), transaction.atomic():
            if not sqlite:
                with connection.cursor() as cursor:
                    cursor.execute(
                        "SET LOCAL lock_timeout = %s; SELECT pg_advisory_xact_lock(%s)",
                        [f"{busy.WAIT_SECONDS}s", _CHAIN_LOCK],
                    )
            yield
    except OperationalError as error:
        if busy.timed_out(error):
            raise busy.Busy from error
        raise


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> Changes:
    pairs = ((key, before.get(key, ""), after.get(key, "")) for key in {**before, **after})
    return {key: [old, new] for key, old, new in pairs if old != new}


def log_many(
    actor: Model | None, action: str, told: Iterable[tuple[Model, Changes]], reason: str = ""
) -> None:
    """An actor of None is Gaugebook itself, or whoever runs its commands."""
    assert connection.in_atomic_block, "an entry is written inside writing()"
    number, previous = head()
    entries = []
    for target, changes in told:
        number += 1
        entry = Entry(
            id=number,
            at=timezone.now(),
            actor_key=actor.pk if actor else None,
            actor_name=getattr(actor, "audit_name", ""),
            action=action,
            model=target._meta.label_lower,
            object_key=target.pk,
            subject=str(target)[:300],
            changes_json=canonical(changes),
            reason=reason,
            previous=previous,
        )
        previous = entry.digest = entry.computed_digest()
        entries.append(entry)
    if len(entries) == 1:
        entries[0].save(force_insert=True)
    else:
        Entry.objects.bulk_create(entries, batch_size=500)


def log(
    actor: Model | None,
    action: str,
    target: Model,
    changes: Changes | None = None,
    reason: str = "",
) -> None:
    log_many(actor, action, [(target, changes or {})], reason)


def head() -> tuple[int, str]:
    """In SQL, which takes a ninth of the ORM's time, since every write asks under the lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT id, digest FROM audit_entry ORDER BY id DESC LIMIT 1")
        return cursor.fetchone() or (0, FIRST_PREVIOUS)


def entries_of(*targets: Model) -> QuerySet[Entry]:
    about = (Q(model=target._meta.label_lower, object_key=target.pk) for target in targets)
    return Entry.objects.filter(Q(*about, _connector=Q.OR)).order_by("id")


def snapshot(instance: Model) -> dict[str, str]:
    """What people can set, as text. Derived fields and secrets are not editable, and stay out."""
    values: dict[str, str] = {}
    for field in instance._meta.fields:
        if not field.editable or field.name in _UNTOLD:
            continue
        value = getattr(instance, field.name)
        if isinstance(value, dict):
            values |= {f"{field.name}.{key}": as_text(inner) for key, inner in value.items()}
        else:
            values[field.name] = as_text(value)
    return values


def as_text(value: object) -> str:
    if isinstance(value, Model):
        return f"{value} #{value.pk}"
    if isinstance(value, bool):
        return "✓" if value else ""
    if isinstance(value, list):
        return " ".join(map(as_text, value)).strip() or "·"
    if isinstance(value, dict):
        return canonical(value)
    return trimmed(value) if isinstance(value, Decimal) else "" if value is None else str(value)


def _stored(instance: M) -> QuerySet[M]:
    # Not by `type()`, which for `request.user` gives the lazy wrapper and not the model.
    return instance.__class__._default_manager.filter(pk=instance.pk)


def save(actor: Model | None, instance: M, reason: str = "") -> M:
    """Validate, store and tell what changed."""
    stored = _stored(instance).first() if instance.pk else None
    instance.full_clean()
    changes = differences(snapshot(stored) if stored else {}, snapshot(instance))
    instance.save()
    if changes or not stored:
        log(actor, "changed" if stored else "created", instance, changes, reason)
    return instance


def edit(actor: Model | None, instance: M, values: Mapping[str, Any], reason: str = "") -> M:
    """Set `values` on the row as it is now, so that nothing else is put back to an older state."""
    if instance.pk:
        instance = _stored(instance).get()
    for name, value in values.items():
        setattr(instance, name, value)
    return save(actor, instance, reason)
