from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit.guards import KEPT
from audit.models import reason_in_words
from instruments.models.standard import Standard


class RegisterChange(models.Model):
    """A change to the registers against which standing certificates were checked again.

    It becomes a recall when the first of those certificates is found to differ.
    """

    GUARD = KEPT

    # The name of what was changed. It is blank for the check after an upgrade.
    subject = models.CharField(max_length=300, blank=True)
    standard = models.ForeignKey(Standard, models.PROTECT, null=True, related_name="changes")
    reason = models.TextField(blank=True)
    made_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    made_at = models.DateTimeField(default=timezone.now)
    # The audit entries that say what changed, with both ends included.
    first_entry = models.BigIntegerField(default=0)
    last_entry = models.BigIntegerField(default=0)
    # For a standard's new certificate: how it differs from the certificate that it supersedes.
    against_superseded = models.JSONField(default=dict)
    # How many standing certificates it has put on its recall.
    listed = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject or str(_("Check after the upgrade"))

    def get_absolute_url(self) -> str:
        return reverse("change-recall", args=[self.pk])

    @property
    def reason_in_words(self) -> str:
        return reason_in_words(self.reason)
