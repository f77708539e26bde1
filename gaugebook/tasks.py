"""Warns the staff of standards, approvals and seal keys that are about to expire, once for each."""

import datetime
from collections.abc import Iterator

from django.urls import reverse

from accounts.models import Laboratory
from accounts.notices import notify
from certificates import keys
from certificates.models import SealKey
from instruments.models import Standard, Status
from instruments.models.measurement_standard import measurement_standards
from instruments.tasks import WARNING_DAYS
from jobs.queue import hourly
from metrology.text import Text

EXPIRING = Text("{name}的有效期至 {day}。", "{name} is valid until {day}.")
CERTIFICATE_OF = Text("标准器“{name}”证书", "The certificate of the standard “{name}”")
APPROVAL = Text("计量标准考核证书 {number} ", "The approval {number}")
SEAL = Text("电子印章的密钥", "The key of the seal")


def expiring(today: datetime.date) -> Iterator[tuple[datetime.date, Text, str]]:
    """Yields the last day, name and page of each standard, approval or seal key near or past expiry."""
    soon = today + datetime.timedelta(days=WARNING_DAYS)
    for standard in Standard.objects.exclude(status=Status.RETIRED).prefetch_related(
        "certificates"
    ):
        if (newest := standard.newest_certificate) and newest.valid_until <= soon:
            yield (
                newest.valid_until,
                CERTIFICATE_OF.format(name=standard),
                standard.get_absolute_url(),
            )
    for each in measurement_standards():
        ending = each.next_to_lapse(today) if each.in_use_on(today) else None
        if ending and ending.valid_until <= soon:
            yield ending.valid_until, APPROVAL.format(number=ending.number), each.get_absolute_url()
    if (key := SealKey.objects.first()) and (last_day := keys.expiry(key).date()) <= soon:
        yield last_day, SEAL, reverse("seal")


@hourly
def warn_of_expiry() -> None:
    if laboratory := Laboratory.objects.first():
        for day, name, path in expiring(laboratory.today):
            notify(
                key=f"expiry:{path}:{day}",
                customer_key=None,
                text=EXPIRING.format(name=name, day=day),
                path=path,
            )
