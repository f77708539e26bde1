"""The states of a record, and the only ways between them."""

from django.db import models
from django.utils.translation import gettext_lazy as _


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

# For each state: the states that may lead to it, and the action that the audit trail logs.
TRANSITIONS: dict[State, tuple[tuple[State, ...], str]] = {
    State.SUBMITTED: (EDITABLE, "submitted"),
    # A checked record may be checked again, since a check lapses when the printed content changes.
    State.CHECKED: (IN_REVIEW, "checked"),
    State.RETURNED: (IN_REVIEW, "returned"),
    State.ISSUED: ((State.CHECKED,), "approved"),
    State.SIGNED: ((State.CHECKED,), "approved"),
    State.REPLACED: (STANDING, "replaced"),
    State.WITHDRAWN: (STANDING, "withdrawn"),
    State.DISCARDED: (EDITABLE, "discarded"),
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
