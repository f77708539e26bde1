"""What the fonts can print."""

import unicodedata
from html import escape

import pytest

from printing.characters import printable_html, unprintable
from tests.printing import pdfa
from tests.printing.test_readers import assert_readable
from tests.support import words_of

# The alphabets of Europe: Latin with its accents, Romanian, Greek and Cyrillic.
RANGES = ((0xC0, 0x17E), (0x218, 0x21B), (0x386, 0x3CE), (0x400, 0x45F), (0x490, 0x491))
EUROPEAN = "".join(
    chr(code) for first, last in RANGES for code in range(first, last + 1) if chr(code).isalpha()
)


@pytest.mark.parametrize("tag", ["p", "h3"])
def test_european_letters_print(printed, tag):
    document = printed(f"<{tag}>{EUROPEAN}</{tag}>")
    assert EUROPEAN in words_of(document)
    assert_readable(document)


def test_a_letter_typed_apart_from_its_accent_prints_whole(printed):
    assert "ČeskýŁódź" in words_of(printed(unicodedata.normalize("NFD", "<p>Český Łódź</p>")))


def test_a_character_without_a_glyph_is_spelled_out():
    assert printable_html("a😀\x07b") == "a[U+1F600][U+0007]b"


@pytest.mark.parametrize("tag", ["p", "h3"])
def test_no_space_or_accent_is_drawn_as_a_box_after_a_letter_of_any_font(printed, tag):
    """Pango sets these in the font of the letter before them."""
    followers = [
        c
        for c in map(chr, range(0x10000))
        if unicodedata.category(c)[0] in "ZMC" and not unprintable(c)
    ]
    assert {" ", "\u00a0", "\u3000", "\u0304"} <= set(followers)
    pairs = " ".join(f"{letter}{follower}x" for letter in "a中한ČĲ㐀" for follower in followers)
    assert pdfa.faults(printed(f"<{tag}>{pairs}</{tag}>")) == []


def test_every_printable_sign_has_a_glyph(printed):
    """Ideographs and Hangul are too many, so every fiftieth stands for them."""
    chosen = [
        c
        for c in map(chr, range(0x32000))
        if (ord(c) % 50 == 0 or not unicodedata.name(c, "").startswith(("CJK", "HANGUL SYL")))
        and not unprintable(c)
    ]
    lines = (escape("".join(chosen[at : at + 30])) for at in range(0, len(chosen), 30))
    assert len(chosen) > 3000
    assert pdfa.faults(printed("".join(f"<p>{line}</p><h3>{line}</h3>" for line in lines))) == []
