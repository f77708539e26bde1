"""Keeps one rule: a standing record is supported by the registers, or is on a recall."""

import datetime
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import chain

from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Laboratory, User
from audit import trail
from calibration.checked.discrepancy import Discrepancy
from calibration.checked.support import discrepancy
from calibration.models import Recalled, Recheck, Record
from calibration.states import STANDING
from instruments.models import (
    Authorisation,
    Figures,
    Instrument,
    MeasurementStandard,
    RegisterChange,
    Standard,
)
from instruments.services.changes import Edit, NeedsRecall, rechecking
from jobs.queue import task
from metrology.blocks import BY_ORDER
from metrology.catalogue import DIGEST

# So many records are checked while the writer's lock is held. Jobs check the rest.
AT_ONCE = 200
NAMED_IN_REFUSAL = 5


def _recalled() -> Q:
    """A change for the better may end a discrepancy, or alter it."""
    return Q(pk__in=Recalled.objects.filter(change__isnull=False).values("record"))


def _weakened(before: Standard, after: Standard, day: datetime.date) -> bool:
    """Returns whether the standard may no longer pass a check that it passed for this day."""
    was, now = before.certificate_on(day), after.certificate_on(day)
    return not (
        was
        and now
        and day <= now.valid_until
        and now.rating.meets(was.rating)
        and now.points.keys() == was.points.keys()
        and (before.range or not after.range)
        and (after.range_from or 0) <= (before.range_from or 0)
        and (after.range_to or 0) >= (before.range_to or 0)
    )


def _resting_on_standard(before: Standard) -> Q:
    after = Standard.objects.prefetch_related("certificates").get(pk=before.pk)
    users = Record.objects.filter(usages__standard=after, state__in=STANDING)
    pairs = users.order_by().values_list("measured_on", "found_on").distinct()
    days = set(filter(None, chain.from_iterable(pairs)))

    def on(some: Iterable[datetime.date]) -> Q:
        listed = list(some)
        return Q(measured_on__in=listed) | Q(found_on__in=listed)

    def stated(standard: Standard, day: datetime.date) -> object:
        certificate = standard.certificate_on(day)
        return certificate and (certificate.points, certificate.mpe, certificate.k)

    weakened = on(day for day in days if _weakened(before, after, day))
    remeasured = on(day for day in days if stated(before, day) != stated(after, day))
    # Only a laboratory's own definitions read certificates by role, or use other orders.
    reading_it = Q(data__blocks=BY_ORDER) | Q(data__has_key=DIGEST)
    return Q(usages__standard=after) & (weakened | remeasured & reading_it | _recalled())


def _resting_on_measurement_standard(before: MeasurementStandard) -> Q:
    after = MeasurementStandard.objects.prefetch_related("approvals").get(pk=before.pk)
    carried_over = (key for each in after.approvals.all() for key in each.carried_over_from)
    of_procedures = Q(procedure__in={*before.procedures, *after.procedures, *carried_over})
    users = Record.objects.filter(of_procedures, state__in=STANDING).order_by()
    days = filter(None, users.values_list("measured_on", flat=True).distinct())

    def approved(standard: MeasurementStandard, day: datetime.date) -> bool:
        return standard.in_use_on(day) and standard.approval_on(day) is not None

    lost = [day for day in days if approved(before, day) and not approved(after, day)]
    dropped = set(before.procedures) - set(after.procedures)
    return of_procedures & (Q(measured_on__in=lost) | Q(procedure__in=dropped) | _recalled())


def _resting_on_authorisations(ended_on: datetime.date | None) -> Q:
    if ended_on is None:
        return _recalled()
    # A standing record was last updated by its approval, which came after all else that was done.
    begins = datetime.datetime.combine(ended_on, datetime.time.min, Laboratory.get().zone)
    return Q(updated_at__gte=begins)


