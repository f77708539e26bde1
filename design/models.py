import json
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory
from audit.guards import KEPT
from printing.validation import PrintedModel, validate_printable


class Cover(models.TextChoices):
    CLASSIC = "classic", _("Classic")
    FRAMED = "framed", _("Framed")
    MODERN = "modern", _("Modern")


class PrintedOn(models.TextChoices):
    """The documents that print a standing statement."""

    BOTH = "both", _("All certificates and notices")
    CALIBRATION = "calibration", _("Calibration certificates")
    VERIFICATION = "verification", _("Verification certificates and notices")

    @classmethod
    def of(cls, kind: str) -> tuple["PrintedOn", ...]:
        """Returns the choices that include this kind of document."""
        return cls.BOTH, cls.CALIBRATION if kind == "calibration" else cls.VERIFICATION


class RecordForm(models.TextChoices):
    """The controlled forms beside certificates and notices. The last three are kinds of planned check."""

    RAW_RECORD = "raw_record", _("Raw record")
    UNCERTAINTY_REPORT = "uncertainty_report", _("Uncertainty report")
    INTERMEDIATE = "intermediate", _("Intermediate check record")
    REPEATABILITY = "repeatability", _("Repeatability test record")
    STABILITY = "stability", _("Stability test record")


def _text(name: Any, length: int) -> "models.CharField[str, str]":
    return models.CharField(name, max_length=length, blank=True)


def _picture(name: Any) -> "models.CharField[str, str]":
    """Returns a column for the name of a stored picture."""
    return _text(name, 120)


class Design(PrintedModel):
    """The look of the certificates that are signed from now on. Each one freezes a copy.

    The laboratory's own row holds its name and address, and the stamp and number for calibration.
    """

    GUARD = KEPT
    PRINTED = (
        *("postcode", "fax", "website", "authorisation"),
        *("calibration_form_no", "calibration_form_revision"),
        *("verification_form_no", "verification_form_revision"),
        *("notice_form_no", "notice_form_revision"),
        *(f"{form}_form_{part}" for form in RecordForm.values for part in ("no", "revision")),
    )
    PICTURES = ("logo", "mark", "verification_stamp", "edge_stamp")

    laboratory = models.OneToOneField(
        Laboratory, models.PROTECT, related_name="design", editable=False
    )
    cover = models.CharField(_("cover design"), max_length=20, choices=Cover, default=Cover.CLASSIC)
    english = models.BooleanField(_("English beneath the Chinese"), default=True)
    logo = _picture(_("logo"))
    mark = _picture(_("accreditation mark"))
    verification_stamp = _picture(_("verification stamp"))
    edge_stamp = _picture(_("stamp across the page edges"))
    authorisation = _text(_("authorisation no."), 100)
    postcode = _text(_("postcode"), 20)
    fax = _text(_("fax"), 60)
    website = _text(_("website"), 100)
    calibration_form_no = _text(_("calibration certificate's form no."), 60)
    calibration_form_revision = _text(_("calibration certificate's revision"), 20)
    verification_form_no = _text(_("verification certificate's form no."), 60)
    verification_form_revision = _text(_("verification certificate's revision"), 20)
    notice_form_no = _text(_("notice's form no."), 60)
    notice_form_revision = _text(_("notice's revision"), 20)
    raw_record_form_no = _text(_("raw record's form no."), 60)
    raw_record_form_revision = _text(_("raw record's revision"), 20)
    uncertainty_report_form_no = _text(_("uncertainty report's form no."), 60)
    uncertainty_report_form_revision = _text(_("uncertainty report's revision"), 20)
    intermediate_form_no = _text(_("intermediate check record's form no."), 60)
    intermediate_form_revision = _text(_("intermediate check record's revision"), 20)
    repeatability_form_no = _text(_("repeatability test record's form no."), 60)
    repeatability_form_revision = _text(_("repeatability test record's revision"), 20)
    stability_form_no = _text(_("stability test record's form no."), 60)
    stability_form_revision = _text(_("stability test record's revision"), 20)
    # By its place, counted from "1", each statement's "zh", "en" and "on" (a PrintedOn).
    statements = models.JSONField(_("standing statements"), default=dict, blank=True)

    class Meta:
        verbose_name = _("certificate design")

    def __str__(self) -> str:
        return str(self.laboratory)

    @classmethod
    def of(cls, laboratory: Laboratory) -> "Design":
        """Returns the stored design, or else the default one. A laboratory's row asks only once."""
        try:
            return laboratory.design
        except cls.DoesNotExist:
            return cls(laboratory=laboratory)

    @property
    def ordered_statements(self) -> list[dict[str, str]]:
        return [self.statements[place] for place in sorted(self.statements, key=int)]

    def form_of(self, kind: str) -> dict[str, str]:
        """Returns the number and revision of a kind of certificate or of a RecordForm."""
        return {part: getattr(self, f"{kind}_{part}") for part in ("form_no", "form_revision")}

    def clean(self) -> None:
        for statement in self.ordered_statements:
            if not statement["zh"] or statement["on"] not in PrintedOn:
                refusal = _("A statement needs its Chinese text, and the documents that print it.")
                raise ValidationError({"statements": refusal})
            validate_printable(statement["zh"] + statement["en"], "statements")

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        statement = json.loads(logged)
        parts = {
            _("Chinese"): statement["zh"],
            _("English"): statement["en"],
            _("Printed on"): str(PrintedOn(statement["on"]).label),
        }
        return {f"{key} {name}": value for name, value in parts.items()}
