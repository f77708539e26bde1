"""The laboratory's own procedures, each stored as the text of its definition."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User
from audit.guards import Guard
from metrology.declaration import Procedure
from metrology.definitions import compile_definition


class Definition(models.Model):
    """One version of a procedure. Only a draft can change, and only a published one is used."""

    class State(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("definition", "Draft")
        PUBLISHED = "published", pgettext_lazy("definition", "Published")
        DISCARDED = "discarded", pgettext_lazy("definition", "Discarded")

    GUARD = Guard(update="OLD.state <> 'draft'")

    procedure = models.CharField(_("procedure"), max_length=60)
    version = models.PositiveIntegerField(_("version"))
    # Not editable, so that the audit trail logs only its digest.
    text = models.TextField(editable=False)
    digest = models.CharField("SHA-256", max_length=64)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT)
    # Blank for an import by the command.
    imported_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    imported_at = models.DateTimeField(default=timezone.now, editable=False)
    published_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+", db_index=False
    )
    published_at = models.DateTimeField(null=True, editable=False)
    # The order of publication, from 1. A clock could be set back.
    position = models.PositiveIntegerField(null=True, unique=True, editable=False)

    class Meta:
        verbose_name = _("definition of a procedure")
        constraints = [
            models.UniqueConstraint(
                fields=["procedure"], condition=models.Q(state="draft"), name="one_draft_definition"
            )
        ]

    def __str__(self) -> str:
        return f"{self.procedure} v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("definition", args=[self.pk])

    @property
    def compiled(self) -> Procedure:
        return compile_definition(self.text)

    @classmethod
    def drafts(cls) -> "models.QuerySet[Definition]":
        return cls.objects.filter(state=cls.State.DRAFT).order_by("procedure")

    @classmethod
    def published(cls) -> "models.QuerySet[Definition]":
        return cls.objects.filter(state=cls.State.PUBLISHED).order_by("position")
