"""What a supervisor does with a record, and with a recall."""

from calibration.models import Record
from calibration.services import corrections, recalls, review
from calibration.signed import content
from certificates.services import certificate_issue
from instruments.models import Outage, RegisterChange
from tests.sequences.actions.catalogue import action, in_state, not_stuck, stuck
from tests.sequences.rows import IN_REVIEW, OPEN, STANDING
from tests.sequences.world import MEASURERS, SUPERVISORS

MOST_OPEN = 6
REASON = "复核"


def _as_shown(step, row):
    record = Record.objects.get(pk=row.id)
    # Mostly somebody who did not submit it, as the list of what waits would have it.
    others = [name for name in SUPERVISORS if name != step.name_of(row.technician_id)]
    return {
        "signer": step.signer(others if step.chance(0.8) else SUPERVISORS),
        "record": record,
        "shown": content.with_digest(record)[1],
    }


@action(3, not_stuck(in_state("submitted")), each=True)
def check(step, row):
    review.record_check(**_as_shown(step, row))


@action(20, not_stuck(in_state(*IN_REVIEW)), each=True)
def approve(step, row):
    certificate_issue(**_as_shown(step, row))


@action(12, stuck(in_state(*IN_REVIEW)), each=True)
def send_back(step, row):
    record = Record.objects.get(pk=row.id)
    review.record_return(actor=step.by(SUPERVISORS), record=record, reason=REASON)


def _replaceable(rows):
    if len(rows.in_state(*OPEN)) >= MOST_OPEN:
        return []
    taken = {r.replaces_id for r in rows.records.values() if r.state != "discarded"}
    return [record for record in rows.in_state(*STANDING, "withdrawn") if record.id not in taken]


def _recalled(rows):
    undecided = {item.record_id for item in rows.where("Recalled", decided=False)}
    return [record for record in _replaceable(rows) if record.id in undecided]


@action(3, _replaceable)
def replace(step, row):
    corrections.replacement_start(
        actor=step.by(MEASURERS),
        record=Record.objects.get(pk=row.id),
        technician=step.world.people[step.dice.choice(MEASURERS)],
        reason=REASON,
    )


@action(3, _recalled)
def replace_recalled(step, row):
    replace(step, row)


@action(1, in_state(*STANDING))
def withdraw(step, row):
    record = Record.objects.get(pk=row.id)
    corrections.record_withdraw(signer=step.signer(SUPERVISORS), record=record, reason=REASON)


def _undecided(rows):
    items = rows.where("Recalled", decided=False)
    return items + [item for item in items if item.record_id in rows.stuck] * 5


@action(7, _undecided)
def find_no_effect(step, item):
    """Ticks this item, or all that its recall has left. The page is sometimes an old one."""
    rows, recall = step.before, {"outage_id": item.outage_id, "change_id": item.change_id}
    items = rows.where("Recalled", decided=False, **recall) if step.chance(0.3) else [item]
    stale = step.chance(0.15)
    versions = {each.id: rows.records[each.record_id].version - stale for each in items}
    model = Outage if item.outage_id else RegisterChange
    step.note(items=list(versions), versions=versions)
    recalls.recall_clear(
        actor=step.by(SUPERVISORS),
        recall=model.objects.get(pk=item.outage_id or item.change_id),
        keys=list(versions),
        reason=REASON,
        versions=versions,
    )
