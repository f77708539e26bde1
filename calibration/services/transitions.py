"""The steps that a record's services share: reading the row, checking its state, changing its state."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from calibration.models import Record
from calibration.services.lines import update_progress
from calibration.states import OPEN, STANDING, TRANSITIONS, State


def current(record: Record) -> Record:
    """Reads the record's row again. Inside `trail.writing()` nobody else can then change it."""
    return Record.objects.select_related("instrument", "customer").get(pk=record.pk)


def require_state(record: Record, *states: State) -> None:
    if record.state not in states:
        names = {"record": record, "state": record.get_state_display()}
        raise ValidationError(_("%(record)s is now “%(state)s”, so this can't be done.") % names)


def require_way_to(record: Record, state: State) -> None:
    require_state(record, *TRANSITIONS[state][0])


def move(actor: User, record: Record, state: State, reason: str = "", **signed: str) -> Record:
    require_way_to(record, state)
    _sources, action = TRANSITIONS[state]
    changes = {"state": [record.state, state.value]} | {
        key: ["", value] for key, value in signed.items()
    }
    was_final = record.state in STANDING
    record.state, record.state_reason, record.updated_at = state, reason, timezone.now()
    record.save(update_fields=["state", "state_reason", "updated_at"] if was_final else None)
    trail.log(actor, action, record, changes, reason)
    update_progress(record.line)
    if state not in OPEN:
        # Settle the record's recalls: it has either ended or passed the checks of approval.
        record.recalls.update(decided=True)
    return record
