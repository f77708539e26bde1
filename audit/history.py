"""Finds an object's audit entries, and puts their changes into words that people read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model, Q, QuerySet
from django.utils.text import capfirst

from audit.changes import differences
from audit.models import Entry, reason_in_words


@runtime_checkable
class DescribesJson(Protocol):
    """A model that puts the insides of its JSON fields into words."""

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        """Returns each label and value that the logged text of one key holds. The text is not empty."""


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

    @property
    def reason(self) -> str:
        return reason_in_words(self.entry.reason)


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


def events_by(
    entries: Iterable[Entry], describe: Callable[[str, str, str, str], Change]
) -> list[Event]:
    """Returns the entries with one change for each logged key."""
    return [
        Event(entry, [describe(entry.model, key, *pair) for key, pair in entry.changes.items()])
        for entry in entries
    ]


def _describers(entries: list[Entry]) -> dict[tuple[str, int], DescribesJson]:
    """Returns the rows that the entries concern and that describe their JSON, by model and key."""
    found: dict[tuple[str, int], DescribesJson] = {}
    for label in {entry.model for entry in entries}:
        model: Any = apps.get_model(label)
        if issubclass(model, DescribesJson):
            keys = {entry.object_key for entry in entries if entry.model == label}
            rows = apps.get_model(label)._default_manager.in_bulk(keys)
            found |= {(label, key): row for key, row in rows.items()}
    return found


def _in_words(entry: Entry, row: DescribesJson | None, key: str, pair: list[str]) -> list[Change]:
    field, _, inner = key.partition(".")
    if not (row and inner):
        return [field_change(entry.model, key, *pair)]
    name = field_change(entry.model, field, "", "").label
    before, after = (row.describe_json(field, inner, logged) if logged else {} for logged in pair)
    return [
        Change(f"{name} · {label}", old, new, key)
        for label, (old, new) in differences(before, after).items()
    ]


def events(entries: Iterable[Entry]) -> list[Event]:
    """Returns the entries in the reader's words, with the insides of JSON fields named."""
    listed = list(entries)
    rows = _describers(listed)

    def event(entry: Entry) -> Event:
        row, logged = rows.get((entry.model, entry.object_key)), entry.changes.items()
        return Event(entry, [c for key, pair in logged for c in _in_words(entry, row, key, pair)])

    return list(map(event, listed))
