import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit.guards import ALWAYS, KEPT, Guard
from core.language import say
from core.search import fold
from metrology import catalogue
from metrology.blocks import ORDERS
from metrology.certified import in_order
from metrology.numbers import trimmed
from metrology.standards import BLOCK_SET, KINDS, Kind, Rating
from printing.validation import PrintedModel

SIGNIFICANT_DIGITS = 15


def kind_choices() -> list[tuple[str, str]]:
    return [(key, say(kind.name)) for key, kind in catalogue.kinds().items()]


def exactly_storable(number: Decimal) -> None:
    """Refuses a number that SQLite would round, since it keeps decimals as floats."""
    if len(trimmed(number).replace(".", "").strip("-0")) > SIGNIFICANT_DIGITS:
        raise ValidationError(
            _("At most %(count)d significant digits can be stored.") % {"count": SIGNIFICANT_DIGITS}
        )


def _number(name: Any) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(
        name, max_digits=27, decimal_places=15, null=True, blank=True, validators=[exactly_storable]
    )


class Status(models.TextChoices):
    IN_SERVICE = "in-service", _("In service")
    SUSPENDED = "suspended", _("Out of service")
    FAULTY = "faulty", _("Found faulty")
    RETIRED = "retired", _("Retired")


class Standard(PrintedModel):
    GUARD = KEPT
    PRINTED = ("name", "model", "serial")

    kind = models.CharField(_("kind"), max_length=40, choices=kind_choices)
    name = models.CharField(_("name"), max_length=100)
    model = models.CharField(_("model"), max_length=60, blank=True)
    serial = models.CharField(_("serial no."), max_length=60)
    manufacturer = models.CharField(_("manufacturer"), max_length=100, blank=True)
    range_from = _number(_("range from"))
    range_to = _number(_("range to"))
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.IN_SERVICE)
    search = models.TextField(editable=False)

    class Meta:
        verbose_name = _("standard")

    def __str__(self) -> str:
        return f"{self.name} {self.serial}"

    def get_absolute_url(self) -> str:
        return reverse("standard", args=[self.pk])

    def clean(self) -> None:
        self.search = fold(self.serial, self.name, self.model)
        if self.kind not in KINDS and self.kind not in catalogue.kinds():
            return
        ends = {"range_from": self.range_from, "range_to": self.range_to}
        blank = [name for name, value in ends.items() if value is None]
        if blank and (self.kind_details.ranged or len(blank) == 1):
            raise ValidationError(dict.fromkeys(blank, _("Give both ends of the range.")))
        if (
            self.range_from is not None
            and self.range_to is not None
            and self.range_to < self.range_from
        ):
            raise ValidationError({"range_to": _("The range ends before it begins.")})
        others = Standard.objects.filter(kind=self.kind).exclude(pk=self.pk)
        if fold(self.serial) in map(fold, others.values_list("serial", flat=True)):
            raise ValidationError(
                {"serial": _("There is already a standard of this kind and number.")}
            )

    @property
    def kind_details(self) -> Kind:
        return KINDS.get(self.kind) or catalogue.kinds()[self.kind]

    @property
    def is_block_set(self) -> bool:
        return self.kind == BLOCK_SET

    @property
    def range(self) -> str:
        if self.range_from is None or self.range_to is None:
            return ""
        return self.kind_details.range_unit.after(
            f"({trimmed(self.range_from)}～{trimmed(self.range_to)})"
        )

    @property
    def newest_certificate(self) -> "StandardCertificate | None":
        return self.certificate_on(datetime.date.max)

    def certificate_on(self, day: datetime.date) -> "StandardCertificate | None":
        """Returns the newest certificate dated on or before `day`, or None if there is none.

        The certificate may have expired: a later certificate always supersedes an earlier one.
        """
        earlier = (c for c in self.certificates.all() if c.calibrated_on <= day)
        return max(earlier, key=lambda c: (c.calibrated_on, c.pk), default=None)


