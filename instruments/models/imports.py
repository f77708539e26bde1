from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from instruments.models.standard import StandardCertificate


class Import(models.Model):
    """An uploaded file that awaits its import, and then the outcome. The row is deleted after a day."""

    kind = models.CharField(max_length=20)
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    certificate = models.ForeignKey(
        StandardCertificate, models.PROTECT, null=True, related_name="+"
    )
    content = models.BinaryField()
    language = models.CharField(max_length=10)
    confirmed = models.BooleanField(default=False)
    # Null until the import has run. Then the counts of new, changed and unchanged rows, or the
    # errors.
    outcome = models.JSONField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])
