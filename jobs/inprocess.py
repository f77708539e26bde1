"""Threads that run jobs.

Without Redis, the web process has one for mail, and one for all other work and the schedule. With
Redis, each process of a Celery worker has the one for mail.
"""

import logging
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections
from django.utils import timezone

from jobs import queue
from jobs.models import Job

logger = logging.getLogger("gaugebook.jobs")


class Runner(threading.Thread):
    """Repeats a step while the step finds work, and then sleeps until it is woken or a sweep is due."""

    def __init__(self, name: str, step: Callable[[], bool], wake: threading.Event) -> None:
        super().__init__(name=name, daemon=True)
        self._step, self._wake, self._ending = step, wake, False

    def run(self) -> None:
        while not self._ending:
            self._wake.clear()
            try:
                close_old_connections()
                if self._step():
                    continue
            except Exception:
                logger.exception("%s could not be run", self.name)
            self._wake.wait(settings.JOB_SWEEP_SECONDS)

    def finish(self, seconds: float) -> None:
        """Stops taking jobs, and waits up to `seconds` for the current job to end."""
        self._ending = True
        self._wake.set()
        self.join(seconds)


def start_mail() -> Runner:
    runner = Runner("mail", lambda: queue.run_next([queue.Lane.MAIL]), queue.wake_mail)
    runner.start()
    return runner


def start() -> None:
    # Release every lease now, so that a job that an earlier run left unfinished need not wait for
    # its lease to end.
    Job.objects.update(due_at=timezone.now(), leased=False)
    next_hour = time.monotonic()

    def work() -> bool:
        nonlocal next_hour
        if time.monotonic() >= next_hour:
            next_hour = time.monotonic() + 3600
            queue.run_hourly()
        return queue.run_next(queue.ALL_BUT_MAIL)

    Runner("jobs", work, queue.wake_work).start()
    start_mail()