class StandardCertificate(PrintedModel):
    GUARD = KEPT
    PRINTED = ("issuer", "number", "grade", "uncertainty")

    standard = models.ForeignKey(
        Standard, models.PROTECT, verbose_name=_("standard"), related_name="certificates"
    )
    issuer = models.CharField(_("issued by"), max_length=100)
    number = models.CharField(_("certificate no."), max_length=60)
    calibrated_on = models.DateField(_("calibrated on"))
    valid_until = models.DateField(_("valid until"))
    grade = models.CharField(_("grade"), max_length=10, blank=True)
    order = models.CharField(
        _("order (等)"), max_length=1, blank=True, choices=[(o, o) for o in ORDERS]
    )
    mpe = _number(_("maximum permissible error"))
    k = _number(_("coverage factor k"))
    uncertainty = models.CharField(
        _("uncertainty or accuracy, as printed"), max_length=100, blank=True
    )
    # Maps each nominal value to [deviation, U], with "" for a value that is not stated. For a set
    # of blocks or pieces, the keys are those in the set. A defined kind has corrections in place
    # of deviations.
    points = models.JSONField(_("certified values"), default=dict, blank=True)
    scan = models.CharField(_("scan"), max_length=120, blank=True)

    class Meta:
        verbose_name = _("certificate of a standard")
        ordering = ["-calibrated_on", "-id"]

    def __str__(self) -> str:
        return f"{self.standard}: {self.number}"

    def clean(self) -> None:
        if self.calibrated_on and self.valid_until and self.valid_until < self.calibrated_on:
            raise ValidationError({"valid_until": _("The validity ends before it begins.")})
        if self.mpe is not None and self.mpe <= 0:
            raise ValidationError({"mpe": _("Give it as a size, above zero and with no sign.")})
        kind = self.standard.kind_details
        if self.grade and self.grade not in kind.grades:
            grades = {"grades": ", ".join(kind.grades) or "–"}
            raise ValidationError({"grade": _("The grades of this kind are: %(grades)s.") % grades})
        if self.k is not None and self.k < 1:
            raise ValidationError({"k": _("A coverage factor is at least 1.")})
        if kind.defined and self.k is None and any(u for _value, u in self.points.values()):
            raise ValidationError({"k": _("Give the coverage factor of the listed U.")})
        rated_by = kind.rated_by
        if kind.defined and (lacking := [name for name in rated_by if not getattr(self, name)]):
            rated_by = (lacking[0],)
        if rated_by and not any(getattr(self, name) for name in rated_by):
            raise ValidationError(
                {rated_by[0]: _("Give the class. Records are checked against it.")}
            )
        if not (rated_by or self.uncertainty):
            raise ValidationError(
                {"uncertainty": _("Say what the certificate states. Ours print it.")}
            )
        if (
            self.standard.pk
            and self.standard.certificates.filter(number=self.number).exclude(pk=self.pk).exists()
        ):
            raise ValidationError(
                {"number": _("This standard already has a certificate of this number.")}
            )

    @property
    def rating(self) -> Rating:
        return Rating(
            self.standard.kind,
            self.grade,
            self.order,
            self.mpe,
            declared=self.standard.kind_details,
        )

    @property
    def superseded(self) -> bool:
        """Whether a certificate of the same day was entered after it."""
        return self.standard.certificate_on(self.calibrated_on) != self

    @property
    def limit_of_use(self) -> str:
        """Says where another certificate counts in its place. Empty for the newest one."""
        same_day = self.standard.certificate_on(self.calibrated_on)
        if same_day and same_day != self:
            return _(
                "%(number)s counts for no record, since %(other)s of the same day supersedes it."
            ) % {"number": self.number, "other": same_day.number}
        later = self.standard.certificates.filter(calibrated_on__gt=self.calibrated_on)
        if not (day := later.values_list("calibrated_on", flat=True).last()):
            return ""
        other = self.standard.certificate_on(day)
        assert other
        return _(
            "%(number)s counts for no measurement from %(day)s on, since %(other)s is newer."
        ) % {"number": self.number, "day": day, "other": other.number}

    @property
    def downgrades(self) -> bool:
        """Whether it gives the standard a worse class than the calibration before it did."""
        earlier = self.standard.certificate_on(self.calibrated_on - datetime.timedelta(days=1))
        return earlier is not None and not self.rating.meets(earlier.rating)

    @property
    def listed_points(self) -> list[tuple[str, str, str]]:
        rows = ((name, self.points[name]) for name in in_order(self.points))
        return [(name, stated, expanded) for name, (stated, expanded) in rows]

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        kind = self.standard.kind_details
        words = (
            _("%(nominal)s: correction, U / %(unit)s")
            if kind.defined
            else _("%(nominal)s: deviation, U / %(unit)s")
        )
        label = words % {"nominal": kind.range_unit.after(key), "unit": kind.mpe_unit.symbol or "1"}
        match logged.split():
            case ["·"] | ["·", "·"]:
                return {label: str(_("neither stated"))}
            # Older entries left blanks out, so they don't say which of the two a lone value is.
            case [lone]:
                return {label: _("%(value)s (only one stated)") % {"value": lone}}
            case both:
                return {label: ", ".join(both).replace("·", "–")}


