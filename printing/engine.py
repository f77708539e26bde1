"""All the code that calls WeasyPrint. It uses WeasyPrint's internals, so the version is pinned."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from core import storage

with warnings.catch_warnings(action="ignore"):
    import weasyprint
    from weasyprint.text import ffi as native
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

native.ffi.cdef("FcConfig * FcConfigCreate (void); FcBool FcConfigBuildFonts (FcConfig *);")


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


@_plain_fetch_errors()
def write(
    html: str,
    style: Path,
    font_rules: str,
    fonts: Mapping[str, bytes],
    attachments: Sequence[Mapping[str, object]],
) -> bytes:
    fetcher = OwnAssets(fonts)
    with closing(OwnFonts()) as configuration:
        faces = weasyprint.CSS(string=font_rules, font_config=configuration, url_fetcher=fetcher)
        written: bytes = weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
            stylesheets=[_stylesheet(style), faces],
            font_config=configuration,
            pdf_variant="pdf/a-3u",
            full_fonts=True,
            hinting=True,
            attachments=[weasyprint.Attachment(**a, url_fetcher=fetcher) for a in attachments],
        )
    return written
