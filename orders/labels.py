"""Sheets of QR labels. Scanned into the search box, a label opens its instrument."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.search import fold
from instruments.models import Instrument
from metrology.text import Text
from printing import pdf

ACROSS, ON_A_SHEET = 3, 24
# Letters and digits only, which a scanner types the same under any keyboard layout.
_CODE = re.compile(r"gbi([0-9]{6,12})")


@dataclass(frozen=True)
class Label:
    instrument: Instrument
    heading: Text
    lines: Sequence[str]
    owner: str
    tone: str = ""
    # The instrument as a certificate printed it, whatever the register says now.
    certified: Mapping[str, str] | None = None

    @property
    def qr(self) -> str:
        return pdf.qr_svg(code_of(self.instrument))


def code_of(instrument: Instrument) -> str:
    return f"GBI{instrument.pk:06}"


def scanned(typed: str) -> Instrument | None:
    match = _CODE.fullmatch(fold(typed))
    return Instrument.objects.filter(pk=int(match[1])).first() if match else None


def sheet(labels: Sequence[Label], skip: int = 0) -> bytes:
    """`skip` leaves out the places already used on the first sheet."""
    places = [None] * (skip % ON_A_SHEET) + list(labels)
    rows = [places[start : start + ACROSS] for start in range(0, len(places), ACROSS)]
    return pdf.render("orders/labels.html", {"rows": rows}, style="labels")
