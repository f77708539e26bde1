"""Checks, stores and serves uploads. A file's type is judged by its bytes, never by its name."""

import io
import warnings
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from PIL import Image, ImageFile, ImageOps

from core import storage
from core.files import downloads

MAX_PIXELS = 40_000_000
PRINTED_PIXELS = 600
PNG_DEPTH_AT = 24
CONTENT_TYPES = {".pdf": "application/pdf", ".png": "image/png", ".jpg": "image/jpeg"}


@dataclass(frozen=True)
class Upload:
    content: bytes
    suffix: str

    @property
    def name(self) -> str:
        """The name that `store` gives it."""
        return storage.name_of("uploads", self.content, self.suffix)

    def store(self) -> str:
        return storage.store("uploads", self.content, self.suffix)


class BytesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        if not (file := super().clean(data, None)):
            return None
        if file.size > settings.MAX_UPLOAD_BYTES:
            limit = settings.MAX_UPLOAD_BYTES // 2**20
            raise ValidationError(_("The file is larger than %(limit)d MB.") % {"limit": limit})
        return self.read(file.read())

    def read(self, content: bytes) -> Any:
        return content


def _open_image(content: bytes) -> Image.Image | None:
    # Importing WeasyPrint turns this on, and a JPEG that is cut short would then pass, half grey.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        if image.width * image.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        # Verify as well as load, because load() accepts a PNG whose end is missing.
        Image.open(io.BytesIO(content)).verify()
        image.load()
    except Image.DecompressionBombError:
        raise ValidationError(_("The picture has more than 40 million pixels.")) from None
    except (OSError, SyntaxError, ValueError):
        return None
    return image


def _bit_depth(image: Image.Image, content: bytes) -> int:
    """Returns the bits per sample from the file's header, which Pillow does not expose."""
    return content[PNG_DEPTH_AT] if image.format == "PNG" else 8


def _as_rgba(image: Image.Image, depth: int) -> Image.Image:
    """Returns the image as 8-bit RGBA.

    Pillow's convert() alone would clip 16-bit grey, and would misread a transparent colour whose
    depth is not 8 bits.
    """
    clear = image.info.get("transparency")
    if image.mode == "I;16":
        # Imported here, because loading numpy would slow the start of every command.
        import numpy as np

        samples = np.asarray(image)
        image = Image.fromarray((samples >> 8).astype(np.uint8))
        if clear is not None:
            image.putalpha(Image.fromarray(samples != clear))
    elif clear is not None and image.mode == "L":
        image.info["transparency"] = clear * 255 // (2**depth - 1)
    elif clear is not None and image.mode == "RGB" and depth == 16:
        image.info["transparency"] = tuple(sample >> 8 for sample in clear)
    return image.convert("RGBA")


def as_png(picture: Image.Image) -> Upload:
    picture.info.clear()
    drawn = io.BytesIO()
    picture.save(drawn, "PNG")
    return Upload(drawn.getvalue(), ".png")


class PictureField(BytesField):
    """An upload of a signature or a stamp. It is saved as a new PNG, which keeps only its pixels."""

    def read(self, content: bytes) -> Upload:
        if (image := _open_image(content)) is None:
            raise ValidationError(_("This is not a PNG or JPEG picture, or it is damaged."))
        upright = _as_rgba(ImageOps.exif_transpose(image), _bit_depth(image, content))
        return as_png(self.for_print(upright))

    def for_print(self, picture: Image.Image) -> Image.Image:
        picture.thumbnail((PRINTED_PIXELS, PRINTED_PIXELS))
        return picture


class ScanField(BytesField):
    """An upload of a scanned document.

    It is kept byte for byte, because its issuer may have sealed it.
    """

    def read(self, content: bytes) -> Upload:
        if content.startswith(b"%PDF-") and _opens_as_pdf(content):
            return Upload(content, ".pdf")
        if image := _open_image(content):
            return Upload(content, ".png" if image.format == "PNG" else ".jpg")
        raise ValidationError(_("This is not a PDF, PNG or JPEG file, or it is damaged."))


def _opens_as_pdf(content: bytes) -> bool:
    from pyhanko.pdf_utils.reader import PdfFileReader

    try:
        reader = PdfFileReader(io.BytesIO(content), strict=False)
        return b"%%EOF" in content[-2048:] and (reader.encrypted or "/Pages" in reader.root)
    except Exception:  # A damaged PDF can fail anywhere in its parser.
        return False


def serve(name: str, title: str, *, inline: bool = False) -> HttpResponse:
    if not name:
        raise Http404
    suffix = PurePosixPath(name).suffix
    response = downloads.download(
        storage.load(name), title + suffix, CONTENT_TYPES[suffix], inline=inline
    )
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response
