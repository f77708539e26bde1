"""The rules of PDF/A-3 (ISO 19005-3) on glyphs and pictures, checked on the file itself."""

import io
from collections import defaultdict

import pikepdf
from fontTools.pens.basePen import NullPen
from fontTools.ttLib import TTFont


def _drawn(content, fonts, font=None):
    """Adds the CIDs that a page or form draws to `fonts`, under each font's object number."""
    saved = []
    for operands, operator in pikepdf.parse_content_stream(content):
        match str(operator):
            case "q":
                saved.append(font)
            case "Q":
                font = saved.pop()
            case "Tf":
                font = content.Resources.Font[operands[0]]
            case "Do" if (inner := content.Resources.XObject[operands[0]]).Subtype == "/Form":
                _drawn(inner, fonts, font)
            case "Tj" | "TJ":
                parts = operands[0] if str(operator) == "TJ" else operands
                codes = b"".join(bytes(part) for part in parts if isinstance(part, pikepdf.String))
                fonts[font.objgen] |= {
                    int.from_bytes(codes[at : at + 2]) for at in range(0, len(codes), 2)
                }


def _stated_widths(descendant):
    runs = list(descendant.W)
    return {
        int(first) + offset: float(width)
        for first, widths in zip(runs[::2], runs[1::2], strict=True)
        for offset, width in enumerate(widths)
    }


def _glyph_faults(font, cids):
    [descendant] = font.DescendantFonts
    program = TTFont(io.BytesIO(descendant.FontDescriptor.FontFile3.read_bytes()))
    top, stated = program["CFF "].cff.topDictIndex[0], _stated_widths(descendant)
    # ISO 32000-1, 9.7.4.2: a CID is looked up in the charset, or is the index in a font of names.
    by_cid = {
        int(name[3:]) if index and hasattr(top, "ROS") else index: name
        for index, name in enumerate(top.charset)
    }
    # WeasyPrint writes another encoding only to send characters without a glyph to .notdef.
    if font.Encoding != "/Identity-H" or 0 in cids:
        yield f"6.2.11.8: {font.BaseFont} draws .notdef"
    for cid in sorted(cids):
        if cid not in by_cid:
            yield f"6.2.11.4.1: {font.BaseFont} has no glyph for CID {cid}"
            continue
        outline = top.CharStrings[by_cid[cid]]
        outline.draw(NullPen())
        if abs(outline.width * 1000 * top.FontMatrix[0] - stated.get(cid, 1000)) > 1:
            yield f"6.2.11.5: CID {cid} of {font.BaseFont} has not the stated width"


def faults(pdf):
    """Each broken rule, led by its clause."""
    with pikepdf.open(io.BytesIO(pdf)) as document:
        fonts = defaultdict(set)
        for page in document.pages:
            _drawn(page.obj, fonts)
        assert fonts, "no text is drawn"
        found = [
            fault
            for number, cids in fonts.items()
            for fault in _glyph_faults(document.get_object(number), cids)
        ]
        return found + [
            "6.2.8: a picture is interpolated"
            for each in document.objects
            if isinstance(each, pikepdf.Stream) and each.get("/Interpolate")
        ]
