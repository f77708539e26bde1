from django.core.exceptions import PermissionDenied, ValidationError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import Values, refuse_future
from audit import trail
from core.web.access import STAFF
from instruments.models import (
    Instrument,
)
from instruments.models.properties import keeping_former_keys, read_properties
from instruments.services.changes import rechecking

# Asks the apps above, with `instrument`, whether they have stored anything about it.
has_history = Signal()


def instrument_edit(
    actor: User | None, instrument: Instrument, values: Values, reason: str = ""
) -> Instrument:
    """Stores the values. New properties put the certificates that they alter on a recall.

    Nobody is asked first, since to correct the instrument is the first step of a replacement.
    """
    stored = (
        Instrument.objects.filter(pk=instrument.pk).values_list("properties", flat=True).first()
    )
    if stored is None or values.get("properties", stored) == stored:
        return trail.edit(actor, instrument, values, reason)
    with rechecking(actor, instrument, reason, recall=True):
        return trail.edit(actor, instrument, values, reason)


def _for_new_owner(stored: Instrument, values: Values) -> Values:
    """Returns the values that clear what belongs to the last owner, or none if the owner stays."""
    owner = values.get("customer")
    if (owner.pk if owner else values.get("customer_id", stored.customer_id)) == stored.customer_id:
        return {}
    # Its history would show one customer's results to another.
    if any(answer for _receiver, answer in has_history.send(Instrument, instrument=stored)):
        message = _("It has records or orders. Retire it, and register it anew for its new owner.")
        raise ValidationError({"customer": message})
    cleared = {"mpe_mm": values.get("mpe_mm", {}), "reminded_of": None}
    # The form sends the last owner's tick back, which is no wish of the new owner's.
    return cleared | ({"print_interval": False} if stored.print_interval else {})


@trail.writing()
def instrument_save(*, actor: User, instrument: Instrument, values: Values) -> Instrument:
    STAFF.require(actor)
    values = dict(values)
    if "properties" in values:
        values["properties"] = read_properties(instrument.family, values["properties"])
    refuse_future("calibrated_before_on", values.get("calibrated_before_on"))
    if instrument.pk:
        stored = Instrument.objects.get(pk=instrument.pk)
        values |= _for_new_owner(stored, values)
        if new := values.get("properties"):
            values["properties"] = keeping_former_keys(stored.family, stored.properties, new)
    return instrument_edit(actor, instrument, values)


@trail.writing()
def interval_choose(
    *, actor: User, instrument: Instrument, months: int | None, printed: bool
) -> Instrument:
    if not actor.is_active or actor.customer_id != instrument.customer_id:
        raise PermissionDenied
    return trail.edit(actor, instrument, {"interval_months": months, "print_interval": printed})
