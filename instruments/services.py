import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import Values, stored_uploads
from audit import trail
from core.access import MANAGERS, SENIORS, STAFF
from core.language import say
from instruments.models import (
    Check,
    Figures,
    Instrument,
    Outage,
    Specification,
    Standard,
    StandardCertificate,
    Status,
)
from instruments.models.instrument import read_properties
from metrology import procedures
from metrology.reader import Reader
from metrology.record_options import read_own_figures
from metrology.record_writer import write_own_figures


def refuse_future(name: str, day: datetime.date | None) -> None:
    if day and day > Laboratory.get().today:
        raise ValidationError({name: _("This date is in the future.")})


@trail.writing()
def instrument_save(*, actor: User, instrument: Instrument, values: Values) -> Instrument:
    STAFF.require(actor)
    values = dict(values)
    if "properties" in values:
        values["properties"] = read_properties(instrument.family, values["properties"])
    refuse_future("calibrated_before_on", values.get("calibrated_before_on"))
    if instrument.pk and "customer" in values:
        stored = Instrument.objects.get(pk=instrument.pk)
        # Its history would show one customer's results to another.
        if values["customer"] != stored.customer and (
            stored.records.exists() or stored.order_lines.exists()
        ):
            raise ValidationError(
                {
                    "customer": _(
                        "It has records or orders. Retire it, and register it anew for its new owner."
                    )
                }
            )
    return trail.edit(actor, instrument, values)


@trail.writing()
def interval_choose(
    *, actor: User, instrument: Instrument, months: int | None, printed: bool
) -> Instrument:
    if not actor.is_active or actor.customer_id != instrument.customer_id:
        raise PermissionDenied
    return trail.edit(actor, instrument, {"interval_months": months, "print_interval": printed})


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


@trail.writing()
def standard_restore(*, actor: User, standard: Standard, reason: str) -> Standard:
    SENIORS.require(actor)
    standard = Standard.objects.get(pk=standard.pk)
    outages = list(standard.outages.filter(ended_on=None))
    if not outages:
        raise ValidationError(_("It is in service already."))
    doubted = [outage.noted_on for outage in outages if outage.is_recall]
    last_check = standard.checks.first()
    if doubted:
        checked = last_check and last_check.passed and last_check.checked_on >= max(doubted)
        if not (checked or standard.certificates.filter(calibrated_on__gte=max(doubted)).exists()):
            raise ValidationError(
                _("First add a passed check or a new certificate, dated %(day)s or later.")
                % {"day": max(doubted)}
            )
    for outage in outages:
        trail.edit(actor, outage, {"ended_on": Laboratory.get().today}, reason)
    return trail.edit(actor, standard, {"status": Status.IN_SERVICE}, reason)


@trail.writing()
def specification_save(*, actor: User, procedure: str, values: Values) -> Specification:
    MANAGERS.require(actor)
    return trail.edit(actor, Specification.of(procedure), values)


@trail.writing()
def figures_set(
    *,
    actor: User,
    procedure: str,
    effective_on: datetime.date,
    typed: Mapping[str, Any],
    basis: str,
) -> Figures:
    """`typed` is in the record format, and a refusal names its fields by their paths."""
    MANAGERS.require(actor)
    declared, reader = procedures.newest()[procedure].own_figures if procedure else (), Reader()
    own = read_own_figures(declared, typed, reader)
    if reader.errors:
        raise ValidationError(
            {e.field.removeprefix("laboratory."): say(e.message) for e in reader.errors}
        )
    values = write_own_figures(declared, own)
    return trail.save(
        actor, Figures(procedure=procedure, effective_on=effective_on, values=values, basis=basis)
    )
