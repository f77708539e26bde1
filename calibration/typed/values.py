"""What a technician has typed for a record."""

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calibration.models import Record
from calibration.typed import dial
from metrology.stages import BEFORE, Stage
from metrology.typed import paths
from metrology.typed.record_omitted import OMITTED
from metrology.typed.record_standards import STANDARDS

TYPED_KEYS = ("date", "environment", "blocks", "readings", "points", BEFORE, OMITTED)


@dataclass(frozen=True)
class Typed:
    # The date, conditions and readings, in the record format.
    document: Mapping[str, Any]
    # New values for the record's other columns. A column that is left out keeps its value.
    particulars: Mapping[str, Any] = field(default_factory=dict)
    standards: Collection[int] = ()
    confirmed: Collection[str] = ()
    from_origin: bool = False
    # The path of a cell that the last save caught half typed. See “Autosave” in docs/architecture.md.
    continued: str = ""
    # The stage that the sender can't edit, whose readings and points are passed on as stored.
    untouched: Stage | None = None


def typed_part(document: Mapping[str, Any], filled: Iterable[str] = ()) -> dict[str, Any]:
    """Returns what a person types of a document in the record format.

    `filled` names the certified lengths that came from the registers.
    """
    typed = {key: copy.deepcopy(document[key]) for key in TYPED_KEYS if key in document}
    for path in filled:
        parent, _, key = path.rpartition(".")
        del paths.get(typed, parent)[key]
    typed.get(BEFORE, {}).pop(STANDARDS, None)
    for stage in Stage:
        for point in paths.get(typed, f"{stage.prefix}points") or ():
            point.pop("history", None)
    return typed


def stored_as_typed(record: Record) -> Typed:
    """Returns a copy of what was typed in a stored record, to be changed and saved again.

    Figures that were typed as the dial shows stay the same if the dial's origin has been corrected.
    """
    document = copy.deepcopy(record.typed)
    if record.from_origin and record.instrument_corrected:
        plan = record.evaluation.record.plan
        moved_mm = (record.current_plan.origin_mm or Decimal(0)) - (plan.origin_mm or 0)
        for stage in record.stages:
            document = dial.shifted(document, plan, stage, moved_mm)
    standards = list(record.usages.values_list("standard", flat=True))
    return Typed(document, {}, standards, record.confirmed, record.from_origin)


def ticked_for(
    record: Record, stage: Stage, keys: Collection[int]
) -> tuple[list[int], Mapping[str, Any]]:
    """Returns the record's standards once `keys` are ticked for this stage.

    The second value holds `only_before` and `only_after`, and is empty for a record with one stage.
    """
    if Stage.AS_FOUND not in record.stages:
        return list(keys), {}
    named = record.usages.values_list("standard", flat=True)
    other = {key for key in named if record.served(stage.other, key)}
    before, after = (set(keys), other) if stage.is_as_found else (other, set(keys))
    return sorted(before | after), {"only_before": before - after, "only_after": after - before}
