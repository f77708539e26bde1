import datetime
from dataclasses import fields
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit.guards import ALWAYS, FINAL, KEPT, Guard
from core.language import say
from instruments.models import Check, MeasurementStandard, Outage, Standard, Status
from metrology.formulas.limits import MAX_LENGTH
from metrology.numbers import UNBOUNDED, plain, read_number
from metrology.text import Text
from monitoring.judging import Verdict, gives_no_result, shown_mean
from monitoring.terms import FIGURES, Terms, at_field
from printing.validation import PrintedModel

MAX_READINGS = 100
MAX_INTERVAL_MONTHS = 120
REPEATABILITY = "repeatability"
KINDS = {
    "intermediate": Text("期间核查", "Intermediate check"),
    REPEATABILITY: Text("重复性试验", "Repeatability test"),
    "stability": Text("稳定性考核", "Stability test"),
}

Owner = Standard | MeasurementStandard


def kind_choices() -> list[tuple[str, str]]:
    return [(key, say(name)) for key, name in KINDS.items()]


def retired_on(owner: Owner) -> datetime.date | None:
    """Returns the first day on which it is no longer used, if the laboratory has given it up."""
    if isinstance(owner, MeasurementStandard):
        return owner.retired_on
    if owner.status != Status.RETIRED:
        return None
    days = (o.since for o in owner.outages.all() if o.status == Status.RETIRED and not o.ended_on)
    return min(days, default=datetime.date.min)


def _figure(name: Any) -> "models.CharField[str, str]":
    """A number kept as text, with its trailing zeros."""
    return models.CharField(name, max_length=40, blank=True)


class Plan(PrintedModel):
    """A check that is repeated at an interval, of a standard or of a measurement standard."""

    GUARD = KEPT
    PRINTED = ("check_standard", "method", "unit", "result_unit", "formula", "criterion")

    standard = models.ForeignKey(
        Standard,
        models.PROTECT,
        verbose_name=_("standard"),
        null=True,
        blank=True,
        related_name="plans",
    )
    measurement_standard = models.ForeignKey(
        MeasurementStandard,
        models.PROTECT,
        verbose_name=_("measurement standard"),
        null=True,
        blank=True,
        related_name="plans",
    )
    kind = models.CharField(_("kind"), max_length=20, choices=kind_choices)
    check_standard = models.CharField(_("check standard or object"), max_length=100)
    method = models.TextField(_("how it is measured"), max_length=1000)
    unit = models.CharField(_("unit of the readings"), max_length=40)
    count = models.PositiveSmallIntegerField(
        _("number of readings"), validators=[MinValueValidator(1), MaxValueValidator(MAX_READINGS)]
    )
    interval_months = models.PositiveSmallIntegerField(
        _("interval / months"),
        validators=[MinValueValidator(1), MaxValueValidator(MAX_INTERVAL_MONTHS)],
    )
    first_due_on = models.DateField(_("first due on"))
    formula = models.TextField(_("formula of the result y"), max_length=MAX_LENGTH)
    criterion = models.TextField(_("criterion for a pass"), max_length=MAX_LENGTH)
    result_unit = models.CharField(_("unit of the result"), max_length=40, blank=True)
    limit = _figure(_("limit"))
    reference = _figure(_("reference value x_ref"))
    uncertainty = _figure(_("expanded uncertainty U of the measurement"))
    reference_uncertainty = _figure(_("expanded uncertainty U_ref of the reference"))
    ended_on = models.DateField(_("ended on"), null=True, blank=True)

    class Meta:
        verbose_name = _("plan of checks")
        constraints = [
            models.CheckConstraint(
                name="plan_has_one_owner",
                condition=models.Q(standard__isnull=True)
                ^ models.Q(measurement_standard__isnull=True),
            )
        ]

    def __str__(self) -> str:
        return f"{self.owner}: {self.check_standard}"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    def clean(self) -> None:
        if not (self.unit and self.formula and self.criterion):
            return
        terms = self.terms
        for name in FIGURES.values():
            unit = terms.unit_of_result if name == "limit" else terms.unit_of_readings
            with at_field(name):
                number = read_number(getattr(self, name), unit, UNBOUNDED)
            if number is not None and number <= 0 and name != "reference":
                raise ValidationError({name: _("Give it as a size, above zero and with no sign.")})
            setattr(self, name, "" if number is None else plain(number))
        terms = self.terms
        terms.require_sound()
        too_few = 0 < (self.count or 0) <= MAX_READINGS and gives_no_result(terms, self.count)
        if too_few and not terms.reads_earlier:
            raise ValidationError({"count": _("The formula gives no result from so few readings.")})

    @property
    def owner(self) -> Owner:
        owner = self.standard or self.measurement_standard
        assert owner
        return owner

    @property
    def kind_name(self) -> Text:
        return KINDS[self.kind]

    @property
    def terms(self) -> Terms:
        return Terms(**{field.name: getattr(self, field.name) for field in fields(Terms)})

    @property
    def standing_results(self) -> models.QuerySet["Result"]:
        return self.results.filter(void_reason="").order_by("checked_on", "pk")


