import datetime
import secrets
from collections.abc import Mapping
from typing import Any

from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from accounts import identity
from accounts.models import Customer, Laboratory, Token, User
from audit import trail
from core.digests import digest
from core.files.uploads import Upload
from core.web.access import MANAGERS, SIGNED_IN, STAFF

Values = Mapping[str, Any]


def setup_token() -> str:
    """Returns the secret of the set-up link.

    The link works only until the laboratory has been set up.
    """
    return salted_hmac("gaugebook.setup", "", algorithm="sha256").hexdigest()[:32]


@trail.writing()
def laboratory_set_up(*, laboratory: Values, manager: Values, password: str) -> User:
    if Laboratory.objects.exists():
        raise ValidationError(_("The laboratory has been set up already."))
    user = User(**manager, is_manager=True)
    user.set_password(password)
    trail.save(None, user)
    trail.save(user, Laboratory(pk=1, **laboratory))
    return user


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise ValidationError({"reason": _("Give a reason.")})
    return reason.strip()


def refuse_future(name: str, day: datetime.date | None) -> None:
    if day and day > Laboratory.get().today:
        raise ValidationError({name: _("This date is in the future.")})


def stored_uploads(values: Values) -> dict[str, Any]:
    return {
        name: value.store() if isinstance(value, Upload) else value
        for name, value in values.items()
    }


@trail.writing()
def laboratory_edit(*, actor: User, values: Values) -> Laboratory:
    MANAGERS.require(actor)
    return trail.edit(actor, Laboratory.get(), stored_uploads(values))


@trail.writing()
def customer_save(*, actor: User, customer: Customer, values: Values) -> Customer:
    STAFF.require(actor)
    return trail.edit(actor, customer, values)


@trail.writing()
def person_save(*, actor: User, person: User, values: Values) -> User:
    MANAGERS.require(actor)
    values = stored_uploads(values)
    if not person.pk:
        person.set_unusable_password()
    elif not values.get("is_active", True):
        values["sign_in_epoch"] = User.objects.get(pk=person.pk).sign_in_epoch + 1
        for token in person.tokens.filter(revoked=False):
            token_revoke(actor=actor, token=token)
    person = trail.edit(actor, person, values)
    if not User.objects.filter(is_manager=True, is_active=True).exists():
        raise ValidationError(_("The laboratory needs at least one manager who can sign in."))
    return person


@trail.writing()
def signature_set(*, actor: User, picture: Upload | None) -> None:
    STAFF.require(actor)
    trail.edit(actor, actor, {"signature": picture.store() if picture else ""})


def password_link(person: User) -> str:
    """Returns a link for choosing a password. The link works once, within three days."""
    token = default_token_generator.make_token(person)
    return Laboratory.get().link(reverse("password-set", args=[person.pk, token]))


@trail.writing()
def password_link_make(*, actor: User | None, person: User) -> str:
    """Returns a password link, and logs that it was made, since the link gives control of the account."""
    if actor:
        MANAGERS.require(actor)
    trail.log(actor, "link-made", person)
    return password_link(person)


def password_set(*, person: User, password: str) -> None:
    # Hash before taking the write lock, because hashing is slow and other writers would wait.
    person.set_password(password)
    with trail.writing():
        person.save(update_fields=["password"])
        trail.log(person, "password-set", person)
        identity.LOCKOUT.reset(person.username)


@trail.writing()
def token_make(*, actor: User, name: str) -> str:
    SIGNED_IN.require(actor)
    secret = f"gb_{secrets.token_urlsafe(32)}"
    trail.save(actor, Token(user=actor, name=name, sha256=digest(secret)))
    return secret


@trail.writing()
def token_revoke(*, actor: User, token: Token) -> None:
    if token.user_id != actor.pk:
        MANAGERS.require(actor)
    trail.edit(actor, token, {"revoked": True})


@trail.writing()
def authenticator_set(*, actor: User, secret: str, code: str) -> None:
    step = identity.step_of_code(secret, code)
    if step is None:
        raise ValidationError(
            {"code": _("This code is wrong or has been used. Wait for the next one.")}
        )
    User.objects.filter(pk=actor.pk).update(code_secret=secret, last_code_step=step)
    trail.log(actor, "authenticator-set", actor)


@trail.writing()
def authenticator_remove(*, actor: User | None, person: User) -> None:
    if actor not in (None, person):
        MANAGERS.require(actor)
    User.objects.filter(pk=person.pk).update(code_secret="")
    trail.log(actor, "authenticator-gone", person)
