"""What can be printed, and each font cut down to a document's characters."""

import io
import re
from functools import cache
from typing import Any

import noto_cjk_sans_otc
import pylopdf_fonts_zh_cn
import uharfbuzz

SERIF, SANS, RARE = "serif", "sans", "rare"
SYMBOLS = tuple("ERTUaku")
# The place of Noto Sans CJK SC in its collection.
_SIMPLIFIED_CHINESE = 2

# Characters that the fonts lack, and that laboratories do type.
_STAND_INS = (
    {"⌀": "Ø", "\t": " ", "\r": "", "\u200b": "", "\u200e": "", "\ufeff": "", "\ufe0f": ""}
    | {
        raised: f"<sup>{usual}</sup>"
        for raised, usual in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+−", strict=True)
    }
    | {low: f"<sub>{usual}</sub>" for low, usual in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)}
)


@cache
def _face(font: str) -> Any:
    path, index = {
        SERIF: (pylopdf_fonts_zh_cn.serif_path(), 0),
        SANS: (pylopdf_fonts_zh_cn.sans_path(), 0),
        RARE: (noto_cjk_sans_otc.FONT_PATH, _SIMPLIFIED_CHINESE),
    }[font]
    return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(str(path)), index)


@cache
def _coverage(font: str) -> Any:
    return _face(font).unicodes


def lacking(font: str, characters: set[str]) -> set[str]:
    covered = _coverage(font)
    return {character for character in characters if ord(character) not in covered}


def unprintable(text: str) -> set[str]:
    characters = set(text) - _STAND_INS.keys() - {"\n"}
    beyond_serif, controls = lacking(SERIF, characters), {c for c in characters if c < " "}
    return controls | (beyond_serif and lacking(RARE, beyond_serif))


def code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def printable_html(html: str) -> str:
    """A character with no glyph is spelled out, never drawn as a box.

    Signing refuses such characters, so they reach only previews, labels and old audit entries.
    """
    swaps = {c: _STAND_INS[c] for c in _STAND_INS.keys() & set(html)}
    swaps |= {character: f"[{code_point(character)}]" for character in unprintable(html)}
    return (
        re.sub("|".join(map(re.escape, swaps)), lambda found: swaps[found[0]], html)
        if swaps
        else html
    )


def subset(font: str, characters: set[str]) -> bytes:
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(set(map(ord, characters)))
    # Vertical and regional forms would bring along glyphs that are never drawn.
    wanted.layout_feature_tag_set.clear()
    wanted.flags = uharfbuzz.SubsetFlags.NO_HINTING | uharfbuzz.SubsetFlags.DESUBROUTINIZE
    cut: bytes = uharfbuzz.subset(_face(font), wanted).blob.data
    return cut


@cache
def slanted() -> bytes:
    """The symbols of quantities in italics, which these fonts lack.

    A font, since text slanted by a CSS transform is extracted out of its order.
    """
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.t2CharStringPen import T2CharStringPen
    from fontTools.pens.transformPen import TransformPen

    upright, outlines, widths = uharfbuzz.Font(_face(SERIF)), {}, {}
    for name in (".notdef", *SYMBOLS):
        glyph = upright.get_nominal_glyph(ord(name if name in SYMBOLS else " "))
        widths[name] = (upright.get_glyph_h_advance(glyph), 0)
        pen = T2CharStringPen(widths[name][0], None)
        upright.draw_glyph_with_pen(glyph, TransformPen(pen, (1, 0, 0.21, 1, -60, 0)))
        outlines[name] = pen.getCharString()
    builder = FontBuilder(_face(SERIF).upem, isTTF=False)
    builder.setupGlyphOrder(list(outlines))
    builder.setupCharacterMap({ord(symbol): symbol for symbol in SYMBOLS})
    builder.setupCFF("GaugebookSymbols", {}, outlines, {})
    builder.setupHorizontalMetrics(widths)
    extents = upright.get_font_extents("ltr")
    builder.setupHorizontalHeader(ascent=extents.ascender, descent=extents.descender)
    builder.setupNameTable({"familyName": "Gaugebook Symbols", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.save(written := io.BytesIO())
    return written.getvalue()
