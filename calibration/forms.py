from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import IdentityForm
from accounts.models import measurers
from calibration.models import OF_AN_ADJUSTMENT, PARTICULARS, Record
from core.language import say
from core.pages.forms import DayField, NumberField, ReasonForm, lines
from core.templatetags.words import under
from instruments.models import Instrument, Standard
from metrology import catalogue
from metrology.declaration import Field
from metrology.numbers import UNBOUNDED
from metrology.stages import Stage
from orders.forms import rules_or_none
from orders.models import Line, work_choices


class StartForm(forms.Form):
    work = forms.ChoiceField(label=_("Procedure"), widget=forms.RadioSelect)

    def __init__(self, *, instrument: Instrument, **options: Any) -> None:
        super().__init__(**options)
        choices = work_choices(instrument, catalogue.retired())
        self.fields["work"].choices = choices  # type: ignore[attr-defined]
        self.fields["work"].initial = choices[0][0] if choices else None


class ParticularsForm(forms.Form):
    """The entry page's fields besides the sheet. Most may stay blank until submission."""

    place = forms.CharField(label=_("Place"), max_length=200, required=False)
    received_on = DayField(label=_("Received on"), required=False)
    rule = forms.ChoiceField(
        label=_("Statement of conformity"),
        required=False,
        choices=rules_or_none,
    )
    valid_months = forms.IntegerField(label=_("Valid for, months"), min_value=1)
    deviation_reason = forms.CharField(
        label=_("Deviations and their reason"),
        max_length=500,
        required=False,
        widget=lines(2),
        help_text=_("Explain those listed above, and state any other. It is printed."),
    )
    omission_agreement = forms.CharField(
        label=_("Agreement to leave items out"),
        max_length=500,
        required=False,
        widget=lines(2),
        help_text=_("Who agreed and when, or the order or contract that says so. It is printed."),
    )
    defect = forms.CharField(
        label=_("Description of the defect"),
        max_length=500,
        required=False,
        widget=lines(2),
        help_text=_("Needed if a pass-or-fail item has failed. The notice prints it."),
    )
    adjustment = forms.CharField(
        label=_("What was adjusted or repaired"), max_length=500, required=False, widget=lines(2)
    )
    found_on = DayField(label=_("Measured before adjustment on"), required=False)
    repaired_mm = forms.CharField(
        max_length=500,
        required=False,
        help_text=_("Their stability starts anew. Blank means all that were measured before."),
    )
    remarks = forms.CharField(
        label=_("Remarks on the certificate"), max_length=1000, required=False, widget=lines(2)
    )
    from_origin = forms.BooleanField(required=False)
    reason = forms.CharField(label=_("Reason for these changes"), max_length=500, required=False)
    version = forms.IntegerField(min_value=0)
    page = forms.CharField(max_length=40, required=False)
    unanswered = forms.BooleanField(required=False)

    def __init__(self, *, record: Record, **options: Any) -> None:
        initial = {name: getattr(record, name) for name in (*PARTICULARS, "from_origin", "version")}
        super().__init__(initial=initial | {"reason": record.amendment_reason}, **options)
        del self.fields["rule" if record.verification else "valid_months"]
        del self.fields["omission_agreement" if record.verification else "defect"]
        if record.verification:
            self.fields["deviation_reason"].help_text = _(
                "A verification with a deviation can't be issued."
            )
        unit = record.declaration.cmc_units[0]
        self.fields["repaired_mm"].label = under(_("Blocks repaired"), unit)
        for name in OF_AN_ADJUSTMENT:
            if Stage.AS_FOUND not in record.stages or (
                name == "repaired_mm" and not record.declaration.history_days
            ):
                del self.fields[name]

    @property
    def particulars(self) -> dict[str, Any]:
        values = {name: value for name, value in self.cleaned_data.items() if name in PARTICULARS}
        # A browser posts CR LF from a form and LF from a script.
        return {
            name: value.replace("\r\n", "\n") if isinstance(value, str) else value
            for name, value in values.items()
        }


class AdjustmentForm(forms.Form):
    adjustment = forms.CharField(
        label=_("What was adjusted or repaired"), max_length=500, widget=lines()
    )


class UnadjustedForm(ReasonForm):
    keep_before = forms.TypedChoiceField(
        label=_("The readings to keep"),
        choices=[("before", _("Before adjustment")), ("after", _("After adjustment"))],
        coerce=lambda stage: stage == "before",
        widget=forms.RadioSelect,
    )
    field_order = ["keep_before"]


class ReplacementForm(ReasonForm):
    technician = forms.ModelChoiceField(measurers(), label=_("Technician"), empty_label=None)


class LineField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, line: Any) -> str:
        until = line.returned_on or _("still here")
        return f"{line.order} · {say(line.work)} · {line.order.received_on} – {until}"


class LinkForm(ReasonForm):
    line = LineField(
        Line.objects.select_related("order").order_by("-pk"),
        label=_("Order"),
        required=False,
        blank=True,
        empty_label=_("No order"),
        widget=forms.RadioSelect,
    )
    field_order = ["line"]

    def __init__(self, *, record: Record, **options: Any) -> None:
        super().__init__(initial={"line": record.line_id or ""}, **options)
        field: Any = self.fields["line"]
        field.queryset = field.queryset.filter(instrument=record.instrument_id)


class WithdrawalForm(ReasonForm, IdentityForm):
    field_order = ["reason"]


class FaultyBlockForm(forms.Form):
    block_mm = NumberField(
        Field("block_mm", positive=True),
        label=_("Only this block / mm"),
        required=False,
        help_text=_("Spares the records that are known not to have used it."),
    )

    def __init__(self, *, standard: Standard, **options: Any) -> None:
        super().__init__(**options)
        if (kind := standard.kind_details).pieces:
            self.fields["block_mm"] = NumberField(
                Field("block_mm", unit=kind.range_unit, positive=True, reach=UNBOUNDED),
                label=_("Only the pieces of this nominal value / %(unit)s")
                % {"unit": kind.range_unit.symbol},
                required=False,
                help_text=self.fields["block_mm"].help_text,
            )
        elif not standard.is_block_set:
            del self.fields["block_mm"]


class CheckForm(FaultyBlockForm):
    checked_on = DayField(label=_("Checked on"))
    passed = forms.TypedChoiceField(
        label=_("Outcome"),
        choices=[("yes", _("Passed")), ("no", _("Failed: start a recall"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    notes = forms.CharField(label=_("Method and result"), max_length=500, widget=lines())
    field_order = ["checked_on", "passed", "notes"]


class RecallForm(ReasonForm, FaultyBlockForm):
    noted_on = DayField(label=_("Found on"))
    since = DayField(
        label=_("In doubt since"),
        required=False,
        help_text=_("Left blank, its last passed check or calibration. You may go further back."),
    )
    field_order = ["noted_on", "since", "block_mm"]