class StandingChecks(models.Manager["Check"]):
    def get_queryset(self) -> models.QuerySet["Check"]:
        return super().get_queryset().filter(voided=False)


class Check(models.Model):
    """An intermediate check (期间核查)."""

    GUARD = Guard(update=ALWAYS, unless="NEW.voided AND NOT OLD.voided", changing=("voided",))

    standard = models.ForeignKey(
        Standard, models.PROTECT, verbose_name=_("standard"), related_name="checks"
    )
    checked_on = models.DateField(_("checked on"))
    passed = models.BooleanField(_("passed"))
    notes = models.TextField(_("method and result"), max_length=1000)
    checked_by = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("checked by"), related_name="+"
    )
    # Set when the planned check's result that it came from is voided.
    voided = models.BooleanField(_("voided"), default=False)

    # A voided check is kept, but counts nowhere: `standard.checks` leaves it out too.
    objects = StandingChecks()

    class Meta:
        verbose_name = _("intermediate check")
        ordering = ["-checked_on", "-id"]

    def __str__(self) -> str:
        return f"{self.standard}: {self.checked_on}"


class Outage(models.Model):
    """A period in which a standard was not fit to use. An outage caused by a fault is a recall."""

    GUARD = KEPT

    standard = models.ForeignKey(
        Standard, models.PROTECT, verbose_name=_("standard"), related_name="outages"
    )
    status = models.CharField(_("status"), max_length=12, choices=Status)
    since = models.DateField(_("in doubt since"))
    noted_on = models.DateField(_("found on"))
    ended_on = models.DateField(_("back in service on"), null=True, blank=True)
    block_mm = _number(_("only this block or piece"))
    reason = models.TextField(_("reason"), max_length=500)

    class Meta:
        verbose_name = _("time out of service")
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.standard}: {self.since}"

    def get_absolute_url(self) -> str:
        return reverse("recall", args=[self.pk])

    @property
    def is_recall(self) -> bool:
        return self.status == Status.FAULTY

    @property
    def piece(self) -> str:
        """Returns the nominal value of the block or piece in doubt, or "" for the whole standard."""
        unit = self.standard.kind_details.range_unit
        return "" if self.block_mm is None else unit.after(trimmed(self.block_mm))

    def covers(self, day: datetime.date) -> bool:
        return self.since <= day and (self.ended_on is None or day < self.ended_on)


def with_history(standards: models.QuerySet[Standard]) -> list[Standard]:
    """Returns the standards in the order of their keys, with their certificates and outages fetched."""
    return list(standards.order_by("pk").prefetch_related("certificates", "outages"))
