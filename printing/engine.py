"""All the code that calls WeasyPrint. It uses WeasyPrint's internals, so the version is pinned."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from core import storage
from printing import fitting, sheets
from printing.edge_stamp import slices

with warnings.catch_warnings(action="ignore"):
    import weasyprint
    from weasyprint.text import ffi as native
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

native.ffi.cdef("FcConfig * FcConfigCreate (void); FcBool FcConfigBuildFonts (FcConfig *);")

_PDF_A = {"pdf_variant": "pdf/a-3u", "full_fonts": True, "hinting": True}
_MM_PER_PIXEL = 25.4 / 96
# Text may overrun its place by this many pixels, which is only the rounding of line heights.
_SLACK = 0.5


class OwnAssets(URLFetcher):  # type: ignore[misc]
    def __init__(self, assets: Mapping[str, bytes]) -> None:
        # Skip the parent's __init__, which sets up TLS and network handlers.
        self._fail_on_errors, self.assets = True, assets

    def fetch(self, url: str, headers: object = None) -> Any:
        scheme, _, name = url.partition(":")
        if scheme == "stored" and name.startswith("uploads/"):
            return URLFetcherResponse(url, storage.load(name), {"Content-Type": "image/png"})
        if url not in self.assets:
            raise PermissionError(f"a document may not fetch {url}")
        return URLFetcherResponse(url, self.assets[url])


class OwnFonts(FontConfiguration):  # type: ignore[misc]
    """A font configuration that reads none of the machine's fonts or font rules."""

    def __init__(self) -> None:
        # Skip the parent's __init__, which loads the system fonts. Fontconfig would then search all
        # of them for every font size.
        self._config = native.fontconfig.FcConfigCreate()
        native.fontconfig.FcConfigBuildFonts(self._config)
        font_map = native.pangoft2.pango_ft2_font_map_new()
        self.font_map = native.ffi.gc(font_map, native.gobject.g_object_unref)
        self._hand_to_pango(self._config)
        native.fontconfig.FcConfigDestroy(self._config)
        self.strut_layouts: dict[str, object] = {}
        self.font_features: dict[str, object] = {}

    def _hand_to_pango(self, config: object) -> None:
        font_map = native.ffi.cast("PangoFcFontMap *", self.font_map)
        native.pangoft2.pango_fc_font_map_set_config(font_map, config)

    def close(self) -> None:
        # Free the configuration, which Pango 1.50 would otherwise leak.
        self._hand_to_pango(native.ffi.NULL)


@cache
def _stylesheet(path: Path) -> Any:
    return weasyprint.CSS(string=path.read_text("utf-8"))


@contextmanager
def _plain_fetch_errors() -> Iterator[None]:
    """Re-raises a failed fetch as an ordinary exception.

    WeasyPrint wraps the failure in a BaseException, which no job or page would catch.
    """
    try:
        yield
    except FatalURLFetchingError as error:
        raise error.__cause__ or OSError(error) from None


@dataclass(frozen=True)
class Source:
    html: str
    styles: Sequence[Path]
    font_rules: str
    fonts: Mapping[str, bytes]


def _marked(page: Any, attribute: str) -> Iterator[Any]:
    return _inside(page._page_box, attribute)


def _inside(outer: Any, attribute: str) -> Iterator[Any]:
    """Yields the outermost box of each element in the box that has the attribute."""
    seen = set()
    for box in outer.descendants(placeholders=True):
        element = box.element
        if element is not None and attribute in element.attrib and element not in seen:
            seen.add(element)
            yield box


def _places(document: Any) -> list[tuple[str, Any, float]]:
    """Returns each place's name and box, and the height that its text leaves spare."""
    return [
        (box.element.get("data-fit"), box, box.height - box.children[0].margin_height())
        for page in document.pages
        for box in _marked(page, "data-fit")
        if box.children
    ]


def _too_long(document: Any) -> set[str]:
    """Returns the places whose text is too tall, or has a line that had to wrap."""
    return {
        name
        for name, box, spare in _places(document)
        if spare < -_SLACK or any(len(line.children) > 1 for line in _inside(box, "data-line"))
    }


def _run_over(document: Any) -> set[str]:
    """Returns the first sheet that runs over and has its last page to itself, if another follows.

    Only the first counts, since the later ones move when that is mended.
    """
    pages = [
        [box.element.get("data-sheet") for box in _marked(page, "data-sheet")]
        for page in document.pages
    ]
    ends = (
        end[0]
        for before, end, after in zip(pages, pages[1:], pages[2:], strict=False)
        if len(end) == 1 and end[0] in before and after and end[0] not in after
    )
    return set(islice(ends, 1))


@contextmanager
def _laid_out(source: Source) -> Iterator[tuple[Any, dict[str, float]]]:
    """Yields the document with every place's text fitted, and the scale of each that had to shrink."""
    fetcher = OwnAssets(source.fonts)
    with closing(OwnFonts()) as configuration:
        faces = weasyprint.CSS(
            string=source.font_rules, font_config=configuration, url_fetcher=fetcher
        )
        html = weasyprint.HTML(string=source.html, url_fetcher=fetcher)
        scales: dict[str, float] = {}
        run_over: set[str] = set()
        while True:
            found = weasyprint.CSS(string=fitting.rules(scales) + sheets.rules(run_over))
            styles = [*map(_stylesheet, source.styles), faces, found]
            document = html.render(configuration, stylesheets=styles, **_PDF_A)
            adjusted = fitting.shrunk(scales, _too_long(document)), run_over | _run_over(document)
            if adjusted == (scales, run_over):
                break
            scales, run_over = adjusted
        yield document, scales


def _align(document: Any) -> None:
    """Applies `align-content` to the places, since WeasyPrint ignores it on a block.

    Backgrounds are placed already and would stay behind, so nothing inside a place has one.
    """
    for _, box, spare in _places(document):
        share = {"center": 0.5, "end": 1}.get(box.style["align_content"][-1], 0)
        box.children[0].translate(dy=max(spare, 0) * share)


def _slice_edge_stamp(document: Any) -> None:
    """Narrows the stamp's window on each page to that page's slice, at the right edge."""
    for page, (index, count) in zip(document.pages, slices(len(document.pages)), strict=True):
        for window in _marked(page, "data-edge-stamp"):
            [picture] = window.children
            window.width = picture.width / count
            window.translate(page.width - window.width - window.position_x)
            window.translate(dy=(page.height - picture.height) / 2 - window.position_y)
            picture.translate(-index * window.width)


@_plain_fetch_errors()
def measure(source: Source) -> fitting.Measured:
    with _laid_out(source) as (document, scales):
        heights: dict[str, float] = defaultdict(float)
        for page in document.pages:
            for box in _marked(page, "data-measure"):
                heights[box.element.get("data-measure")] += box.height * _MM_PER_PIXEL
    return fitting.Measured(scales, heights)


@_plain_fetch_errors()
def write(source: Source, attachments: Sequence[Mapping[str, object]]) -> bytes:
    with _laid_out(source) as (document, _):
        _align(document)
        _slice_edge_stamp(document)
        files = [weasyprint.Attachment(**a, url_fetcher=document.url_fetcher) for a in attachments]
        written: bytes = document.write_pdf(attachments=files, **_PDF_A)
    return written
