"""Owes, claims and runs jobs. A task may run twice, and must do its work only once."""

import datetime
import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.db import close_old_connections, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from jobs.models import Job

logger = logging.getLogger("gaugebook.jobs")
LONGEST_WAIT_SECONDS = 900


@dataclass(frozen=True)
class Task:
    name: str
    title: object
    run: Callable[[int], None]

    def owe(self, key: int) -> None:
        """Call it in the transaction that makes the work necessary."""
        job, _ = Job.objects.get_or_create(task=self.name, key=key)
        transaction.on_commit(lambda: announce(job.pk))


TASKS: dict[str, Task] = {}
HOURLY: list[Callable[[], None]] = []
wake = threading.Event()


def task(name: str, title: object) -> Callable[[Callable[[int], None]], Task]:
    """The name is stored in rows, so it never changes. Apps declare theirs in `tasks.py`."""

    def register(run: Callable[[int], None]) -> Task:
        TASKS[name] = Task(name, title, run)
        return TASKS[name]

    return register


def hourly(run: Callable[[], None]) -> Callable[[], None]:
    HOURLY.append(run)
    return run


def announce(job_key: int) -> None:
    """Only a hint. A job that no worker hears of is found by the next sweep."""
    if not settings.REDIS_URL:
        wake.set()
        return
    # By name, so that a laboratory without Redis never loads Celery.
    import_string("jobs.celery.send")(job_key)


def _in(seconds: float) -> datetime.datetime:
    return timezone.now() + datetime.timedelta(seconds=seconds)


def due() -> QuerySet[Job]:
    return Job.objects.filter(due_at__lte=timezone.now()).order_by("pk")


def run(job_key: int) -> None:
    lease = _in(settings.JOB_LEASE_SECONDS)
    if not due().filter(pk=job_key).update(due_at=lease, attempts=F("attempts") + 1):
        return
    mine = Job.objects.filter(pk=job_key)
    if (job := mine.first()) is None:
        return
    try:
        TASKS[job.task].run(job.key)
    except Exception as error:
        logger.exception("%s failed at attempt %d", job, job.attempts)
        if not connection.in_atomic_block:
            close_old_connections()
        wait = min(
            settings.JOB_SWEEP_SECONDS * 2 ** min(job.attempts - 1, 10), LONGEST_WAIT_SECONDS
        )
        mine.update(due_at=_in(wait), error=f"{type(error).__name__}: {error}"[:1000])
    else:
        mine.delete()
        logger.debug("%s done", job)


def run_due() -> None:
    """Also those that the jobs themselves come to owe."""
    while keys := list(due().values_list("pk", flat=True)[:100]):
        for key in keys:
            run(key)


def run_hourly() -> None:
    for scheduled in HOURLY:
        try:
            scheduled()
        except Exception:
            logger.exception("%s failed", scheduled.__name__)
