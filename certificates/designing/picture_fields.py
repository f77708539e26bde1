"""The fields of the design's pictures. A picture that is not saved yet travels in the form."""

import base64
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from PIL import Image

from core.files.uploads import PictureField, Upload

SALT = "gaugebook.design.picture"


class ArtworkField(PictureField):
    """An upload of a logo, a mark or a stamp."""

    def __init__(self, *, is_stamp: bool, **options: Any) -> None:
        widget = forms.FileInput({"accept": "image/png,image/jpeg"})
        super().__init__(required=False, widget=widget, **options)
        self.is_stamp = is_stamp

    def for_print(self, picture: Image.Image) -> Image.Image:
        # Imported here, because loading numpy would slow the start of every command.
        from design import pictures

        return pictures.as_stamp(picture) if self.is_stamp else pictures.as_logo(picture)


def data_url(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def as_carried(picture: Upload) -> str:
    """Returns the picture as a hidden field's text. It is signed, so it needs no second check."""
    return signing.Signer(salt=SALT).sign(base64.b64encode(picture.content).decode())


def carried_picture(text: str) -> Upload:
    try:
        return Upload(base64.b64decode(signing.Signer(salt=SALT).unsign(text)), ".png")
    except signing.BadSignature:
        raise ValidationError(_("Choose this picture again.")) from None


@dataclass(frozen=True)
class Slot:
    """One picture's place on the page: what is stored, and what was chosen to replace it."""

    form: forms.Form
    name: str
    stored: str
    chosen: Upload | None

    @property
    def field(self) -> forms.BoundField:
        return self.form[self.name]

    @property
    def remove(self) -> forms.BoundField:
        return self.form[f"{self.name}_remove"]

    @property
    def carried(self) -> str:
        return as_carried(self.chosen) if self.chosen else ""

    @property
    def stored_url(self) -> str:
        return self.stored and reverse("design-picture", args=[self.name])

    @property
    def url(self) -> str:
        return data_url(self.chosen.content) if self.chosen else self.stored_url
