"""The laboratory's time-stamp service: setting it, using it, and the PDFs that wait for it."""

import asyncio
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from django.core.cache.backends.locmem import LocMemCache
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from certificates.models import TimeStampService
from core.language import say
from core.web.access import MANAGERS
from jobs.models import Job
from jobs.oversight import try_again

if TYPE_CHECKING:
    from certificates.time_stamps import Stamper

# The services that have just kept a PDF waiting. Other PDFs then fail at once, so that a batch of
# them does not hold up all background work.
SILENT = LocMemCache("silent-time-stamp-services", {"TIMEOUT": 30})


@contextmanager
def stamper() -> Iterator["Stamper | None"]:
    """Yields what stamps a seal, or None if the laboratory has set no service."""
    if not (service := TimeStampService.current()):
        yield None
        return
    # Import late to keep every command quick to start: loading pyHanko takes half a second.
    from certificates.time_stamps import Stamper, TimedOut

    if SILENT.get(service.url):
        raise TimedOut
    try:
        yield Stamper(service.url, service.username, service.password)
    except TimedOut:
        SILENT.set(service.url, True)
        raise


def waiting() -> QuerySet[Job]:
    """Returns the jobs whose last attempt got no time stamp. A job's error begins with its class."""
    return Job.objects.filter(
        Q(error__startswith="NoTimeStamp: ") | Q(error__startswith="TimedOut: ")
    )


def _require_address(url: str) -> None:
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        sound = False
    if not sound:
        raise ValidationError({"url": _("Give the whole address, from http:// or https:// on.")})
    if "@" in parts.netloc:
        raise ValidationError({"url": _("Give the user name and password in their own fields.")})


def _authority_of(service: TimeStampService) -> str:
    """Asks the service for a stamp, and returns who signed it."""
    from certificates.time_stamps import NoTimeStamp, Stamper, TimeStamp

    _require_address(service.url)
    if ":" in service.username:
        raise ValidationError({"username": _("A user name can't hold a colon.")})
    if service.password and not service.username:
        raise ValidationError({"username": _("A password needs its user name.")})
    digest = hashlib.sha256(b"Gaugebook").digest()
    client = Stamper(service.url, service.username, service.password)
    try:
        return TimeStamp.of(asyncio.run(client.async_timestamp(digest, "sha256")), digest).authority
    except NoTimeStamp as refusal:
        raise ValidationError({"url": say(refusal.reason)}) from None


def service_set(*, actor: User, url: str, username: str = "", password: str = "") -> None:
    """Sets the service once it has given a sound stamp. A blank address ends time stamping."""
    MANAGERS.require(actor)
    service, present = TimeStampService(), TimeStampService.current()
    if url:
        service.url, service.username, service.password = url, username, password
        if present and not password and (present.url, present.username) == (url, username):
            service.password = present.password
        service.authority = _authority_of(service)[:300]
    elif not present:
        raise ValidationError({"url": _("This is required.")})
    with trail.writing():
        trail.save(actor, service)
    SILENT.clear()
    try_again()
