"""The reverse trace: from a faulty standard to all that it may have spoiled."""

import datetime
from collections.abc import Collection
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from calibration.checked.fitness import in_doubt
from calibration.computed.computation import same_measurement
from calibration.models import Recalled, Record
from calibration.services.transitions import require_reason
from calibration.states import OPEN, STANDING, State
from core.pages.listing import in_batches
from core.web.access import SUPERVISORS
from instruments.models import Outage, Standard, Status
from instruments.services import check_store, fault_note
from metrology.computed.lengths import may_have_used


@trail.writing()
def recall_open(
    *,
    actor: User,
    standard: Standard,
    found_on: datetime.date,
    reason: str,
    since: datetime.date | None = None,
    block_mm: Decimal | None = None,
) -> Outage:
    outage = fault_note(
        actor=actor,
        standard=standard,
        found_on=found_on,
        since=since,
        reason=reason,
        block_mm=block_mm,
    )
    used = Record.objects.filter(usages__standard=standard, measured_on__gte=outage.since).exclude(
        state=State.DISCARDED
    )
    reached = used.order_by("-customer", "pk").values_list("pk", "customer", "state")
    begun_earlier = used.filter(found_on__lt=outage.since).values_list("pk", "only_before")
    spared = {key for key, only_before in begun_earlier if standard.pk in only_before}
    if block_mm is not None:
        spared |= {
            r.pk for r in in_batches(used.only("data")) if not may_have_used(r.evaluation, block_mm)
        }
    # Stored by customer, so that pages cut by key come out grouped.
    Recalled.objects.bulk_create(
        (
            Recalled(
                outage=outage,
                record_id=key,
                customer_id=customer,
                settled=state not in (*OPEN, *STANDING),
            )
            for key, customer, state in reached
            if key not in spared
        ),
        batch_size=1000,
    )
    return outage


def inherit_recalls(draft: Record, original: Record, standards: Collection[Standard]) -> None:
    """A replacement's readings stand under the same recalls, and the same findings."""
    first_day = original.found_on or original.measured_on
    items = original.recalls.filter(
        Q(outage__ended_on=None) | Q(outage__ended_on__gte=first_day),
        outage__standard__in=standards,
    )
    for item in items:
        item.pk, item.record, item.settled = None, draft, True
        item.save()


def _as_seen(record: Record, was: Record, standard_key: int) -> bool:
    """A finding of no effect was about the results that its supervisor saw."""

    def use(each: Record) -> tuple[object, ...]:
        stages = [each.served(stage, standard_key) for stage in each.evaluation.stages]
        return each.found_on, each.data.get("blocks"), stages

    return same_measurement(record, was) and use(record) == use(was)


def follow_recalls(
    actor: User, record: Record, was: Record | None, standards: Collection[Standard]
) -> None:
    """Keeps each recall's list true as an open record changes. `standards` are those it names now."""
    measured = any(each.points or each.figures for each in record.evaluation.stages.values())
    # Read under the lock: a recall may have been opened while a save was computed.
    outages = Outage.objects.filter(standard__in=standards, status=Status.FAULTY)
    reaching = {o for o in outages if measured and in_doubt(record, record.evaluation, o)}
    listed = {item.outage: item for item in record.recalls.select_related("outage__standard")}
    for outage in sorted(reaching | listed.keys(), key=lambda outage: outage.pk):
        item = listed.get(outage) or Recalled(
            outage=outage, record=record, customer_id=record.customer_id, settled=True
        )
        stands = item.no_effect and was and _as_seen(record, was, outage.standard_id)
        no_effect = item.no_effect if stands else ""
        settled = bool(no_effect) or outage not in reaching
        if item.settled and not settled:
            trail.log(actor, "held", record, {"standards": ["", trail.as_text(outage.standard)]})
        item.no_effect, item.settled = no_effect, settled
        item.save()


@trail.writing()
def check_add(
    *,
    actor: User,
    standard: Standard,
    checked_on: datetime.date,
    passed: bool,
    notes: str,
    block_mm: Decimal | None = None,
) -> Outage | None:
    """A failed intermediate check puts in doubt all that was measured since the last good one."""
    check_store(actor=actor, standard=standard, checked_on=checked_on, passed=passed, notes=notes)
    return (
        None
        if passed
        else recall_open(
            actor=actor, standard=standard, found_on=checked_on, reason=notes, block_mm=block_mm
        )
    )


@trail.writing()
def recall_clear(*, actor: User, outage: Outage, keys: Collection[int], reason: str) -> None:
    """Finds that the fault has no effect on these records. One that was held may then go on."""
    SUPERVISORS.require(actor)
    reason = require_reason(reason)
    undecided = list(outage.recalled.filter(pk__in=keys, settled=False).select_related("record"))
    if not undecided:
        raise ValidationError(_("Tick at least one record that is still undecided."))
    outage.recalled.filter(pk__in=[item.pk for item in undecided]).update(
        no_effect=reason, settled=True
    )
    told = {"standards": ["", trail.as_text(outage.standard)]}
    trail.log_many(actor, "cleared", [(item.record, told) for item in undecided], reason)
