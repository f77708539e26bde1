"""Which readings a faulty standard puts in doubt, and how long a record stays held for them."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from audit.history import entries_of
from calibration.checked.stage_names import of_stage
from calibration.models import Recalled, Record
from calibration.typed.naming import is_reading
from core.language import say
from instruments.models import Outage, Standard
from metrology.comparisons import without_zeros
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import may_have_used, names_piece
from metrology.declaration import ZERO_BLOCK, Field, Item, Point, Readings, StageRecord
from metrology.numbers import trimmed
from metrology.stages import Stage
from metrology.text import COMMA

# One stage's readings, by cell. A cell's name is the same in either stage.
Cells = dict[str, str]
# Every value that each cell of one stage has had while it was in doubt.
HeldReadings = Mapping[str, list[str]]


def identity_of(point: Point) -> str:
    """Names a point whatever its row. Recalls store these names, so never change their form."""
    return f"{point.series.key}@{trimmed(point.nominal or Decimal(0))}#{point.tag}"


def _cells(place: str, field: Field, readings: Readings) -> Iterator[tuple[str, str]]:
    # The blocks that were used, and their certified lengths, are not readings.
    if field.stack or field.key == ZERO_BLOCK:
        return
    for index, value in enumerate(readings.cells(field.key)):
        if value is not None:
            text = (
                trimmed(value) if isinstance(value, Decimal) else without_zeros(field, str(value))
            )
            yield f"{place}{field.key}.{index}", text


def _items_needing(stage: StageRecord, kind: str) -> list[Item]:
    return [
        item
        for item in stage.plan.items
        if any(option.kind == kind for need in item.needs for option in need.options)
    ]


def _cells_of_item(stage: StageRecord, item: Item) -> Cells:
    return dict(cell for field in item.fields for cell in _cells("", field, stage.readings))


def cells_of(stage: StageRecord, kind: str = "") -> Cells:
    """Returns the stage's readings. A `kind` leaves out the items that need no such standard."""
    cells: Cells = {}
    for item in _items_needing(stage, kind) if kind else stage.plan.items:
        cells |= _cells_of_item(stage, item)
    for point in stage.points:
        for field in point.series.fields:
            cells.update(_cells(f"{identity_of(point)}:", field, point.readings))
    return cells


def readings_of(evaluation: Evaluation) -> dict[Stage, Cells]:
    return {stage: cells_of(results.record) for stage, results in evaluation.stages.items()}


def _begun_before_return(record: Record, outage: Outage) -> bool:
    """Returns whether the record had readings when the standard was put back in service.

    Within one day, only the audit trail tells which came first.
    """
    returned = next((e for e in entries_of(outage).reverse() if e.changes.get("ended_on")), None)
    if not (returned and record.pk):
        return False
    chain = Record.objects.filter(Q(pk=record.chain_key) | Q(first_of_chain=record.chain_key))
    then: dict[str, str] = {}
    for entry in entries_of(*chain.only("pk")).filter(id__lt=returned.id):
        then |= {key: after for key, (_before, after) in entry.changes.items()}
    had_readings = any(value and is_reading(key) for key, value in then.items())
    return had_readings and then.get("date", "9") >= outage.since.isoformat()


def _doubts(outage: Outage, record: Record, day: datetime.date) -> bool:
    return outage.covers(day) or (day == outage.ended_on and _begun_before_return(record, outage))


def stages_in_doubt(record: Record, evaluation: Evaluation, outage: Outage) -> list[Stage]:
    """Returns the stages whose day and blocks a fault reaches. The record names the faulty standard."""
    if not outage.is_recall:
        return []
    stages = [
        stage
        for stage in evaluation.stages
        if record.served(stage, outage.standard_id)
        and (day := record.day_of(stage))
        and _doubts(outage, record, day)
    ]
    return stages if stages and may_have_used(evaluation, outage.block_mm) else []


def _held(item: Recalled, stage: Stage) -> HeldReadings:
    held: HeldReadings = item.readings.get(stage.name, {})
    return held


def _hold(item: Recalled, stage: Stage, name: str, values: Iterable[str]) -> None:
    held = item.readings.setdefault(stage.name, {})
    held[name] = sorted({*held.get(name, ()), *values})


def remember(item: Recalled, evaluation: Evaluation, stages: Sequence[Stage]) -> None:
    """Adds the readings of these stages to those that the item holds."""
    kind = item.outage.standard.kind if item.outage else ""
    for stage in stages:
        for name, value in cells_of(evaluation.stages[stage].record, kind).items():
            _hold(item, stage, name, [value])


