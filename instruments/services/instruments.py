from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services import Values, refuse_future
from audit import trail
from core.web.access import STAFF
from instruments.models import (
    Instrument,
)
from instruments.models.instrument import read_properties


@trail.writing()
def instrument_save(*, actor: User, instrument: Instrument, values: Values) -> Instrument:
    STAFF.require(actor)
    values = dict(values)
    if "properties" in values:
        values["properties"] = read_properties(instrument.family, values["properties"])
    refuse_future("calibrated_before_on", values.get("calibrated_before_on"))
    if instrument.pk and "customer" in values:
        stored = Instrument.objects.get(pk=instrument.pk)
        # Its history would show one customer's results to another.
        if values["customer"] != stored.customer and (
            stored.records.exists() or stored.order_lines.exists()
        ):
            raise ValidationError(
                {
                    "customer": _(
                        "It has records or orders. Retire it, and register it anew for its new owner."
                    )
                }
            )
    return trail.edit(actor, instrument, values)


@trail.writing()
def interval_choose(
    *, actor: User, instrument: Instrument, months: int | None, printed: bool
) -> Instrument:
    if not actor.is_active or actor.customer_id != instrument.customer_id:
        raise PermissionDenied
    return trail.edit(actor, instrument, {"interval_months": months, "print_interval": printed})
