"""What a technician does with a record."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import require_reason
from audit import trail
from audit.history import entries_of
from calibration.checked import authorised, readiness
from calibration.computed.computation import Computation
from calibration.models import Record
from calibration.services import lines
from calibration.services.saving import (
    Stale,
    continues_last_save,
    note_unchanged,
    refusal,
    store,
    store_new,
    validated,
)
from calibration.services.transitions import current, move, require_state
from calibration.states import EDITABLE, State
from calibration.typed.values import Typed, stored_as_typed
from core.language import say
from core.web.access import MEASURERS
from instruments.models import Instrument
from instruments.services.definitions import require_not_retired
from metrology import RecordError, catalogue
from metrology.declaration import Plan, Procedure
from metrology.numbers import read_date
from metrology.problems import Unreadable
from metrology.stages import Stage
from metrology.typed.names import field_name
from metrology.typed.record_procedure import naming_keys
from metrology.typed.registered import for_procedure
from orders.models import work_choices


def _plan(instrument: Instrument, procedure: Procedure, verification: str) -> Plan:
    """Returns the plan, or refuses an instrument that this version of the procedure can't take."""
    try:
        return for_procedure(procedure, instrument.properties, verification or None)[1]
    except RecordError as error:
        message = _("Correct the details of %(instrument)s first. %(name)s: %(message)s")
        named = (
            (field_name(procedure.family.properties, p.field.partition(".")[2]), p.message)
            for p in error.problems
        )
        raise ValidationError(
            [
                message
                % {
                    "instrument": instrument,
                    "name": say(name) or say(procedure.name),
                    "message": say(why),
                }
                for name, why in named
            ]
        ) from None


def _blank_points(plan: Plan) -> list[dict[str, str]]:
    return [
        {"series": series.key, series.nominal_key: series.nominal_unit.written(nominal)}
        for series in plan.series
        for nominal in series.nominals
    ]


def _typed_conditions(record: Record) -> set[int]:
    """Returns the keys of the people who typed the record's present place and conditions."""
    typists: dict[str, int | None] = {
        f"environment.{key}": None for key in record.data["environment"]
    }
    for entry in entries_of(record).filter(action="changed"):
        typists |= dict.fromkeys(entry.changes.keys() & {*typists, "place"}, entry.actor_key)
    # A value that was never changed came with the record, from any of the people behind it.
    return set(record.entered_by if None in typists.values() else filter(None, typists.values()))


@trail.writing()
def record_create(
    *,
    actor: User,
    instrument: Instrument,
    procedure: str,
    verification: str = "",
    like: Record | None = None,
    typed: Typed | None = None,
    version: int | None = None,
) -> Record:
    """Starts a draft. `like` lends its standards, place and conditions, and never a reading.

    Whoever typed that place or those conditions counts as having typed in the new record. A program
    may name an older `version` of a shipped procedure, as it could when that was the newest.
    """
    MEASURERS.require(actor)
    instrument, laboratory = Instrument.objects.get(pk=instrument.pk), Laboratory.get()
    if instrument.retired:
        raise ValidationError(_("%(instrument)s is retired.") % {"instrument": instrument})
    if f"{procedure}:{verification}" not in dict(work_choices(instrument)):
        raise ValidationError(
            _("This procedure does not apply to %(instrument)s.") % {"instrument": instrument}
        )
    if reason := authorised.why_not_start(actor, procedure):
        raise ValidationError(reason)
    declaration = catalogue.newest()[procedure]
    require_not_retired(declaration)
    if version and not declaration.digest:
        declaration = catalogue.every_version().get((procedure, version), declaration)
        require_not_retired(declaration)
    plan = _plan(instrument, declaration, verification)
    record = Record(
        instrument=instrument,
        customer=instrument.customer,
        procedure=procedure,
        verification=verification,
        technician=actor,
        entered_by=sorted(
            {*([actor.pk] if typed else ()), *(_typed_conditions(like) if like else ())}
        ),
        place=like.place if like else laboratory.address,
        valid_months=declaration.valid_months,
        data=naming_keys(declaration),
    )
    # A program may send an older measurement, which is no part of the instrument's present visit.
    with suppress(Unreadable):
        record.measured_on = read_date(typed.document.get("date")) if typed else None
    if line := lines.line_for(record):
        record.received_on, record.rule = line.order.received_on, line.rule
    if typed is None:
        room = like.data["environment"] if like else {}
        # Another procedure's conditions may have other keys, or other units under the same key.
        lent = {(f.key, f.unit) for f in like.evaluation.record.plan.environment} if like else ()
        document: dict[str, object] = {
            "date": laboratory.today.isoformat(),
            "environment": {
                f.key: room[f.key]
                for f in plan.environment
                if (f.key, f.unit) in lent and f.key in room
            },
            "points": _blank_points(plan),
        }
        if classes := declaration.block_classes:
            blocks = like.data.get("blocks") if like else None
            document["blocks"] = blocks if blocks in classes else classes[0]
        carried = like.serving(Stage.AS_LEFT, like.standards.all()) if like else ()
        typed = Typed(document, standards=[standard.pk for standard in carried])
    computed = validated(record, typed)
    return store_new(actor, computed.record, computed.standards)