class Result(PrintedModel):
    """One carrying out of a plan. It is final, and can only be voided."""

    GUARD = Guard(
        update=ALWAYS,
        unless="OLD.void_reason = '' AND NEW.void_reason <> ''",
        changing=("void_reason", "voided_by", "voided_at"),
    )
    PRINTED = ("conditions", "notes", "void_reason")

    plan = models.ForeignKey(
        Plan, models.PROTECT, verbose_name=_("plan of checks"), related_name="results"
    )
    checked_on = models.DateField(_("checked on"))
    conditions = models.CharField(_("conditions"), max_length=200)
    # Separated by spaces, each with its trailing zeros.
    readings = models.TextField(_("readings"))
    notes = models.TextField(_("notes"), max_length=1000, blank=True)
    attachment = models.CharField(_("attachment"), max_length=120, blank=True)
    # The result as it is shown. The verdict came from the unrounded one.
    value = models.TextField(_("result"), blank=True)
    verdict = models.CharField(_("outcome"), max_length=10, choices=Verdict)
    lower_limit = models.TextField(_("lower limit"), blank=True)
    upper_limit = models.TextField(_("upper limit"), blank=True)
    # The plan's terms, the names and the design as they were, and the earlier results that were read.
    frozen = models.JSONField(editable=False)
    checked_by = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("checked by"), related_name="+"
    )
    entered_by = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("entered by"), related_name="+"
    )
    saved_at = models.DateTimeField(editable=False)
    void_reason = models.TextField(_("reason for voiding"), max_length=500, blank=True)
    voided_by = models.CharField(max_length=300, blank=True, editable=False)
    voided_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        verbose_name = _("result of a planned check")

    def __str__(self) -> str:
        return f"QC-{self.pk:05}"

    def get_absolute_url(self) -> str:
        return reverse("plan-result", args=[self.pk])

    @cached_property
    def terms(self) -> Terms:
        return Terms(**self.frozen["terms"])

    @property
    def kind_name(self) -> Text:
        return KINDS[self.frozen["kind"]]

    @property
    def numbers(self) -> list[Decimal]:
        return list(map(Decimal, self.readings.split()))

    @property
    def mean(self) -> str:
        return self.terms.unit_of_readings.after(shown_mean(self.numbers))

    @property
    def stated(self) -> str:
        return self.value and self.terms.unit_of_result.after(self.value)

    @property
    def limits(self) -> str:
        return self.terms.between(self.lower_limit, self.upper_limit)

    @property
    def tone(self) -> str:
        return {"passed": "good", "failed": "bad"}.get(self.verdict, "off")


class Effect(models.Model):
    """What a result did to one standard: a check in its register, and a recall if it failed."""

    GUARD = FINAL

    result = models.ForeignKey(Result, models.PROTECT, related_name="effects")
    stored_check = models.OneToOneField(Check, models.PROTECT, related_name="+")
    recall = models.ForeignKey(Outage, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.result}: {self.stored_check}"
