"""Checks passwords and authenticator codes, at sign-in and at signing, with one lockout for both."""

import base64
import logging
import secrets
import time
from dataclasses import dataclass
from hmac import compare_digest

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.throttle import Throttle
from core.search import fold
from core.web.access import SUPERVISORS, Rule

logger = logging.getLogger("gaugebook.accounts")
LOCKOUT = Throttle("password", max_attempts=5, minutes=15)
STEP_SECONDS = 30


@dataclass(frozen=True)
class Signer:
    """A person who has just confirmed their password. Every signing service requires one."""

    user: User


def new_code_secret() -> str:
    return base64.b32encode(secrets.token_bytes(20)).decode()


def authenticator(secret: str) -> TOTP:
    return TOTP(base64.b32decode(secret), 6, SHA1(), STEP_SECONDS)


def step_of_code(secret: str, code: str) -> int | None:
    """Returns the 30-second time step for which the code is valid, or None if the code is wrong.

    The steps before and after the present one count too, because the phone's clock may be off.
    """
    now = int(time.time()) // STEP_SECONDS
    for step in (now, now - 1, now + 1):
        if compare_digest(authenticator(secret).generate(step * STEP_SECONDS), fold(code).encode()):
            return step
    return None


def _spend_code(user: User, code: str) -> bool:
    step = step_of_code(user.code_secret, code)
    unspent = User.objects.filter(pk=user.pk, last_code_step__lt=step or 0)
    return bool(unspent.update(last_code_step=step or 0))


def identify(*, username: str, password: str, code: str = "", with_code: bool = True) -> User:
    """Returns the user whom the password and code identify, or raises ValidationError.

    Call it outside a transaction, or the error would roll back the count of failed attempts.
    """
    name = fold(username)
    if LOCKOUT.exhausted(name):
        raise ValidationError(
            _(
                "Too many wrong attempts. Try again in %(minutes)d minutes, or ask a manager for a new password link."
            )
            % {"minutes": LOCKOUT.minutes}
        )
    user = authenticate(username=name, password=password)
    if not isinstance(user, User):
        LOCKOUT.count(name)
        logger.warning("a wrong user name or password was given")
        raise ValidationError(
            {"password": _("The password is wrong, or the account can't sign in.")}
        )
    if with_code and user.code_secret:
        if not code:
            raise ValidationError({"code": _("Enter the code from your authenticator.")})
        if not _spend_code(user, code):
            LOCKOUT.count(name)
            raise ValidationError(
                {"code": _("This code is wrong or has been used. Wait for the next one.")}
            )
    if with_code or not user.code_secret:
        LOCKOUT.reset(name)
    return user


def signer_confirm(
    *, actor: User, password: str, code: str = "", rule: Rule = SUPERVISORS
) -> Signer:
    rule.require(actor)
    if Laboratory.get().signers_need_code and not actor.code_secret:
        raise ValidationError(
            _("This laboratory requires an authenticator to sign. Set one up under My account.")
        )
    return Signer(identify(username=actor.username, password=password, code=code))
