"""An approved record is never edited. It is replaced or withdrawn."""

import datetime

from django.core.exceptions import ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from accounts.identity import Signer
from accounts.models import User
from accounts.services import require_reason
from audit import trail
from calibration.chronology import newest_first
from calibration.computed.computation import Computation
from calibration.models import LARGE_FIELDS, OF_ONE_STAGE, PARTICULARS, Record
from calibration.services.rechecks import earlier_result_changing
from calibration.services.saving import store_new
from calibration.services.transitions import current, move, require_state
from calibration.states import STANDING, State
from calibration.typed.values import stored_as_typed
from core.web.access import MEASURERS, SUPERVISORS
from instruments.models import Instrument
from printing.validation import validate_printable

# Sent with `record`, inside the transaction, when a record stops standing and no new certificate
# takes its place.
ended_without_certificate = Signal()

# The columns that a replacement starts with.
INHERITED = (
    *("instrument", "customer", "line", "procedure", "verification", "entered_by"),
    *("typed", "data", "result", "measured_on", "verdict", "confirmed", "from_origin"),
    *PARTICULARS,
    *OF_ONE_STAGE,
)


def update_instrument_dates(instrument: Instrument) -> None:
    """Sets the instrument's dates, and whether it has failed, from its newest standing certificates."""
    issued = list(newest_first(instrument.records.filter(state=State.ISSUED)).defer(*LARGE_FIELDS))
    newest, verified = next(iter(issued), None), next((r for r in issued if r.verdict), None)
    until = verified and verified.content and verified.content["valid_until"]
    instrument.measured_on = newest.measured_on if newest else None
    instrument.failed = bool(newest and newest.verdict == "fail")
    instrument.valid_until = datetime.date.fromisoformat(until) if until else None
    if (
        instrument.valid_until
        and instrument.measured_on
        and instrument.valid_until < instrument.measured_on
    ):
        # The verification had already lapsed on the day of the newer calibration.
        instrument.valid_until = None
    instrument.derive()
    instrument.save(update_fields=["measured_on", "failed", "valid_until", "due_on"])


@trail.writing()
def replacement_start(*, actor: User, record: Record, technician: User, reason: str) -> Record:
    """Starts a draft with the original's readings. The original stands until the draft is approved."""
    MEASURERS.require(actor)
    MEASURERS.require(technician)
    original, reason = current(record), require_reason(reason)
    require_state(original, *STANDING, State.WITHDRAWN)
    if original.replacement:
        raise ValidationError(
            _("%(record)s is its replacement already.") % {"record": original.replacement}
        )
    validate_printable(reason, "reason")
    draft = Record(
        **{name: getattr(original, name) for name in INHERITED},
        technician=technician,
        replaces=original,
        replacement_reason=reason,
        amendment_reason=reason,
    )
    computed = Computation.of(draft, stored_as_typed(original))
    # Where today's registers refuse or alter a typed value, the draft stays as the original was.
    # The entry page then shows what no longer fits, as it does for any other draft.
    fits = not computed.evaluation.errors and computed.record.typed == original.typed
    return store_new(actor, computed.record if fits else draft, computed.standards, reason)


@trail.writing()
def record_withdraw(*, signer: Signer, record: Record, reason: str) -> Record:
    SUPERVISORS.require(signer.user)
    with earlier_result_changing(signer.user, record, reason):
        record = move(signer.user, current(record), State.WITHDRAWN, require_reason(reason))
    update_instrument_dates(record.instrument)
    ended_without_certificate.send(Record, record=record)
    return record
