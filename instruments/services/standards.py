import datetime
from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import Values, refuse_future, stored_uploads
from audit import trail
from audit.history import entries_of
from core.web.access import SENIORS, STAFF
from instruments.models import (
    Check,
    Outage,
    Standard,
    StandardCertificate,
    Status,
)
from instruments.services.changes import rechecking, taking_out
from metrology.certified import size_of


def _as_stored(standard_key: int) -> Standard:
    """Returns the standard with its certificates fetched, so that it stays as it is now."""
    return Standard.objects.prefetch_related("certificates").get(pk=standard_key)


@trail.writing()
def standard_save(
    *, actor: User, standard: Standard, values: Values, recall: bool = False
) -> Standard:
    SENIORS.require(actor)
    if not standard.pk:
        return trail.edit(actor, standard, values)
    with rechecking(actor, _as_stored(standard.pk), recall=recall):
        return trail.edit(actor, standard, values)


@trail.writing()
def standard_certificate_save(
    *,
    actor: User,
    certificate: StandardCertificate,
    values: Values,
    reason: str = "",
    recall: bool = False,
) -> StandardCertificate:
    SENIORS.require(actor)
    if certificate.pk and not reason.strip():
        raise ValidationError({"reason": _("A correction needs a reason.")})
    refuse_future("calibrated_on", values.get("calibrated_on"))
    with rechecking(actor, _as_stored(certificate.standard_id), reason, recall=recall):
        return trail.edit(actor, certificate, stored_uploads(values), reason)


@trail.writing()
def check_store(
    *, actor: User, standard: Standard, checked_on: datetime.date, passed: bool, notes: str
) -> Check:
    """Call it through `check_add`, which starts a recall if it failed."""
    STAFF.require(actor)
    refuse_future("checked_on", checked_on)
    return trail.save(
        actor,
        Check(
            standard=standard, checked_on=checked_on, passed=passed, notes=notes, checked_by=actor
        ),
    )


def _begin_outage(
    actor: User,
    standard: Standard,
    status: str,
    since: datetime.date,
    noted_on: datetime.date,
    reason: str,
    block_mm: Decimal | None = None,
) -> Outage:
    outage = Outage(
        standard=standard,
        status=status,
        since=since,
        noted_on=noted_on,
        reason=reason,
        block_mm=block_mm,
    )
    trail.save(actor, outage)
    if Standard.objects.get(pk=standard.pk).status != Status.RETIRED:
        trail.edit(actor, standard, {"status": status}, reason)
    return outage


@trail.writing()
def standard_take_out(
    *, actor: User, standard: Standard, status: str, since: datetime.date, reason: str
) -> Outage:
    SENIORS.require(actor)
    assert status in (Status.SUSPENDED, Status.RETIRED)
    taking_out.send(Standard, standard=standard, since=since)
    return _begin_outage(actor, standard, status, since, Laboratory.get().today, reason)


def _good_calibrations(standard: Standard) -> Iterator[datetime.date]:
    """Yields the day of each calibration that kept the standard's class.

    A worse class becomes the standard's own only once a recall has been opened for it.
    """
    faults = [outage.noted_on for outage in standard.outages.all() if outage.is_recall]
    own = previous = None
    for day in sorted({certificate.calibrated_on for certificate in standard.certificates.all()}):
        certificate = standard.certificate_on(day)
        assert certificate
        if previous and any(previous.calibrated_on <= noted_on <= day for noted_on in faults):
            own = previous.rating
        if own is None or certificate.rating.meets(own):
            own = certificate.rating
            yield day
        previous = certificate


def last_good_day(standard: Standard, noted_on: datetime.date) -> datetime.date:
    """Returns the day of the last passed check or calibration before a fault was found.

    A check or calibration of that very day may be what found the fault, so it does not count.
    Nor does a calibration that gave a worse class, or one that a reissued certificate supersedes.
    """
    standard = _as_stored(standard.pk)
    checks = standard.checks.filter(passed=True, checked_on__lt=noted_on)
    days = list(checks.values_list("checked_on", flat=True))
    days += [day for day in _good_calibrations(standard) if day < noted_on]
    return max(days, default=noted_on)


@trail.writing()
def fault_note(
    *,
    actor: User,
    standard: Standard,
    noted_on: datetime.date,
    since: datetime.date | None,
    reason: str,
    block_mm: Decimal | None,
) -> Outage:
    """Call it through `recall_open`, which also lists the records."""
    STAFF.require(actor)
    refuse_future("noted_on", noted_on)
    good = last_good_day(standard, noted_on)
    if since and since > good:
        raise ValidationError(
            {
                "since": _("It was last known to be good on %(day)s. The recall can't start later.")
                % {"day": good}
            }
        )
    held = {size_of(name) for c in standard.certificates.all() for name in c.points}
    if block_mm is not None and standard.kind_details.pieces:
        if block_mm not in held:
            raise ValidationError({"block_mm": _("The set has no piece of this nominal value.")})
    elif block_mm is not None and not (standard.is_block_set and block_mm in held):
        raise ValidationError({"block_mm": _("The set has no block of this size.")})
    return _begin_outage(actor, standard, Status.FAULTY, since or good, noted_on, reason, block_mm)


def _found_good_since(fault: Outage) -> bool:
    def when(day: datetime.date, row: Model) -> tuple[datetime.date, int]:
        """Within one day, the order of entry tells which came first."""
        return day, entries_of(row).values_list("id", flat=True).first() or 0

    standard = fault.standard
    good = [when(c.calibrated_on, c) for c in standard.certificates.all()[:1]]
    good += [when(check.checked_on, check) for check in standard.checks.all()[:1] if check.passed]
    return any(moment > when(fault.noted_on, fault) for moment in good)


@trail.writing()
def standard_restore(*, actor: User, standard: Standard, reason: str) -> Standard:
    SENIORS.require(actor)
    standard = Standard.objects.get(pk=standard.pk)
    outages = list(standard.outages.filter(ended_on=None))
    if not outages:
        raise ValidationError(_("It is in service already."))
    if doubted := [outage for outage in outages if outage.is_recall]:
        fault = max(doubted, key=lambda outage: (outage.noted_on, outage.pk))
        if not _found_good_since(fault):
            raise ValidationError(
                _("First add a passed check or a new certificate, dated %(day)s or later.")
                % {"day": fault.noted_on}
            )
    for outage in outages:
        trail.edit(actor, outage, {"ended_on": Laboratory.get().today}, reason)
    return trail.edit(actor, standard, {"status": Status.IN_SERVICE}, reason)
