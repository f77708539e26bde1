from django.db import models
from django.utils import timezone


class Job(models.Model):
    """Deleted once it is done."""

    task = models.CharField(max_length=40)
    key = models.BigIntegerField()
    created_at = models.DateTimeField(default=timezone.now)
    # While a worker has the job, this is when its lease ends.
    due_at = models.DateTimeField(default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["task", "key"], name="one_job_for_a_key")]

    def __str__(self) -> str:
        return f"{self.task} {self.key}"
