"""The PDFs for pre-printed covers: a certificate's, the preview and the alignment sheet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from calibration.signed.content import Content
from certificates import documents
from certificates.stationery.models import Stationery
from certificates.stationery.places import (
    CODE,
    SHEET_HEIGHT,
    SHEET_WIDTH,
    Place,
    height_of,
    name_of,
)
from core.templatetags.words import zh_day
from printing import pdf

SHEET = "certificates/stationery/sheet.html"
STYLE = (*documents.STYLE, "stationery")
# A value may shrink this far to fit its place.
SMALLEST_SCALE = 0.7
_DATES = ("received_on", "measured_on", "issued_on", "valid_until")
_CONCLUSIONS = {"verification": "合格", "notice": "不合格"}


@dataclass(frozen=True)
class Placed:
    key: str
    place: Place
    text: str
    # A date's year, month and day, where the stock has their words.
    parts: list[str]

    @property
    def height(self) -> float:
        return height_of(self.key, self.place)


def _replacing(number: str) -> str:
    return f"本文件替代 {number}，原文件不再有效。"


def _texts(printed: Content, regulation: str) -> dict[str, str]:
    instrument, replaces = printed["instrument"], printed["replaces"]
    return {
        "number": printed["number"],
        "replaces": _replacing(replaces["number"]) if replaces else "",
        "customer": printed["customer"]["name"],
        "address": printed["customer"]["address"] or "/",
        "instrument": instrument["name"],
        **{key: instrument[key] or "/" for key in ("model", "serial", "asset_no", "manufacturer")},
        "regulation": f"{printed['specification']['code']}《{regulation}》",
        **{role: printed[role]["name"] for role in ("approver", "checker", "technician")},
        "received_on": printed["particulars"]["received_on"],
        "measured_on": printed["record"]["date"],
        **{key: printed[key] for key in ("issued_on", "valid_until", "record_no")},
        "accreditation": printed["laboratory"]["accreditation"],
        CODE: printed["link"],
    }


def _specimen_texts(laboratory: Laboratory, kind: str) -> dict[str, str]:
    return dict.fromkeys(_DATES, laboratory.today.isoformat()) | {
        "number": "样张-00000",
        "replaces": _replacing("样张-99999"),
        "customer": "样张委托单位有限公司",
        "address": "样张省样张市样张路 1 号",
        "instrument": "样张器具名称",
        "model": "样张型号规格",
        "serial": "样张出厂编号",
        "asset_no": "样张管理编号",
        "manufacturer": "样张制造单位",
        "regulation": "《样张检定规程》",
        "approver": "样张批准人",
        "checker": "样张核验员",
        **{key: f"样张{name_of(key, kind).zh}" for key in ("technician", "accreditation")},
        "record_no": "样张记录编号",
        CODE: laboratory.link("/"),
    }


def _sheet(stationery: Stationery, texts: Mapping[str, str]) -> dict[str, Any]:
    """Returns the context of the first page."""
    texts = {**texts, "conclusion": _CONCLUSIONS.get(stationery.kind, "")}
    placed = []
    for key, place in stationery.layout.items():
        text = texts.get(key) or ""
        # The stylesheet writes the page count, so it has no text.
        if place.printed and (text or key == "pages"):
            dated = key in _DATES
            parts = text.split("-") if dated and stationery.dates_in_parts else []
            placed.append(Placed(key, place, zh_day(text) if dated else text, parts))
    return {"stationery": stationery, "placed": placed, "qr": pdf.qr_svg(texts[CODE])}


def _require_fit(sheet: Mapping[str, Any]) -> None:
    measured = pdf.measure(SHEET, sheet, style=STYLE)
    message = _(
        "%(value)s: “%(text)s” does not fit its place on the pre-printed cover. "
        "A manager can give it more width or more lines."
    )
    if unfit := [
        message % {"value": sheet["stationery"].label(each.key), "text": each.text}
        for each in sheet["placed"]
        if measured.smaller_than(SMALLEST_SCALE, f"value-{each.key}")
    ]:
        raise ValidationError(unfit)


def certificate_pdf(printed: Content, stationery: Stationery) -> bytes:
    """Returns the certificate with only the values on page 1. It refuses a value that doesn't fit."""
    context = documents.context_of(printed)
    sheet = _sheet(stationery, _texts(printed, context["procedure"].specification.zh))
    _require_fit(sheet)
    # Page 1 can't have its slice of the edge stamp, so no page has one.
    context |= sheet | {"stamped": False}
    return pdf.render("certificates/stationery/certificate.html", context, style=STYLE)


def _grid_lines(step: int) -> str:
    """Returns an SVG path of the lines that are this many mm apart."""
    upright = (f"M{x} 0V{SHEET_HEIGHT}" for x in range(step, SHEET_WIDTH, step))
    level = (f"M0 {y}H{SHEET_WIDTH}" for y in range(step, SHEET_HEIGHT, step))
    return "".join((*upright, *level))


def specimen_pdf(stationery: Stationery, laboratory: Laboratory, *, grid: bool) -> bytes:
    """Returns page 1 with specimen values. With a grid, it is the alignment sheet."""
    sheet = _sheet(stationery, _specimen_texts(laboratory, stationery.kind))
    _require_fit(sheet)
    if grid:
        sheet["grid"] = {
            "lines": {step: _grid_lines(step) for step in (1, 5, 10)},
            "across": range(10, SHEET_WIDTH, 10),
            "down": range(20, SHEET_HEIGHT, 10),
        }
    return pdf.render(SHEET, sheet, style=STYLE)
