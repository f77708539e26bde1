"""A record's link to a line of an order, and the line's progress that results from it.

A link is stored once, and then only a person changes it. The one exception is an instrument that
was handed back by mistake and is added to the same order again.
"""

import datetime
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.services import require_reason
from audit import trail
from audit.changes import Changes, as_text, differences
from audit.history import entries_of
from calibration.checked.agreement import (
    COPIED,
    Contradiction,
    Subject,
    contradictions,
    stated_by,
    visits_of,
)
from calibration.models import Record
from calibration.states import IN_REVIEW, OPEN, STANDING
from core.web.access import STAFF
from orders.models import Line, Progress
from orders.services import line_set_progress

# The states of a record that an order can still be completed by.
LIVE = OPEN + STANDING


def link_change(before: Line | None, after: Line | None) -> Changes:
    return differences({"line": as_text(before)}, {"line": as_text(after)})


def _is_being_replaced(record: Record) -> bool:
    return record.replacements.filter(state__in=OPEN).exists()


def _binding(record: Record, line: Line, visits: Sequence[Line] | None) -> list[Contradiction]:
    """Returns the contradictions that must not be stored.

    An open record can still take over its order's received date and statement of conformity, and
    is not submitted or approved until it has. A record that is being replaced leaves the agreement
    to its replacement, or neither a certificate nor its order could be corrected first.
    """
    found = contradictions(record, line, visits)
    if found and record.stands:
        return [] if _is_being_replaced(record) else found
    return [each for each in found if each.subject not in COPIED]


def _named(record: Record, found: Sequence[Contradiction]) -> str:
    message = " ".join(dict.fromkeys(each.message for each in found))
    return _("%(record)s: %(message)s") % {"record": record.number, "message": message}


def _chain(record: Record) -> list[Record]:
    """Returns the record's first original and all of its replacements, oldest first."""
    key = record.chain_key
    return list(Record.objects.filter(Q(pk=key) | Q(first_of_chain=key)).order_by("pk"))


def _moving_with(record: Record, line: Line | None) -> list[Record]:
    """Returns the record with the originals and replacements that go to `line` together with it.

    A replacement that was measured anew on a later visit is work on that visit's order, so it
    parts from an original that was measured on the earlier one.
    """
    visit = line or record.line

    def during_visit(member: Record) -> bool:
        day = member.measured_on or record.measured_on
        return not (visit and day) or visit.was_here_on(day)

    return [
        member
        for member in _chain(record)
        if member.line_id == record.line_id and during_visit(member) == during_visit(record)
    ]


def _store_link(actor: User, record: Record, line: Line | None, reason: str = "") -> None:
    before, moving = record.line, _moving_with(record, line)
    Record.objects.filter(pk__in=[member.pk for member in moving]).update(line=line)
    trail.log_many(actor, "linked", [(each, link_change(before, line)) for each in moving], reason)
    record.line = line
    update_progress(before)
    update_progress(line)


def _refuse_contradicting_link(record: Record, line: Line, visits: Sequence[Line]) -> None:
    """The chosen record's work and days must fit in any state, even while it is being replaced."""
    own = [each for each in contradictions(record, line, visits) if each.subject not in COPIED]
    found = {record: own}
    for member in _moving_with(record, line):
        if member.state in LIVE:
            found.setdefault(member, []).extend(_binding(member, line, visits))
    if refusals := [_named(member, each) for member, each in found.items() if each]:
        advice = _("Correct the order or the record first, or choose another order.")
        raise ValidationError({"line": [*refusals, advice]})


@trail.writing()
def record_link(*, actor: User, record: Record, line: Line | None, reason: str) -> Record:
    """Links a record in any state to another line, or to none. Nothing that it prints changes."""
    STAFF.require(actor)
    record, visits = Record.objects.get(pk=record.pk), visits_of(record.instrument_id)
    require_reason(reason)
    if line == record.line:
        raise ValidationError({"line": _("The record has this link already.")})
    if line:
        if line not in visits:
            raise ValidationError({"line": _("This order is for another instrument.")})
        line = visits[visits.index(line)]
        _refuse_contradicting_link(record, line, visits)
    _store_link(actor, record, line, reason.strip())
    return record


def _fits(record: Record, line: Line, visits: Sequence[Line]) -> bool:
    here = record.measured_on or not line.returned_on
    return bool(here) and not _binding(record, line, visits)


def line_for(record: Record) -> Line | None:
    """Returns the line that a record without one fits, preferring one that is not handed back.

    A line that the record has been taken off is never chosen again.
    """
    visits = visits_of(record.instrument_id)
    fitting = [line for line in visits if _fits(record, line, visits)]
    if fitting and record.pk:
        fitting = [line for line in fitting if not _was_taken_off(record, line)]
    return min(fitting, key=lambda line: bool(line.returned_on), default=None)


