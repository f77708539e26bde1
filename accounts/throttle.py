"""Limits on how often something may be tried."""

import datetime
import ipaddress
import re
from dataclasses import dataclass

from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Attempts
from audit import trail
from core.digests import digest


@dataclass(frozen=True)
class Throttle:
    name: str
    max_attempts: int
    minutes: int

    def _key(self, who: str) -> str:
        # Hash the name, because people sometimes type their password into the box for the name.
        return digest([self.name, who])

    def exhausted(self, who: str) -> bool:
        lately = Attempts.objects.filter(key=self._key(who), until__gt=timezone.now())
        return lately.filter(count__gte=self.max_attempts).exists()

    def count(self, who: str) -> None:
        now = timezone.now()
        with trail.writing():
            Attempts.objects.filter(until__lte=now).delete()
            if not Attempts.objects.filter(key=self._key(who)).update(count=F("count") + 1):
                until = now + datetime.timedelta(minutes=self.minutes)
                Attempts.objects.create(key=self._key(who), count=1, until=until)

    def allows(self, who: str) -> bool:
        """Returns whether another attempt is allowed, and counts the attempt if it is."""
        if self.exhausted(who):
            return False
        self.count(who)
        return True

    def reset(self, who: str) -> None:
        if (counted := Attempts.objects.filter(key=self._key(who))).exists():
            counted.delete()


def _is_proxy(address: str) -> bool:
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return False
    return any(parsed in network for network in settings.PROXIES)


def client_address(request: HttpRequest) -> str:
    """Returns the visitor's IP address.

    Each proxy appends its client's address to X-Forwarded-For. The header is read from its end, and
    only as far as the laboratory's own proxies wrote it.
    """
    address = str(request.META.get("REMOTE_ADDR", ""))
    forwarded = re.findall(r"[^,\s]+", request.headers.get("X-Forwarded-For", ""))
    # With an https address and no proxy named, assume that only the proxy can reach this port.
    trusted = _is_proxy(address) if settings.PROXIES else settings.BEHIND_TLS_PROXY
    while trusted and forwarded:
        # Strip the port that some proxies add, because it changes with each connection.
        address = re.sub(r"^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$", r"\1\2", forwarded.pop())
        trusted = _is_proxy(address)
    return address
