from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import Values, laboratory_edit, stored_uploads
from audit import trail
from core.web.access import MANAGERS
from design.models import Design

# The parts of the design that the laboratory's own row holds.
OF_THE_LABORATORY = (
    *("name", "name_en", "address", "address_en", "phone", "email"),
    *("accreditation", "stamp"),
)
OF_THE_DESIGN = ("cover", "english", "statements", *Design.PRINTED, *Design.PICTURES)


def values_of(laboratory: Laboratory) -> dict[str, Any]:
    rows = ((laboratory, OF_THE_LABORATORY), (Design.of(laboratory), OF_THE_DESIGN))
    return {name: getattr(row, name) for row, names in rows for name in names}


def _split(values: Values) -> tuple[Values, Values]:
    """Returns the laboratory's values and the design's."""
    own = {name: value for name, value in values.items() if name not in OF_THE_LABORATORY}
    return {name: value for name, value in values.items() if name not in own}, own


def unsaved(values: Values) -> Laboratory:
    """Returns a copy of the laboratory and its design with these values, for a preview."""
    laboratory = Laboratory.get()
    for row, its in zip((laboratory, Design.of(laboratory)), _split(values), strict=True):
        for name, value in its.items():
            setattr(row, name, value)
    return laboratory


@trail.writing()
def design_save(*, actor: User, values: Values, replacing: Values | None = None) -> None:
    """Changes the design. `replacing` is what `values_of` gave when the actor last saw it."""
    MANAGERS.require(actor)
    if replacing is not None and replacing != values_of(Laboratory.get()):
        raise ValidationError(
            _("Someone else has just changed the design. Press Save to see what they changed.")
        )
    of_the_laboratory, own = _split(values)
    laboratory = laboratory_edit(actor=actor, values=of_the_laboratory)
    trail.edit(actor, Design.of(laboratory), stored_uploads(own))
