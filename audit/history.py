"""Finds an object's audit entries, and puts their changes into words that people read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model, Q, QuerySet
from django.utils.text import capfirst

from audit.models import Entry


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str
    key: str


@dataclass(frozen=True)
class Event:
    entry: Entry
    changes: list[Change]

    @property
    def kind(self) -> str:
        return capfirst(str(apps.get_model(self.entry.model)._meta.verbose_name))


def entries_of(*targets: Model) -> QuerySet[Entry]:
    about = (Q(model=target._meta.label_lower, object_key=target.pk) for target in targets)
    return Entry.objects.filter(Q(*about, _connector=Q.OR)).order_by("id")


def field_change(model: str, key: str, before: str, after: str) -> Change:
    name, _, inner = key.partition(".")
    try:
        field: Any = apps.get_model(model)._meta.get_field(name)
    except FieldDoesNotExist:
        return Change(key, before, after, key)
    words = {str(value): str(label) for value, label in field.flatchoices}
    label = f"{capfirst(field.verbose_name)} {inner}".strip()
    return Change(label, words.get(before, before), words.get(after, after), key)


def events(
    entries: Iterable[Entry], describe: Callable[[str, str, str, str], Change] = field_change
) -> list[Event]:
    return [
        Event(entry, [describe(entry.model, key, *pair) for key, pair in entry.changes.items()])
        for entry in entries
    ]
