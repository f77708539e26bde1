"""Certificates with every picture and text that a design can have."""

import copy

import pypdfium2

from certificates import documents
from core import storage
from harness.seed import drawn_picture
from tests.support import issued

COVERS = ("classic", "framed", "modern")
KINDS = {
    "calibration": ("ZK-500", "", 0.5),
    "verification": ("ZK-250", "initial", 0.2),
    "notice": ("ZK-500", "subsequent", 2.5),
}
PER_MM = 72 / 25.4


def issued_as(shop, kind):
    model, verification, wear = KINDS[kind]
    return issued(shop, model, verification, wear=wear)


def stored(width, height):
    return storage.store("uploads", drawn_picture((width, height), "#c00000"), ".png")


def dressed(record, **design):
    """A copy of the record's content, with a whole design."""
    printed = copy.deepcopy(record.content)
    printed["laboratory"] |= {"stamp": stored(300, 300), "accreditation": "L-12345"}
    printed["approver"]["signature"] = stored(300, 100)
    printed["design"] |= {
        "logo": stored(200, 200),
        "mark": stored(250, 150) if printed["kind"] == "calibration" else "",
        "edge_stamp": stored(320, 320),
        "postcode": "710000",
        "fax": "029-00000001",
        "statements": [{"zh": "异议请在十五日内提出。", "en": "Object within 15 days."}],
        "form_no": "QR-78-01",
        "form_revision": "B/2",
    } | design
    return printed


def pdf_of(printed):
    return documents.preview_pdf(printed, printed["kind"])


def position(document, words):
    """In mm from the first page's left and top edges, the top left corner of these words' ink."""
    page = pypdfium2.PdfDocument(document)[0]
    text = page.get_textpage()
    index, _count = text.search(words).get_next()
    left, _bottom, _right, top = text.get_charbox(index)
    return left / PER_MM, (page.get_height() - top) / PER_MM
