"""The fonts that documents print in, and the small subset (a cut) that each document embeds."""

import io
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import font_source_sans_pro
import font_source_serif_pro
import noto_cjk_sans_otc
import pylopdf_fonts_zh_cn
import uharfbuzz

SERIF, SANS, RARE = "serif", "sans", "rare"
# The Chinese fonts' Latin letters come from these designs, which also have Č, Ł, ź and the like.
EUROPEAN_SERIF, EUROPEAN_SANS = "european-serif", "european-sans"
# The order in which the fonts are tried, for text and for headings.
FOR_TEXT = (SERIF, EUROPEAN_SERIF, RARE, EUROPEAN_SANS)
FOR_HEADINGS = (SANS, EUROPEAN_SANS, SERIF, RARE, EUROPEAN_SERIF)

# The index of Noto Sans CJK SC in its font collection.
_SIMPLIFIED_CHINESE = 2
# The scale that gives a European font's letters the size of the Chinese fonts' Latin letters.
_ENLARGED = {EUROPEAN_SERIF: 1.085, EUROPEAN_SANS: 1.11}
_SLANT = (1, 0, 0.21, 1, -60, 0)


@cache
def _face(font: str) -> Any:
    path, index = {
        SERIF: (pylopdf_fonts_zh_cn.serif_path(), 0),
        SANS: (pylopdf_fonts_zh_cn.sans_path(), 0),
        RARE: (noto_cjk_sans_otc.FONT_PATH, _SIMPLIFIED_CHINESE),
        EUROPEAN_SERIF: (font_source_serif_pro.SourceSerifPro, 0),
        EUROPEAN_SANS: (font_source_sans_pro.SourceSansPro, 0),
    }[font]
    return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(str(path)), index)


@cache
def _coverage(font: str) -> Any:
    covered = _face(font).unicodes
    if font not in _ENLARGED:
        return covered
    # Borrow only letters, digits, punctuation and symbols from a European font. A combining accent
    # would sit wrongly on another font's letter.
    return {code for code in covered if unicodedata.category(chr(code))[0] in "LNPS"}


@lru_cache(maxsize=16384)
def font_for(character: str, order: tuple[str, ...] = FOR_TEXT) -> str | None:
    """Returns the first of the fonts that has the character, or None if none has."""
    return next((font for font in order if ord(character) in _coverage(font)), None)


def advance(character: str) -> float:
    """Returns the width of a printable character in running text, in ems."""
    font = font_for(character) or SERIF
    sized = uharfbuzz.Font(_face(font))
    units: int = sized.get_glyph_h_advance(sized.get_nominal_glyph(ord(character)) or 0)
    return units * _ENLARGED.get(font, 1) / int(_face(font).upem)


def cut(font: str, characters: set[str]) -> bytes:
    """Returns a font file that has only these characters, and the space."""
    # Every cut needs the space, because Pango sets a space in the font of the preceding character.
    characters = characters | {" "}
    if scale := _ENLARGED.get(font):
        return _redrawn(font, font, characters, (scale, 0, 0, scale, 0, 0))
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(set(map(ord, characters)))
    # Drop the layout features, whose vertical and regional glyphs are never drawn.
    wanted.layout_feature_tag_set.clear()
    wanted.flags = uharfbuzz.SubsetFlags.NO_HINTING | uharfbuzz.SubsetFlags.DESUBROUTINIZE
    return _renumbered(uharfbuzz.subset(_face(font), wanted).blob.data)


def _renumbered(subset: bytes) -> bytes:
    """Returns the font with each glyph's CID set to its index.

    WeasyPrint writes a glyph's index into the PDF, and a reader looks that number up as a CID
    (ISO 32000-1, 9.7.4.2). HarfBuzz keeps the whole font's CIDs, so a reader would draw the wrong glyph.
    """
    from fontTools.ttLib import TTFont

    font = TTFont(io.BytesIO(subset), recalcBBoxes=False, recalcTimestamp=False)
    top = font["CFF "].cff.topDictIndex[0]
    names = [".notdef", *(f"cid{index:05}" for index in range(1, len(top.charset)))]
    top.CharStrings.charStrings = {name: index for index, name in enumerate(names)}
    top.charset, top.CIDCount = names, len(names)
    font.save(written := io.BytesIO())
    return written.getvalue()


@lru_cache(maxsize=64)
def slanted(letters: frozenset[str]) -> bytes:
    """Returns a font of these symbols of quantities in italics, which the Chinese fonts lack.

    It is a font, since text slanted by a CSS transform is extracted out of its order.
    """
    drawable = {each for each in letters if each.isalpha() and font_for(each) == SERIF}
    return _redrawn("symbols", SERIF, drawable | {" "}, _SLANT)


def _redrawn(name: str, font: str, characters: set[str], transform: tuple[float, ...]) -> bytes:
    """Returns a new font of the characters' outlines after a transform, with the text's line height."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.t2CharStringPen import T2CharStringPen
    from fontTools.pens.transformPen import TransformPen

    source, outlines, metrics = uharfbuzz.Font(_face(font)), {}, {}
    names: Mapping[int, str] = {ord(c): f"u{ord(c):04X}" for c in sorted(characters)}
    for code, glyph_name in ((ord(" "), ".notdef"), *names.items()):
        glyph = source.get_nominal_glyph(code)
        width = round(source.get_glyph_h_advance(glyph) * transform[0])
        pen = T2CharStringPen(width, None)
        source.draw_glyph_with_pen(glyph, TransformPen(pen, transform))
        outlines[glyph_name], metrics[glyph_name] = pen.getCharString(), (width, 0)
    builder = FontBuilder(_face(font).upem, isTTF=False)
    builder.setupGlyphOrder(list(outlines))
    builder.setupCharacterMap(names)
    builder.setupCFF(f"Gaugebook-{name}", {}, outlines, {})
    builder.setupHorizontalMetrics(metrics)
    extents = uharfbuzz.Font(_face(SERIF)).get_font_extents("ltr")
    builder.setupHorizontalHeader(ascent=extents.ascender, descent=extents.descender)
    builder.setupNameTable({"familyName": f"Gaugebook {name}", "styleName": "Regular"})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    # Leave the dates out, so that the same characters always give the same file.
    builder.updateHead(created=0, modified=0)
    builder.save(written := io.BytesIO())
    return written.getvalue()