def _was_taken_off(record: Record, line: Line) -> bool:
    links = entries_of(*_chain(record)).filter(action="linked")
    return any(entry.changes["line"][0].endswith(f" #{line.pk}") for entry in links)


def link_if_unlinked(actor: User, record: Record) -> None:
    """Links a draft that has no line, once its new date falls within one of the instrument's visits."""
    # A save reads the record outside the lock, so somebody may have linked it since.
    unlinked = Record.objects.filter(pk=record.pk, line=None)
    if (
        not record.line_id
        and record.measured_on
        and (line := line_for(record))
        and unlinked.exists()
    ):
        _store_link(actor, record, line)


def _adopt(actor: User, line: Line, *, is_new: bool) -> None:
    """Links to `line` the fitting records that have no line.

    A new line also takes those of the line that it repeats: the same instrument on the same order.
    """
    visits = visits_of(line.instrument_id)
    repeated = [v.pk for v in visits if is_new and v.order_id == line.order_id and v != line]
    live = Record.objects.filter(instrument=line.instrument_id, state__in=LIVE).order_by("pk")
    for key in live.filter(Q(line=None) | Q(line__in=repeated)).values_list("pk", flat=True):
        # Read each record in turn, since a replacement moves together with its original.
        record = Record.objects.get(pk=key)
        if (
            record.line_id != line.pk
            and _fits(record, line, visits)
            and not _is_being_replaced(record)
            and not _was_taken_off(record, line)
        ):
            _store_link(actor, record, line)


def _refuse_new_contradictions(before: Line, line: Line) -> None:
    """Refuses a change of a line or its order that a linked record contradicts.

    A contradiction that was stored already refuses nothing, so that it can be mended step by step.
    The records of the instrument's other lines count too, for their as-found days.
    """
    now = {visit.pk: visit for visit in visits_of(line.instrument_id)}
    then = now | {before.pk: before}
    returned = before.returned_on != line.returned_on
    refusals: dict[str, list[str]] = {}
    for record in Record.objects.filter(line__in=now, state__in=LIVE).order_by("pk"):
        assert record.line_id
        known = {c.subject for c in _binding(record, then[record.line_id], [*then.values()])}
        found = _binding(record, now[record.line_id], [*now.values()])
        if subjects := [each.subject for each in found if each.subject not in known]:
            date_field = "returned_on" if returned else "received_on"
            field = "rule" if subjects == [Subject.RULE] else date_field
            refusals.setdefault(field, []).append(_refusal(record, subjects))
    if refusals:
        raise ValidationError(refusals)


def _refusal(record: Record, subjects: Sequence[Subject]) -> str:
    """Gives only what the record says, since the order's side is the value that is being refused."""
    advice = (
        _("Start its replacement first, or change its order on the record's page.")
        if record.stands
        else _("Correct the record first, or change its order on the record's page.")
    )
    stated = " ".join(stated_by(record, subject) for subject in subjects)
    names = {"record": record.number, "message": stated, "advice": advice}
    return _("%(record)s would contradict this. %(message)s %(advice)s") % names


def on_line_saved(*, actor: User, line: Line, before: Line | None, **signal: object) -> None:
    """Refuses a change that a record contradicts, and links the records that now fit the line."""
    if not before:
        _adopt(actor, line, is_new=True)
    elif _terms(before) != _terms(line):
        _refuse_new_contradictions(before, line)
        _adopt(actor, line, is_new=False)
        update_progress(line)


def _terms(line: Line) -> tuple[datetime.date, datetime.date | None, str]:
    """Returns what can be edited of all that a record must agree with."""
    return line.order.received_on, line.returned_on, line.rule


def require_original_agrees(replacement: Record) -> None:
    """Refuses to give up a replacement whose original would be left contradicting its order."""
    original = replacement.replaces
    if not (original and original.stands and original.line):
        return
    if found := contradictions(original, original.line):
        advice = _(
            "Without this replacement it would contradict its order. "
            "First correct the order, or change its order on the record's page."
        )
        raise ValidationError([_named(original, found), advice])


def update_progress(line: Line | None) -> None:
    """Sets a line's progress to that of its furthest record."""
    if not line:
        return
    rows = Record.objects.filter(line=line, state__in=LIVE)
    # A certificate without the statement of conformity that is asked for does not finish the work.
    finishing = Q(line__rule="") | Q(line__rule=F("rule"))
    reached = list(rows.filter(Q(state__in=OPEN) | finishing).values_list("state", "updated_at"))
    if approvals := [at for state, at in reached if state in STANDING]:
        finished_on = timezone.localdate(min(approvals), Laboratory.get().zone)
        line_set_progress(line, Progress.READY, finished_on)
    elif any(state in IN_REVIEW for state, _at in reached):
        line_set_progress(line, Progress.REVIEW)
    else:
        line_set_progress(line, Progress.MEASURING if reached else Progress.WAITING)
