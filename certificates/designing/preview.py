"""Prints the specimen of a design that is not saved, and finds the text that does not fit."""

from functools import lru_cache

from django.utils.translation import gettext as _

from certificates.designing.forms import PICTURES, DesignForm
from certificates.designing.picture_fields import data_url
from certificates.designing.specimen import specimen
from certificates.documents import preview_pdf
from certificates.fit import misfits
from certificates.models import DocumentKind
from core import storage
from design.models import Design, RecordForm
from design.services import unsaved
from printing import pdf

# The smallest scale at which a form's number still reads well.
FORM_SCALE = 0.8


def _field_of(form: DesignForm, path: str, kind: str) -> str:
    """Returns the form's name for a path in this kind of document's content."""
    name = path.split(".")[1]
    if name.startswith("form_"):
        return f"{kind}_{name}"
    if name == "accreditation" and kind != DocumentKind.CALIBRATION:
        return "authorisation"
    return form.longest_statement(kind) if name == "statements" else name


@lru_cache(maxsize=64)
def _fits_the_foot(english: bool, **form: str) -> bool:
    """Lays out a blank page with this form's number and revision."""
    context = {"c": {"design": {"english": english}}, "form": form}
    measured = pdf.measure("printing/document.html", context, style="document")
    return not measured.smaller_than(FORM_SCALE, "form")


class Preview:
    """The laboratory as a posted form would leave it. A refused field keeps its stored value."""

    def __init__(self, form: DesignForm) -> None:
        self.form = form
        lost = {
            name: ""
            for name in PICTURES
            if name in form.errors and form.stored[name] and not storage.is_whole(form.stored[name])
        }
        chosen = {name: picture.name for name, picture in form.chosen.items()}
        self.files = {picture.name: picture.content for picture in form.chosen.values()}
        self.laboratory = unsaved(lost | form.values() | chosen)

    def refuse_misfits(self) -> None:
        """Gives the form an error for each of its texts that some kind of document can't hold."""
        with storage.as_if_stored(self.files):
            found = {
                (_field_of(self.form, path, kind), message): None
                for kind in DocumentKind.values
                for path, message in misfits(specimen(self.laboratory, kind))
                if path.startswith(("laboratory.", "design."))
            }
        for field, message in found:
            self.form.add_error(field, message)
        design = Design.of(self.laboratory)
        too_long = _("This text does not fit the foot of the page, even in smaller type.")
        for kind in RecordForm.values:
            if not _fits_the_foot(design.english, **design.form_of(kind)):
                self.form.add_error(f"{kind}_form_no", too_long)

    def pdf(self) -> bytes:
        chosen = self.form.cleaned_data
        kind = chosen.get("kind") or DocumentKind.CALIBRATION
        printed = specimen(self.laboratory, kind, long_names=chosen["long_names"])
        with storage.as_if_stored(self.files):
            return preview_pdf(printed, kind)

    def pages(self) -> list[str]:
        """Returns a picture of each page, as a URL that holds it."""
        # Loaded on first use, so that no command waits for PDFium.
        from printing.pages import as_pngs

        return [data_url(png) for png in as_pngs(self.pdf())]
