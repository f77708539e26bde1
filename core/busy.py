"""Recognises and answers a write that has waited too long for the database's write lock."""

import sqlite3

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.pages.forms import is_scripted
from core.web import api

# Keep this equal to SQLite's `timeout` in gaugebook/environment.py.
WAIT_SECONDS = 60
RETRY_SECONDS = 10
ADVICE = _(
    "Other work, such as a large import, is keeping the database busy. Nothing was changed. Try again in a moment."
)
_POSTGRESQL_LOCK_TIMEOUT = "55P03"


class Busy(OperationalError):
    def __init__(self) -> None:
        super().__init__("other work kept the database busy for too long, and nothing was changed")


def timed_out(error: Exception) -> bool:
    """Returns whether `error` is a time-out while waiting for a lock, on either database."""
    cause = error.__cause__
    return (
        isinstance(error, Busy)
        or getattr(cause, "pgcode", None) == _POSTGRESQL_LOCK_TIMEOUT
        # The low byte of SQLite's extended code is the primary code.
        or getattr(cause, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
    )


def _is_secret(name: str) -> bool:
    return "password" in name or name in ("again", "csrfmiddlewaretoken")


def answer(request: HttpRequest) -> HttpResponse:
    """Returns the 503 response. The HTML page keeps the posted values, so one button resends them."""
    response: HttpResponse
    if api.is_api(request):
        response = api.refusal(503, [("", str(ADVICE))])
    elif is_scripted(request):
        response = JsonResponse({"status": "busy"}, status=503)
    else:
        typed = [
            (name, value)
            for name, values in request.POST.lists()
            for value in values
            if not _is_secret(name)
        ]
        context = {
            "title": _("The database is busy"),
            "lead": ADVICE,
            "typed": typed,
            "files": list(request.FILES.items()),
        }
        response = render(request, "core/busy.html", context, status=503)
    response["Retry-After"] = RETRY_SECONDS
    return response
