"""The states of a record, and the only ways between them."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from orders.models import Stage


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    RETURNED = "returned", _("Returned")
    SUBMITTED = "submitted", _("Submitted")
    CHECKED = "checked", _("Checked")
    ISSUED = "issued", _("Issued")
    SIGNED = "signed", _("Signed, no certificate")
    REPLACED = "replaced", _("Replaced")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    DISCARDED = "discarded", _("Discarded")


EDITABLE = (State.DRAFT, State.RETURNED)
IN_REVIEW = (State.SUBMITTED, State.CHECKED)
OPEN = EDITABLE + IN_REVIEW
STANDING = (State.ISSUED, State.SIGNED)

# To a state: from which states, the audit trail's word, and where the order's line then stands.
TRANSITIONS: dict[State, tuple[tuple[State, ...], str, Stage | None]] = {
    State.SUBMITTED: (EDITABLE, "submitted", Stage.REVIEW),
    # From checked too: a check lapses when something that is printed changes.
    State.CHECKED: (IN_REVIEW, "checked", None),
    State.RETURNED: (IN_REVIEW, "returned", Stage.MEASURING),
    State.ISSUED: ((State.CHECKED,), "approved", Stage.READY),
    State.SIGNED: ((State.CHECKED,), "approved", Stage.READY),
    State.REPLACED: (STANDING, "replaced", None),
    State.WITHDRAWN: (STANDING, "withdrawn", Stage.WAITING),
    State.DISCARDED: (EDITABLE, "discarded", Stage.WAITING),
}

TONES = {
    State.DRAFT: "off",
    State.RETURNED: "warn",
    State.SUBMITTED: "busy",
    State.CHECKED: "busy",
    State.ISSUED: "good",
    State.SIGNED: "good",
    State.REPLACED: "warn",
    State.WITHDRAWN: "bad",
    State.DISCARDED: "off",
}
