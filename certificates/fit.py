"""Finds the texts that don't fit their places on a certificate, by laying its cover out."""

from django.utils.translation import gettext as _

from calibration.signed.content import Content
from certificates import documents
from metrology.typed import paths
from printing import characters, pdf

# The standing statements may take half a page.
STATEMENTS_MM = 125
_NAMES = ("laboratory.name", "laboratory.name_en")
_CONTACT = (
    *(f"laboratory.{key}" for key in ("address", "address_en", "phone", "email", "accreditation")),
    *(f"design.{key}" for key in ("postcode", "fax", "website")),
)
# For each place, the smallest scale at which its type still reads well, and the texts in it.
_PLACES = {
    "laboratory": (0.5, _NAMES),
    "heading": (0.7, _NAMES),
    "mark": (0.8, ("laboratory.accreditation",)),
    "contact": (0.8, _CONTACT),
    "form": (0.8, ("design.form_no", "design.form_revision")),
}


def _longest(printed: Content, candidates: tuple[str, ...]) -> str:
    """Returns the path of the text that takes the most room, which is the one to shorten."""
    english = printed.get("design", {}).get("english", True)

    def room(path: str) -> float:
        width = sum(map(characters.width, paths.get(printed, path) or ""))
        # English is set in smaller type, if at all.
        return width * 0.6 * english if path.endswith("_en") else width

    return max(candidates, key=room)


def misfits(printed: Content) -> list[tuple[str, str]]:
    """Returns the path of each of the laboratory's texts that doesn't fit, with a message."""
    context = documents.context_of(printed)
    measured = pdf.measure("certificates/fit.html", context, style=documents.STYLE)
    too_long = _("This text does not fit its place on the certificate, even in smaller type.")
    found = {
        _longest(printed, texts): too_long
        for place, (least, texts) in _PLACES.items()
        if measured.smaller_than(least, place)
    }
    if (height := measured.heights.get("statements", 0)) > STATEMENTS_MM:
        found["design.statements"] = _(
            "The statements take %(height)d mm of the page, and there is room for %(room)d mm."
        ) % {"height": round(height + 0.5), "room": STATEMENTS_MM}
    return list(found.items())
