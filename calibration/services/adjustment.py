"""A record with results from before and after an adjustment or repair."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import require_reason
from audit import trail
from calibration.models import Record
from calibration.services.entry import own_draft
from calibration.services.saving import Stale, store
from calibration.services.transitions import current
from calibration.typed import leftovers
from calibration.typed.values import Typed, stored_as_typed
from metrology.stages import BEFORE, Stage


def _fitting_draft(actor: User, record: Record) -> Record:
    record = own_draft(actor, current(record))
    if leftovers.of_record(record):
        raise ValidationError(
            _("Some readings no longer apply to the instrument. Decide on the entry page first.")
        )
    return record


@trail.writing()
def record_mark_adjusted(*, actor: User, record: Record, adjustment: str) -> Record:
    """Makes the readings so far the as-found stage, and starts a blank as-left stage."""
    record = _fitting_draft(actor, record)
    typed, evaluation = stored_as_typed(record), record.evaluation
    if evaluation.before:
        raise ValidationError(_("This record has results from before an adjustment already."))
    if not (evaluation.results.points or evaluation.results.figures):
        raise ValidationError(_("First enter the readings as the instrument was found."))
    found = {key: typed.document[key] for key in ("readings", "points")}
    readings = {f.key for series in evaluation.record.plan.series for f in series.fields}
    points = [
        {key: value for key, value in point.items() if key not in readings}
        for point in found["points"]
    ]
    document = {**typed.document, BEFORE: found, "readings": {}, "points": points}
    confirmed = [
        token if token.startswith("environment") else Stage.AS_FOUND.prefix + token
        for token in typed.confirmed
    ]
    particulars = {"adjustment": adjustment, "found_on": record.measured_on}
    adjusted = Typed(document, particulars, typed.standards, confirmed, typed.from_origin)
    return store(actor, record, adjusted, reason=adjustment, action="adjusted").record


@trail.writing()
def record_unmark_adjusted(
    *, actor: User, record: Record, keep_before: bool, reason: str
) -> Record:
    """Undoes `record_mark_adjusted`, keeping one stage. The other stage stays in the history."""
    record, reason = _fitting_draft(actor, record), require_reason(reason)
    typed = stored_as_typed(record)
    document = dict(typed.document)
    if not (before := document.pop(BEFORE, None)):
        raise Stale
    if keep_before:
        document |= before
        if record.found_on and record.found_on != record.measured_on:
            # Clear the conditions, since they were typed for the later day.
            document |= {"date": record.found_on.isoformat(), "environment": {}}
    kept_stage = Stage.AS_FOUND if keep_before else Stage.AS_LEFT
    single = Typed(
        document,
        {"adjustment": "", "found_on": None, "repaired_mm": ""},
        [key for key in typed.standards if record.served(kept_stage, key)],
        (),
        typed.from_origin,
    )
    kept = {"kept": ["", BEFORE if keep_before else "final"]}
    return store(actor, record, single, reason=reason, action="unadjusted", also_logged=kept).record
