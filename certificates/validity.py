"""What a genuine certificate means today for the person who holds the instrument."""

from django.db import models
from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, Value, When
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calibration.chronology import later_in_chain, later_than_outer
from calibration.models import Record
from calibration.states import State
from certificates.models import Certificate, DocumentKind


class Validity(models.TextChoices):
    VALID = "valid", _("Valid")
    FAILED = "failed", _("Failed verification")
    NONCONFORMING = "nonconforming", _("Does not conform")
    FAILED_SINCE = "failed-since", _("Failed since")
    EXPIRED = "expired", _("Expired")
    REPLACED = "replaced", _("Replaced")
    WITHDRAWN = "withdrawn", _("Withdrawn")

    @property
    def tone(self) -> str:
        warned = (Validity.EXPIRED, Validity.REPLACED)
        return "good" if self is Validity.VALID else "warn" if self in warned else "bad"


def with_validity(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    """Adds `validity`, and `last_failed_on` for an instrument that has failed since.

    The database works them out, so that a list can be filtered by them.
    """
    today = timezone.localdate().isoformat()
    failures = Record.objects.filter(
        later_than_outer("record"),
        instrument=OuterRef("record__instrument"),
        state=State.ISSUED,
        verdict="fail",
    )
    last_failure = Subquery(failures.order_by("-measured_on").values("measured_on")[:1])
    # A certificate gets the first status whose condition holds.
    conditions = {
        Validity.WITHDRAWN: Q(record__state=State.WITHDRAWN),
        Validity.REPLACED: Q(record__state=State.REPLACED),
        Validity.FAILED: Q(kind=DocumentKind.NOTICE),
        Validity.NONCONFORMING: Q(record__result__statement__in=("fail", "conditional-fail")),
        Validity.FAILED_SINCE: Q(last_failed_on__isnull=False),
        Validity.EXPIRED: Q(kind=DocumentKind.VERIFICATION, record__content__valid_until__lt=today),
    }
    cases = (When(condition, Value(name.value)) for name, condition in conditions.items())
    return certificates.annotate(last_failed_on=last_failure).annotate(
        validity=Case(*cases, default=Value(Validity.VALID.value))
    )


def validity_of(certificate: Certificate) -> Validity:
    """The certificate must come from `with_validity`."""
    return Validity(vars(certificate)["validity"])


def status_of(certificate: Certificate) -> tuple[str, str]:
    """Returns the words and the tone of the certificate's badge."""
    validity = validity_of(certificate)
    if validity is Validity.VALID and not certificate.ready:
        return str(_("Being prepared")), "busy"
    return str(validity.label), validity.tone


def replacements_of(certificate: Certificate) -> list[tuple[Certificate, Validity]]:
    """Returns each later certificate in its chain of replacements, oldest first, with its validity."""
    later = Certificate.objects.filter(record__in=later_in_chain(certificate.record))
    return [(each, validity_of(each)) for each in with_validity(later).order_by("pk")]
