"""Renders a template as PDF/A-3.

Each document gets its own cut of the fonts, made with uharfbuzz, and WeasyPrint embeds those whole.
Its own subsetting takes twenty times as long on a machine without libharfbuzz-subset.
"""

import gc
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import segno
from django.template.loader import render_to_string
from django.utils import translation

from core.digests import digest
from printing import fonts

STYLES = Path(__file__).parent / "styles"
_HEADINGS = re.compile(r"<h[123][^>]*>(.*?)</h[123]>", re.DOTALL)
_TAGS = re.compile(r"<[^>]*>")
# Page numbers and entities reach the page without standing in the text.
_ALWAYS = set("0123456789 第页共Pageof·*&<>\"'\u00a0-‐")
# Threads that share a font configuration corrupt memory.
_lock = threading.Lock()


@dataclass(frozen=True)
class Attachment:
    name: str
    string: bytes
    description: str
    relationship: str = "Data"


def _font_styles(html: str) -> tuple[str, dict[str, bytes]]:
    used = set(_TAGS.sub("", html)) - {"\n"} | _ALWAYS
    headings = set(_TAGS.sub("", "".join(_HEADINGS.findall(html))))
    cuts = {
        fonts.SERIF: used,
        fonts.SANS: headings | {" "},
        fonts.RARE: fonts.lacking(fonts.SERIF, used),
    }
    made = {font: fonts.subset(font, characters) for font, characters in cuts.items() if characters}
    made["symbols"] = fonts.slanted()
    family = {font: f"gaugebook-{font}-{digest(content)[:16]}" for font, content in made.items()}
    text = ", ".join(family[font] for font in (fonts.SERIF, fonts.RARE) if font in family)
    rules = [
        *(
            f'@font-face {{ font-family: {name}; src: url("font:{name}") }}'
            for name in family.values()
        ),
        f"html {{ font-family: {text} }}",
        f"h1, h2, h3 {{ font-family: {family[fonts.SANS]}, {text} }}",
        f"i {{ font-family: {family['symbols']}, {text} }}",
    ]
    return "\n".join(rules), {f"font:{family[font]}": content for font, content in made.items()}


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """A layout makes a few hundred thousand objects that all live until its end.

    Looking for garbage among them meanwhile takes a fifth of the time and finds none.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.collect(1)
        gc.enable()


def html_of(template: str, context: Mapping[str, object]) -> str:
    # Documents are in Chinese with English beneath, whoever asks for them.
    with translation.override("zh-hans"):
        return fonts.printable_html(render_to_string(template, {"bilingual": True, **context}))


def render(
    template: str,
    context: Mapping[str, object],
    *,
    style: str = "document",
    attachments: Sequence[Attachment] = (),
) -> bytes:
    # Loaded on first use, so that commands that print nothing need no Pango.
    from printing import engine

    html = html_of(template, context)
    with _lock, _collecting_afterwards():
        return engine.write(
            html, STYLES / f"{style}.css", *_font_styles(html), list(map(vars, attachments))
        )


def qr_svg(text: str) -> str:
    """Inline, so that it needs no fetch."""
    return segno.make_qr(text, error="m").svg_inline(
        border=0, omitsize=True, svgclass="qr", lineclass=None
    )
