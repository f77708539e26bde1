"""The values that can be printed on a pre-printed cover, and where each goes at first."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

SHEET_WIDTH, SHEET_HEIGHT = 210, 297
MM_PER_POINT = 25.4 / 72
LINE_HEIGHT = 1.3


@dataclass(frozen=True)
class Place:
    """Lengths are in mm from the sheet's left and top edges, and the type's size is in points."""

    left: float
    top: float
    width: float
    size: float = 12
    lines: int = 1
    centred: bool = True
    printed: bool = True

    @property
    def height(self) -> float:
        return round(self.lines * self.size * LINE_HEIGHT * MM_PER_POINT, 2)


@dataclass(frozen=True)
class Value:
    label: object
    usual: Place
    # The kinds of document that have this value. Empty means all of them.
    kinds: tuple[str, ...] = ()


_VERIFIED = ("verification", "notice")
CODE = "code"
VALUES = {
    "number": Value(_("Certificate no."), Place(95, 84, 65, centred=False)),
    "replaces": Value(_("The certificate that it replaces"), Place(30, 94, 150, 10.5)),
    "customer": Value(_("Customer"), Place(70, 106, 110)),
    "address": Value(_("Address"), Place(70, 117, 110, 10.5, lines=2)),
    "instrument": Value(_("Instrument"), Place(70, 128, 110)),
    "model": Value(_("Model"), Place(70, 139, 110)),
    "serial": Value(_("Serial no."), Place(70, 150, 110)),
    "asset_no": Value(_("Asset no."), Place(70, 161, 110)),
    "manufacturer": Value(_("Manufacturer"), Place(70, 172, 110)),
    "regulation": Value(_("Regulation"), Place(70, 183, 110), _VERIFIED),
    "conclusion": Value(_("Conclusion"), Place(70, 194, 110), _VERIFIED),
    "approver": Value(_("Approved by"), Place(130, 207, 50)),
    "checker": Value(_("Checked by"), Place(130, 218, 50)),
    "technician": Value(_("Technician"), Place(130, 229, 50)),
    "received_on": Value(_("Received on"), Place(50, 241, 50, 10.5)),
    "measured_on": Value(_("Measured on"), Place(130, 241, 50, 10.5)),
    "issued_on": Value(_("Issued on"), Place(50, 250, 50, 10.5)),
    "valid_until": Value(_("Valid until"), Place(130, 250, 50, 10.5), ("verification",)),
    "accreditation": Value(
        _("Accreditation or authorisation no."), Place(30, 262, 110, 9, 1, False, False)
    ),
    "record_no": Value(_("Raw record no."), Place(30, 282, 50, 9, centred=False)),
    "pages": Value(_("Page count"), Place(85, 282, 40, 9)),
    CODE: Value(_("QR code"), Place(168, 262, 20)),
}


def values_of(kind: str) -> dict[str, Value]:
    return {key: value for key, value in VALUES.items() if kind in value.kinds or not value.kinds}


def height_of(key: str, place: Place) -> float:
    """The QR code is square, and every other value is as high as its lines."""
    return place.width if key == CODE else place.height
