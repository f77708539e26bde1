"""Grants and ends authorisations. None is ever deleted."""

import datetime
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User, measurers
from accounts.services import require_reason
from audit import trail
from core.language import say
from core.web.access import MANAGERS
from instruments.models import Activity, Authorisation
from instruments.models.authorisation import enforced_from
from instruments.services.changes import rechecking
from metrology import catalogue
from metrology.declaration import Procedure


class StartsEnforcement(ValidationError):
    """The grant would hold everyone to their authorisations, and nobody has agreed to that."""

    def __init__(self, day: datetime.date, losses: Sequence[str]) -> None:
        lead = _(
            "With this grant, from %(day)s on nobody may measure, check or approve without an authorisation, by any procedure. Drafts that are not yet submitted count too."
        )
        lines = [lead % {"day": day}, *(losses or [_("Nobody loses anything today.")])]
        how = _(
            "Nothing is saved yet. Tick this and save again, or give a later first day and enter the other authorisations before it."
        )
        super().__init__({NON_FIELD_ERRORS: lines, "enforce": [how]})


def procedures_in_use() -> list[Procedure]:
    retired = catalogue.retired()
    return [each for each in catalogue.newest().values() if (each.id, each.version) not in retired]


def losses(day: datetime.date) -> Iterator[str]:
    """Says what each person's role allows and no authorisation covers on the day."""
    rows, procedures = Authorisation.objects.all(), procedures_in_use()
    held = {(row.person_id, row.procedure, row.activity) for row in rows if row.covers(day)}
    for person in measurers():
        by_procedures: dict[str, list[str]] = {}
        for activity in (each for each in Activity if each.suits(person)):
            lost = [p for p in procedures if (person.pk, p.id, activity) not in held]
            names = ", ".join(say(each.name) for each in lost)
            if lost:
                which = _("every procedure") if lost == procedures else names
                by_procedures.setdefault(which, []).append(str(activity.label))
        for which, activities in by_procedures.items():
            names_of = {"name": person, "activities": " / ".join(activities), "which": which}
            yield _("%(name)s loses “%(activities)s” for: %(which)s.") % names_of


def _unsuited(people: Collection[User], activities: Collection[Activity]) -> Iterator[str]:
    for person in people:
        if not any(activity.suits(person) for activity in activities):
            message = _(
                "The role of %(name)s allows none of these. Only a supervisor checks or approves."
            )
            yield message % {"name": person}


@trail.writing()
def authorisations_grant(
    *,
    actor: User,
    people: Collection[User],
    procedures: Collection[str],
    activities: Collection[Activity],
    valid_from: datetime.date,
    valid_until: datetime.date | None = None,
    basis: str,
    enforce: bool = False,
) -> list[Authorisation]:
    """Grants each person those of the activities that their role allows, for each procedure.

    The grant that starts enforcement, or brings its start forward, needs `enforce`.
    """
    MANAGERS.require(actor)
    chosen = {"people": people, "procedures": procedures, "activities": activities}
    if empty := [name for name, ticked in chosen.items() if not ticked]:
        raise ValidationError(dict.fromkeys(empty, _("Tick at least one.")))
    if unsuited := list(_unsuited(people, activities)):
        raise ValidationError({"activities": unsuited})
    laboratory, planned = Laboratory.get(), enforced_from()
    first_moment = datetime.datetime.combine(valid_from, datetime.time.min, laboratory.zone)
    in_force_at = max(timezone.now(), first_moment)
    rows = (
        Authorisation(
            person=person,
            procedure=procedure,
            activity=activity.value,
            valid_from=valid_from,
            valid_until=valid_until,
            basis=basis.strip(),
            granted_by=actor,
            in_force_at=in_force_at,
        )
        for person, procedure, activity in product(people, procedures, activities)
        if activity.suits(person)
    )
    # A grant recalls nothing, but it may release what an ending recalled.
    with rechecking(actor, Authorisation(person=actor), basis, recall=True):
        granted = [trail.save(actor, row) for row in rows]
        if (planned is None or in_force_at < planned) and not enforce:
            day = max(valid_from, laboratory.today)
            raise StartsEnforcement(day, list(losses(day)))
    return granted


@trail.writing()
def authorisations_end(
    *,
    actor: User,
    person: User,
    authorisations: Collection[Authorisation],
    ended_on: datetime.date,
    reason: str,
    recall: bool = False,
) -> None:
    """Ends some of a person's authorisations. `ended_on` is the first day without them."""
    MANAGERS.require(actor)
    require_reason(reason)
    if not (rows := list(person.authorisations.filter(pk__in=[a.pk for a in authorisations]))):
        raise ValidationError({"authorisations": _("Tick at least one.")})
    if not (rows := [row for row in rows if ended_on <= (row.last_day or ended_on)]):
        raise ValidationError({"ended_on": _("These have all ended before that day.")})
    with rechecking(actor, Authorisation(person=person, ended_on=ended_on), reason, recall=recall):
        for row in rows:
            row.ended_on, row.end_reason = ended_on, reason.strip()
            if row.taken_back and row.in_force_at and timezone.now() < row.in_force_at:
                row.in_force_at = None
            trail.save(actor, row, reason)
