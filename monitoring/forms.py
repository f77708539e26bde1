from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from calibration.forms import FaultyBlockForm
from core.files.uploads import ScanField
from core.pages.forms import DayField, ModelForm, ReasonForm, lines, model_field
from instruments.forms import RecallConsent
from monitoring.models import MAX_READINGS, Plan
from monitoring.services import Trial
from printing.validation import validate_printable

MAX_TYPED = 64 * MAX_READINGS
WHAT_AND_WHEN = (
    "kind",
    "check_standard",
    "unit",
    "count",
    "interval_months",
    "first_due_on",
    "method",
)
FORMULAS = ("formula", "criterion")
FIGURES = ("result_unit", "limit", "reference", "uncertainty", "reference_uncertainty")
IN_UNIT_OF_READINGS = _("In the unit of the readings, if a formula uses it.")


class PlanForm(ModelForm[Plan]):
    reason = forms.CharField(label=_("Reason for the change"), max_length=500, widget=lines(2))

    class Meta:
        model = Plan
        fields = [*WHAT_AND_WHEN, *FORMULAS, *FIGURES]
        formfield_callback = model_field
        widgets = {name: forms.TextInput({"spellcheck": "false"}) for name in FORMULAS}
        help_texts = {
            "check_standard": _("What is measured each time, with its number."),
            "unit": _("Such as mm, g or MPa. Enter 1 for a pure number."),
            "result_unit": _("Left blank, that of the readings, or none for a ratio."),
            "limit": _("Your laboratory's own, in the unit of the result."),
            "reference": IN_UNIT_OF_READINGS,
            "uncertainty": IN_UNIT_OF_READINGS,
            "reference_uncertainty": IN_UNIT_OF_READINGS,
        }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if not self.instance.pk:
            del self.fields["reason"]

    @property
    def parts(self) -> dict[str, list[forms.BoundField]]:
        parts = {"what": WHAT_AND_WHEN, "formulas": FORMULAS, "figures": FIGURES}
        return {part: [self[name] for name in names] for part, names in parts.items()}


class ReadingsForm(forms.Form):
    checked_on = DayField(label=_("Checked on"))
    checked_by = forms.ModelChoiceField(
        User.objects.filter(
            Q(is_technician=True) | Q(is_supervisor=True) | Q(is_manager=True), is_active=True
        ).order_by("name", "pk"),
        label=_("Measured by"),
        empty_label=_("Myself"),
        required=False,
    )
    conditions = forms.CharField(
        label=_("Conditions"),
        max_length=200,
        help_text=_("Such as the temperature and the humidity."),
        validators=[validate_printable],
    )
    readings = forms.CharField(max_length=MAX_TYPED)
    notes = forms.CharField(
        label=_("Notes"),
        max_length=1000,
        required=False,
        widget=lines(2),
        validators=[validate_printable],
    )

    def __init__(self, *, plan: Plan, **options: Any) -> None:
        super().__init__(**options)
        readings, unit = self.fields["readings"], plan.terms.unit_of_readings
        name = _("Readings")
        readings.label = f"{name} / {unit.symbol}".removesuffix(" / ")
        readings.help_text = _(
            "The plan takes %(count)d. Type one on each line, or paste a column."
        ) % {"count": plan.count}
        readings.widget = lines(min(plan.count + 1, 12))


class SavingForm(forms.Form):
    """What is asked once the verdict is known."""

    seen = forms.CharField(widget=forms.HiddenInput)
    attachment = ScanField(
        label=_("Attachment"), required=False, help_text=_("A PDF, PNG or JPEG file.")
    )
    field_order = ["equipment", "block_mm"]

    def __init__(self, *, trial: Trial, **options: Any) -> None:
        super().__init__(initial={"seen": trial.digest}, **options)
        if standard := trial.result.plan.standard:
            self.fields |= FaultyBlockForm(standard=standard).fields if trial.failed else {}
        elif trial.equipment and (trial.failed or trial.vouches):
            equipment = {str(each.pk): each for each in trial.equipment}
            self.fields["equipment"] = forms.TypedMultipleChoiceField(
                label=_("Equipment to recall")
                if trial.failed
                else _("Equipment that this check shows to be good"),
                help_text=""
                if trial.failed
                else _(
                    "Tick only what it tested. A later recall of that goes back no further than this day."
                ),
                choices=[(key, str(each)) for key, each in equipment.items()],
                coerce=equipment.__getitem__,
                initial=list(equipment) if trial.failed else [],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        self.order_fields(self.field_order)


class VoidingForm(RecallConsent, ReasonForm):
    field_order = ["reason"]
