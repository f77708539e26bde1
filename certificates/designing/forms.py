"""The form of the whole design."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory
from certificates.designing.picture_fields import ArtworkField, Slot, carried_picture
from certificates.models import DocumentKind
from core import storage
from core.digests import digest
from core.files.uploads import Upload
from core.pages.forms import lines
from design.models import Cover, Design, PrintedOn, RecordForm
from design.services import OF_THE_LABORATORY, values_of
from printing.validation import validate_printable

MAX_STATEMENTS = 8
PLACES = [str(place) for place in range(1, MAX_STATEMENTS + 1)]
PARTS = ("zh", "en", "on")
PICTURES = ("stamp", *Design.PICTURES)
TEXTS = tuple(name for name in (*OF_THE_LABORATORY, *Design.PRINTED) if name not in PICTURES)
OVERTAKEN = _(
    "Someone else changed the design while this page was open: %(fields)s. Nothing was saved. The page now holds their changes and yours. Check it, and save again."
)


def _text_field(name: str) -> forms.Field:
    column: Any = (Laboratory if name in OF_THE_LABORATORY else Design)._meta.get_field(name)
    field: forms.Field = column.formfield(validators=[validate_printable])
    return field


class StatementField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            required=False, widget=lines(2), validators=[validate_printable], **options
        )

    def to_python(self, value: Any) -> str:
        return "\n".join((super().to_python(value) or "").splitlines())


def _statement_fields(place: str) -> dict[str, forms.Field]:
    named = _("Statement %(number)s") % {"number": place}
    english, printed_on = _("English"), _("Printed on")
    return {
        f"statement_{place}_zh": StatementField(label=named, max_length=500),
        f"statement_{place}_en": StatementField(label=f"{named} · {english}", max_length=1500),
        f"statement_{place}_on": forms.ChoiceField(
            label=f"{named} · {printed_on}", choices=PrintedOn.choices
        ),
    }


def _fingerprint(name: str, value: object) -> str:
    return digest([name, str(value).split()])[:12]


class DesignForm(forms.Form):
    cover = forms.ChoiceField(label=_("Cover design"), choices=Cover, widget=forms.RadioSelect)
    english = forms.TypedChoiceField(
        label=_("Languages"),
        choices=[(True, _("Chinese with English")), (False, _("Chinese alone"))],
        coerce=lambda chosen: chosen == "True",
        widget=forms.RadioSelect,
    )
    logo = ArtworkField(label=_("Logo"), is_stamp=False)
    mark = ArtworkField(label=_("Accreditation mark"), is_stamp=False)
    stamp = ArtworkField(label=_("Calibration stamp"), is_stamp=True)
    verification_stamp = ArtworkField(label=_("Verification stamp"), is_stamp=True)
    edge_stamp = ArtworkField(label=_("Stamp across the page edges"), is_stamp=True)
    # These two choose the specimen, and are not stored.
    kind = forms.ChoiceField(
        label=_("Specimen"), choices=DocumentKind, required=False, widget=forms.RadioSelect
    )
    long_names = forms.BooleanField(label=_("With long names"), required=False)

    def __init__(self, *, laboratory: Laboratory, **options: Any) -> None:
        self.stored = values_of(laboratory)
        self.chosen: dict[str, Upload] = {}
        super().__init__(initial=self._as_fields() | {"kind": DocumentKind.CALIBRATION}, **options)
        self.fields |= {name: _text_field(name) for name in TEXTS}
        for name in PICTURES:
            self.fields[f"{name}_remove"] = forms.BooleanField(required=False)
        for place in PLACES:
            self.fields |= _statement_fields(place)

    def _as_fields(self) -> dict[str, Any]:
        """Returns the stored design by the names of the fields."""
        values = dict(self.stored)
        statements = values.pop("statements")
        for place in PLACES:
            statement = statements.get(place, {"zh": "", "en": "", "on": PrintedOn.BOTH.value})
            values |= {f"statement_{place}_{part}": statement[part] for part in PARTS}
        return values

    @property
    def drawn_from(self) -> str:
        """A fingerprint of each stored value, by which a later save knows what the page showed."""
        return " ".join(_fingerprint(*each) for each in self._as_fields().items())

    def catch_up(self) -> None:
        """Refuses the form if another page has saved since it was drawn, and takes in its changes.

        Where both changed a field, what was typed here stays, beside a note of the other value.
        """
        drawn, stored = self.data.get("drawn_from", "").split(), self._as_fields()
        changed = [name for name, value in stored.items() if _fingerprint(name, value) not in drawn]
        if not changed:
            return
        self.data, clashes = dict(self.data.items()), []
        for name in (name for name in changed if name not in PICTURES):
            if _fingerprint(name, self.data.get(name, "")) in drawn:
                self.data[name] = str(stored[name])
            elif str(self.data.get(name, "")).split() != str(stored[name]).split():
                clashes.append(name)
        self.add_error(None, OVERTAKEN % {"fields": ", ".join(str(self[n].label) for n in changed)})
        for name in clashes:
            theirs = dict(getattr(self.fields[name], "choices", ())).get(stored[name], stored[name])
            self.add_error(name, _("They saved “%(value)s” here.") % {"value": theirs})

    def _clean_picture(self, name: str) -> None:
        fresh, carried = self.cleaned_data.pop(name, None), self.data.get(f"{name}_carried")
        if fresh:
            self.chosen[name] = fresh
        elif self.cleaned_data[f"{name}_remove"]:
            self.cleaned_data[name] = ""
        elif carried:
            self.chosen[name] = carried_picture(carried)
        elif self.stored[name] and not storage.is_whole(self.stored[name]):
            raise ValidationError(
                _("The stored picture is missing or damaged. Choose it again, or remove it.")
            )

    def clean(self) -> None:
        for name in PICTURES:
            try:
                self._clean_picture(name)
            except ValidationError as refusal:
                self.add_error(name, refusal)
        for place in PLACES:
            zh, en = (f"statement_{place}_{part}" for part in ("zh", "en"))
            if self.cleaned_data.get(en) and self.cleaned_data.get(zh) == "":
                self.add_error(zh, _("Write the statement in Chinese too, or clear its English."))

    def _statements(self) -> Iterator[dict[str, str]]:
        for place in PLACES:
            parts = {part: self.cleaned_data.get(f"statement_{place}_{part}", "") for part in PARTS}
            if parts["zh"]:
                yield parts

    def values(self) -> dict[str, Any]:
        """Returns the design's values that were accepted. A picture that stays is left out."""
        typed = {name: value for name, value in self.cleaned_data.items() if name in self.stored}
        statements = dict(zip(PLACES, self._statements(), strict=False))
        return typed | self.chosen | {"statements": statements}

    def longest_statement(self, kind: str) -> str:
        """Returns the field of the longest statement that this kind of document prints."""

        def length(place: str) -> int:
            zh, en, on = (self.cleaned_data.get(f"statement_{place}_{part}", "") for part in PARTS)
            return (3 * len(zh) + len(en)) * (on in PrintedOn.of(kind))

        return f"statement_{max(PLACES, key=length)}_zh"

    def slots(self) -> dict[str, Slot]:
        return {
            name: Slot(self, name, self.stored[name], self.chosen.get(name)) for name in PICTURES
        }

    def statement_rows(self) -> tuple[list[Any], list[Any]]:
        """Returns the fields of each statement: those in use with one blank, and then the rest."""
        rows = [[self[f"statement_{place}_{part}"] for part in PARTS] for place in PLACES]
        used = [n for n, (zh, en, _on) in enumerate(rows, 1) if zh.value() or en.value()]
        shown = max(used, default=0) + 1
        return rows[:shown], rows[shown:]

    def form_rows(
        self,
    ) -> list[tuple[DocumentKind | RecordForm, forms.BoundField, forms.BoundField]]:
        kinds: list[DocumentKind | RecordForm] = [*DocumentKind, *RecordForm]
        return [(kind, self[f"{kind}_form_no"], self[f"{kind}_form_revision"]) for kind in kinds]
