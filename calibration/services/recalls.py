"""The reverse trace: from a faulty standard to all that it may have spoiled."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Min, Q
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import require_reason
from audit import trail
from audit.changes import as_text
from calibration.models import Recalled, Record
from calibration.states import OPEN, STANDING, State
from core.pages.listing import in_batches
from core.web.access import SUPERVISORS
from instruments.models import Outage, RegisterChange, Standard, Status
from instruments.services import check_store, fault_note, last_good_day
from instruments.services.changes import Edit, NeedsRecall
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
    list_records(outage)
    return outage


def list_records(outage: Outage) -> int:
    """Puts on a fault's recall each record that it reaches and lacks. Returns how many of them stand."""
    standard, block_mm = outage.standard, outage.block_mm
    # Either day counts, since a draft's date may have slipped to before its as-found day.
    in_doubt = Q(measured_on__gte=outage.since) | Q(found_on__gte=outage.since)
    used = Record.objects.filter(in_doubt, usages__standard=standard).exclude(state=State.DISCARDED)
    used = used.exclude(recalls__outage=outage)
    if outage.ended_on:
        used = used.filter(Q(measured_on__lt=outage.ended_on) | Q(found_on__lt=outage.ended_on))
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
                decided=state not in (*OPEN, *STANDING),
            )
            for key, customer, state in reached
            if key not in spared
        ),
        batch_size=1000,
    )
    return sum(state in STANDING for key, _customer, state in reached if key not in spared)


def extend_recalls(edit: Edit, **signal: object) -> None:
    """Starts a fault's recall earlier once its last good day has proved not to be good."""
    if not isinstance(edit.row, Standard):
        return
    for outage in Outage.objects.filter(standard=edit.row, status=Status.FAULTY):
        good = last_good_day(edit.row, outage.noted_on)
        if good >= outage.since:
            continue
        extended = trail.edit(edit.change.made_by, outage, {"since": good}, edit.change.reason)
        if list_records(extended) and not edit.may_recall:
            message = _(
                "The recall of %(noted)s would have to start on %(good)s, and would list more standing certificates."
            )
            raise NeedsRecall([message % {"noted": outage.noted_on, "good": good}])


def undecided_recalls() -> list[tuple[str, str]]:
    """Returns the subject and the page of each recall that has records still to be decided."""
    by_recall = Recalled.objects.filter(decided=False).values("outage", "change")
    firsts = Recalled.objects.filter(pk__in=by_recall.annotate(first=Min("pk")).values("first"))
    items = firsts.select_related("outage__standard", "change").order_by("-pk")
    return [(item.subject, item.recall.get_absolute_url()) for item in items]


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
    undecided = list(recall.recalled.filter(pk__in=keys, decided=False).select_related("record"))
    if keys and not undecided:
        raise ValidationError(
            _(
                "Since this page was shown, the ticked records were decided or moved to a later recall."
            )
        )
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
        no_effect=reason, decided=True
    )
    changes = (
        {"standards": ["", as_text(recall.standard)]}
        if isinstance(recall, Outage)
        else {"recall": ["", str(recall)]}
    )
    trail.log_many(actor, "cleared", [(item.record, changes) for item in undecided], reason)
