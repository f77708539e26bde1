"""Lets a manager see that background work is stuck, and retry it."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from jobs import leases, queue
from jobs.models import Job, RefusedMail

STUCK_MINUTES = 5
MAX_WAKE_UPS = 500


def anything_stuck() -> bool:
    """Returns whether any job has failed, or has waited too long. Low-priority jobs may wait."""
    old = Q(created_at__lt=leases.from_now(-60 * STUCK_MINUTES))
    late = old & ~queue.in_lane(queue.Lane.LOW_PRIORITY)
    return Job.objects.filter(~Q(error="") | late).exists()


def try_again() -> None:
    """Makes failed jobs due now, except those that a worker is running, which would then run twice."""
    Job.objects.filter(leased=False).exclude(error="").update(due_at=timezone.now())
    for _ in range(queue.due()[:MAX_WAKE_UPS].count()):
        queue.wake_workers()


def send_again(refused: QuerySet[RefusedMail]) -> None:
    with leases.patient_transaction():
        # Lock the rows, so that a double click sends each mail only once.
        for mail in refused.select_for_update().order_by("pk"):
            queue.TASKS[mail.task].enqueue(mail.key)
            mail.delete()
