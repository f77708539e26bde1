"""Joins the versions of a type of instrument, so that one register serves all its procedures.

A type only gains properties and choices. The register holds every property that any version has, and
each version of a procedure is given those that it knows, under the names that it knows.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from metrology.family import Family, InstrumentProperties
from metrology.fields import Field
from metrology.figures import Limit
from metrology.problems import Problem


def _widest(limits: Sequence[Limit]) -> Limit:
    if len(set(limits)) == 1:
        return limits[0]
    lows = [limit.low for limit in limits if limit.low is not None]
    highs = [limit.high for limit in limits if limit.high is not None]
    return Limit(
        min(lows) if len(lows) == len(limits) else None,
        max(highs) if len(highs) == len(limits) else None,
    )


def _merged_field(versions: Sequence[Field], current: Sequence[Field | None]) -> Field:
    renamed: dict[str, str] = {}
    for field in versions:
        renamed = {old: field.renamed.get(new, new) for old, new in renamed.items()}
        renamed |= field.renamed
    in_use = [field for field in current if field] or versions[-1:]
    return replace(
        versions[-1],
        # A procedure that needs more than another asks for it when a record is started.
        optional=not all(field and not field.optional for field in current),
        possible=_widest([field.possible for field in in_use]),
        positive=all(field.positive for field in in_use),
        choices={k: v for field in versions for k, v in field.choices.items() if k not in renamed},
        renamed=renamed,
    )


def merged_family(versions: Sequence[Family], current: Sequence[Family]) -> Family:
    """Returns the type for the register. `versions` are oldest first, and `current` are the newest."""
    by_key: dict[str, list[Field]] = {field.key: [] for field in versions[-1].properties}
    for family in versions:
        for field in family.properties:
            by_key.setdefault(field.key, []).append(field)
    fields = tuple(
        _merged_field(
            declared, [next((f for f in each.properties if f.key == key), None) for each in current]
        )
        for key, declared in by_key.items()
    )
    joined = replace(
        versions[-1],
        properties=fields,
        meanings={
            m: key for each in versions for m, key in each.meanings.items() if each.meaning(m)
        },
        clues=tuple(dict.fromkeys(clue for family in versions for clue in family.clues)),
    )

    def check(instrument: InstrumentProperties) -> Iterable[Problem]:
        """An instrument may be registered if any one of the type's procedures takes it."""
        taken = (
            (family, as_known_to(family, joined, instrument.values))
            for family in current
            if all(field.optional or field.key in instrument.values for field in family.properties)
        )
        found = (list(family.check(InstrumentProperties.of(values))) for family, values in taken)
        return min(found, key=len, default=[])

    return replace(joined, check=check)


def as_known_to(version: Family, register: Family, properties: Mapping[str, Any]) -> dict[str, Any]:
    """Returns those of an instrument's properties that this version has, with its keys for choices."""
    renamed = {field.key: field.renamed for field in register.properties}
    known = {}
    for field in version.properties:
        if field.key in properties:
            value, today = properties[field.key], renamed.get(field.key, {})
            same = (key for key in field.choices if today.get(key, key) == today.get(value, value))
            known[field.key] = next(same, value)
    return known
