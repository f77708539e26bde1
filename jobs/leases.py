"""Leases give each job to one worker. A lease is renewed while its worker lives, and then runs out."""

import datetime
import logging
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.conf import settings
from django.db import Error, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import busy
from jobs.models import Job

logger = logging.getLogger("gaugebook.jobs")
LONGEST_GRACE_SECONDS = 5


def from_now(seconds: float) -> datetime.datetime:
    return timezone.now() + datetime.timedelta(seconds=seconds)


@contextmanager
def patient_transaction() -> Iterator[None]:
    """Opens a transaction, waiting for SQLite's write lock however long an import holds that lock."""
    with ExitStack() as stack:
        while True:
            try:
                stack.enter_context(transaction.atomic())
                break
            except OperationalError as error:
                if not busy.timed_out(error):
                    raise
        yield


def held(job: Job) -> QuerySet[Job]:
    """Returns a queryset of the job's row, which is empty if another worker has taken the job since."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


def take(job: Job) -> bool:
    """Leases a job that was found due. Returns False if the job is not free to take after all."""
    with patient_transaction():
        unchanged = held(job).filter(due_at__lte=timezone.now(), leased=job.leased)
        if job.leased:
            # Give the lease's holder a moment to renew. The holder may be alive, and may have
            # missed a renewal only because the database was locked or down.
            grace = min(settings.JOB_LEASE_SECONDS / 2, LONGEST_GRACE_SECONDS)
            unchanged.update(leased=False, due_at=from_now(grace))
            return False
        job.attempts += 1
        until = from_now(settings.JOB_LEASE_SECONDS)
        return bool(unchanged.update(leased=True, due_at=until, attempts=job.attempts))


@contextmanager
def renewed(job: Job) -> Iterator[None]:
    """Renews the job's lease during the block, from a thread that dies with the worker."""
    done = threading.Event()
    renewer = threading.Thread(target=_renew, args=(job, done), name="lease", daemon=True)
    renewer.start()
    try:
        yield
    finally:
        done.set()
        renewer.join()


def _renew(job: Job, done: threading.Event) -> None:
    pause = usual_pause = settings.JOB_LEASE_SECONDS / 4
    while not done.wait(pause):
        try:
            with patient_transaction():
                if not held(job).update(leased=True, due_at=from_now(settings.JOB_LEASE_SECONDS)):
                    logger.warning("%s has been given to another worker", job)
                    return
            pause = usual_pause
        except Error as error:
            if pause == usual_pause:
                logger.warning("the lease of %s could not be renewed: %s", job, error)
            pause = min(usual_pause / 2, 1)
        finally:
            connection.close()
