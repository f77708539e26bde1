from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, User
from audit.guards import FINAL
from calibration.models import Record
from calibration.states import State


class Kind(models.TextChoices):
    CALIBRATION = "calibration", _("Calibration certificate")
    VERIFICATION = "verification", _("Verification certificate")
    NOTICE = "notice", _("Notice of verification results")


def kind_of(record: Record) -> Kind:
    if not record.verification:
        return Kind.CALIBRATION
    return Kind.NOTICE if record.verdict == "fail" else Kind.VERIFICATION


class Certificate(models.Model):
    """What it prints is its record's frozen content."""

    GUARD = FINAL

    record = models.OneToOneField(Record, models.PROTECT, related_name="certificate")
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="certificates", db_index=False
    )
    kind = models.CharField(max_length=12, choices=Kind)
    number = models.CharField(max_length=60, unique=True)
    series = models.CharField(max_length=60)
    sequence = models.PositiveIntegerField()
    issued_on = models.DateField(db_index=True)
    token = models.CharField(max_length=32, unique=True)
    search = models.TextField()

    class Meta:
        verbose_name = _("certificate")
        constraints = [models.UniqueConstraint(fields=["series", "sequence"], name="no_repeat")]
        indexes = [models.Index(fields=["customer", "id"])]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.record_id])

    @property
    def ready(self) -> bool:
        return hasattr(self, "file")

    @property
    def standing(self) -> str:
        if self.record.state != State.ISSUED:
            return self.record.get_state_display()
        return str(_("Valid") if self.ready else _("Being prepared"))

    @property
    def tone(self) -> str:
        return "busy" if self.record.stands and not self.ready else self.record.tone


class SealKey(models.Model):
    """The newest one seals. All of them verify."""

    GUARD = FINAL

    subject = models.CharField(_("subject"), max_length=300)
    fingerprint = models.CharField(_("SHA-256 fingerprint"), max_length=64)
    valid_until = models.DateField(_("valid until"))
    # The key's certificate first, then those that issued it.
    chain_pem = models.TextField(editable=False)
    key_file = models.CharField(max_length=120, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("seal key")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject


class SealedFile(models.Model):
    GUARD = FINAL

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="file")
    name = models.CharField(max_length=120)
    sha256 = models.CharField(max_length=64, unique=True)
    key = models.ForeignKey(SealKey, models.PROTECT, related_name="+", db_index=False)

    def __str__(self) -> str:
        return self.name


class Batch(models.Model):
    """Made only once its signer has given their password."""

    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    approve = models.BooleanField()
    language = models.CharField(max_length=10)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"batch {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])


class BatchItem(models.Model):
    batch = models.ForeignKey(Batch, models.CASCADE, related_name="items")
    record = models.ForeignKey(Record, models.PROTECT, related_name="+", db_index=False)
    shown = models.CharField(max_length=64)
    done = models.BooleanField(default=False)
    refusal = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.batch} {self.record}"
