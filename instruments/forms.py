from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.forms import customers_to_choose
from core.files.uploads import ScanField
from core.language import say
from core.pages.forms import (
    DayField,
    ModelForm,
    NumberField,
    ReasonForm,
    add_refusal,
    lines,
    model_field,
)
from instruments import points
from instruments.models import Instrument, Specification, Standard, StandardCertificate, Status
from instruments.models.properties import read_properties
from metrology import catalogue
from metrology.declaration import Field
from metrology.numbers import plain, split_numbers
from metrology.problems import Unreadable


def with_unit(field: Field) -> str:
    return f"{say(field.label)} / {field.unit.symbol}"


def _property_field(field: Field) -> forms.Field:
    if field.choices:
        choices = [("", ""), *((key, say(name)) for key, name in field.choices.items())]
        return forms.ChoiceField(label=say(field.label), choices=choices)
    if field.switch:
        return forms.BooleanField(label=say(field.label), required=False)
    if field.min_count:
        help_text = _("Separated by spaces or lines. A new record starts with these points.")
        return forms.CharField(
            label=with_unit(field), required=False, widget=lines(), help_text=help_text
        )
    return forms.CharField(label=with_unit(field), required=not field.optional)


class InstrumentForm(ModelForm[Instrument]):
    class Meta:
        model = Instrument
        fields = [
            *("customer", "name", "model", "serial", "asset_no", "manufacturer"),
            *("calibrated_before_on", "interval_months", "print_interval", "retired"),
        ]
        formfield_callback = model_field

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        instrument = self.instance
        self.fields["customer"].queryset = customers_to_choose(instrument.customer_id)  # type: ignore[attr-defined]
        self.properties = catalogue.families()[instrument.family].properties
        for field in self.properties:
            self.fields[field.key] = _property_field(field)
            value = instrument.properties.get(field.key)
            self.initial[field.key] = " ".join(value) if isinstance(value, list) else value
        if not instrument.pk:
            del self.fields["retired"]
        else:
            self.fields["customer"].help_text = _(
                "For a new owner, the customer's MPE and the printing of the interval are cleared."
            )
        self.order_fields([*self.Meta.fields[:6], *(field.key for field in self.properties)])

    def clean(self) -> None:
        typed = {field.key: self.cleaned_data.pop(field.key, None) for field in self.properties}
        for field in self.properties:
            if field.min_count:
                try:
                    typed[field.key] = split_numbers(typed[field.key] or "")
                except Unreadable as error:
                    self.add_error(field.key, say(error.message))
        try:
            self.cleaned_data["properties"] = read_properties(self.instance.family, typed)
        except ValidationError as refusal:
            new = {
                name: texts
                for name, texts in refusal.message_dict.items()
                if name not in self.errors
            }
            add_refusal(self, ValidationError(new))


class MpeForm(forms.Form):
    def __init__(self, *, instrument: Instrument, **options: Any) -> None:
        super().__init__(initial=instrument.mpe_mm, **options)
        for series in instrument.calibration_series:
            field = Field(series.key, series.name, positive=True)
            self.fields[series.key] = NumberField(
                field, label=f"± {with_unit(field)}", required=False
            )

    def clean(self) -> None:
        if any(self.cleaned_data.values()):
            for name in [name for name, value in self.cleaned_data.items() if not value]:
                self.add_error(name, _("Give a limit for every series, or for none."))

    @property
    def limits(self) -> dict[str, str]:
        return {name: plain(value) for name, value in self.cleaned_data.items() if value}


class IntervalForm(ModelForm[Instrument]):
    class Meta:
        model = Instrument
        fields = ["interval_months", "print_interval"]
        help_texts = {"interval_months": _("You are reminded 30 days before it ends.")}


