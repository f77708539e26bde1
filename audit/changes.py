"""Describes a change as an audit entry stores it: each field's value before and after, as text."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db.models import Model

from core.digests import canonical
from metrology.numbers import trimmed

Changes = dict[str, list[Any]]

_NOT_LOGGED = ("id", "password", "last_login")


def differences(before: Mapping[str, Any], after: Mapping[str, Any]) -> Changes:
    pairs = ((key, before.get(key, ""), after.get(key, "")) for key in {**before, **after})
    return {key: [old, new] for key, old, new in pairs if old != new}


def snapshot(instance: Model) -> dict[str, str]:
    """Returns the editable fields as text, which leaves out derived values and secrets."""
    values: dict[str, str] = {}
    for field in instance._meta.fields:
        if not field.editable or field.name in _NOT_LOGGED:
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
        # A blank keeps its place, so that a value that moves within the list is a change.
        return " ".join(as_text(each) or "·" for each in value) or "·"
    if isinstance(value, dict):
        return canonical(value)
    return trimmed(value) if isinstance(value, Decimal) else "" if value is None else str(value)


def logged_value(logged: str, *, listed: bool) -> Any:
    """Returns the object, or with `listed` the list of objects, that `as_text` wrote."""
    found, rest = [], logged
    while rest.startswith("{"):
        value, end = json.JSONDecoder().raw_decode(rest)
        found.append(value)
        rest = rest[end:].lstrip()
    return found if listed else next(iter(found), logged)
