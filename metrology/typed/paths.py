"""Addresses a JSON document by dotted paths, as errors, form fields and the audit trail do."""

from collections.abc import Mapping
from typing import Any


def flatten(value: object) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    _flatten(value, "", flat)
    return flat


def _flatten(value: object, path: str, flat: dict[str, Any]) -> None:
    if not isinstance(value, dict | list):
        flat[path] = value
        return
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        _flatten(inner, f"{path}.{key}" if path else str(key), flat)


def put(document: Any, path: str, value: object) -> None:
    """Sets the value at a path, creating objects and lists on the way. Lists are padded with blanks."""
    keys: list[Any] = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key, following in zip(keys, [*keys[1:], None], strict=True):
        if isinstance(key, int):
            document += [""] * (key + 1 - len(document))
        if following is None:
            document[key] = value
        elif not (document[key] if isinstance(key, int) else document.get(key)):
            document[key] = [] if isinstance(following, int) else {}
        document = document[key]


def get(document: Any, path: str) -> Any:
    for key in path.split("."):
        if isinstance(document, list):
            document = document[int(key)] if key.isdigit() and int(key) < len(document) else None
        else:
            document = document.get(key) if isinstance(document, Mapping) else None
    return document


def nominal_in(point: Mapping[str, Any]) -> str:
    """Returns the nominal value of a point of a record or result. Its key names the unit if that is mm."""
    return point.get("nominal_mm") or point.get("nominal") or ""


def tag_in(point: Mapping[str, Any]) -> str:
    return point.get("serial") or point.get("position") or ""


def nest(flat: Mapping[str, Any]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for path, value in flat.items():
        put(document, path, value)
    return document
