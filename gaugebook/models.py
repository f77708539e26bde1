from django.db import models

from accounts.models import User


class Created(models.Model):
    """What an API request made, so that its retry finds it and makes nothing."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    request_digest = models.CharField(max_length=64)
    object_key = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="created_once")]

    def __str__(self) -> str:
        return self.key
