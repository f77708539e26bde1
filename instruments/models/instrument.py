import datetime
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from audit.changes import logged_value
from audit.guards import KEPT
from core.dates import add_months
from core.language import say
from core.search import fold
from instruments.models.properties import (
    choice_name,
    describe,
    division_text,
    obstacle,
    range_text,
)
from metrology import catalogue, declaration
from metrology.mpe_bands import Mpe, mpe_text
from metrology.problems import RecordError
from metrology.text import Text
from metrology.typed.names import field_name, mpe_name
from metrology.typed.paths import flatten
from metrology.typed.reader import Reader
from metrology.typed.record_options import mpe_field, read_mpe
from metrology.typed.record_procedure import read_instrument
from metrology.typed.registered import for_procedure
from printing.validation import PrintedModel

LONGEST_INTERVAL_MONTHS = 120


def family_choices() -> list[tuple[str, str]]:
    return [(key, say(family.name)) for key, family in catalogue.families().items()]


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
    # By the key of each series, in the unit that `mpe_fields` gives. That need not be mm.
    # Each is a number or a list of bands, as in the record format.
    mpe_mm = models.JSONField(_("customer's MPE"), default=dict, blank=True)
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
    def type_details(self) -> declaration.Family:
        return catalogue.families()[self.family]

    @property
    def range(self) -> str:
        return range_text(self.type_details, self.properties)

    @property
    def division(self) -> str:
        return division_text(self.type_details, self.properties)

    @property
    def procedures(self) -> list[declaration.Procedure]:
        return [p for p in catalogue.newest().values() if p.family.id == self.family]

    @property
    def parsed_properties(self) -> declaration.InstrumentProperties:
        return read_instrument(self.type_details, self.properties, Reader())

    @property
    def described(self) -> list[tuple[Text, Text]]:
        return describe(self.type_details, self.properties)

    @property
    def obstacles(self) -> list[tuple[declaration.Procedure, Text]]:
        """Returns each procedure that can't take it as it is registered, with each reason."""
        found = []
        for procedure in self.procedures:
            try:
                for_procedure(procedure, self.properties, next(iter(procedure.verifications), None))
            except RecordError as refusal:
                found += [(procedure, obstacle(procedure.family, p)) for p in refusal.problems]
        return found

    def _calibration_series(self) -> Iterator[tuple[declaration.Procedure, declaration.Series]]:
        for procedure in self.procedures:
            if not procedure.verifications:
                with suppress(RecordError):
                    _properties, plan = for_procedure(procedure, self.properties)
                    yield from ((procedure, series) for series in plan.series)

    @property
    def mpe_keys(self) -> list[set[str]]:
        """Returns, for each of its calibrations, the keys of the series that need an MPE."""
        keys: dict[str, set[str]] = {}
        for procedure, series in self._calibration_series():
            keys.setdefault(procedure.id, set()).add(series.key)
        return list(keys.values())

    @property
    def mpe_series(self) -> dict[str, tuple[declaration.Procedure, declaration.Series]]:
        """Returns a series with its procedure, for each key of its calibrations' series."""
        return {series.key: (procedure, series) for procedure, series in self._calibration_series()}

    @property
    def mpe_fields(self) -> list[declaration.Field]:
        return [mpe_field(*pair) for pair in self.mpe_series.values()]

    def _read_mpes(self) -> Iterator[tuple[declaration.Field, declaration.Series, Mpe]]:
        for procedure, series in self.mpe_series.values() if self.mpe_mm else ():
            if mpe := read_mpe(procedure, series, self.mpe_mm, "", Reader()):
                yield mpe_field(procedure, series), series, mpe

    @property
    def stated_mpes(self) -> list[tuple[declaration.Field, str]]:
        """Returns each MPE that is one number, with the field that gives its unit."""
        stated = ((field, self.mpe_mm[field.key]) for field, _series, _mpe in self._read_mpes())
        return [(field, mpe) for field, mpe in stated if not isinstance(mpe, list)]

    @property
    def banded_mpes(self) -> dict[str, dict[str, Any]]:
        """Returns the bands of each other MPE with their units, by the key of the series."""
        return {
            field.key: {
                "bands": self.mpe_mm[field.key],
                "unit": field.unit.symbol,
                "nominal_unit": series.nominal_unit.symbol,
            }
            for field, series, _mpe in self._read_mpes()
            if isinstance(self.mpe_mm[field.key], list)
        }

    @property
    def mpe_texts(self) -> list[Text]:
        """Returns each MPE with its unit, and with the name of its series if there are several."""
        stated = list(self._read_mpes())
        words = Text.same("{name} {mpe}" if len(stated) > 1 else "{mpe}")
        return [
            words.format(name=field.label, mpe=mpe_text(mpe, field.unit, series.nominal_unit))
            for field, series, mpe in stated
        ]

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        if field == "mpe_mm" and logged.startswith("{"):
            cells = flatten({key: logged_value(logged, listed=True)})
            return {say(mpe_name(self.mpe_series.values(), p)): v for p, v in cells.items()}
        declared = self.mpe_fields if field == "mpe_mm" else self.type_details.properties
        found = next((each for each in declared if each.key == key), None)
        value = say(choice_name(found, logged)) if found and found.choices else logged
        return {say(field_name(declared, key)): value}
