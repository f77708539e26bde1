"""Draws a PDF's pages as pictures, for a browser to show."""

import io
import threading
from contextlib import closing

import pypdfium2

PIXELS_PER_POINT = 1.75
# PDFium may be used by only one thread at a time, even for different documents.
_lock = threading.Lock()


def as_pngs(pdf: bytes) -> list[bytes]:
    drawn = []
    with _lock, closing(pypdfium2.PdfDocument(pdf)) as document:
        for page in document:
            # Close it here, since the collector would do so outside the lock.
            with closing(page.render(scale=PIXELS_PER_POINT)) as bitmap:
                bitmap.to_pil().save(png := io.BytesIO(), "PNG", compress_level=3)
            drawn.append(png.getvalue())
    return drawn