def own_draft(actor: User, record: Record) -> Record:
    MEASURERS.require(actor)
    require_state(record, *EDITABLE)
    if record.technician_id != actor.pk:
        raise ValidationError(
            _("%(name)s has this record now. Take it over to change it.")
            % {"name": record.technician}
        )
    return record.with_values(technician=actor)


def record_save(
    *,
    actor: User,
    record: Record,
    version: int,
    typed: Typed,
    reason: str = "",
    page: str = "",
    unanswered: bool = False,
) -> Computation:
    """Saves what was typed in a draft. Raises `Stale` if `version` is out of date.

    Saves are most of all writes, so the first attempt computes outside the write lock. If the row
    has changed since the caller read `record`, a second attempt runs inside the lock.
    `page` and `unanswered` are described under “Autosave” in docs/architecture.md.
    """

    def attempt(as_read: Record) -> Computation:
        draft = own_draft(actor, as_read)
        stale = version != draft.version and not continues_last_save(draft, page)
        computed = store(actor, draft, typed, reason=reason, page=page, stale=stale)
        if computed.record.version == draft.version and not stale:
            note_unchanged(computed.record, page, reason, unanswered)
        return computed

    with suppress(Stale):
        return attempt(record)
    with trail.writing():
        return attempt(current(record))


def _log_edited_reason(actor: User, record: Record) -> None:
    """Logs the amendment's reason if it was edited after the last logged change."""
    if reason := record.amendment_reason:
        own = ("created", "changed", "adjusted", "unadjusted", "submitted")
        entries = entries_of(record).filter(action__in=own)
        logged = entries.values_list("reason", flat=True).last() or ""
        if reason != logged:
            trail.log(actor, "changed", record, {"reason": [logged, reason]}, reason)


@trail.writing()
def record_submit(*, actor: User, record: Record, version: int) -> Record:
    record = own_draft(actor, current(record))
    if version != record.version:
        raise Stale
    _log_edited_reason(actor, record)
    # Compute the record again, since the registers may have changed after the last save.
    reason = record.amendment_reason or "按登记资料更新 Brought up to date with the registers"
    computed = store(actor, record, stored_as_typed(record), reason=reason)
    if found := readiness.obstacles(computed, Laboratory.get()):
        raise refusal([(obstacle.field, obstacle.message) for obstacle in found])
    record = computed.record
    record.version += 1
    record.submitted_at, record.amendment_reason, record.saved_by_page = timezone.now(), "", ""
    record.entered_by = sorted({*record.entered_by, actor.pk})
    return move(actor, record, State.SUBMITTED)


@trail.writing()
def record_take_over(*, actor: User, record: Record) -> Record:
    MEASURERS.require(actor)
    record = current(record)
    require_state(record, *EDITABLE)
    if record.technician_id != actor.pk:
        # A replacement may correct only the particulars, which is no measuring.
        if not record.replaces_id and (reason := authorised.why_not_start(actor, record.procedure)):
            raise ValidationError(reason)
        trail.log(
            actor,
            "taken-over",
            record,
            {"technician": [record.technician.audit_name, actor.audit_name]},
        )
        record.technician, record.saved_by_page = actor, ""
        record.version += 1
        record.save()
    return record


@trail.writing()
def record_discard(*, actor: User, record: Record, reason: str) -> Record:
    record = own_draft(actor, current(record))
    lines.require_original_agrees(record)
    return move(actor, record, State.DISCARDED, require_reason(reason))


def has_records(*, instrument: Instrument, **signal: object) -> bool:
    return instrument.records.exists()
