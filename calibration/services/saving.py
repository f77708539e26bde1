"""Checks what was typed, and writes it to the record's row and to the audit trail."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import require_reason
from audit import trail
from audit.changes import Changes, differences
from audit.history import entries_of
from calibration.computed.computation import Computation
from calibration.models import PARTICULARS, Record, Usage
from calibration.services import lines
from calibration.services.holding import inherit_recalls, update_holds
from calibration.typed import naming
from calibration.typed.values import Typed
from core.dates import UNLIKELY_YEAR, YEARS
from core.language import say
from instruments.models import Standard
from metrology.typed.record_format import ONLY_CALIBRATIONS
from printing.validation import validate_printable

NOT_PARTICULARS = [f.name for f in Record._meta.fields if f.name not in PARTICULARS]


class Stale(ValidationError):
    """The record has been saved from somewhere else since this version was read."""

    def __init__(self) -> None:
        super().__init__(_("This record has been changed elsewhere since you opened it."))


def refusal(problems: Sequence[tuple[str, str]]) -> ValidationError:
    by_field: dict[str, list[str]] = {}
    for path, message in problems:
        by_field.setdefault(path, []).append(message)
    return ValidationError(by_field)


def validated(record: Record, typed: Typed, fetched: Sequence[Standard] = ()) -> Computation:
    """Returns the computed record, or refuses a value that can't be stored. Blanks are allowed."""
    computed = Computation.of(record, typed, fetched)
    record = computed.record
    if errors := computed.errors:
        raise refusal([(error.field, say(error.message)) for error in errors])
    if len(computed.standards) != len(set(typed.standards)):
        raise ValidationError({"standards": _("There is no such standard.")})
    if set(record.only_before) & set(record.only_after):
        raise ValidationError({"only_after": _("A standard can't be in both lists.")})
    if record.rule and record.verification:
        raise ValidationError({"rule": _("A verification has its own verdict.")})
    if record.omission_agreement and record.verification:
        raise ValidationError({"omission_agreement": say(ONLY_CALIBRATIONS)})
    if record.defect and not record.verification:
        message = _("Only a verification has this. Describe the defect as a deviation.")
        raise ValidationError({"defect": message})
    for name in ("received_on", "found_on"):
        if (day := getattr(record, name)) and day.year not in YEARS:
            raise ValidationError({name: say(UNLIKELY_YEAR)})
    if record.valid_months > (longest := record.declaration.valid_months):
        message = _("This procedure allows at most %(months)d months.")
        raise ValidationError({"valid_months": message % {"months": longest}})
    record.clean_fields(exclude=NOT_PARTICULARS)
    return computed


def _update_usages(record: Record, before: Sequence[Standard], after: Sequence[Standard]) -> None:
    if dropped := set(before) - set(after):
        record.usages.filter(standard__in=dropped).delete()
    Usage.objects.bulk_create(Usage(record=record, standard=s) for s in after if s not in before)


def store_new(
    actor: User, record: Record, standards: Sequence[Standard], reason: str = ""
) -> Record:
    """Stores a record that has been computed and has no row yet."""
    if not record.replaces and record.measured_on:
        record.line = lines.line_for(record)
    record.save()
    _update_usages(record, [], standards)
    trail.log(
        actor,
        "created",
        record,
        differences({}, naming.snapshot(record, standards)) | lines.link_change(None, record.line),
        reason,
    )
    if record.replaces:
        inherit_recalls(actor, record, record.replaces)
    update_holds(actor, record, record.replaces, standards)
    lines.update_progress(record.line)
    return record


def _columns(record: Record) -> dict[str, Any]:
    return {column.attname: getattr(record, column.attname) for column in Record._meta.fields}


def _update_as_read(as_read: Record, **changed: Any) -> None:
    """Writes the changed columns, or raises `Stale` if the row has changed since it was read."""
    same = {name: getattr(as_read, name) for name in ("id", "version", "state", "technician_id")}
    if not Record.objects.filter(**same).update(**changed):
        raise Stale


def continues_last_save(record: Record, page: str) -> bool:
    """Returns whether the request comes from the tab that saved last, and is not older than that save.

    `page` is the tab's name, a colon and the request's number, padded so that it sorts as text.
    See “Autosave” in docs/architecture.md.
    """
    last = record.saved_by_page
    return bool(page) and page.partition(":")[0] == last.partition(":")[0] and page >= last


def _last_save_changed(record: Record, page: str, key: str) -> bool:
    last = entries_of(record).filter(action="changed").last()
    return bool(continues_last_save(record, page) and last and key in last.changes)


def store(
    actor: User,
    was: Record,
    typed: Typed,
    *,
    reason: str,
    action: str = "changed",
    page: str = "",
    stale: bool = False,
    also_logged: Changes | None = None,
) -> Computation:
    """Stores `typed` in the row that was read as `was`. The result holds the record as stored."""
    used = was.used_standards()
    computed = validated(was, typed, used)
    record, before, stored = computed.record, naming.snapshot(was, used), _columns(was)
    # The raw record prints the reason for each amendment.
    validate_printable(reason, "reason")
    changes = differences(before, naming.snapshot(record, computed.standards))
    if not changes and was.data == record.data:
        return computed
    if stale:
        raise Stale
    if changes and record.needs_reason:
        record.amendment_reason = require_reason(reason)
    # Mark the end of a number that the last save caught half typed, so that it is no amendment.
    unfinished = naming.StableKeys(record.data).of(typed.continued)
    if unfinished in changes and _last_save_changed(record, page, unfinished):
        changes["continued"] = ["", unfinished]
    record.version += 1
    record.saved_by_page, record.updated_at = page, timezone.now()
    record.entered_by = sorted({*record.entered_by, actor.pk})
    changed = {name: value for name, value in _columns(record).items() if value != stored[name]}
    logged_reason = reason if record.needs_reason or action != "changed" else ""
    with trail.writing():
        _update_as_read(was, **changed)
        _update_usages(record, used, computed.standards)
        if changes:
            trail.log(actor, action, record, changes | (also_logged or {}), logged_reason)
        if record.measured_on != was.measured_on:
            lines.link_if_unlinked(actor, record)
        update_holds(actor, record, was, computed.standards)
    return computed


def note_unchanged(record: Record, page: str, reason: str, unanswered: bool) -> None:
    """Handles a save that changed no value, by storing the amendment's reason if that was edited.

    After an `unanswered` request it raises the version too, so that the request is refused if it
    arrives late. See “Autosave” in docs/architecture.md.
    """
    reason = (record.needs_reason and reason.strip()) or record.amendment_reason
    if unanswered or reason != record.amendment_reason:
        with trail.writing():
            _update_as_read(
                record, version=record.version + 1, saved_by_page=page, amendment_reason=reason
            )
        record.version += 1
        record.saved_by_page, record.amendment_reason = page, reason
