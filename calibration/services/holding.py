"""Holds an open record for a recall, and releases it, as it is started and saved."""

from collections.abc import Collection

from accounts.models import User
from audit import trail
from audit.changes import as_text
from calibration.checked import holds
from calibration.computed.computation import same_measurement
from calibration.models import Recalled, Record
from calibration.states import State
from instruments.models import Outage, Standard, Status
from metrology.computed.lengths import may_have_used


def _store(actor: User, item: Recalled, held: bool) -> None:
    key, name = (
        ("standards", as_text(item.outage.standard)) if item.outage else ("recall", item.subject)
    )
    if held and item.decided:
        trail.log(actor, "held", item.record, {key: ["", name]})
    elif not (held or item.decided):
        trail.log(actor, "released", item.record, {key: [name, ""]})
    item.decided = not held
    item.save()


def inherit_recalls(actor: User, draft: Record, original: Record) -> None:
    """Puts a replacement under its original's holds and findings, since it has the same readings."""
    for item in original.recalls.filter(outage__isnull=False):
        assert item.outage
        # A withdrawal decides the original's item, but does not clear its readings.
        withdrawn = original.state == State.WITHDRAWN and not (item.readings or item.no_effect)
        named = original.usages.filter(standard=item.outage.standard_id).exists()
        held = not item.decided or (withdrawn and named)
        if held or item.no_effect or item.readings:
            item.pk, item.record, item.decided = None, draft, True
            _store(actor, item, held)


def _finding_stands(record: Record, was: Record, outage: Outage, in_doubt: bool) -> bool:
    """Returns whether a finding of no effect about `was` is still about the record.

    While the record is in doubt, the finding also rests on its days, conditions and blocks.
    """

    def use(each: Record) -> tuple[object, ...]:
        stages = [each.served(stage, outage.standard_id) for stage in each.stages]
        return each.found_on, each.data.get("blocks"), stages

    if in_doubt:
        return same_measurement(record, was) and use(record) == use(was)
    return holds.readings_of(record.evaluation) == holds.readings_of(was.evaluation)


def _update_fault(actor: User, item: Recalled, was: Record | None, named: bool) -> None:
    """`named` says whether the record now names the faulty standard."""
    record, outage, evaluation = item.record, item.outage, item.record.evaluation
    assert outage
    stages = holds.stages_in_doubt(record, evaluation, outage) if named else []
    in_doubt = any(holds.cells_of(evaluation.stages[stage].record) for stage in stages)
    if not (in_doubt or item.pk):
        return
    if was and not item.readings and (item.no_effect or not item.decided):
        holds.remember_as_listed(item, was)
    if was and was.stages != record.stages:
        holds.hold_in_both_stages(item)
    holds.remember(item, evaluation, stages)
    if not (was and _finding_stands(record, was, outage, in_doubt)):
        item.no_effect = ""
    may_use = named and may_have_used(evaluation, outage.block_mm)
    using = [
        stage
        for stage in record.stages
        if item.use_known or (may_use and record.served(stage, outage.standard_id))
    ]
    held = in_doubt or holds.has_held_readings(item, record, using)
    _store(actor, item, held and not item.no_effect)


def _basis(record: Record) -> tuple[object, ...]:
    """Returns the days and standards that the record's readings are said to be of."""
    standards = set(record.usages.values_list("standard", flat=True))
    return record.measured_on, record.found_on, standards, record.only_before, record.only_after


def _update_moved_readings(actor: User, record: Record, was: Record, original: Record) -> None:
    """Holds a replacement that moves recalled readings to another day or standard.

    Where it moves nothing, or the original was only miscomputed, the checks at submission suffice.
    """
    for recalled in original.recalls.filter(change__isnull=False, superseded=False):
        item = record.recalls.filter(change=recalled.change_id).first() or Recalled(
            change=recalled.change, record=record, customer_id=record.customer_id, decided=True
        )
        undecided = not (recalled.decided and (original.stands or recalled.no_effect))
        if not (item.pk or (undecided and recalled.differing.unfit)):
            continue
        holds.remember(item, original.evaluation, original.stages)
        holds.hold_in_both_stages(item)
        if not (same_measurement(record, was) and record.found_on == was.found_on):
            item.no_effect = ""
        moved = _basis(record) != _basis(original)
        held = undecided and moved and holds.has_held_readings(item, record, record.stages)
        if held or item.pk:
            _store(actor, item, held and not item.no_effect)


def update_holds(
    actor: User, record: Record, was: Record | None, standards: Collection[Standard]
) -> None:
    """Holds or releases an open record after a save.

    `was` is the record before the save, or its original. `standards` are those that it names now.
    """
    # Read under the lock, since a recall may have been opened while the save was computed.
    faults = list(Outage.objects.filter(standard__in=standards, status=Status.FAULTY))
    items = record.recalls.select_related("outage__standard")
    listed = {item.outage: item for item in items if item.outage}
    for outage in sorted({*faults, *listed}, key=lambda outage: outage.pk):
        item = listed.get(outage) or Recalled(
            outage=outage, record=record, customer_id=record.customer_id, decided=True
        )
        _update_fault(actor, item, was, outage in faults)
    if record.replaces and was:
        _update_moved_readings(actor, record, was, record.replaces)
