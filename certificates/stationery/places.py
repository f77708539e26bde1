"""The values that can be printed on a pre-printed cover, and where each goes at first."""

from dataclasses import dataclass

from metrology.text import Text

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
    # As the cover of a calibration certificate words it.
    label: Text
    usual: Place
    # The kinds of document that have this value. Empty means all of them.
    kinds: tuple[str, ...] = ()


_VERIFIED = ("verification", "notice")
CODE = "code"
VALUES = {
    "number": Value(Text("证书编号", "Certificate no."), Place(95, 84, 65, centred=False)),
    "replaces": Value(
        Text("被替代的证书", "The certificate that it replaces"), Place(30, 94, 150, 10.5)
    ),
    "customer": Value(Text("委托单位", "Customer"), Place(70, 106, 110)),
    "address": Value(Text("单位地址", "Address"), Place(70, 117, 110, 10.5, lines=2)),
    "instrument": Value(Text("器具名称", "Instrument"), Place(70, 128, 110)),
    "model": Value(Text("型号规格", "Model"), Place(70, 139, 110)),
    "serial": Value(Text("出厂编号", "Serial no."), Place(70, 150, 110)),
    "asset_no": Value(Text("管理编号", "Asset no."), Place(70, 161, 110)),
    "manufacturer": Value(Text("制造单位", "Manufacturer"), Place(70, 172, 110)),
    "regulation": Value(Text("检定依据", "Regulation"), Place(70, 183, 110), _VERIFIED),
    "conclusion": Value(Text("检定结论", "Conclusion"), Place(70, 194, 110), _VERIFIED),
    "approver": Value(Text("批准人", "Approved by"), Place(130, 207, 50)),
    "checker": Value(Text("核验员", "Checked by"), Place(130, 218, 50)),
    "technician": Value(Text("校准员", "Calibrated by"), Place(130, 229, 50)),
    "received_on": Value(Text("接收日期", "Received on"), Place(50, 241, 50, 10.5)),
    "measured_on": Value(Text("校准日期", "Calibrated on"), Place(130, 241, 50, 10.5)),
    "issued_on": Value(Text("签发日期", "Issued on"), Place(50, 250, 50, 10.5)),
    "valid_until": Value(
        Text("有效期至", "Valid until"), Place(130, 250, 50, 10.5), ("verification",)
    ),
    "accreditation": Value(
        Text("认可编号", "Accreditation no."), Place(30, 262, 110, 9, 1, False, False)
    ),
    "record_no": Value(
        Text("原始记录编号", "Raw record no."), Place(30, 282, 50, 9, centred=False)
    ),
    "pages": Value(Text("页数", "Page count"), Place(85, 282, 40, 9)),
    CODE: Value(Text("二维码", "QR code"), Place(168, 262, 20)),
}
_ON_VERIFICATIONS = {
    "customer": Text("送检单位", "Customer"),
    "technician": Text("检定员", "Verified by"),
    "measured_on": Text("检定日期", "Verified on"),
    "accreditation": Text("计量授权证书号", "Authorisation no."),
}


def name_of(key: str, kind: str) -> Text:
    """Returns what the cover of this kind of document calls the value."""
    usual = VALUES[key].label
    return _ON_VERIFICATIONS.get(key, usual) if kind in _VERIFIED else usual


def values_of(kind: str) -> dict[str, Value]:
    return {key: value for key, value in VALUES.items() if kind in value.kinds or not value.kinds}


def height_of(key: str, place: Place) -> float:
    """The QR code is square, and every other value is as high as its lines."""
    return place.width if key == CODE else place.height
