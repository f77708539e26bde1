"""The forms of measurement standards, their approvals, and people's authorisations."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import User, measurers
from core.files.uploads import ScanField
from core.pages.forms import DayField, ModelForm, lines, model_field
from instruments.forms import RecallConsent
from instruments.models import Activity, Approval, Authorisation, MeasurementStandard, Standard
from instruments.models.scope import procedure_choices

TICK_ONE = {"required": _("Tick at least one.")}


def _procedures(label: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label,
        choices=procedure_choices,
        widget=forms.CheckboxSelectMultiple,
        error_messages=TICK_ONE,
    )


class MeasurementStandardForm(RecallConsent, ModelForm[MeasurementStandard]):
    procedures = _procedures(_("Procedures that it serves"))
    equipment = forms.ModelMultipleChoiceField(
        Standard.objects.order_by("kind", "pk"),
        label=_("Equipment"),
        widget=forms.CheckboxSelectMultiple,
        error_messages=TICK_ONE,
        help_text=_(
            "Its standards and auxiliary equipment. Leave former equipment ticked, since older records name it."
        ),
    )
    reason = forms.CharField(label=_("Reason for these changes"), max_length=500)
    field_order = [
        "name",
        "name_en",
        "range",
        "accuracy",
        "procedures",
        "equipment",
        "retired_on",
        "reason",
    ]

    class Meta:
        model = MeasurementStandard
        fields = ["name", "name_en", "range", "accuracy", "retired_on"]
        formfield_callback = model_field

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.instance.pk:
            self.initial["procedures"] = self.instance.procedures
            self.initial["equipment"] = list(self.instance.equipment.all())
        else:
            del self.fields["retired_on"], self.fields["reason"]


class ApprovalForm(RecallConsent, ModelForm[Approval]):
    upload = ScanField(
        label=_("Scanned certificate"),
        required=False,
        help_text=_("PDF, PNG or JPEG, up to 20 MB."),
    )
    reason = forms.CharField(label=_("Reason for the correction"), max_length=500)
    field_order = ["number", "issuer", "valid_from", "valid_until", "upload", "void", "reason"]

    class Meta:
        model = Approval
        fields = ["number", "issuer", "valid_from", "valid_until", "void"]
        formfield_callback = model_field

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if not self.instance.pk:
            del self.fields["void"], self.fields["reason"]

    @property
    def values(self) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in self.Meta.fields if name in self.fields}
        return values | ({"scan": scan} if (scan := self.cleaned_data["upload"]) else {})


class PeopleField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: User) -> str:
        return f"{obj} ({obj.roles})"


class GrantForm(forms.Form):
    people = PeopleField(
        None, label=_("People"), widget=forms.CheckboxSelectMultiple, error_messages=TICK_ONE
    )
    procedures = _procedures(_("Procedures"))
    activities = forms.TypedMultipleChoiceField(
        label=_("Activities"),
        choices=Activity.choices,
        coerce=Activity,
        widget=forms.CheckboxSelectMultiple,
        error_messages=TICK_ONE,
        help_text=_("Checking and approving are granted only to the supervisors among them."),
    )
    valid_from = DayField(
        label=_("First day"), help_text=_("It may lie in the past, for work that is already done.")
    )
    valid_until = DayField(label=_("Last day"), required=False, help_text=_("Blank for no end."))
    basis = forms.CharField(
        label=_("Basis"),
        max_length=500,
        widget=lines(2),
        help_text=_("Such as a training record, or the number of the person's certificate."),
    )
    enforce = forms.BooleanField(
        label=_("Save, and hold everyone to their authorisations"),
        required=False,
        widget=forms.HiddenInput,
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["people"].queryset = measurers()  # type: ignore[attr-defined]

    def add_error(self, field: str | None, error: Any) -> None:
        if field == "enforce" or self["enforce"].data == "on":
            self.fields["enforce"].widget = forms.CheckboxInput()
        super().add_error(field, error)


class AuthorisationsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Authorisation) -> str:
        period = f"{obj.valid_from} ～ {obj.last_day or ''}"
        return f"{obj.get_procedure_display()} · {obj.get_activity_display()} · {period}"


class EndForm(RecallConsent):
    authorisations = AuthorisationsField(
        None,
        label=_("Authorisations"),
        widget=forms.CheckboxSelectMultiple({"class": "form-check-input"}),
        error_messages=TICK_ONE,
    )
    ended_on = DayField(
        label=_("No longer authorised from"),
        help_text=_(
            "Certificates that rest on the person's work of this day or later go on a recall. You are asked first. To let today's work stand, give tomorrow."
        ),
    )
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=lines(2))

    def __init__(self, *, person: User, **options: Any) -> None:
        super().__init__(**options)
        self.fields["authorisations"].queryset = person.authorisations.all()  # type: ignore[attr-defined]


class DayForm(forms.Form):
    day = DayField(label=_("On the day"), required=False)
