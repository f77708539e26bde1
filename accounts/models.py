import datetime
import zoneinfo
from collections.abc import Collection
from functools import cache
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from accounts.numbering import validate_pattern
from audit.guards import KEPT
from core.search import fold
from metrology.text import Text
from printing.validation import PrintedModel

PATTERN_HELP = _(
    "{year}, {month} and {seq:5} are filled in. Counting starts anew when the rest changes."
)


@cache
def time_zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(zoneinfo.available_timezones())]


def _pattern(name: Any, default: str, help_text: Any = "") -> "models.CharField[str, str]":
    return models.CharField(
        name, max_length=40, default=default, validators=[validate_pattern], help_text=help_text
    )


class Laboratory(PrintedModel):
    """The laboratory's profile and settings. The table has one row, whose primary key is 1."""

    GUARD = KEPT
    PRINTED = (
        "name",
        "name_en",
        "address",
        "address_en",
        "phone",
        "email",
        "accreditation",
        "site_url",
        "calibration_pattern",
        "verification_pattern",
        "notice_pattern",
    )

    name = models.CharField(_("name"), max_length=100)
    name_en = models.CharField(_("name in English"), max_length=200, blank=True)
    address = models.CharField(_("address"), max_length=200)
    address_en = models.CharField(_("address in English"), max_length=200, blank=True)
    phone = models.CharField(_("telephone"), max_length=60, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    # The number and the stamp are for calibration. The certificate's design has verification's.
    accreditation = models.CharField(_("accreditation no."), max_length=100, blank=True)
    site_url = models.CharField(
        _("public address"),
        max_length=100,
        help_text=_("Where customers reach Gaugebook. QR codes and links in mail lead there."),
    )
    time_zone = models.CharField(
        _("time zone"), max_length=60, default="Asia/Shanghai", choices=time_zones
    )
    calibration_pattern = _pattern(
        _("calibration certificate numbers"), "JZ{year}-{seq:5}", PATTERN_HELP
    )
    verification_pattern = _pattern(_("verification certificate numbers"), "JD{year}-{seq:5}")
    notice_pattern = _pattern(_("verification notice numbers"), "TZ{year}-{seq:5}")
    three_people = models.BooleanField(
        _("require three people"),
        default=False,
        help_text=_("The person who checks a record may not also approve it."),
    )
    signers_need_code = models.BooleanField(
        _("require an authenticator code to sign"), default=False
    )
    stamp = models.CharField(_("calibration stamp"), max_length=120, blank=True)
    is_demo = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("laboratory")
        constraints = [models.CheckConstraint(condition=models.Q(pk=1), name="one_laboratory")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def get(cls) -> "Laboratory":
        return cls.objects.get(pk=1)

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.time_zone)

    @property
    def today(self) -> datetime.date:
        return timezone.localdate(timezone=self.zone)

    def link(self, path: str) -> str:
        return (settings.SITE_URL or self.site_url).rstrip("/") + path


class Customer(PrintedModel):
    GUARD = KEPT
    PRINTED = ("name", "address")

    name = models.CharField(_("name"), max_length=200)
    address = models.CharField(_("address"), max_length=200, blank=True)
    contact = models.CharField(_("contact"), max_length=60, blank=True)
    phone = models.CharField(_("telephone"), max_length=60, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    retired = models.BooleanField(_("retired"), default=False)
    search = models.TextField(unique=True, editable=False)

    class Meta:
        verbose_name = _("customer")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("customer", args=[self.pk])

    def clean(self) -> None:
        self.search = fold(self.name)
        if Customer.objects.filter(search=self.search).exclude(pk=self.pk).exists():
            raise ValidationError({"name": _("There is already a customer of this name.")})

    def validate_unique(self, exclude: Any = None) -> None:
        super().validate_unique({"search", *(exclude or ())})


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=fold(username or ""))


class User(PrintedModel, AbstractBaseUser):
    GUARD = KEPT
    USERNAME_FIELD = "username"
    PRINTED = ("username", "name", "title")

    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(_("full name"), max_length=40)
    title = models.CharField(
        _("job title"), max_length=40, blank=True, help_text=_("Printed beside an approver's name.")
    )
    email = models.EmailField(_("e-mail"), blank=True)
    is_technician = models.BooleanField(_("technician: enters readings"), default=False)
    is_supervisor = models.BooleanField(_("supervisor: also checks and approves"), default=False)
    is_manager = models.BooleanField(_("manager: people, standards and settings"), default=False)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        verbose_name=_("customer"),
        null=True,
        blank=True,
        related_name="people",
        help_text=_("Only for a customer's own people, who have no role in the laboratory."),
    )
    is_active = models.BooleanField(_("may sign in"), default=True)
    signature = models.CharField(_("signature"), max_length=120, blank=True)
    code_secret = models.CharField(max_length=40, blank=True, editable=False)
    last_code_step = models.BigIntegerField(default=0, editable=False)
    # Incremented on deactivation, so that old sessions stay invalid if the person is activated
    # again.
    sign_in_epoch = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("person")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("person", args=[self.pk])

    def clean(self) -> None:
        self.username = fold(self.username)
        if self.is_customer and self.in_laboratory:
            raise ValidationError(
                {"customer": _("A customer's person can't have a role in the laboratory.")}
            )
        if not (self.is_customer or self.in_laboratory):
            raise ValidationError(_("Choose at least one role, or a customer."))

    def printed_fields(self) -> Collection[str]:
        return () if self.is_customer else self.PRINTED

    def get_session_auth_hash(self) -> str:
        state = f"{self.password}:{self.sign_in_epoch}"
        return salted_hmac("gaugebook.session", state, algorithm="sha256").hexdigest()

    @property
    def audit_name(self) -> str:
        return f"{self.name} ({self.username})"

    @property
    def is_customer(self) -> bool:
        return self.customer_id is not None

    @property
    def measures(self) -> bool:
        return self.is_technician or self.is_supervisor

    @property
    def is_senior(self) -> bool:
        return self.is_supervisor or self.is_manager

    @property
    def in_laboratory(self) -> bool:
        return self.measures or self.is_manager

    @property
    def roles(self) -> str:
        held = (
            (self.is_technician, _("Technician")),
            (self.is_supervisor, _("Supervisor")),
            (self.is_manager, _("Manager")),
            (self.is_customer, _("Customer")),
        )
        return " · ".join(str(name) for has, name in held if has)


