"""Renders a template as PDF/A-3.

Each document gets its own cut of the fonts, made with uharfbuzz, and WeasyPrint embeds those whole.
Its own subsetting takes twenty times as long on a machine without libharfbuzz-subset.
"""

import re
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import segno
from django.template.loader import render_to_string
from django.utils import translation

from core.digests import digest
from printing import fonts
from printing.characters import printable_html
from printing.fitting import Measured
from printing.formulas import without_mathml
from printing.typeset import typeset

STYLES = Path(__file__).parent / "styles"
# The name of a stylesheet in STYLES, or several names. "document" brings "page" with it.
Style = str | Sequence[str]
_HEADINGS = re.compile(r"<h[123][^>]*>(.*?)</h[123]>", re.DOTALL)
_ITALICS = re.compile(r"<i>(.*?)</i>", re.DOTALL)
_TAGS = re.compile(r"<[^>]*>")
# Characters that may be printed without being in the HTML's text: page numbers and entities.
_ALWAYS = set("0123456789 第页共Pageof·*&<>\"'\u00a0-‐")
# Render one document at a time, because threads that share a font configuration corrupt memory.
_lock = threading.Lock()


@dataclass(frozen=True)
class Attachment:
    name: str
    string: bytes
    description: str
    relationship: str = "Data"


def _font_styles(html: str) -> tuple[str, dict[str, bytes]]:
    """Returns the CSS that sets the document in its own cuts of the fonts, and those cuts by URL."""
    text = set(_TAGS.sub("", html)) - {"\n"} | _ALWAYS
    headings = set(_TAGS.sub("", "".join(_HEADINGS.findall(html)))) - {"\n"}
    needed = defaultdict(set)
    for used, order in ((text, fonts.FOR_TEXT), (headings, fonts.FOR_HEADINGS)):
        for character in used:
            needed[fonts.font_for(character, order) or fonts.SERIF].add(character)
    made = {font: fonts.cut(font, needed[font]) for font in sorted(needed)}
    made["symbols"] = fonts.slanted(frozenset(_TAGS.sub("", "".join(_ITALICS.findall(html)))))
    family = {font: f"gaugebook-{font}-{digest(content)[:16]}" for font, content in made.items()}
    rules = [
        f'@font-face {{ font-family: {name}; src: url("font:{name}") }}' for name in family.values()
    ]
    for selector, order in (
        ("html", fonts.FOR_TEXT),
        ("h1, h2, h3", fonts.FOR_HEADINGS),
        ("i", ("symbols", *fonts.FOR_TEXT)),
    ):
        families = ", ".join(family[font] for font in order if font in family)
        rules.append(f"{selector} {{ font-family: {families} }}")
    return "\n".join(rules), {f"font:{family[font]}": content for font, content in made.items()}


def html_of(template: str, context: Mapping[str, object]) -> str:
    # Documents are in Chinese, whoever asks for them. Their templates hold the English.
    with translation.override("zh-hans"):
        html = render_to_string(template, {"bilingual": True, **context})
    return printable_html(without_mathml(typeset(html)))


def stylesheets(style: Style) -> list[Path]:
    names = [style] if isinstance(style, str) else list(style)
    if "document" in names:
        names.insert(names.index("document") + 1, "page")
    return [STYLES / f"{name}.css" for name in names]


def render(
    template: str,
    context: Mapping[str, object],
    *,
    style: Style = "document",
    attachments: Sequence[Attachment] = (),
) -> bytes:
    # Loaded on first use, so that commands that print nothing need no Pango.
    from printing import engine

    html = html_of(template, context)
    with _lock:
        source = engine.Source(html, stylesheets(style), *_font_styles(html))
        return engine.write(source, list(map(vars, attachments)))


def measure(template: str, context: Mapping[str, object], *, style: Style) -> Measured:
    """Lays the document out as `render` does, and returns how its text fitted."""
    from printing import engine

    html = html_of(template, context)
    with _lock:
        return engine.measure(engine.Source(html, stylesheets(style), *_font_styles(html)))


def qr_svg(text: str) -> str:
    """Returns a QR code as inline SVG, so that the renderer fetches nothing for it."""
    return segno.make_qr(text, error="m").svg_inline(
        border=0, omitsize=True, svgclass="qr", lineclass=None
    )
