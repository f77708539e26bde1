"""Finds the characters that can't be printed, and substitutes others for them."""

import re
import unicodedata
from functools import lru_cache

from django.utils.html import strip_tags

from printing import fonts

# What to print in place of some characters that laboratories type or paste. "" prints nothing.
_SUBSTITUTES = (
    {"⌀": "Ø", "\t": " "}
    | dict.fromkeys("\r\u200b\u200e\u200f\u202a\u202c\u202d\u2060\ufeff\ufe0f", "")
    | dict.fromkeys("\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f", "\u00a0")
    | {
        raised: f"<sup>{usual}</sup>"
        for raised, usual in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+−", strict=True)
    }
    | {low: f"<sub>{usual}</sub>" for low, usual in zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)}
)
_LETTER_AND_ACCENTS = re.compile(r"\w[\u0300-\u036f]+")


def _composed(text: str) -> str:
    """Joins each letter with its accents. Some programs write Č as C followed by a caron."""
    return _LETTER_AND_ACCENTS.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)


def unprintable(text: str) -> set[str]:
    characters = set(_composed(text)) - _SUBSTITUTES.keys() - {"\n"}
    return {c for c in characters if c < " " or not fonts.font_for(c)}


def _code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def listed(characters: set[str]) -> str:
    """Returns the characters for a message, each with its code, since some can't be seen."""
    return ", ".join(f"{c} ({_code_point(c)})" for c in sorted(characters))


def printable_html(html: str) -> str:
    """Returns the HTML with substitutes, and with the code point of each character that no font has.

    Forms refuse a character that no font has, so only a draft or an old entry contains one.
    """
    html = _composed(html)
    swaps = {c: _SUBSTITUTES[c] for c in _SUBSTITUTES.keys() & set(html)}
    swaps |= {character: f"[{_code_point(character)}]" for character in unprintable(html)}
    return (
        re.sub("|".join(map(re.escape, swaps)), lambda found: swaps[found[0]], html)
        if swaps
        else html
    )


@lru_cache(maxsize=4096)
def width(character: str) -> float:
    """Returns the width in ems of what prints for a character in running text."""
    return sum(map(fonts.advance, strip_tags(printable_html(character))))
