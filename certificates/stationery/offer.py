"""Which stocks of covers an issued certificate may be printed on."""

from django.utils.translation import gettext as _

from calibration.states import State
from certificates.models import Certificate
from certificates.stationery.models import Stationery, Stock


def why_not(certificate: Certificate, stationery: Stationery) -> str:
    """Returns the reason why the certificate can't be printed on this stock, or ""."""
    record = certificate.record
    if record.state != State.ISSUED:
        return _("A certificate that is withdrawn or replaced is not printed on a cover.")
    if not stationery.in_use or stationery.kind != certificate.kind:
        return _("This stock of covers is not in use for this kind of document.")
    marked = (record.content or {}).get("design", {}).get("mark")
    if stationery.stock == Stock.ACCREDITED and not marked:
        return _("This certificate does not carry the accreditation mark, so its cover may not.")
    return ""


def offered(certificate: Certificate) -> list[Stationery]:
    stocks = Stationery.objects.order_by("stock")
    return [stationery for stationery in stocks if not why_not(certificate, stationery)]
