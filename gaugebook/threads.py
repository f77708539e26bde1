"""Keeps some of the server's threads free for reading while writes wait for the lock.

A write that waits holds its thread. Behind a long import, a few people's saves would take every
thread, and the public check would go unanswered.
"""

import threading
import time
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

from core import busy

THREADS = 8
PLACES_FOR_WRITES = 6
# With every place taken for this long, the writes are held up and not merely many.
HELD_UP_SECONDS = 5
# Routes that take a POST and write nothing.
ONLY_READING = ("verify", "verify-file", "set_language", "certificates-zip", "status-labels")


class ThreadsForReadersMiddleware:
    """Gives each write a place, and answers "busy" at once while the writes in them are held up."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        # Each request that has a place, and since when.
        self.placed: dict[HttpRequest, float] = {}
        self.place_freed = threading.Condition()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            return self.get_response(request)
        finally:
            with self.place_freed:
                if self.placed.pop(request, None):
                    self.place_freed.notify_all()

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        assert request.resolver_match
        if request.method in ("GET", "HEAD") or request.resolver_match.url_name in ONLY_READING:
            return None
        return None if self._take_place(request) else busy.answer(request)

    def _take_place(self, request: HttpRequest) -> bool:
        with self.place_freed:
            while len(self.placed) >= PLACES_FOR_WRITES:
                patience = max(self.placed.values()) + HELD_UP_SECONDS - time.monotonic()
                if patience <= 0:
                    return False
                self.place_freed.wait(patience)
            self.placed[request] = time.monotonic()
            return True
