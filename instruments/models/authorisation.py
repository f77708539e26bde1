"""Who may measure, check or approve by which procedure, and on which days."""

import datetime
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User
from audit.guards import KEPT
from instruments.models.scope import procedure_choices
from metrology import catalogue


class Activity(models.TextChoices):
    MEASURE = "measure", pgettext_lazy("activity", "Measure")
    CHECK = "check", pgettext_lazy("activity", "Check")
    APPROVE = "approve", pgettext_lazy("activity", "Approve")

    def suits(self, person: User) -> bool:
        """Returns whether the person's role allows it at all."""
        return person.measures if self is Activity.MEASURE else person.is_supervisor


class WithGrantor(models.Manager["Authorisation"]):
    def with_grantor(self) -> models.QuerySet["Authorisation"]:
        return self.select_related("granted_by")


class Authorisation(models.Model):
    GUARD = KEPT

    person = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("person"), related_name="authorisations"
    )
    procedure = models.CharField(_("procedure"), max_length=60, choices=procedure_choices)
    activity = models.CharField(_("activity"), max_length=10, choices=Activity)
    valid_from = models.DateField(_("valid from"))
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    basis = models.TextField(_("basis"), max_length=500)
    granted_by = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("granted by"), related_name="+", db_index=False
    )
    ended_on = models.DateField(_("no longer authorised from"), null=True, blank=True)
    end_reason = models.TextField(_("reason"), max_length=500, blank=True)
    # When it was entered, or when its first day began if that was later. The earliest of these
    # starts enforcement. It is null if the authorisation was taken back before that moment.
    in_force_at = models.DateTimeField(null=True, editable=False)

    objects = WithGrantor()

    class Meta:
        verbose_name = _("authorisation")
        ordering = ["procedure", "-valid_from", "id"]

    def __str__(self) -> str:
        """A row with no procedure stands for several of the person's, in a change to the registers."""
        name = catalogue.newest()[self.procedure].name.zh if self.procedure else "人员授权"
        return f"{self.person} · {name}"

    def clean(self) -> None:
        if self.valid_until and self.valid_from and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": _("The validity ends before it begins.")})

    @property
    def last_day(self) -> datetime.date | None:
        before_end = self.ended_on and self.ended_on - datetime.timedelta(days=1)
        return min(filter(None, (self.valid_until, before_end)), default=None)

    @property
    def taken_back(self) -> bool:
        """Whether it was ended from its first day, so that it counts for none."""
        return self.ended_on is not None and self.ended_on <= self.valid_from

    def ended_over(self, day: datetime.date) -> bool:
        """Returns whether it was granted for the day, and then ended from that day or earlier."""
        return self.valid_from <= day <= (self.valid_until or day) and not self.covers(day)

    def covers(self, day: datetime.date) -> bool:
        return self.valid_from <= day <= (self.last_day or day)


def enforced_from() -> datetime.datetime | None:
    """Returns the moment at which the first authorisation came, or will come, into force."""
    in_force = Authorisation.objects.filter(in_force_at__isnull=False).order_by("in_force_at")
    return in_force.values_list("in_force_at", flat=True).first()


class Competence:
    """Some authorisations, read once, and whether the laboratory is held to them."""

    def __init__(self, rows: Iterable[Authorisation]) -> None:
        self.since = enforced_from()
        self.enforced = self.binds(timezone.now())
        self.rows = list(rows) if self.enforced else []

    def binds(self, moment: datetime.datetime) -> bool:
        """Returns whether what was done at this moment needed an authorisation."""
        return self.since is not None and self.since <= moment

    def procedures(self, person: int, activity: Activity, day: datetime.date) -> set[str]:
        own = (row for row in self.rows if (row.person_id, row.activity) == (person, activity))
        return {row.procedure for row in own if row.covers(day)}

    def allows(self, person: int, procedure: str, activity: Activity, day: datetime.date) -> bool:
        return not self.enforced or procedure in self.procedures(person, activity, day)

    def work_stands(
        self,
        person: int,
        procedure: str,
        activity: Activity,
        day: datetime.date,
        done_at: datetime.datetime,
    ) -> bool:
        """Returns whether work that was done at `done_at` stands.

        Work from before enforcement needed no authorisation. It falls only if one that covered
        its day has been ended from that day or earlier.
        """
        wanted = (person, procedure, activity)
        own = (row for row in self.rows if (row.person_id, row.procedure, row.activity) == wanted)
        bound = self.binds(done_at) or any(row.ended_over(day) for row in own)
        return not bound or self.allows(person, procedure, activity, day)
