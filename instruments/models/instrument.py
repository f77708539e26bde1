import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from audit.guards import KEPT
from core.dates import add_months
from core.language import say
from core.search import fold
from metrology import declaration, procedures
from metrology.text import Text
from metrology.typed.names import field_name, series_name
from metrology.typed.reader import Reader
from metrology.typed.record_format import read_instrument
from metrology.typed.record_writer import write_instrument
from printing.validation import PrintedModel

LONGEST_INTERVAL_MONTHS = 120


def family_choices() -> list[tuple[str, str]]:
    return [(key, say(family.name)) for key, family in procedures.families().items()]


def range_text(properties: dict[str, Any]) -> str:
    low, high = properties.get("lower_limit_mm"), properties.get("upper_limit_mm")
    if sizes := sorted(properties.get("sizes_mm", ()), key=float):
        low, high = sizes[0] if len(sizes) > 1 else None, sizes[-1]
    return "" if not high else f"({low}～{high}) mm" if low else f"{high} mm"


class Instrument(PrintedModel):
    GUARD = KEPT
    PRINTED = ("name", "model", "serial", "asset_no", "manufacturer")

    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        verbose_name=_("customer"),
        related_name="instruments",
        db_index=False,
    )
    family = models.CharField(_("type"), max_length=60, choices=family_choices)
    name = models.CharField(_("name"), max_length=100)
    model = models.CharField(_("model"), max_length=60, blank=True)
    serial = models.CharField(_("serial no."), max_length=60, blank=True)
    asset_no = models.CharField(_("asset no."), max_length=60, blank=True)
    manufacturer = models.CharField(_("manufacturer"), max_length=100, blank=True)
    # A record's `instrument`, in the record format.
    properties = models.JSONField(_("properties"), default=dict, blank=True)
    mpe_mm = models.JSONField(_("customer's MPE, mm"), default=dict, blank=True)
    interval_months = models.PositiveSmallIntegerField(
        _("recalibration interval, months"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(LONGEST_INTERVAL_MONTHS)],
        help_text=_("The customer's choice. Reminders follow it."),
    )
    print_interval = models.BooleanField(
        _("print the interval on calibration certificates"), default=False
    )
    calibrated_before_on = models.DateField(
        _("last calibrated before Gaugebook"), null=True, blank=True
    )
    retired = models.BooleanField(_("retired"), default=False)

    # Copied from the instrument's newest certificate or notice that still stands.
    measured_on = models.DateField(null=True, editable=False)
    valid_until = models.DateField(null=True, editable=False)
    failed = models.BooleanField(default=False, editable=False)

    due_on = models.DateField(null=True, editable=False, db_index=True)
    reminded_of = models.DateField(null=True, editable=False)
    identity = models.CharField(max_length=400, editable=False)
    search = models.TextField(editable=False)

    class Meta:
        verbose_name = _("instrument")
        constraints = [
            models.UniqueConstraint(fields=["identity", "customer"], name="one_instrument")
        ]
        indexes = [models.Index(fields=["customer", "id"])]

    def __str__(self) -> str:
        return f"{self.name} {self.serial or self.asset_no}"

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.pk])

    @staticmethod
    def identity_of(family: str, serial: str, asset_no: str) -> str:
        return fold(family, serial) if serial else fold(family, "", asset_no)

    def derive(self) -> None:
        self.identity = self.identity_of(self.family, self.serial, self.asset_no)
        self.search = fold(self.serial, self.asset_no, self.name, self.model)
        last = self.last_calibrated_on
        chosen = add_months(last, self.interval_months) if last and self.interval_months else None
        self.due_on = (
            None if self.failed else min(filter(None, (chosen, self.valid_until)), default=None)
        )

    def clean(self) -> None:
        # Check the interval again, because Django calls clean() even after refusing a field.
        if 0 <= (self.interval_months or 0) <= LONGEST_INTERVAL_MONTHS:
            self.derive()
        if not (self.serial or self.asset_no):
            raise ValidationError({"serial": _("Give a serial number or an asset number.")})
        if self.print_interval and not self.interval_months:
            raise ValidationError(
                {"interval_months": _("Give the interval that is to be printed.")}
            )
        twins = Instrument.objects.filter(customer=self.customer_id or 0, identity=self.identity)
        if twins.exclude(pk=self.pk).exists():
            message = _("This customer already has an instrument of this type and number.")
            raise ValidationError({"serial" if self.serial else "asset_no": message})

    def validate_constraints(self, exclude: Any = None) -> None:
        super().validate_constraints({"identity", *(exclude or ())})

    @property
    def last_calibrated_on(self) -> datetime.date | None:
        return max(filter(None, (self.measured_on, self.calibrated_before_on)), default=None)

    @property
    def verification_expired(self) -> bool:
        return bool(self.valid_until and self.valid_until < timezone.localdate())

    @property
    def range(self) -> str:
        return range_text(self.properties)

    @property
    def procedures(self) -> list[declaration.Procedure]:
        return [p for p in procedures.newest().values() if p.family.id == self.family]

    @property
    def parsed_properties(self) -> declaration.InstrumentProperties:
        return read_instrument(procedures.families()[self.family], self.properties, Reader())

    @property
    def described(self) -> list[tuple[Text, Text]]:
        return describe(self.family, self.properties)

    @property
    def calibration_series(self) -> list[declaration.Series]:
        """Returns the series of its calibrations, for which a customer can set an MPE."""
        plans = (
            p.plan(self.parsed_properties, None) for p in self.procedures if not p.verifications
        )
        return [series for plan in plans for series in plan.series]

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        if field == "mpe_mm":
            return {say(series_name(self.calibration_series, key)): logged}
        declared = procedures.families()[self.family].properties
        choices = next((each.choices for each in declared if each.key == key), {})
        return {say(field_name(declared, key)): say(choices.get(logged, Text.same(logged)))}


def read_properties(family: str, typed: dict[str, Any]) -> dict[str, Any]:
    definition, reader = procedures.families()[family], Reader()
    instrument = read_instrument(definition, typed, reader)
    if reader.errors:
        raise ValidationError(
            {error.field.split(".")[1]: say(error.message) for error in reader.errors}
        )
    return write_instrument(definition, instrument)


def describe(family: str, properties: dict[str, Any]) -> list[tuple[Text, Text]]:
    """Returns the label and value of the range, and of each other property that is set."""
    described = [(Text("测量范围", "Range"), Text.same(range_text(properties)))]
    for field in procedures.families()[family].properties:
        value = properties.get(field.key)
        if not value or field.key.endswith("_limit_mm") or field.min_count:
            continue
        if field.choices:
            described.append((field.label, field.choices[value]))
        elif field.switch:
            described.append((field.label, Text("是", "Yes")))
        else:
            described.append((field.label, Text.same(f"{value} {field.unit.symbol}")))
    return [pair for pair in described if pair[1].zh]
