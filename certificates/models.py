from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, User
from audit.guards import FINAL
from calibration.models import Record
from certificates.stationery.models import Stationery as Stationery

# The names of a certificate's relations to its PDFs, oldest first.
PDFS = ("file", "readable_file")


class DocumentKind(models.TextChoices):
    CALIBRATION = "calibration", _("Calibration certificate")
    VERIFICATION = "verification", _("Verification certificate")
    NOTICE = "notice", _("Notice of verification results")


def kind_of(record: Record) -> DocumentKind:
    if not record.verification:
        return DocumentKind.CALIBRATION
    return DocumentKind.NOTICE if record.verdict == "fail" else DocumentKind.VERIFICATION


def with_file(sha256: str) -> models.Q:
    """Selects the certificate that has a PDF with this digest."""
    first, readable = (
        model.objects.filter(sha256=sha256).values_list("certificate", flat=True)
        for model in (SealedFile, ReadableFile)
    )
    return models.Q(pk__in=[*first, *readable])


class Certificate(models.Model):
    """The numbered document of an approved record. It prints that record's frozen content."""

    GUARD = FINAL

    record = models.OneToOneField(Record, models.PROTECT, related_name="certificate")
    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="certificates", db_index=False
    )
    kind = models.CharField(max_length=12, choices=DocumentKind)
    number = models.CharField(max_length=60, unique=True)
    series = models.CharField(max_length=60)
    sequence = models.PositiveIntegerField()
    issued_on = models.DateField(db_index=True)
    token = models.CharField(max_length=32, unique=True)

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
    def files(self) -> "list[PdfFile]":
        """The certificate's sealed PDFs, oldest first."""
        return [getattr(self, name) for name in PDFS if hasattr(self, name)]

    @property
    def download(self) -> "PdfFile":
        """The PDF that people get, once the certificate is ready."""
        return self.files[-1]

    @property
    def needs_readable_file(self) -> bool:
        return self.ready and self.file.garbled and not hasattr(self, "readable_file")


class SealKey(models.Model):
    """A key that seals PDFs. The newest key seals new ones, and older keys are kept to verify theirs."""

    GUARD = FINAL

    subject = models.CharField(_("subject"), max_length=300)
    fingerprint = models.CharField(_("SHA-256 fingerprint"), max_length=64)
    valid_until = models.DateField(_("valid until"))
    # The key's X.509 certificate, followed by those of the authorities above it.
    chain_pem = models.TextField(editable=False)
    key_file = models.CharField(max_length=120, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("seal key")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.subject


class TimeStampService(models.Model):
    """The RFC 3161 service that stamps each seal. The newest row counts, and a blank address is none."""

    GUARD = FINAL

    url = models.CharField(_("address of the time-stamp service"), max_length=300, blank=True)
    username = models.CharField(_("user name"), max_length=100, blank=True)
    password = models.CharField(max_length=200, blank=True, editable=False)
    # The name in the certificate with which it answered when it was set.
    authority = models.CharField(_("authority"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("time-stamp service")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.url or "–"

    @classmethod
    def current(cls) -> "TimeStampService | None":
        newest = cls.objects.first()
        return newest if newest and newest.url else None


class PdfFile(models.Model):
    GUARD = FINAL

    name = models.CharField(max_length=120)
    sha256 = models.CharField(max_length=64, unique=True)
    key = models.ForeignKey(SealKey, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class SealedFile(PdfFile):
    """The PDF that was made when the certificate was issued."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="file")
    # True for a PDF of version 1.0, whose embedded fonts make some readers draw wrong characters.
    garbled = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(
                fields=["certificate"], condition=models.Q(garbled=True), name="garbled_files"
            )
        ]


class ReadableFile(PdfFile):
    """The second PDF of a certificate whose first is garbled."""

    certificate = models.OneToOneField(Certificate, models.PROTECT, related_name="readable_file")


class Batch(models.Model):
    """Records that a job signs for one supervisor. It is stored only once their password is confirmed."""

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
    # The digest of the record's content as the signer's page showed it.
    shown = models.CharField(max_length=64)
    done = models.BooleanField(default=False)
    refusal = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.batch} {self.record}"
