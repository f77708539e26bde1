import copy
import datetime
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, User
from audit.guards import FINAL, KEPT, Guard
from calibration.checked.discrepancy import Discrepancy
from calibration.states import EDITABLE, IN_REVIEW, OPEN, STANDING, TONES, State
from core.search import fold
from instruments.models import Instrument, Outage, RegisterChange, Standard
from instruments.models.scope import procedure_choices
from instruments.models.standard import with_history
from metrology import RecordError, catalogue
from metrology.computed.evaluation import Evaluation
from metrology.declaration import ZERO_BLOCK, Plan, Procedure
from metrology.problems import Problem
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.registered import for_procedure
from orders.models import Line, rule_choices, work_name
from printing.validation import PrintedModel

OF_AN_ADJUSTMENT = ("adjustment", "found_on", "repaired_mm")
OF_DEVIATIONS = ("deviation_reason", "omission_agreement", "defect")
# What a technician types besides the record format.
PARTICULARS = (
    "place",
    "received_on",
    "rule",
    "valid_months",
    *OF_DEVIATIONS,
    *OF_AN_ADJUSTMENT,
    "remarks",
)
OF_ONE_STAGE = ("only_before", "only_after")
LARGE_FIELDS = ("typed", "data", "result", "content")


class AsRegistered(NamedTuple):
    properties: dict[str, Any]
    plan: Plan
    misfits: list[Problem]


