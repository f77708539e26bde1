from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms import customers_to_choose
from accounts.models import User, measurers
from core.pages.forms import DayField, ModelForm, model_field
from instruments.models import Instrument
from metrology import catalogue
from orders.models import Line, Order, rule_choices, work_choices
from printing.validation import validate_printable


def rules_or_none() -> list[tuple[str, Any]]:
    return [("", _("Not asked for")), *rule_choices()]


def assignee_field() -> "forms.ModelChoiceField[User]":
    return forms.ModelChoiceField(
        measurers(), label=_("Assigned to"), required=False, empty_label=_("Not assigned")
    )


class CustomerChoiceForm(forms.Form):
    customer = forms.ModelChoiceField(customers_to_choose(), label=_("Customer"))


class OrderForm(ModelForm[Order]):
    class Meta:
        model = Order
        fields = ["received_on", "due_on", "contact", "notes"]
        formfield_callback = model_field


class IntakeForm(OrderForm):
    """The order's own fields, and a row to tick for each of the customer's instruments."""

    assignee = assignee_field()
    field_order = ["received_on", "due_on", "assignee"]

    def __init__(self, *, instruments: Sequence[Instrument], **options: Any) -> None:
        super().__init__(**options)
        if self.instance.pk:
            for name in self.Meta.fields:
                del self.fields[name]
        self.head = list(self)
        rules = rules_or_none()
        self.rows = []
        for instrument in instruments:
            row = {
                "take": forms.BooleanField(label=_("Take in"), required=False),
                "work": forms.ChoiceField(
                    label=_("Procedure"),
                    choices=work_choices(instrument, catalogue.retired()),
                    required=False,
                ),
                "condition": forms.CharField(
                    label=_("Condition on receipt"),
                    max_length=200,
                    required=False,
                    initial="完好",
                    validators=[validate_printable],
                ),
                "rule": forms.ChoiceField(
                    label=_("Statement of conformity"), choices=rules, required=False
                ),
            }
            for (name, field), css in zip(
                row.items(),
                ("form-check-input", "form-select", "form-control", "form-select"),
                strict=True,
            ):
                field.widget.attrs |= {"class": css, "aria-label": f"{field.label}: {instrument}"}
                self.fields[f"{name}-{instrument.pk}"] = field
            self.rows.append((instrument, [self[f"{name}-{instrument.pk}"] for name in row]))

    def clean(self) -> None:
        self.lines = []
        for instrument, row in self.rows:
            take, work, condition, rule = (self.cleaned_data.get(field.name, "") for field in row)
            if not take:
                continue
            procedure, _colon, verification = work.partition(":")
            if not row[1].field.choices:  # type: ignore[attr-defined]
                self.add_error(row[1].name, _("Every procedure for this instrument is retired."))
            if not condition and not row[2].errors:
                self.add_error(row[2].name, _("This field is required."))
            if rule and verification:
                self.add_error(row[3].name, _("A verification has its own verdict."))
            self.lines.append(
                {
                    "instrument": instrument,
                    "procedure": procedure,
                    "verification": verification,
                    "condition": condition,
                    "rule": rule,
                    "assignee": self.cleaned_data.get("assignee"),
                }
            )


class LineForm(ModelForm[Line]):
    assignee = assignee_field()
    rule = forms.ChoiceField(
        label=_("Statement of conformity"), choices=rules_or_none, required=False
    )

    class Meta:
        model = Line
        fields = ["condition", "assignee", "rule"]


class HandBackEditForm(ModelForm[Line]):
    returned_on = DayField(label=_("Handed back on"))
    returned_to = forms.CharField(label=_("Handed back to"), max_length=100)

    class Meta:
        model = Line
        fields = ["returned_on", "returned_to"]


class HandBackForm(forms.Form):
    keys = forms.TypedMultipleChoiceField(
        label=_("Instruments"), coerce=int, widget=forms.CheckboxSelectMultiple
    )
    returned_on = DayField(label=_("Handed back on"))
    returned_to = forms.CharField(
        label=_("Handed back to"),
        max_length=100,
        help_text=_("A name, or a courier's tracking number."),
    )

    def __init__(self, *, lines: Sequence[Line], **options: Any) -> None:
        super().__init__(**options)
        choices = [
            (line.pk, f"{line.instrument} · {line.get_progress_display()}") for line in lines
        ]
        self.fields["keys"].choices = choices  # type: ignore[attr-defined]
