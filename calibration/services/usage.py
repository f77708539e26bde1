"""Answers the register of standards, which knows nothing of records, about their use of a standard."""

import datetime

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from calibration.models import Record
from calibration.states import State
from instruments.models import Standard, StandardCertificate
from metrology.stages import Stage


def refuse_days_of_use(standard: Standard, since: datetime.date, **signal: object) -> None:
    """Refuses a time out of service that would cover finished readings.

    Such readings could never be approved or corrected, and no recall would list them.
    """
    records = Record.objects.filter(usages__standard=standard, measured_on__gte=since)
    columns = ("measured_on", "found_on", "only_before", "only_after")
    finished = {
        Stage.AS_LEFT: Q(submitted_at__isnull=False),
        Stage.AS_FOUND: Q(found_on__isnull=False) | Q(submitted_at__isnull=False),
    }
    days = [
        stage.day(measured_on=measured_on, found_on=found_on)
        for stage, condition in finished.items()
        for measured_on, found_on, only_before, only_after in records.filter(condition)
        .exclude(state=State.DISCARDED)
        .values_list(*columns)
        .distinct()
        if stage.uses(standard.pk, only_before=only_before, only_after=only_after)
    ]
    if (last := max(filter(None, days), default=None)) and last >= since:
        message = _(
            "It was used on %(day)s. Give a later day, or mark the standard as found faulty."
        )
        raise ValidationError({"since": message % {"day": last}})


def approved_records_rest_on(certificate: StandardCertificate, **signal: object) -> bool:
    return Record.objects.filter(
        usages__standard=certificate.standard_id,
        content__isnull=False,
        measured_on__gte=certificate.calibrated_on,
    ).exists()