class Record(PrintedModel):
    GUARD = Guard(
        update="OLD.content IS NOT NULL",
        unless="OLD.state IN ('issued', 'signed') AND NEW.state IN ('replaced', 'withdrawn')",
        changing=("state", "state_reason", "updated_at"),
        correctable="line_id",
    )
    PRINTED = ("place", *OF_DEVIATIONS, "adjustment", "repaired_mm", "remarks")

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="records", db_index=False
    )
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="records", db_index=False)
    # The order's line that it was made for. No document prints it, so it is never frozen.
    line = models.ForeignKey(
        Line, models.PROTECT, verbose_name=_("order"), null=True, related_name="records"
    )
    procedure = models.CharField(_("procedure"), max_length=60, choices=procedure_choices)
    verification = models.CharField(max_length=20, blank=True)
    state = models.CharField(_("status"), max_length=10, choices=State, default=State.DRAFT)
    # Why it was returned, withdrawn, replaced or discarded.
    state_reason = models.TextField(blank=True)

    # The date, conditions and readings that people typed, in the record format.
    typed = models.JSONField(default=dict)
    # The whole record in the record format: `typed`, completed from the registers.
    data = models.JSONField()
    result = models.JSONField()
    measured_on = models.DateField(null=True)
    verdict = models.CharField(max_length=4, blank=True)
    confirmed = models.JSONField(_("confirmed as typed"), default=list)
    from_origin = models.BooleanField(_("typed as the dial shows"), default=False)
    standards = models.ManyToManyField(Standard, through="Usage", verbose_name=_("standards used"))
    # The keys of the standards that an adjusted record used in only one of its stages.
    only_before = models.JSONField(_("used only before adjustment"), default=list)
    only_after = models.JSONField(_("used only after adjustment"), default=list)

    place = models.CharField(_("place"), max_length=200, blank=True)
    received_on = models.DateField(_("received on"), null=True, blank=True)
    rule = models.CharField(
        _("statement of conformity"), max_length=20, blank=True, choices=rule_choices
    )
    valid_months = models.PositiveSmallIntegerField(
        _("valid for, months"),
        default=12,
        validators=[MinValueValidator(1), MaxValueValidator(120)],
    )
    # The reason for the deviations that are known, and any other in the technician's own words.
    deviation_reason = models.TextField(_("reason for the deviation"), max_length=500, blank=True)
    omission_agreement = models.TextField(
        _("agreement to leave items out"), max_length=500, blank=True
    )
    # What is wrong with a verification's pass-or-fail items that failed.
    defect = models.TextField(_("description of the defect"), max_length=500, blank=True)
    adjustment = models.TextField(_("what was adjusted or repaired"), max_length=500, blank=True)
    # The day of the as-found readings. Blank means the same day as `measured_on`.
    found_on = models.DateField(_("measured before adjustment on"), null=True, blank=True)
    # The sizes of a set's repaired blocks, whose history starts anew. Blank means all the blocks
    # that were measured as found.
    repaired_mm = models.CharField(_("blocks repaired, mm"), max_length=500, blank=True)
    remarks = models.TextField(_("remarks on the certificate"), max_length=1000, blank=True)

    # Raised by every change, so that a stale page can neither save nor submit.
    version = models.PositiveIntegerField(default=1)
    # The browser tab and request that made the last save. See “Autosave” in docs/architecture.md.
    saved_by_page = models.CharField(max_length=40, blank=True)
    amendment_reason = models.CharField(max_length=500, blank=True)

    technician = models.ForeignKey(
        User, models.PROTECT, verbose_name=_("technician"), related_name="+", db_index=False
    )
    # The keys of the people who submitted the record or whose typing it holds. None of them may sign.
    entered_by = models.JSONField(default=list)
    submitted_at = models.DateTimeField(null=True)
    checked_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False
    )
    checked_at = models.DateTimeField(null=True)
    checked_digest = models.CharField(max_length=64, blank=True)
    # Everything that is printed, frozen at approval.
    content = models.JSONField(null=True)

    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="replacements")
    # The record that a chain of replacements began with. It is null on that record itself.
    first_of_chain = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+"
    )
    replacement_reason = models.TextField(blank=True)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("record")
        indexes = [
            models.Index(fields=["state", "id"]),
            models.Index(fields=["instrument", "id"]),
            models.Index(fields=["customer", "id"]),
            models.Index(fields=["technician", "id"]),
            models.Index(fields=["measured_on"]),
            # This index lets PostgreSQL find the oldest waiting record without reading the issued ones.
            models.Index(
                fields=["id"],
                condition=models.Q(state__in=[s.value for s in OPEN]),
                name="open_records",
            ),
        ]

    def __str__(self) -> str:
        return f"R{self.pk:06}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding and self.replaces:
            self.first_of_chain_id = self.replaces.chain_key
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    def with_values(self, **values: Any) -> Self:
        """Returns a copy of the record with these values. Nothing is stored."""
        other = copy.copy(self)
        if "data" in values:
            vars(other).pop("evaluation", None)
        for name, value in values.items():
            setattr(other, name, value)
        return other

    @property
    def filled(self) -> list[str]:
        """The paths of the certified lengths in `data` that were not typed."""
        certified = (p for p in paths.flatten(self.data) if p.endswith((".block_mm", ZERO_BLOCK)))
        return sorted(path for path in certified if paths.get(self.typed, path) is None)

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation.of(self.data)

    @property
    def declaration(self) -> Procedure:
        """The version of the procedure that the record was started with."""
        return catalogue.of_record(self.data)

    @property
    def standalone(self) -> dict[str, Any]:
        """`data`, with the text of a laboratory's own definition, so that it recomputes anywhere."""
        return catalogue.standalone(self.data)

    def _as_registered(self) -> AsRegistered:
        try:
            kind = self.verification or None
            return AsRegistered(
                *for_procedure(self.declaration, self.instrument.properties, kind), []
            )
        except RecordError as error:
            return AsRegistered(
                self.data["instrument"], self.evaluation.record.plan, error.problems
            )

    @property
    def registered_properties(self) -> dict[str, Any]:
        """The instrument's properties now, as the record's version of the procedure takes them.

        If that version can't take them, they are the stored ones, and `misfits` says why.
        """
        return self._as_registered().properties

    @property
    def misfits(self) -> list[Problem]:
        return self._as_registered().misfits

    @property
    def instrument_corrected(self) -> bool:
        """Whether the instrument's properties have changed since the record was last computed."""
        return bool(self.data["instrument"] != self.registered_properties)

    @property
    def current_plan(self) -> Plan:
        """The plan for the instrument as it is registered now. `evaluation` has the stored one."""
        return self._as_registered().plan

    @property
    def work(self) -> Text:
        return work_name(self.procedure, self.verification)

    @property
    def tone(self) -> str:
        return TONES[State(self.state)]

    @property
    def editable(self) -> bool:
        return self.state in EDITABLE

    @property
    def in_review(self) -> bool:
        return self.state in IN_REVIEW

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def stands(self) -> bool:
        return self.state in STANDING

    @property
    def needs_reason(self) -> bool:
        return self.submitted_at is not None or self.replaces_id is not None

    @property
    def names(self) -> "PrintedNames":
        """What to call it in a list: as printed once it is approved, and from the registers until then."""
        if not self.is_open and hasattr(self, "printed_names"):
            return self.printed_names
        instrument = self.instrument
        return PrintedNames(
            customer=self.customer.name,
            instrument=instrument.name,
            serial=instrument.serial or instrument.asset_no,
        )

    @property
    def certificate_number(self) -> str:
        """Blank unless its approval gave a certificate."""
        approved = not self.is_open and hasattr(self, "printed_names")
        return self.printed_names.number if approved else ""

    @property
    def number(self) -> str:
        """Its certificate's number, or its own where it has no certificate."""
        return self.certificate_number or str(self)

    @cached_property
    def replacement(self) -> "Record | None":
        return self.replacements.exclude(state=State.DISCARDED).first()

    @property
    def chain_key(self) -> int | None:
        """The key of the first record in its chain of replacements. None for an unsaved first record."""
        if self._state.adding and self.replaces:
            return self.replaces.chain_key
        return self.first_of_chain_id or self.pk

    @property
    def recency(self) -> tuple[datetime.date, int]:
        """A sort key for an instrument's saved records, oldest first. See `calibration.chronology`."""
        return self.measured_on or datetime.date.min, self.first_of_chain_id or self.pk

    @property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(Stage) if BEFORE in self.data else (Stage.AS_LEFT,)

    def day_of(self, stage: Stage) -> datetime.date | None:
        return stage.day(measured_on=self.measured_on, found_on=self.found_on)

    def served(self, stage: Stage, standard_key: int) -> bool:
        """Returns whether this one of the record's standards was used for the stage."""
        return stage.uses(standard_key, only_before=self.only_before, only_after=self.only_after)

    def serving(self, stage: Stage, standards: Iterable[Standard]) -> list[Standard]:
        return [standard for standard in standards if self.served(stage, standard.pk)]

    def used_standards(self) -> list[Standard]:
        return with_history(Standard.objects.filter(usages__record=self.pk))


