from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from instruments.models.standard import StandardCertificate


class Import(models.Model):
    """A file between its upload and its import. It is forgotten after a day."""

    kind = models.CharField(max_length=20)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    certificate = models.ForeignKey(
        StandardCertificate, models.PROTECT, null=True, related_name="+"
    )
    content = models.BinaryField()
    language = models.CharField(max_length=10)
    confirmed = models.BooleanField(default=False)
    # Once it has run: how many rows were new, changed and unchanged, or its errors.
    outcome = models.JSONField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])
