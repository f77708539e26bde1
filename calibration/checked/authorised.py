"""Whether the people behind a record were authorised for it on their days."""

import datetime
from collections.abc import Iterable, Iterator

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from audit.history import entries_of
from calibration.models import Record
from calibration.signed.content import measured_in
from calibration.typed import naming
from core.language import say
from instruments.models import Activity, Authorisation
from instruments.models.authorisation import Competence
from metrology import catalogue
from metrology.stages import Stage
from metrology.text import Text

# The actions that move readings from one stage to the other.
MOVING = ("adjusted", "unadjusted")


def competence_in(procedure: str) -> Competence:
    return Competence(Authorisation.objects.filter(procedure=procedure))


def lacking(person: User, procedure: str, activity: Activity, day: datetime.date) -> str:
    message = {
        Activity.MEASURE: _(
            "%(name)s has no authorisation to measure by “%(procedure)s” on %(day)s."
        ),
        Activity.CHECK: _("%(name)s has no authorisation to check “%(procedure)s” on %(day)s."),
        Activity.APPROVE: _("%(name)s has no authorisation to approve “%(procedure)s” on %(day)s."),
    }[activity]
    name = say(catalogue.newest()[procedure].name)
    return message % {"name": person, "procedure": name, "day": day}


def day_of(moment: datetime.datetime) -> datetime.date:
    return timezone.localdate(moment, Laboratory.get().zone)


def _stage_of(key: str) -> Stage:
    return Stage.AS_FOUND if key.startswith(Stage.AS_FOUND.prefix) else Stage.AS_LEFT


def _typists(record: Record) -> dict[str, tuple[int | None, Record]]:
    """Returns who typed each reading that the record holds, and in which record of its chain."""
    chain = [record]
    while chain[0].replaces:
        chain.insert(0, chain[0].replaces)
    records = {each.pk: each for each in chain}
    held: dict[str, tuple[str, int | None, Record]] = {}
    for entry in entries_of(*chain):
        before = dict(held)
        for key in filter(naming.is_reading, entry.changes):
            value, source = entry.changes[key][1], key
            if entry.action in MOVING:
                stage = _stage_of(key)
                source = stage.other.prefix + key.removeprefix(stage.prefix)
            # A reading that was only moved, or copied into a replacement, stays its typist's.
            kept = source in before and before[source][0] == value
            held[key] = (
                before[source] if kept else (value, entry.actor_key, records[entry.object_key])
            )
    return {key: held[key][1:] for key in naming.keyed(record.data) if key in held}


def _unauthorised_measurers(
    record: Record, competence: Competence
) -> list[tuple[int, datetime.date]]:
    """Returns each person who signs as having measured or whose readings it holds, with the day."""

    def done_at(each: Record) -> datetime.datetime:
        return timezone.now() if each.editable or not each.submitted_at else each.submitted_at

    def unauthorised(
        work: Iterable[tuple[int | None, Stage, datetime.datetime]],
    ) -> list[tuple[int, datetime.date]]:
        return sorted(
            {
                (key, day)
                for key, stage, at in work
                if key
                and (day := record.day_of(stage))
                and not competence.work_stands(key, record.procedure, Activity.MEASURE, day, at)
            }
        )

    if not competence.enforced:
        return []
    measured = measured_in(record)
    everyone, at = {*measured.entered_by, measured.technician_id}, done_at(measured)
    # Read the audit trail only where it can make a difference.
    if not unauthorised((key, stage, at) for key in everyone for stage in record.stages):
        return []
    work: set[tuple[int | None, Stage, datetime.datetime]] = {
        (measured.technician_id, Stage.AS_LEFT, at)
    }
    for key, (typist, typed_in) in _typists(measured).items():
        stage = _stage_of(key)
        redated = typed_in.day_of(stage) != record.day_of(stage)
        work.add((typist, stage, at if redated else done_at(typed_in)))
    return unauthorised(work)


def obstacles(record: Record) -> Iterator[str]:
    for key, day in _unauthorised_measurers(record, competence_in(record.procedure)):
        advice = _(
            "Check the date, have it measured by someone who is authorised, or ask a manager."
        )
        yield f"{lacking(User.objects.get(pk=key), record.procedure, Activity.MEASURE, day)} {advice}"


def why_not_start(person: User, procedure: str) -> str:
    """Says why the person could submit no record of the procedure, whatever its day.

    Someone whose authorisation has ended may still enter what they measured before that.
    """
    competence, today = competence_in(procedure), Laboratory.get().today
    own = (r for r in competence.rows if (r.person_id, r.activity) == (person.pk, Activity.MEASURE))
    if not competence.enforced or any(
        row.valid_from <= today and not row.taken_back for row in own
    ):
        return ""
    advice = _("A manager grants it under “Authorisations”.")
    return f"{lacking(person, procedure, Activity.MEASURE, today)} {advice}"


def signed_with_authority(
    competence: Competence, record: Record, person: int, activity: Activity, at: datetime.datetime
) -> bool:
    return not competence.enforced or competence.work_stands(
        person, record.procedure, activity, day_of(at), at
    )


def of_standing(record: Record) -> dict[str, Text]:
    """Returns an objection to each thing that was done to an approved record unauthorised."""
    competence = competence_in(record.procedure)
    if not competence.enforced:
        return {}
    found = [(*pair, Activity.MEASURE) for pair in _unauthorised_measurers(record, competence)]
    entries = entries_of(record)
    for action, activity in (("checked", Activity.CHECK), ("approved", Activity.APPROVE)):
        entry = entries.filter(action=action).last()
        if (
            entry
            and (key := entry.actor_key)
            and not signed_with_authority(competence, record, key, activity, entry.at)
        ):
            found.append((key, day_of(entry.at), activity))

    def said(language: str, key: int, day: datetime.date, activity: Activity) -> str:
        with translation.override(language):
            return lacking(User.objects.get(pk=key), record.procedure, activity, day)

    return {
        "unauthorised {} {} {}".format(*each): Text(said("zh-hans", *each), said("en", *each))
        for each in found
    }