def hold_in_both_stages(item: Recalled) -> None:
    """Keeps the hold on readings that an adjustment, or its undoing, moves to the other stage."""
    for stage in Stage:
        for name, values in _held(item, stage).items():
            _hold(item, stage.other, name, values)


def remember_as_listed(item: Recalled, record: Record) -> None:
    """Fills in an item that a recall made in bulk, from the record as the recall found it."""
    assert item.outage
    evaluation, block_mm = record.evaluation, item.outage.block_mm
    stages = stages_in_doubt(record, evaluation, item.outage)
    remember(item, evaluation, stages)
    measured = (evaluation.stages[stage].record for stage in stages)
    named = block_mm is None or any(names_piece(each, block_mm) for each in measured)
    item.use_known = named and bool(item.readings)


def _count_new(held: HeldReadings, cells: Cells) -> int:
    return sum(name in held and value not in held[name] for name, value in cells.items())


def _unchanged(held: HeldReadings, cells: Cells) -> bool:
    return bool(cells.keys() & held.keys()) and not _count_new(held, cells)


def has_held_readings(item: Recalled, record: Record, stages: Collection[Stage]) -> bool:
    """Returns whether one of these stages still has the readings that were held, whatever its day.

    Only another value is a new reading. To add or remove a reading changes nothing.
    """
    return any(
        _unchanged(_held(item, stage), cells)
        for stage, cells in readings_of(record.evaluation).items()
        if stage in stages
    )


def release_note(item: Recalled, record: Record) -> str:
    """Tells a reviewer how much was measured again, where a hold has ended with no finding."""
    if item.no_effect or not (item.decided and item.readings):
        return ""
    stage, held = record.evaluation.record, _held(item, Stage.AS_LEFT)
    cells = cells_of(stage)
    counts = {"new": _count_new(held, cells), "all": len(cells)}
    note = _("It was held. Readings that differ from those held: %(new)d of %(all)d.") % counts
    # Measuring again may give the same values, so only a person can tell whether it was done.
    needing = _items_needing(stage, item.outage.standard.kind) if item.outage else []
    same = [each.name for each in needing if _unchanged(held, _cells_of_item(stage, each))]
    if same and record.is_open:
        warning = _(
            "These items need such a standard, and their readings are unchanged: %(items)s. Make sure that they were measured with a sound one."
        )
        return f"{note} {warning % {'items': say(COMMA.join(same))}}"
    return note


def _advice(stage: Stage, on_day_of_return: bool) -> str:
    if stage.is_as_found:
        return _("Ask a supervisor to find no effect.")
    if on_day_of_return:
        return _(
            "It came back on that day, after this record was begun. Measure on a later day, or ask a supervisor to find no effect."
        )
    return _(
        "To measure again, first set the new date and standards, and then type the readings. Or ask a supervisor to find no effect."
    )


def refusals(
    record: Record, evaluation: Evaluation, standards: Sequence[Standard]
) -> Iterator[str]:
    """Yields why recalls hold an open record. A record with no readings yet is warned as well."""
    items = Recalled.objects.filter(record=record.pk).select_related("outage__standard", "change")
    listed = {item.outage: item for item in items if item.outage}
    for each in items:
        if each.change and not each.decided and record.is_open:
            message = _(
                "Held by a recall: the registers no longer support these readings on their first day, with their first standards (%(change)s). Measure again, or ask a supervisor to find no effect."
            )
            yield message % {"change": each.change}
    named = [outage for standard in standards for outage in standard.outages.all()]
    for outage in dict.fromkeys([*named, *listed]):
        item = listed.get(outage)
        if item and item.no_effect:
            continue
        stages = stages_in_doubt(record, evaluation, outage) if outage in named else []
        for stage in stages:
            day = record.day_of(stage)
            message = _(
                "Held by a recall: %(standard)s was found faulty, and is in doubt on %(day)s."
            )
            text = message % {"standard": outage.standard, "day": day}
            yield of_stage(stage, f"{text} {_advice(stage, day == outage.ended_on)}")
        if item and not item.decided and not stages:
            message = _(
                "Held by a recall: these readings were entered as made with %(standard)s while it was in doubt. Measure again, or ask a supervisor to find no effect."
            )
            yield message % {"standard": outage.standard}
