"""Limits on how often something may be tried."""

import datetime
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
    most: int
    minutes: int

    def _key(self, who: str) -> str:
        # Hashed, since a password is sometimes typed into the box for the name.
        return digest([self.name, who])

    def exhausted(self, who: str) -> bool:
        lately = Attempts.objects.filter(key=self._key(who), until__gt=timezone.now())
        return lately.filter(count__gte=self.most).exists()

    def count(self, who: str) -> None:
        now = timezone.now()
        with trail.writing():
            Attempts.objects.filter(until__lte=now).delete()
            if not Attempts.objects.filter(key=self._key(who)).update(count=F("count") + 1):
                until = now + datetime.timedelta(minutes=self.minutes)
                Attempts.objects.create(key=self._key(who), count=1, until=until)

    def allows(self, who: str) -> bool:
        """Counts the attempt that it allows."""
        if self.exhausted(who):
            return False
        self.count(who)
        return True

    def reset(self, who: str) -> None:
        if (counted := Attempts.objects.filter(key=self._key(who))).exists():
            counted.delete()


def client_address(request: HttpRequest) -> str:
    if settings.BEHIND_TLS_PROXY and (forwarded := request.headers.get("X-Forwarded-For")):
        # Only the last address was written by our own proxy.
        return forwarded.split(",")[-1].strip()
    return str(request.META.get("REMOTE_ADDR", ""))
