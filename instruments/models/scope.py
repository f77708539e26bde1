"""What the laboratory sets for each procedure."""

import datetime
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from audit.changes import logged_value
from audit.guards import FINAL, KEPT
from core.language import say
from metrology import catalogue
from metrology.declaration import Procedure
from metrology.typed.names import figures_in_words
from metrology.typed.paths import flatten, nest
from metrology.typed.record_options import own_fields
from metrology.typed.record_scope import rows_known_to
from printing.validation import PrintedModel


def procedure_choices() -> list[tuple[str, str]]:
    return [(key, say(procedure.name)) for key, procedure in catalogue.newest().items()]


class Specification(PrintedModel):
    GUARD = KEPT
    PRINTED = ("code",)

    procedure = models.CharField(
        _("procedure"), max_length=60, unique=True, choices=procedure_choices
    )
    code = models.CharField(
        _("document code"),
        max_length=60,
        help_text=_("As on the cover of the text that you work to. Certificates print it."),
    )

    class Meta:
        verbose_name = _("procedure")

    def __str__(self) -> str:
        return catalogue.newest()[self.procedure].name.zh

    def code_for(self, version: Procedure) -> str:
        """Returns the code that documents print. A laboratory's version has the one that was signed."""
        return (version.digest and version.code) or self.code

    @classmethod
    def of(cls, procedure: str) -> "Specification":
        stored = next(iter(cls.objects.filter(procedure=procedure)), None)
        return stored or cls.default(procedure)

    @classmethod
    def default(cls, procedure: str) -> "Specification":
        return cls(procedure=procedure, code=catalogue.newest()[procedure].code)


class Figures(models.Model):
    """The laboratory's own figures, in force from a given day. Each change adds a row."""

    GUARD = FINAL

    # Blank for the gauge block table, which all procedures share.
    procedure = models.CharField(
        _("procedure"), max_length=60, blank=True, choices=procedure_choices
    )
    effective_on = models.DateField(_("in force from"))
    # Part of a record's `laboratory`, in the record format.
    values = models.JSONField(_("figures"), default=dict, blank=True)
    basis = models.TextField(
        _("basis"), max_length=500, help_text=_("The report or schedule that they come from.")
    )

    class Meta:
        verbose_name = _("laboratory's own figures")
        ordering = ["-effective_on", "-id"]

    def __str__(self) -> str:
        name = catalogue.newest()[self.procedure].name.zh if self.procedure else "量块"
        return f"{name} {self.effective_on}"

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        values = {key: logged_value(logged, listed=key == "cmc")}
        named = figures_in_words(catalogue.newest().get(self.procedure), values)
        return {say(name): say(value) for name, value in named}

    @classmethod
    def applying_to(cls, procedure: str) -> "models.QuerySet[Figures]":
        """Returns the rows of the procedure and of the gauge block table, whatever their day."""
        return cls.objects.filter(procedure__in=("", procedure))

    @classmethod
    def in_force(cls, procedure: Procedure | None, day: datetime.date) -> dict[str, Any]:
        return cls.in_force_among(
            cls.applying_to(procedure.id if procedure else ""), procedure, day
        )

    @staticmethod
    def in_force_among(
        rows: "Iterable[Figures]", procedure: Procedure | None, day: datetime.date
    ) -> dict[str, Any]:
        """Returns those figures of that day that this version has. `rows` come from `applying_to`."""
        oldest_first = sorted(rows, key=lambda row: (row.effective_on, row.pk))
        newest = {row.procedure: row.values for row in oldest_first if row.effective_on <= day}
        given = {key: value for name in sorted(newest) for key, value in newest[name].items()}
        known = tuple(f"{field.key}." for field in own_fields(procedure))
        own = nest({p: v for p, v in flatten(given).items() if f"{p}.".startswith(known)})
        cmc = rows_known_to(procedure, given.get("cmc", ()))
        return own | ({"cmc": cmc} if cmc else {})
