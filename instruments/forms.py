from dataclasses import replace
from decimal import Decimal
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
from instruments.models.properties import choice_name, read_properties, split_list
from metrology import catalogue
from metrology.declaration import ANY_SIGN, Field
from metrology.family import SIZES, Family
from metrology.numbers import NO_UNIT, UNBOUNDED, plain
from metrology.problems import Unreadable
from metrology.standards import Kind
from metrology.text import Text

USUAL_K = 2


def with_unit(field: Field) -> str:
    return say(field.heading)


def _default_in_words(field: Field) -> str:
    if not (field.optional and field.default):
        return ""
    if isinstance(field.default, Decimal):
        value = field.unit.after(plain(field.default))
    else:
        value = say(choice_name(field, str(field.default)))
    return _("Left blank, it is %(value)s.") % {"value": value}


def property_field(family: Family, field: Field, *, required: bool) -> forms.Field:
    label, help_text = with_unit(field), _default_in_words(field)
    if field.choices:
        choices = [("", ""), *((key, say(name)) for key, name in field.choices.items())]
        return forms.ChoiceField(
            label=label, choices=choices, required=required, help_text=help_text
        )
    if field.switch:
        return forms.BooleanField(label=label, required=False)
    if field.min_count:
        advice = (
            _("Separated by spaces or lines. A new record starts with these points.")
            if field == family.meaning(SIZES)
            else _("Separated by spaces or lines.")
        )
        return forms.CharField(label=label, required=required, widget=lines(), help_text=advice)
    return forms.CharField(label=label, required=required, help_text=help_text)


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
        family = instrument.type_details
        self.properties = family.properties
        for field in self.properties:
            value = instrument.properties.get(field.key)
            # A property that the type gained later may stay blank until the properties are edited.
            required = not field.optional and (value is not None or not instrument.pk)
            self.fields[field.key] = property_field(family, field, required=required)
            value = field.renamed.get(value, value) if isinstance(value, str) else value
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
        if self.instance.pk and typed.keys().isdisjoint(self.changed_data):
            return
        for field in self.properties:
            if field.min_count:
                try:
                    typed[field.key] = split_list(field, typed[field.key] or "")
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
            end = Field(name, Text.same(str(self.fields[name].label)), kind.range_unit)
            end = replace(end, possible=ANY_SIGN, reach=UNBOUNDED) if kind.defined else end
            self.fields[name] = NumberField(end, label=with_unit(end), required=kind.ranged)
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
            "k",
            "uncertainty",
        ]
        formfield_callback = model_field

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        standard = self.instance.standard
        kind = standard.kind_details
        self._ask_for_class(kind)
        if kind.defined:
            self.fields["k"] = NumberField(
                Field("k", unit=NO_UNIT, positive=True),
                label=self.fields["k"].label,
                required=False,
                help_text=_("Of each U in the table below."),
            )
            if not self.instance.pk:
                self.initial["k"] = USUAL_K
            self.order_fields([name for name in self.Meta.fields if name != "k"] + ["k"])
        else:
            del self.fields["k"]
        if not self.instance.pk:
            del self.fields["reason"]
        self.fields["recall"] = self.fields.pop("recall")
        self.columns = points.columns(kind, blocks=standard.is_block_set)
        table = self.fields["table"]
        table.label = _("Blocks in the set") if standard.is_block_set else _("Certified values")
        table.help_text = points.advice(kind, self.columns)
        self.initial.setdefault("table", points.write_table(self.instance.listed_points))

    def _ask_for_class(self, kind: Kind) -> None:
        label = Text.same(str(self.fields["mpe"].label))
        reach = UNBOUNDED if kind.defined else None
        limit = Field("mpe", label, kind.mpe_unit, positive=True, reach=reach)
        of_force = self.instance.standard.kind == "force-gauge"
        help_text = _("For a force gauge, its division.") if of_force else ""
        self.fields["mpe"] = NumberField(limit, label=with_unit(limit), help_text=help_text)
        self.fields["grade"] = forms.ChoiceField(
            label=self.fields["grade"].label,
            choices=[("", "---------"), *((grade, grade) for grade in kind.grades)],
            required=kind.defined,
        )
        for name in {"grade", "order", "mpe"} - set(kind.rated_by):
            del self.fields[name]
        self.fields["uncertainty"].required = not kind.rated_by

    def clean_table(self) -> points.Points:
        read, errors = points.read_table(self.cleaned_data["table"], self.columns)
        if errors:
            raise ValidationError(list(errors[:10]))
        # The model checks k against the table.
        self.instance.points = read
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


class SpecificationForm(ModelForm[Specification]):
    class Meta:
        model = Specification
        fields = ["code"]
        formfield_callback = model_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if signed := Specification().code_for(catalogue.newest()[self.instance.procedure]):
            self.initial["code"], self.fields["code"].disabled = signed, True
            self.fields["code"].help_text = _(
                "It is part of the published version. To change it, write a new version."
            )
