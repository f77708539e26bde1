"""Ends or suspends the accredited scope of procedures."""

import datetime
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from core.language import say
from core.web.access import MANAGERS
from instruments.models import Figures
from instruments.services.changes import rechecking
from metrology import catalogue


def _without_scope(procedure: str, since: datetime.date, basis: str) -> list[Figures]:
    """Returns the rows that take the CMC out of the figures of that day and of each later one."""
    rows = Figures.objects.filter(procedure=procedure).order_by("effective_on", "pk")
    by_day = {max(row.effective_on, since): row.values for row in rows}
    return [
        Figures(
            procedure=procedure,
            effective_on=day,
            values={key: value for key, value in values.items() if key != "cmc"},
            basis=basis,
        )
        for day, values in by_day.items()
        if "cmc" in values
    ]


@trail.writing()
def scope_end(
    *,
    actor: User,
    procedures: Iterable[str],
    since: datetime.date,
    basis: str,
    recall: bool = False,
) -> None:
    """The procedures' other figures stay as they are."""
    MANAGERS.require(actor)
    for procedure in procedures:
        if not (rows := _without_scope(procedure, since, basis)):
            message = _("“%(name)s” has no accredited scope on that day or later.")
            name = say(catalogue.newest()[procedure].name)
            raise ValidationError({"procedures": message % {"name": name}})
        with rechecking(actor, rows[0], basis, recall=recall):
            for row in rows:
                trail.save(actor, row)
