"""Compares a stored result with one computed now."""

from collections.abc import Mapping
from typing import Any

from metrology.typed.paths import flatten


def differences(stored: Mapping[str, Any], computed: Mapping[str, Any]) -> list[str]:
    """Returns a sentence for each stored figure that the computed result does not reproduce.

    New keys and reworded warnings don't count, because a later version may bring those.
    """
    then, now = (
        flatten({key: value for key, value in r.items() if key != "warnings"})
        for r in (stored, computed)
    )
    listed = ("outside", "deviations", "points")
    lists = [
        key
        for key in listed
        if len(stored.get(key, ())) != len(computed.get(key, ())) or key not in stored
    ]
    return [f"{key} has another length" for key in lists] + [
        f"{path} was {value} and is now {now.get(path)}"
        for path, value in then.items()
        if not _same(path, value, now.get(path))
    ]


def _same(path: str, stored: object, computed: object) -> bool:
    if isinstance(computed, float) and stored is not None and not isinstance(stored, str):
        # Allow a tolerance for uc, the only float, whose last digit may differ between machines.
        tolerance = 2e-4 if path.endswith("uc_um") else 2e-6 * computed
        return abs(float(stored) - computed) <= tolerance  # type: ignore[arg-type]
    return stored == computed
