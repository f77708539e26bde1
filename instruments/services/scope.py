import datetime
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import User
from accounts.services import Values
from audit import trail
from core.language import say
from core.web.access import MANAGERS
from instruments.models import (
    Figures,
    Specification,
)
from instruments.services.changes import rechecking
from metrology import catalogue
from metrology.typed.reader import Reader
from metrology.typed.record_options import read_own_figures
from metrology.typed.record_writer import write_own_figures


@trail.writing()
def specification_save(*, actor: User, procedure: str, values: Values) -> Specification:
    MANAGERS.require(actor)
    return trail.edit(actor, Specification.of(procedure), values)


@trail.writing()
def figures_set(
    *,
    actor: User,
    procedure: str,
    effective_on: datetime.date,
    typed: Mapping[str, Any],
    basis: str,
    recall: bool = False,
) -> Figures:
    """`typed` is in the record format, and a refusal names its fields by their paths."""
    MANAGERS.require(actor)
    declared, reader = catalogue.newest()[procedure] if procedure else None, Reader()
    own = read_own_figures(declared, typed, reader)
    if reader.errors:
        raise ValidationError(
            {e.field.removeprefix("laboratory."): say(e.message) for e in reader.errors}
        )
    values = write_own_figures(declared, own)
    figures = Figures(procedure=procedure, effective_on=effective_on, values=values, basis=basis)
    with rechecking(actor, figures, basis, recall=recall):
        return trail.save(actor, figures)