def measurers() -> models.QuerySet[User]:
    """Returns the present technicians and supervisors."""
    roles = models.Q(is_technician=True) | models.Q(is_supervisor=True)
    return User.objects.filter(roles, is_active=True).order_by("name", "pk")


class Token(models.Model):
    """An API token. Only the digest of its secret is stored."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("person"), related_name="tokens")
    name = models.CharField(_("name"), max_length=60, help_text=_("The program that will use it."))
    revoked = models.BooleanField(_("revoked"), default=False)
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("API token")

    def __str__(self) -> str:
        return self.name


class Notice(models.Model):
    """A message to a customer or to the staff. It is shown on a page, and mailed if mail is set up."""

    # Names the event, so that each event gives only one notice.
    key = models.CharField(max_length=100, unique=True)
    # None for a notice to the laboratory's staff.
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="notices")
    text_zh = models.TextField()
    text_en = models.TextField()
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=timezone.now)
    # When the notice's deliveries were created, one for each recipient.
    mailed_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["customer", "id"])]

    def __str__(self) -> str:
        return self.key

    @property
    def text(self) -> Text:
        return Text(self.text_zh, self.text_en)


class Delivery(models.Model):
    """The mail of one notice to one recipient."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="deliveries")
    # None for a mail to the customer's own address.
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    sent_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.notice} to {self.person or self.notice.customer}"


class Attempts(models.Model):
    """A throttle's count of recent attempts.

    It is in the database, so that all web machines share it.
    """

    key = models.CharField(max_length=64, unique=True)
    count = models.PositiveIntegerField()
    until = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
