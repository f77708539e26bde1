"""A measurement standard (计量标准装置), and the history of its approvals (计量标准考核证书)."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from audit.guards import KEPT
from instruments.models.standard import Standard
from metrology import catalogue
from metrology.text import Text
from printing.validation import PrintedModel

DAY = datetime.timedelta(days=1)


class MeasurementStandard(PrintedModel):
    GUARD = KEPT
    PRINTED = ("name", "name_en", "range", "accuracy")

    # The name, range and class are empty only in a row that an upgrade carried over.
    name = models.CharField(_("name"), max_length=100)
    name_en = models.CharField(_("name in English"), max_length=200, blank=True)
    range = models.CharField(_("measuring range"), max_length=100)
    accuracy = models.CharField(
        _("class, uncertainty or MPE"),
        max_length=100,
        help_text=_("As its approval states it. Certificates print it."),
    )
    # The ids of the procedures that it serves. Its service logs them by name, as it does the equipment.
    procedures = models.JSONField(_("procedures that it serves"), default=list, editable=False)
    equipment = models.ManyToManyField(
        Standard, verbose_name=_("equipment"), related_name="measurement_standards"
    )
    retired_on = models.DateField(
        _("not used from"),
        null=True,
        blank=True,
        help_text=_("Only for one that the laboratory has given up."),
    )

    class Meta:
        verbose_name = _("measurement standard")

    def __str__(self) -> str:
        return self.name or " / ".join(name.zh for name in self.procedure_names)

    def get_absolute_url(self) -> str:
        return reverse("measurement-standard", args=[self.pk])

    @property
    def procedure_names(self) -> list[Text]:
        known = catalogue.newest()
        return [known[key].name if key in known else Text.same(key) for key in self.procedures]

    def in_use_on(self, day: datetime.date) -> bool:
        return self.retired_on is None or day < self.retired_on

    @property
    def counting_approvals(self) -> list["Approval"]:
        return [approval for approval in self.approvals.all() if not approval.void]

    @property
    def last_approval(self) -> "Approval | None":
        return max(self.counting_approvals, key=lambda each: each.valid_until, default=None)

    def approval_on(self, day: datetime.date) -> "Approval | None":
        """Returns the approval that was valid on the day. Of two, it is the one that began later."""
        valid = (approval for approval in self.counting_approvals if approval.covers(day))
        return max(valid, key=lambda each: (each.first_day, each.pk), default=None)

    @property
    def gaps(self) -> list[tuple[datetime.date, datetime.date]]:
        """The first and last day of each time between two approvals that none covers."""
        gaps, covered_until = [], None
        for approval in sorted(self.counting_approvals, key=lambda each: each.first_day):
            if covered_until and approval.first_day > covered_until + DAY:
                gaps.append((covered_until + DAY, approval.first_day - DAY))
            covered_until = max(covered_until or approval.valid_until, approval.valid_until)
        return gaps

    def next_to_lapse(self, today: datetime.date) -> "Approval | None":
        """Returns the approval that no renewal follows in time. It may have ended already."""
        before_gaps = (self.approval_on(first - DAY) for first, last in self.gaps if last >= today)
        return next(before_gaps, self.last_approval)


class Approval(PrintedModel):
    GUARD = KEPT
    PRINTED = ("number", "issuer")

    measurement_standard = models.ForeignKey(
        MeasurementStandard,
        models.PROTECT,
        verbose_name=_("measurement standard"),
        related_name="approvals",
    )
    number = models.CharField(_("certificate no."), max_length=60)
    # The issuer and the first day may be blank only in a row that an upgrade carried over.
    issuer = models.CharField(_("issuing authority"), max_length=100, blank=True)
    valid_from = models.DateField(_("valid from"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"))
    scan = models.CharField(_("scan"), max_length=120, blank=True)
    void = models.BooleanField(
        _("entered in error"), default=False, help_text=_("It is kept, and counts for no day.")
    )
    # The procedures whose single approval it was, before measurement standards had a register.
    carried_over_from = models.JSONField(default=list, editable=False)

    class Meta:
        verbose_name = _("approval of a measurement standard")
        ordering = ["-valid_until", "-id"]

    def __str__(self) -> str:
        return f"{self.measurement_standard}: {self.number}"

    def clean(self) -> None:
        blank = [name for name in ("issuer", "valid_from") if not getattr(self, name)]
        if blank and not self.carried_over_from:
            raise ValidationError(dict.fromkeys(blank, _("This is required.")))
        if self.valid_until and self.valid_until < self.first_day:
            raise ValidationError({"valid_until": _("The validity ends before it begins.")})
        # A renewal usually keeps the number, so only the same last day makes it a repeat.
        twins = self.measurement_standard.approvals.filter(
            number=self.number, valid_until=self.valid_until, void=False
        )
        if not self.void and twins.exclude(pk=self.pk).exists():
            raise ValidationError({"number": _("This approval has been entered already.")})

    @property
    def first_day(self) -> datetime.date:
        return self.valid_from or datetime.date.min

    def covers(self, day: datetime.date) -> bool:
        return not self.void and self.first_day <= day <= self.valid_until


_read: ContextVar[list[MeasurementStandard] | None] = ContextVar("read", default=None)


def measurement_standards() -> list[MeasurementStandard]:
    """Returns them all, with their approvals and equipment. A laboratory has only a few."""
    if (read := _read.get()) is not None:
        return read
    rows = MeasurementStandard.objects.order_by("pk")
    return list(rows.prefetch_related("approvals", "equipment"))


@contextmanager
def measurement_standards_read_once() -> Iterator[None]:
    """Spares a list of records the same queries for each row. Change none inside it."""
    token = _read.set(measurement_standards())
    try:
        yield
    finally:
        _read.reset(token)