class RecallConsent(forms.Form):
    """Adds a tick by which the user agrees to a recall. It appears once a service has asked for it."""

    recall = forms.BooleanField(
        label=_("Save, and put these certificates on a recall"),
        required=False,
        widget=forms.HiddenInput,
    )

    def add_error(self, field: str | None, error: Any) -> None:
        if field == "recall" or self["recall"].data == "on":
            self.fields["recall"].widget = forms.CheckboxInput()
        if field == "recall":
            # A browser empties the file fields of a page that comes back.
            for name in self.files:
                super().add_error(name, _("Choose the file again."))
        super().add_error(field, error)

    def consent(self) -> bool:
        """Takes the answer out of `cleaned_data`, which then holds only the values to store."""
        return bool(self.cleaned_data.pop("recall"))


class StandardForm(RecallConsent, ModelForm[Standard]):
    class Meta:
        model = Standard
        fields = ["name", "model", "serial", "manufacturer", "range_from", "range_to"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        kind = self.instance.kind_details
        for name in ("range_from", "range_to"):
            label = f"{self.fields[name].label} / {kind.range_unit.symbol}"
            self.fields[name] = NumberField(
                Field(name, unit=kind.range_unit), label=label, required=kind.ranged
            )
        if self.instance.is_block_set:
            self.fields["range_to"].help_text = _(
                "The longest length that you make from it, stacks included."
            )


class CertificateForm(RecallConsent, ModelForm[StandardCertificate]):
    table = forms.CharField(required=False, widget=lines(8), strip=False, max_length=20_000)
    upload = ScanField(
        label=_("Scanned certificate"),
        required=False,
        help_text=_("PDF, PNG or JPEG, up to 20 MB."),
    )
    reason = forms.CharField(label=_("Reason for the correction"), max_length=500)

    class Meta:
        model = StandardCertificate
        fields = [
            "issuer",
            "number",
            "calibrated_on",
            "valid_until",
            "grade",
            "order",
            "mpe",
            "uncertainty",
        ]
        formfield_callback = model_field

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        standard = self.instance.standard
        kind = standard.kind_details
        limit = Field("mpe", unit=kind.mpe_unit, positive=True)
        label = f"{self.fields['mpe'].label} / {kind.mpe_unit.symbol}"
        help_text = _("For a force gauge, its division.") if kind.mpe_unit.key == "n" else ""
        self.fields["mpe"] = NumberField(limit, label=label, help_text=help_text)
        grades = [("", "---------"), *((grade, grade) for grade in kind.grades)]
        self.fields["grade"] = forms.ChoiceField(
            label=self.fields["grade"].label, choices=grades, required=False
        )
        for name in {"grade", "order", "mpe"} - set(kind.rated_by):
            del self.fields[name]
        self.fields["uncertainty"].required = not kind.rated_by
        if not self.instance.pk:
            del self.fields["reason"]
        self.fields["recall"] = self.fields.pop("recall")
        self.columns = points.columns(kind, blocks=standard.is_block_set)
        table = self.fields["table"]
        table.label = _("Blocks in the set") if standard.is_block_set else _("Certified values")
        table.help_text = _(
            "One on each line: %(columns)s. The last two may be left out. You can paste from Excel."
        ) % {"columns": ", ".join(map(with_unit, self.columns))}
        self.initial.setdefault("table", points.write_table(self.instance.listed_points))

    def clean_table(self) -> points.Points:
        read, errors = points.read_table(self.cleaned_data["table"], self.columns)
        if errors:
            raise ValidationError(list(errors[:10]))
        return read

    @property
    def values(self) -> dict[str, Any]:
        given = self.cleaned_data
        values = {name: given[name] for name in self.Meta.fields if name in given}
        return (
            values
            | {"points": given["table"]}
            | ({"scan": given["upload"]} if given["upload"] else {})
        )


class TakeOutForm(ReasonForm):
    status = forms.ChoiceField(
        label=_("Status"),
        choices=[(status.value, status.label) for status in (Status.SUSPENDED, Status.RETIRED)],
        widget=forms.RadioSelect,
    )
    since = DayField(
        label=_("Not to be used from"),
        help_text=_("Records measured before this day are not affected."),
    )
    field_order = ["status", "since"]


class SpecificationForm(RecallConsent, ModelForm[Specification]):
    class Meta:
        model = Specification
        fields = ["code", "approval_no", "approval_valid_until"]
        formfield_callback = model_field