class PrintedNames(models.Model):
    """The names and numbers in an approved record's frozen content.

    Lists and search read this narrow copy, since the registers may have been edited since, and the
    content is large.
    """

    GUARD = FINAL

    record = models.OneToOneField(Record, models.PROTECT, related_name="printed_names")
    # The certificate's number. It is blank for a record that was signed without one.
    number = models.TextField(blank=True)
    customer = models.TextField()
    instrument = models.TextField()
    # The asset number stands in where the instrument had no serial number.
    serial = models.TextField()
    search = models.TextField()

    def __str__(self) -> str:
        return self.instrument_and_serial

    @staticmethod
    def values_in(content: Mapping[str, Any]) -> dict[str, str]:
        number, customer = content.get("number", ""), content["customer"]["name"]
        name, model, serial, asset_no = (
            content["instrument"][key] for key in ("name", "model", "serial", "asset_no")
        )
        return {
            "number": number,
            "customer": customer,
            "instrument": name,
            "serial": serial or asset_no,
            "search": fold(number, serial, asset_no, name, model, customer),
        }

    @property
    def instrument_and_serial(self) -> str:
        return f"{self.instrument} {self.serial}"


def _of_approved(row: str) -> str:
    return f"EXISTS (SELECT 1 FROM calibration_record WHERE id = {row}.record_id AND content IS NOT NULL)"


class Usage(models.Model):
    GUARD = Guard(update="1 = 1", delete=_of_approved("OLD"), insert=_of_approved("NEW"))

    record = models.ForeignKey(Record, models.PROTECT, related_name="usages", db_index=False)
    standard = models.ForeignKey(Standard, models.PROTECT, related_name="usages")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["record", "standard"], name="used_once")]

    def __str__(self) -> str:
        return f"{self.record} {self.standard}"


class Recalled(models.Model):
    """A record on a recall. The recall is either a standard's fault or a change to the registers."""

    GUARD = KEPT

    outage = models.ForeignKey(
        Outage, models.PROTECT, null=True, related_name="recalled", db_index=False
    )
    change = models.ForeignKey(RegisterChange, models.PROTECT, null=True, related_name="recalled")
    record = models.ForeignKey(Record, models.PROTECT, related_name="recalls")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+", db_index=False)
    # A supervisor's reason for finding that the fault or change has no effect on the record.
    no_effect = models.TextField(blank=True)
    # True once nothing is left to decide. The record's state shows a replacement or withdrawal.
    decided = models.BooleanField(default=False)

    # For a fault: the readings that were in doubt, as `holds.HeldReadings` by stage.
    readings = models.JSONField(default=dict)
    # For a fault: whether the record named the faulty standard, or block, before the fault was known.
    # A tick that was made later is taken for a slip if it is undone.
    use_known = models.BooleanField(default=False)

    # For a change: what differs, as `Discrepancy` writes it. A held replacement has none.
    discrepancy = models.JSONField(null=True)
    # For a change: whether a later change altered the discrepancy, and its recall took over.
    superseded = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["outage", "id"]),
            models.Index(fields=["decided", "outage"]),
        ]
        constraints = [models.UniqueConstraint(fields=["outage", "record"], name="recalled_once")]

    def __str__(self) -> str:
        return f"{self.recall} {self.record}"

    @property
    def recall(self) -> Outage | RegisterChange:
        recall = self.outage or self.change
        assert recall
        return recall

    @cached_property
    def differing(self) -> Discrepancy:
        return Discrepancy.from_json(self.discrepancy) if self.discrepancy else Discrepancy({}, {})

    @property
    def undone(self) -> bool:
        """Whether the record stands with no finding, because its recall's change was taken back."""
        return self.decided and self.record.stands and not (self.no_effect or self.superseded)

    @property
    def subject(self) -> str:
        return str(self.outage.standard if self.outage else self.change)


class Recheck(models.Model):
    """A standing record that a job has still to check against a change to the registers."""

    change = models.ForeignKey(RegisterChange, models.PROTECT, related_name="rechecks")
    record = models.ForeignKey(Record, models.PROTECT, related_name="+", db_index=False)

    def __str__(self) -> str:
        return f"{self.change} {self.record}"
