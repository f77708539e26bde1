import datetime
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import Values, refuse_future, stored_uploads
from audit import trail
from core.web.access import SENIORS, STAFF
from instruments.models import (
    Check,
    Outage,
    Standard,
    StandardCertificate,
    Status,
)
from instruments.models.standard import with_history
from instruments.services.reliance import refuse_day_of_use, refuse_unlisted_harm


@trail.writing()
def standard_save(*, actor: User, standard: Standard, values: Values) -> Standard:
    SENIORS.require(actor)
    return trail.edit(actor, standard, values)


@trail.writing()
def standard_certificate_save(
    *, actor: User, certificate: StandardCertificate, values: Values, reason: str = ""
) -> StandardCertificate:
    SENIORS.require(actor)
    if certificate.pk and not reason.strip():
        raise ValidationError({"reason": _("A correction needs a reason.")})
    refuse_future("calibrated_on", values.get("calibrated_on"))
    [before] = with_history(Standard.objects.filter(pk=certificate.standard_id))
    saved = trail.edit(actor, certificate, stored_uploads(values), reason)
    refuse_unlisted_harm(before, *with_history(Standard.objects.filter(pk=before.pk)))
    return saved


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
    refuse_day_of_use(standard, since)
    return _begin_outage(actor, standard, status, since, Laboratory.get().today, reason)


def last_good_day(standard: Standard, found_on: datetime.date) -> datetime.date:
    """Its last passed check or calibration. One of that very day may be what found the fault."""
    checks = standard.checks.filter(passed=True, checked_on__lt=found_on)
    certificates = standard.certificates.filter(calibrated_on__lt=found_on)
    days = [
        *checks.values_list("checked_on", flat=True),
        *certificates.values_list("calibrated_on", flat=True),
    ]
    return max(days, default=found_on)


@trail.writing()
def fault_note(
    *,
    actor: User,
    standard: Standard,
    found_on: datetime.date,
    since: datetime.date | None,
    reason: str,
    block_mm: Decimal | None,
) -> Outage:
    """Call it through `recall_open`, which also lists the records."""
    STAFF.require(actor)
    refuse_future("found_on", found_on)
    good = last_good_day(standard, found_on)
    if since and since > good:
        raise ValidationError(
            {
                "since": _("It was last known to be good on %(day)s. The recall can't start later.")
                % {"day": good}
            }
        )
    held = {Decimal(size) for c in standard.certificates.all() for size in c.points}
    if block_mm is not None and not (standard.is_block_set and block_mm in held):
        raise ValidationError({"block_mm": _("The set has no block of this size.")})
    return _begin_outage(actor, standard, Status.FAULTY, since or good, found_on, reason, block_mm)


def _found_good_since(fault: Outage) -> bool:
    def when(day: datetime.date, row: Model) -> tuple[datetime.date, int]:
        """Within one day, the order of entry tells which came first."""
        return day, trail.entries_of(row).values_list("id", flat=True).first() or 0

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
