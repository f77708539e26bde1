from django.db import models
from django.utils import timezone

from metrology.text import Text


class Job(models.Model):
    """One piece of queued work: a task and the key of its object.

    The row is deleted when the work is done.
    """

    task = models.CharField(max_length=40)
    key = models.BigIntegerField()
    created_at = models.DateTimeField(default=timezone.now)
    # When the job may next be taken. While a worker has the job, this is the end of the lease.
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    leased = models.BooleanField(default=False)
    # Incremented by each worker that takes the job, so the value also identifies the lease's
    # holder.
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["task", "key"], name="one_job_for_a_key")]

    def __str__(self) -> str:
        return f"{self.task} {self.key}"


class RefusedMail(models.Model):
    """A mail that was refused for good. The row stays until a manager resends or dismisses the mail."""

    task = models.CharField(max_length=40)
    key = models.BigIntegerField()
    refused_at = models.DateTimeField(default=timezone.now)
    recipient = models.TextField()
    # The page on which the recipient's address can be corrected.
    path = models.CharField(max_length=200)
    text_zh = models.TextField()
    text_en = models.TextField()
    # The mail server's reply. Empty if the address was too malformed to send to a server.
    reply = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.recipient

    @property
    def text(self) -> Text:
        return Text(self.text_zh, self.text_en)
