"""The reverse trace: from a faulty standard to all that it may have spoiled."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Min, Q
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.changes import as_text
from calibration.checked import holds
from calibration.computed.computation import same_measurement
from calibration.models import Recalled, Record
from calibration.services.transitions import require_reason
from calibration.states import OPEN, STANDING, State
from core.pages.listing import in_batches
from core.web.access import SUPERVISORS
from instruments.models import Outage, RegisterChange, Standard, Status
from instruments.services import check_store, fault_note
from metrology.computed.lengths import may_have_used


@trail.writing()
def recall_open(
    *,
    actor: User,
    standard: Standard,
    noted_on: datetime.date,
    reason: str,
    since: datetime.date | None = None,
    block_mm: Decimal | None = None,
) -> Outage:
    outage = fault_note(
        actor=actor,
        standard=standard,
        noted_on=noted_on,
        since=since,
        reason=reason,
        block_mm=block_mm,
    )
    # Either day counts, since a draft's date may have slipped to before its as-found day.
    in_doubt = Q(measured_on__gte=outage.since) | Q(found_on__gte=outage.since)
    used = Record.objects.filter(in_doubt, usages__standard=standard).exclude(state=State.DISCARDED)
    reached = used.order_by("-customer", "pk").values_list("pk", "customer", "state")
    begun_earlier = used.filter(found_on__lt=outage.since).values_list("pk", "only_before")
    spared = {key for key, only_before in begun_earlier if standard.pk in only_before}
    ended_earlier = used.filter(measured_on__lt=outage.since).values_list("pk", "only_after")
    spared |= {key for key, only_after in ended_earlier if standard.pk in only_after}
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


def undecided_recalls() -> list[tuple[str, str]]:
    """Returns the subject and the page of each recall that has records still to be decided."""
    by_recall = Recalled.objects.filter(settled=False).values("outage", "change")
    firsts = Recalled.objects.filter(pk__in=by_recall.annotate(first=Min("pk")).values("first"))
    items = firsts.select_related("outage__standard", "change").order_by("-pk")
    return [(item.subject, item.recall.get_absolute_url()) for item in items]


def inherit_recalls(actor: User, draft: Record, original: Record) -> None:
    """Puts a replacement under its original's holds and findings, since it has the same readings."""
    for item in original.recalls.filter(outage__isnull=False):
        assert item.outage
        # A withdrawal settles the original's item, but does not clear its readings.
        withdrawn = original.state == State.WITHDRAWN and not item.readings
        named = original.usages.filter(standard=item.outage.standard_id).exists()
        held = not item.no_effect and (not item.settled or (withdrawn and named))
        # Readings that were held before the original was measured again may be typed once more.
        if held or item.no_effect or item.readings:
            item.pk, item.record, item.settled = None, draft, not held
            item.save()
            if not item.settled:
                trail.log(actor, "held", draft, {"standards": ["", as_text(item.outage.standard)]})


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
        evaluation = record.evaluation
        stages = holds.stages_in_doubt(record, evaluation, outage) if outage in faults else []
        in_doubt = any(holds.cells_of(evaluation.stages[stage].record) for stage in stages)
        if not (in_doubt or outage in listed):
            continue
        item = listed.get(outage) or Recalled(
            outage=outage, record=record, customer_id=record.customer_id, settled=True
        )
        if was and not item.readings and (item.no_effect or not item.settled):
            holds.remember_as_listed(item, was)
        if was and was.stages != record.stages:
            holds.hold_in_both_stages(item)
        holds.remember(item, evaluation, stages)
        if not (was and _finding_stands(record, was, outage, in_doubt)):
            item.no_effect = ""
        held = not item.no_effect and (
            in_doubt or holds.has_held_readings(item, record, outage in faults)
        )
        standard = as_text(outage.standard)
        if held and item.settled:
            trail.log(actor, "held", record, {"standards": ["", standard]})
        elif not (held or item.settled):
            trail.log(actor, "released", record, {"standards": [standard, ""]})
        item.settled = not held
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
            actor=actor, standard=standard, noted_on=checked_on, reason=notes, block_mm=block_mm
        )
    )


@trail.writing()
def recall_clear(
    *,
    actor: User,
    recall: Outage | RegisterChange,
    keys: Collection[int],
    reason: str,
    versions: Mapping[int, int],
) -> None:
    """Finds that the fault or change has no effect on these items. A held record may then go on.

    `versions` gives, by item, the version of its record that the supervisor saw.
    """
    SUPERVISORS.require(actor)
    reason = require_reason(reason)
    undecided = list(recall.recalled.filter(pk__in=keys, settled=False).select_related("record"))
    if not undecided:
        raise ValidationError(_("Tick at least one record that is still undecided."))
    for item in undecided:
        record = item.record
        if actor.pk in record.entered_by:
            message = _("You typed in %(record)s, so another supervisor must decide it.")
            raise ValidationError(message % {"record": record})
        if record.is_open and versions.get(item.pk) != record.version:
            message = _("%(record)s has changed since this page was shown. Read it again.")
            raise ValidationError(message % {"record": record})
    recall.recalled.filter(pk__in=[item.pk for item in undecided]).update(
        no_effect=reason, settled=True
    )
    changes = (
        {"standards": ["", as_text(recall.standard)]}
        if isinstance(recall, Outage)
        else {"recall": ["", str(recall)]}
    )
    trail.log_many(actor, "cleared", [(item.record, changes) for item in undecided], reason)
