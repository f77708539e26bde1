import json

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from audit.changes import as_text
from audit.guards import KEPT
from certificates.stationery.places import Place, name_of, values_of
from core.language import say

LARGEST_OFFSET = 20
PARTS = {
    "printed": _("Print"),
    "left": _("From the left / mm"),
    "top": _("From the top / mm"),
    "width": _("Width / mm"),
    "size": _("Type size / pt"),
    "lines": _("Lines of text"),
    "centred": _("Centred"),
}
_OFFSET = [MinValueValidator(-LARGEST_OFFSET), MaxValueValidator(LARGEST_OFFSET)]


class Stock(models.TextChoices):
    CALIBRATION = "calibration", _("Calibration certificate")
    ACCREDITED = "accredited", _("Calibration certificate with the accreditation mark")
    VERIFICATION = "verification", _("Verification certificate")
    NOTICE = "notice", _("Notice of verification results")

    @property
    def kind(self) -> str:
        """The kind of document that this stock is the cover of."""
        return (Stock.CALIBRATION if self is Stock.ACCREDITED else self).value


class Stationery(models.Model):
    """Where the values go on one stock of pre-printed covers."""

    GUARD = KEPT

    stock = models.CharField(_("stock of covers"), max_length=12, choices=Stock, unique=True)
    in_use = models.BooleanField(_("offer this stock to staff"), default=False)
    dates_in_parts = models.BooleanField(
        _("the stock already has 年, 月 and 日"),
        default=False,
        help_text=_("A date then prints as three numbers, each in a third of its width."),
    )
    offset_right = models.FloatField(
        _("move everything right / mm"),
        default=0,
        validators=_OFFSET,
        help_text=_("A negative number moves it left."),
    )
    offset_down = models.FloatField(
        _("move everything down / mm"),
        default=0,
        validators=_OFFSET,
        help_text=_("A negative number moves it up."),
    )
    # The fields of a `Place` under each value's key. A value that is missing has its usual place.
    places = models.JSONField(_("places on the sheet"), default=dict, blank=True)

    class Meta:
        verbose_name = _("pre-printed cover")

    def __str__(self) -> str:
        return self.get_stock_display()

    def get_absolute_url(self) -> str:
        return reverse("stationery-stock", args=[self.stock])

    @classmethod
    def of(cls, stock: Stock) -> "Stationery":
        return cls.objects.filter(stock=stock).first() or cls(stock=stock.value)

    @property
    def kind(self) -> str:
        return Stock(self.stock).kind

    @property
    def layout(self) -> dict[str, Place]:
        return {
            key: Place(**self.places[key]) if key in self.places else value.usual
            for key, value in values_of(self.kind).items()
        }

    def label(self, key: str) -> str:
        return say(name_of(key, self.kind))

    def describe_json(self, field: str, key: str, logged: str) -> dict[str, str]:
        parts = json.loads(logged).items()
        return {f"{self.label(key)} · {PARTS[part]}": as_text(each) for part, each in parts}
