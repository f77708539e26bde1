"""Fields that read what people type, and the page that shows a form."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, Protocol, TypeVar

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.dates import UNLIKELY_YEAR, YEARS
from core.language import say
from metrology.declaration import Field, Value
from metrology.numbers import read_date, trimmed
from metrology.problems import Unreadable
from metrology.typed.reader import read_value

F = TypeVar("F", bound=forms.BaseForm)
M = TypeVar("M", bound=models.Model)


class HasPage(Protocol):
    def get_absolute_url(self) -> str: ...


@contextmanager
def readable() -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise ValidationError(say(error.message)) from None


class NumberField(forms.Field):
    """A form field that reads a number by the same rules as a record's values."""

    def __init__(self, definition: Field, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"autocomplete": "off"}), **options)
        self.definition = definition

    def prepare_value(self, value: Any) -> Any:
        return trimmed(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Value | None:
        with readable():
            return read_value(self.definition, value)


class DayInput(forms.DateInput):
    input_type = "date"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        try:
            day = read_date(context["widget"]["value"])
            context["widget"]["value"] = day and day.isoformat()
        except Unreadable:
            # Show an unreadable date in a text box. A date picker would blank it, and lose what was
            # typed.
            context["widget"]["type"] = "text"
        return context


class DayField(forms.DateField):
    widget = DayInput(format="%Y-%m-%d")

    def to_python(self, value: Any) -> datetime.date | None:
        with readable():
            day = value if isinstance(value, datetime.date) else read_date(value)
        if day and day.year not in YEARS:
            raise ValidationError(say(UNLIKELY_YEAR))
        return day


def lines(rows: int = 3) -> forms.Textarea:
    return forms.Textarea({"rows": rows})


def model_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """Returns the form field for a model field. Use it as a ModelForm's `formfield_callback`."""
    if isinstance(field, models.DateField):
        options["form_class"] = DayField
    elif isinstance(field, models.TextField):
        options.setdefault("widget", lines())
    return field.formfield(**options)


class ModelForm(forms.ModelForm[M]):
    """The base of every form that edits a model."""

    def add_error(self, field: str | None, error: Any) -> None:
        """Shows an error about a field that the form lacks above the form, with the field's name.

        A model's `clean` may name any of its fields, and Django would raise ValueError.
        """
        if field is not None or not hasattr(error, "error_dict"):
            super().add_error(field, error)
            return
        labels = {each.name: capfirst(each.verbose_name) for each in self.instance._meta.fields}
        for name, errors in error.error_dict.items():
            if name in self.fields or name == NON_FIELD_ERRORS:
                super().add_error(name, errors)
            else:
                for text in ValidationError(errors).messages:
                    super().add_error(None, f"{labels.get(name, name)}: {text}")


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=lines())


def by_field(refusal: ValidationError) -> dict[str, list[str]]:
    return (
        refusal.message_dict
        if hasattr(refusal, "error_dict")
        else {NON_FIELD_ERRORS: refusal.messages}
    )


def add_refusal(form: forms.BaseForm, refusal: ValidationError) -> None:
    for name, texts in by_field(refusal).items():
        form.add_error(name if name in form.fields else None, ValidationError(list(texts)))


def bound(request: HttpRequest, form_class: Callable[..., F], **options: Any) -> F:
    posted = request.method == "POST"
    return form_class(data=request.POST if posted else None, files=request.FILES or None, **options)


def form_page(
    request: HttpRequest,
    form: F,
    act: Callable[[F], str | HasPage | HttpResponse],
    *,
    template: str = "core/form.html",
    done: object = None,
    **context: object,
) -> HttpResponse:
    """Shows a form, or passes the valid form to `act` and redirects to what `act` returns.

    If `act` raises ValidationError, the form is shown again with the error beside what was typed.
    """
    if form.is_valid():
        try:
            target = act(form)
        except ValidationError as refusal:
            add_refusal(form, refusal)
        else:
            if done:
                messages.success(request, str(done))
            return target if isinstance(target, HttpResponse) else redirect(target)
    return render(request, template, {"form": form, **context})


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """Shows a ValidationError as a flash message, for a button that has no form to show it in."""
    try:
        yield
    except ValidationError as refusal:
        for text in refusal.messages:
            messages.error(request, text)


def next_page(request: HttpRequest, otherwise: str) -> str:
    wanted = request.GET.get("next", "")
    return (
        wanted
        if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
        else otherwise
    )


def is_scripted(request: HttpRequest) -> bool:
    """Returns whether the request comes from a page's script and not from the browser's navigation."""
    return request.headers.get("X-Requested-With") == "fetch"


def as_key(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else None


def keys_in(request: HttpRequest, name: str) -> list[int]:
    """Returns the primary keys of the rows that were ticked."""
    return [key for key in map(as_key, request.POST.getlist(name)) if key is not None]
