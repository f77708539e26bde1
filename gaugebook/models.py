from django.db import models

from accounts.models import User


class IdempotencyKey(models.Model):
    """Links an API request to the object that it created, so that a retry creates no second one."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    request_digest = models.CharField(max_length=64)
    object_key = models.BigIntegerField()

    class Meta:
        db_table = "gaugebook_created"
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="created_once")]

    def __str__(self) -> str:
        return self.key
