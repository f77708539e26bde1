"""Without Redis, one thread of the web process is worker and schedule."""

import logging
import threading
import time

from django.conf import settings
from django.db import close_old_connections
from django.utils import timezone

from jobs import queue
from jobs.models import Job

logger = logging.getLogger("gaugebook.jobs")


def start() -> None:
    # Whatever an earlier run was doing when it died need not wait for its lease to end.
    Job.objects.update(due_at=timezone.now())
    threading.Thread(target=_work, name="jobs", daemon=True).start()


def _work() -> None:
    next_hour = time.monotonic()
    while True:
        queue.wake.clear()
        try:
            close_old_connections()
            if time.monotonic() >= next_hour:
                next_hour = time.monotonic() + 3600
                queue.run_hourly()
            queue.run_due()
        except Exception:
            logger.exception("jobs could not be run")
        queue.wake.wait(settings.JOB_SWEEP_SECONDS)
