"""Imports, publishes and discards the laboratory's definitions."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.identity import Signer
from accounts.models import User
from audit import trail
from audit.changes import Changes
from core.language import say
from core.web.access import SENIORS, STAFF
from instruments.models import Definition
from instruments.publishing import obstacles_here, own_obstacles
from metrology import catalogue
from metrology.declaration import Procedure
from metrology.definitions import DefinitionError, compile_definition
from metrology.text import Text


def _refuse(reasons: Iterable[Text]) -> None:
    if messages := [say(reason) for reason in reasons]:
        raise ValidationError(messages)


def _compiled(text: str) -> Procedure:
    try:
        return compile_definition(text)
    except DefinitionError as error:
        raise ValidationError([say(fault.text) for fault in error.faults]) from None


def _draft(definition: Definition, shown_digest: str) -> Definition:
    """Returns the stored row, if it is still the draft that the person saw."""
    draft = Definition.drafts().filter(pk=definition.pk).first()
    if not draft:
        raise ValidationError(_("This definition is no longer a draft."))
    if draft.digest != shown_digest:
        raise ValidationError(_("This draft was replaced after you opened it. Read it again."))
    return draft


def definition_import(actor: User | None, text: str) -> Definition:
    """Stores the text as its procedure's one draft. The actor is None for the command."""
    if actor:
        STAFF.require(actor)
    procedure = _compiled(text)
    with trail.writing():
        draft = Definition.drafts().filter(procedure=procedure.id).first() or Definition()
        # The same text keeps its first importer, who could otherwise go on to publish it.
        if draft.digest == procedure.digest:
            return draft
        draft.procedure, draft.version = procedure.id, procedure.version
        draft.text, draft.digest = procedure.definition, procedure.digest
        draft.imported_by, draft.imported_at = actor, timezone.now()
        return trail.save(actor, draft)


def definition_publish(signer: Signer, definition: Definition, shown_digest: str) -> Definition:
    """Makes the draft the version that new records take. It can never be changed again."""
    # The examples run before the lock is taken. The digest shows that the text is still the same.
    procedure = _compiled(_draft(definition, shown_digest).text)
    failing = own_obstacles(procedure)
    try:
        with trail.writing():
            SENIORS.require(User.objects.get(pk=signer.user.pk))
            draft = _draft(definition, procedure.digest)
            if draft.imported_by_id == signer.user.pk:
                raise ValidationError(
                    _("You imported this draft, so someone else must publish it.")
                )
            catalogue.refresh()
            _refuse(failing + obstacles_here(procedure))
            draft.state, draft.position = (
                Definition.State.PUBLISHED,
                Definition.published().count() + 1,
            )
            draft.published_by, draft.published_at = signer.user, timezone.now()
            draft.save()
            changes: Changes = {
                "state": [Definition.State.DRAFT, draft.state],
                "digest": ["", draft.digest],
            }
            trail.log(signer.user, "published", draft, changes)
            return draft
    finally:
        catalogue.refresh()


@trail.writing()
def definition_discard(actor: User, definition: Definition, shown_digest: str) -> None:
    SENIORS.require(actor)
    draft = _draft(definition, shown_digest)
    draft.state = Definition.State.DISCARDED
    draft.save()
    trail.log(actor, "discarded", draft, {"state": [Definition.State.DRAFT, draft.state]})
