"""Refuses an unprintable character when it is typed, long before a certificate has to print it."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from printing import characters


def validate_printable(text: str, field: str = "") -> None:
    """Raises ValidationError if the text has an unprintable character, under `field` if that is given."""
    if found := characters.unprintable(text):
        message = _(
            "This goes on documents, and these characters can't be printed: %(characters)s."
        )
        message %= {"characters": characters.listed(found)}
        raise ValidationError({field: message} if field else message)


class PrintedModel(models.Model):
    """A model that refuses unprintable characters in the text fields that its `PRINTED` lists."""

    PRINTED: Collection[str] = ()

    class Meta:
        abstract = True

    def printed_fields(self) -> Collection[str]:
        return self.PRINTED

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        errors: dict[str, list[ValidationError]] = {}
        try:
            super().clean_fields(exclude)
        except ValidationError as refusal:
            refusal.update_error_dict(errors)
        for name in self.printed_fields():
            if name in errors or name in (exclude or ()):
                continue
            try:
                validate_printable(getattr(self, name) or "", name)
            except ValidationError as refusal:
                # Accept a value that is already stored, so that old text doesn't block edits to
                # other fields.
                stored = self.__class__._default_manager.filter(pk=self.pk)
                if not self.pk or not stored.filter(**{name: getattr(self, name)}).exists():
                    refusal.update_error_dict(errors)
        if errors:
            raise ValidationError(errors)
