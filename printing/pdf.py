"""Renders a template as PDF/A-3.

Each document gets its own cut of the fonts, made with uharfbuzz, and WeasyPrint embeds those whole.
Its own subsetting takes twenty times as long on a machine without libharfbuzz-subset.
"""

import gc
import re
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import translation

from core import storage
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
    content: bytes
    description: str
    relationship: str = "Data"


@cache
def _weasyprint() -> Any:
    """Loaded on first use, so that commands that print nothing need no Pango."""
    with warnings.catch_warnings(action="ignore"):
        import weasyprint
        import weasyprint.text.fonts

    return weasyprint


@cache
def _stylesheet(name: str) -> Any:
    return _weasyprint().CSS(string=(STYLES / f"{name}.css").read_text("utf-8"))


def _fetcher(assets: Mapping[str, bytes]) -> Any:
    weasyprint = _weasyprint()

    class OwnAssets(weasyprint.urls.URLFetcher):  # type: ignore[name-defined,misc]
        def __init__(self) -> None:
            # Not the parent's: it sets up TLS and handlers for the network.
            self._fail_on_errors = True

        def fetch(self, url: str, headers: object = None) -> Any:
            scheme, _, name = url.partition(":")
            if scheme == "stored" and name.startswith("uploads/"):
                return weasyprint.urls.URLFetcherResponse(
                    url, storage.load(name), {"Content-Type": "image/png"}
                )
            return weasyprint.urls.URLFetcherResponse(url, assets[url])

    return OwnAssets()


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
    html = html_of(template, context)
    with _lock, _collecting_afterwards():
        return _write(html, style, attachments)


@contextmanager
def _font_configuration() -> Iterator[Any]:
    text = _weasyprint().text
    configuration, native = text.fonts.FontConfiguration(), text.ffi
    try:
        yield configuration
    finally:
        # Pango 1.50 never lets go of a font map's configuration, which is 0.2 MB a document.
        font_map = native.ffi.cast("PangoFcFontMap *", configuration.font_map)
        native.pangoft2.pango_fc_font_map_set_config(font_map, native.ffi.NULL)


def _write(html: str, style: str, attachments: Sequence[Attachment]) -> bytes:
    weasyprint, (rules, assets) = _weasyprint(), _font_styles(html)
    fetcher = _fetcher(assets)
    attached = [
        weasyprint.Attachment(
            string=a.content,
            name=a.name,
            description=a.description,
            relationship=a.relationship,
            url_fetcher=fetcher,
        )
        for a in attachments
    ]
    with _font_configuration() as configuration:
        faces = weasyprint.CSS(string=rules, font_config=configuration, url_fetcher=fetcher)
        written: bytes = weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
            stylesheets=[_stylesheet(style), faces],
            font_config=configuration,
            pdf_variant="pdf/a-3u",
            full_fonts=True,
            hinting=True,
            attachments=attached,
        )
    return written


def qr_svg(text: str) -> str:
    """Inline, so that it needs no fetch."""
    return segno.make_qr(text, error="m").svg_inline(
        border=0, omitsize=True, svgclass="qr", lineclass=None
    )
