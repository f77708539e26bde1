import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Max
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts import numbering
from accounts.identity import Signer
from accounts.models import Laboratory
from audit import trail
from calibration.models import Record
from calibration.services.review import record_approve
from calibration.signed.content import Content
from certificates.models import Certificate, kind_of
from certificates.preparation import prepare


@trail.writing()
def certificate_issue(*, signer: Signer, record: Record, shown: str) -> Record:
    """Approves the record. Its number is taken in the same transaction, so a refusal leaves no gap."""

    def issue(approved: Record) -> tuple[str, Content]:
        laboratory, kind = Laboratory.get(), kind_of(approved)
        pattern, today = getattr(laboratory, f"{kind}_pattern"), laboratory.today
        series = numbering.series_of(pattern, today)
        sequence = (
            Certificate.objects.filter(series=series).aggregate(last=Max("sequence"))["last"] or 0
        ) + 1
        number = numbering.number_of(pattern, today, sequence)
        if Certificate.objects.filter(number=number).exists():
            raise ValidationError(
                _(
                    "The number %(number)s was issued under an earlier pattern. A manager must change the pattern."
                )
                % {"number": number}
            )
        certificate = Certificate.objects.create(
            record=approved,
            customer=approved.customer,
            kind=kind,
            number=number,
            series=series,
            sequence=sequence,
            issued_on=today,
            token=secrets.token_urlsafe(16),
        )
        trail.log(signer.user, "issued", certificate, {"record": ["", str(approved)]})
        prepare.enqueue(certificate.pk)
        link = laboratory.link(reverse("verify", args=[certificate.token]))
        return number, {
            "kind": kind.value,
            "issued_on": today.isoformat(),
            "link": link,
            "software": settings.VERSION,
        }

    return record_approve(signer=signer, record=record, shown=shown, issue=issue)
