from django.db import models
from django.utils import timezone

from metrology.text import Text


class Job(models.Model):
    """Deleted once it is done."""

    task = models.CharField(max_length=40)
    key = models.BigIntegerField()
    created_at = models.DateTimeField(default=timezone.now)
    # While a worker has the job, this is when its lease ends.
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    leased = models.BooleanField(default=False)
    # Each worker that takes the job raises it, so it also tells who holds the lease.
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["task", "key"], name="one_job_for_a_key")]

    def __str__(self) -> str:
        return f"{self.task} {self.key}"


class RefusedMail(models.Model):
    """What is left of a mail's job after a permanent refusal, until a manager has dealt with it."""

    task = models.CharField(max_length=40)
    key = models.BigIntegerField()
    refused_at = models.DateTimeField(default=timezone.now)
    recipient = models.TextField()
    # The page on which the recipient's address can be corrected.
    path = models.CharField(max_length=200)
    text_zh = models.TextField()
    text_en = models.TextField()
    # The mail server's words. Empty if the address could not be sent to a server at all.
    reply = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.recipient

    @property
    def text(self) -> Text:
        return Text(self.text_zh, self.text_en)
