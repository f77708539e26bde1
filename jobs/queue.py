"""Queues and runs jobs. A job may run twice, so a task must be safe to repeat."""

import enum
import logging
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from django.conf import settings
from django.db import close_old_connections, connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from jobs import leases
from jobs.models import Job, RefusedMail
from metrology import catalogue

logger = logging.getLogger("gaugebook.jobs")
LONGEST_WAIT_SECONDS = 900


class Lane(enum.Enum):
    ORDINARY = enum.auto()
    # Taken only when no ordinary job is due.
    LOW_PRIORITY = enum.auto()
    # Run by a thread of its own, so that no other work waits for a mail server.
    MAIL = enum.auto()


# The lanes that ordinary workers serve, the most urgent first.
ALL_BUT_MAIL = (Lane.ORDINARY, Lane.LOW_PRIORITY)


@dataclass(frozen=True)
class Task:
    name: str
    title: object
    run: Callable[[int], None]
    lane: Lane

    def enqueue(self, key: int) -> None:
        """Queues a job for the object `key`.

        Call it in the transaction that makes the work necessary.
        """
        self.enqueue_all([key])

    def enqueue_all(self, keys: Iterable[int]) -> None:
        jobs = [Job(task=self.name, key=key) for key in keys]
        Job.objects.bulk_create(jobs, ignore_conflicts=True)
        # Send Celery no message for low-priority jobs. They come in thousands, and a sweep finds
        # them.
        transaction.on_commit(_wake_threads if self.lane is Lane.LOW_PRIORITY else wake_workers)


class Refused(Exception):
    """A mail was refused for good. Raising this ends the job, and shows the refusal to the managers."""

    def __init__(self, mail: RefusedMail) -> None:
        super().__init__(mail.reply)
        self.mail = mail


TASKS: dict[str, Task] = {}
HOURLY: list[Callable[[], None]] = []
wake_work, wake_mail = threading.Event(), threading.Event()


def task(
    name: str, title: object, *, low_priority: bool = False, mail: bool = False
) -> Callable[[Callable[[int], None]], Task]:
    """Returns a decorator that registers a task. Each app declares its tasks in `tasks.py`.

    Job rows store the task's name, so never change a name.
    """
    lane = Lane.MAIL if mail else Lane.LOW_PRIORITY if low_priority else Lane.ORDINARY

    def register(run: Callable[[int], None]) -> Task:
        TASKS[name] = Task(name, title, run, lane)
        return TASKS[name]

    return register


def hourly(run: Callable[[], None]) -> Callable[[], None]:
    HOURLY.append(run)
    return run


def _wake_threads() -> None:
    wake_work.set()
    wake_mail.set()


def wake_workers() -> None:
    """Tells the workers that a job is due. If the message is lost, the next sweep finds the job."""
    _wake_threads()
    if settings.REDIS_URL:
        try:
            # Import here, so that a laboratory without Redis never loads Celery.
            import_string("jobs.celery.send")()
        except Exception:
            logger.exception("Celery could not be loaded, so no worker hears of the job")


def in_lane(lane: Lane) -> Q:
    if lane is Lane.ORDINARY:
        # Include the jobs of unknown tasks, so that they fail visibly instead of waiting for ever.
        return ~(in_lane(Lane.LOW_PRIORITY) | in_lane(Lane.MAIL))
    return Q(task__in=[name for name, known in TASKS.items() if known.lane is lane])


def due() -> QuerySet[Job]:
    """Returns the due jobs, the longest due first, so that failing jobs don't starve the others."""
    return Job.objects.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")


def run_next(lanes: Sequence[Lane]) -> bool:
    """Runs one job from the first lane that has a job due. Returns False if no lane has one."""
    for lane in lanes:
        while job := due().filter(in_lane(lane)).first():
            if leases.take(job):
                _run(job)
                return True
    return False


def run_due() -> None:
    """Runs jobs until none is due, including the jobs that those jobs queue."""
    while run_next((*ALL_BUT_MAIL, Lane.MAIL)):
        pass


def _run(job: Job) -> None:
    catalogue.refresh()
    try:
        with leases.renewed(job):
            TASKS[job.task].run(job.key)
    except Refused as refusal:
        logger.warning("%s was refused for good: %s", job, refusal)
        _end(job, refusal.mail)
    except Exception as error:
        logger.exception("%s failed at attempt %d", job, job.attempts)
        _retry_later(job, error)
    else:
        _end(job)
        logger.debug("%s done", job)


def _end(job: Job, refused: RefusedMail | None = None) -> None:
    with leases.patient_transaction():
        deleted, _by_model = leases.held(job).delete()
        if not deleted:
            return
        # This outcome replaces an earlier refusal of the same mail.
        RefusedMail.objects.filter(task=job.task, key=job.key).delete()
        if refused:
            refused.task, refused.key = job.task, job.key
            refused.save()


def _retry_later(job: Job, error: Exception) -> None:
    if not connection.in_atomic_block:
        close_old_connections()
    wait = min(settings.JOB_SWEEP_SECONDS * 2 ** min(job.attempts - 1, 10), LONGEST_WAIT_SECONDS)
    why = f"{type(error).__name__}: {error}"[:1000]
    with leases.patient_transaction():
        leases.held(job).update(leased=False, due_at=leases.from_now(wait), error=why)


def run_hourly() -> None:
    catalogue.refresh()
    for scheduled in HOURLY:
        try:
            scheduled()
        except Exception:
            logger.exception("%s failed", scheduled.__name__)
