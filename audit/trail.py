"""Writes audit entries. Each is written inside `writing()`, together with the change that it records."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet
from django.utils import timezone

from audit.changes import Changes, differences, snapshot
from audit.lock import writing as writing
from audit.models import Entry
from core.digests import canonical

M = TypeVar("M", bound=Model)

FIRST_PREVIOUS = "0" * 64


def log_many(
    actor: Model | None, action: str, changed: Iterable[tuple[Model, Changes]], reason: str = ""
) -> None:
    """Appends one entry for each changed object. The actor is None for a job or a command."""
    assert connection.in_atomic_block, "an entry is written inside writing()"
    number, previous = head()
    entries = []
    for target, changes in changed:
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
    """Returns the number and the digest of the newest entry."""
    return Entry.objects.order_by("id").values_list("id", "digest").last() or (0, FIRST_PREVIOUS)


def _stored(instance: M) -> QuerySet[M]:
    # `request.user` is a lazy wrapper: `__class__` gives its model, and `type()` would not.
    return instance.__class__._default_manager.filter(pk=instance.pk)


def save(actor: Model | None, instance: M, reason: str = "") -> M:
    """Validates and saves the instance, and logs what changed."""
    stored = _stored(instance).first() if instance.pk else None
    instance.full_clean()
    changes = differences(snapshot(stored) if stored else {}, snapshot(instance))
    instance.save()
    if changes or not stored:
        log(actor, "changed" if stored else "created", instance, changes, reason)
    return instance


def edit(actor: Model | None, instance: M, values: Mapping[str, Any], reason: str = "") -> M:
    """Sets `values` on a fresh copy of the row, so that a stale instance can't undo other edits."""
    if instance.pk:
        instance = _stored(instance).get()
    for name, value in values.items():
        setattr(instance, name, value)
    return save(actor, instance, reason)
