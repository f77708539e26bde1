"""Sheets of QR labels. Scanned into the search box, a label opens its instrument."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.search import fold
from instruments.models import Instrument
from metrology.text import Text
from printing import characters, pdf

ACROSS, ON_A_SHEET = 3, 24
MAX_LABELS = 240
# The room between a label's heading and its owner, and the sizes of type, as labels.css sets them.
TEXT_WIDTH_PT, TEXT_HEIGHT_PT, LINE_HEIGHT = 102, 60, 1.2
SIZES_PT, OWNER_SIZE_PT = (8, 7, 6, 5, 4, 3), 6.5
# A row does not end inside a short run of letters and digits, such as a sequence number.
_UNBROKEN = re.compile(r"[A-Za-z0-9]{1,10}|.", re.DOTALL)
# A label's QR code holds only letters and digits, which a scanner types alike in any keyboard layout.
_CODE = re.compile(r"gbi([0-9]{6,12})")


@dataclass(frozen=True)
class Label:
    instrument: Instrument
    heading: Text
    facts: Sequence[str]
    owner: str
    tone: str = ""
    # The instrument's name and numbers as its certificate printed them. They win over the register's.
    certified: Mapping[str, str] | None = None

    @property
    def qr(self) -> str:
        return pdf.qr_svg(code_of(self.instrument))

    @property
    def fitted(self) -> tuple[int, list[str]]:
        """Returns the largest type size at which the text fits, and the text's rows at that size.

        The serial, numbers and dates are never shortened, or two labels could read alike.
        """
        named = self.certified or vars(self.instrument)
        facts = [named["serial"] or named["asset_no"], *self.facts]
        for size in SIZES_PT:
            rows = [_shortened(named["name"], size)]
            rows += [row for fact in facts for row in _rows(fact, size)]
            if len(rows) * size * LINE_HEIGHT <= TEXT_HEIGHT_PT:
                break
        return size, rows

    @property
    def short_owner(self) -> str:
        return _shortened(self.owner, OWNER_SIZE_PT)


def _rows(text: str, size_pt: float) -> list[str]:
    """Returns the text in rows of a label's width."""
    rows, filled = [""], 0.0
    for piece in _UNBROKEN.findall(text):
        width = sum(map(characters.width, piece)) * size_pt
        if filled + width > TEXT_WIDTH_PT:
            rows, filled = [*rows, ""], 0
        rows[-1] += piece
        filled += width
    return rows


def _shortened(text: str, size_pt: float) -> str:
    if len(_rows(text, size_pt)) == 1:
        return text
    return _rows(f"…{text}", size_pt)[0].removeprefix("…") + "…"


def code_of(instrument: Instrument) -> str:
    return f"GBI{instrument.pk:06}"


def scanned(typed: str) -> Instrument | None:
    match = _CODE.fullmatch(fold(typed))
    return Instrument.objects.filter(pk=int(match[1])).first() if match else None


def sheet(labels: Sequence[Label], skip: int = 0) -> bytes:
    """Returns the labels as a PDF. `skip` leaves out the places already used on the first sheet."""
    if len(labels) > MAX_LABELS:
        raise ValidationError(_("A run may have at most %(count)d labels.") % {"count": MAX_LABELS})
    places = [None] * (skip % ON_A_SHEET) + list(labels)
    rows = [places[start : start + ACROSS] for start in range(0, len(places), ACROSS)]
    return pdf.render("orders/labels.html", {"rows": rows}, style="labels")