def _resting_on(row: Model) -> Q:
    """Returns a filter for the records that a change to this row may bear on."""
    match row:
        case Standard():
            return _resting_on_standard(row)
        case Instrument():
            return Q(instrument=row)
        case Figures():
            of_procedure = Q(procedure=row.procedure) if row.procedure else Q()
            # A claim of accreditation also rests on the scope of the day of issue.
            issued_since = Q(
                updated_at__date__gte=row.effective_on - datetime.timedelta(days=1),
                data__laboratory__has_key="cmc",
            )
            return of_procedure & (Q(measured_on__gte=row.effective_on) | issued_since)
        case MeasurementStandard():
            return _resting_on_measurement_standard(row)
        case Authorisation():
            return _resting_on_authorisations(row.ended_on)
        case Record():
            return Q(instrument=row.instrument_id, procedure=row.procedure) & ~Q(pk=row.pk)
    raise TypeError(row)


def _not_yet_seen(record: Record) -> Discrepancy | None:
    """Brings the record's recalls up to date. Returns its discrepancy if none of them shows it."""
    found, seen = discrepancy(record), False
    for item in record.recalls.filter(discrepancy__isnull=False):
        covers = bool(found) and found.within(item.differing)
        if item.no_effect:
            seen |= covers
        elif not item.decided:
            seen |= covers
            item.decided, item.superseded = not covers, bool(found) and not covers
            if covers:
                item.discrepancy = found.as_json()
            else:
                trail.log(None, "released", record, {"recall": [str(item.change), ""]})
            item.save()
    return found if found and not seen else None


def _recall(change: RegisterChange, record: Record, found: Discrepancy) -> None:
    change.listed += 1
    change.save()
    Recalled.objects.create(
        change=change, record=record, customer_id=record.customer_id, discrepancy=found.as_json()
    )
    trail.log(change.made_by, "recalled", record, {"recall": ["", str(change)]}, change.reason)


def _refusal(unsupported: Sequence[tuple[Record, Discrepancy]]) -> NeedsRecall:
    lines = [_("The registers would no longer support these standing certificates:")]
    for record, found in unsupported[:NAMED_IN_REFUSAL]:
        lines.append(f"{record.number} · {next(found.lines())}")
    if len(unsupported) > NAMED_IN_REFUSAL:
        lines.append(_("The recall will list the others too."))
    return NeedsRecall(lines)


def _standing() -> QuerySet[Record]:
    return Record.objects.filter(state__in=STANDING).select_related("instrument").defer("content")


def recheck_after(edit: Edit, **signal: object) -> None:
    """Receives each change to the registers, in the transaction that makes it."""
    change, records = edit.change, _standing().filter(_resting_on(edit.row)).order_by("-pk")
    keys = list(records.values_list("pk", flat=True))
    unsupported = []
    for record in _standing().filter(pk__in=keys[:AT_ONCE]).order_by("-pk"):
        if found := _not_yet_seen(record):
            unsupported.append((record, found))
        if not edit.may_recall and len(unsupported) > NAMED_IN_REFUSAL:
            break
    if unsupported and not edit.may_recall:
        raise _refusal(unsupported)
    # Stored by customer, so that pages cut by key come out grouped.
    for record, found in sorted(unsupported, key=lambda pair: (-pair[0].customer_id, pair[0].pk)):
        _recall(change, record, found)
    if later := keys[AT_ONCE:]:
        change.save()
        waiting = Recheck.objects.bulk_create(
            (Recheck(change=change, record_id=key) for key in later), batch_size=1000
        )
        recheck_later.enqueue_all(each.pk for each in waiting)


@task("recheck", gettext_lazy("Check a certificate against the registers"), low_priority=True)
def recheck_later(key: int) -> None:
    with trail.writing():
        if not (waiting := Recheck.objects.filter(pk=key).first()):
            return
        record = _standing().filter(pk=waiting.record_id).first()
        if record and (found := _not_yet_seen(record)):
            _recall(waiting.change, record, found)
        waiting.delete()


def earlier_result_changing(
    actor: User, record: Record, reason: str
) -> AbstractContextManager[None]:
    """Wraps an approval or withdrawal whose result later records of the instrument compute from."""
    if record.declaration.history_days:
        return rechecking(actor, record, reason, recall=True)
    return nullcontext()
