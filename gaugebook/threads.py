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
WRITE_SLOTS = 6
# If every slot has been taken for this long, the writes are blocked and not merely many.
HELD_UP_SECONDS = 5
# Routes that take a POST but write nothing, and so need no slot.
ONLY_READING = ("verify", "verify-file", "set_language", "certificates-zip", "status-labels")


class ThreadsForReadersMiddleware:
    """Limits the writes in progress to WRITE_SLOTS, and answers 503 at once while they are blocked."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        # The time at which each writing request took its slot.
        self.slots: dict[HttpRequest, float] = {}
        self.slot_freed = threading.Condition()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            return self.get_response(request)
        finally:
            with self.slot_freed:
                if self.slots.pop(request, None):
                    self.slot_freed.notify_all()

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        assert request.resolver_match
        if request.method in ("GET", "HEAD") or request.resolver_match.url_name in ONLY_READING:
            return None
        return None if self._take_slot(request) else busy.answer(request)

    def _take_slot(self, request: HttpRequest) -> bool:
        with self.slot_freed:
            while len(self.slots) >= WRITE_SLOTS:
                patience = max(self.slots.values()) + HELD_UP_SECONDS - time.monotonic()
                if patience <= 0:
                    return False
                self.slot_freed.wait(patience)
            self.slots[request] = time.monotonic()
            return True
