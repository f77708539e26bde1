"""What a technician has typed for a record, and the record that it makes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from calibration.computed.computation import Computation, as_typed
from calibration.models import OF_ONE_STAGE, Record
from instruments.models import Standard
from instruments.models.standard import with_history
from metrology.stages import BEFORE, Stage


@dataclass(frozen=True)
class Typed:
    document: Mapping[str, Any]
    particulars: Mapping[str, Any] = field(default_factory=dict)
    standards: Collection[int] = ()
    confirmed: Collection[str] = ()
    from_origin: bool = False
    # A cell that the last save caught half typed, and that has been typed on since.
    continued: str = ""


def compute(record: Record, typed: Typed, at_hand: Sequence[Standard] = ()) -> Computation:
    """Puts what was typed into `record`, in memory only."""
    for name, value in typed.particulars.items():
        setattr(record, name, value)
    standards = list(at_hand)
    if {standard.pk for standard in at_hand} != set(typed.standards):
        standards = with_history(Standard.objects.filter(pk__in=typed.standards))
    for only in OF_ONE_STAGE:
        keys = getattr(record, only) if typed.document.get(BEFORE) is not None else ()
        setattr(record, only, [standard.pk for standard in standards if standard.pk in keys])
    computed = Computation(record, typed.document, standards)
    evaluation = record.evaluation = computed.evaluation
    record.data, record.result = evaluation.document(), evaluation.as_json()
    record.measured_on, record.verdict = evaluation.record.date, evaluation.verdict or ""
    record.filled, record.from_origin = sorted(computed.filled), typed.from_origin
    record.confirmed = [
        doubt.token for doubt in evaluation.doubts if doubt.token in typed.confirmed
    ]
    return computed


def stored_as_typed(record: Record) -> Typed:
    keys = list(record.usages.values_list("standard", flat=True))
    return Typed(as_typed(record), {}, keys, record.confirmed, record.from_origin)


def ticked_for(
    record: Record, stage: Stage, keys: Collection[int]
) -> tuple[list[int], Mapping[str, Any]]:
    """All of a record's standards, and which served one stage only, once this stage's are `keys`."""
    if BEFORE not in record.data:
        return list(keys), {}
    named = record.usages.values_list("standard", flat=True)
    other = {key for key in named if record.served(stage.other, key)}
    before, after = (set(keys), other) if stage.is_as_found else (other, set(keys))
    return sorted(before | after), {"only_before": before - after, "only_after": after - before}
