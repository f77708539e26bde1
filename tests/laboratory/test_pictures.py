"""A stamp keeps its stroke and its clear ground, however its file stores colours."""

import io
import struct
import zlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

GREY, COLOUR, PALETTE, GREY_ALPHA, COLOUR_ALPHA = 0, 2, 3, 4, 6
DEPTHS = {
    GREY: (1, 2, 4, 8, 16),
    COLOUR: (8, 16),
    PALETTE: (1, 2, 4, 8),
    GREY_ALPHA: (8, 16),
    COLOUR_ALPHA: (8, 16),
}
SIDE = 32


def chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def png(kind, depth, clear):
    """A dark left half. Written by hand, since Pillow can't write most of these kinds."""
    top = 2**depth - 1
    # A clear ground is grey underneath, and so shows if its transparency is lost.
    ink, ground = top // 5, top - top // 3 if clear else top
    if depth == 16 and clear:
        # With unlike bytes, of which the low one is the ink's high one.
        ground = 0xAA33
    alpha = 0 if clear else top
    stroke, paper = {
        GREY: ([ink], [ground]),
        COLOUR: ([ink] * 3, [ground] * 3),
        PALETTE: ([1], [0]),
        GREY_ALPHA: ([ink, top], [ground, alpha]),
        COLOUR_ALPHA: ([ink] * 3 + [top], [ground] * 3 + [alpha]),
    }[kind]
    bits = "".join(f"{sample:0{depth}b}" for sample in stroke * (SIDE // 2) + paper * (SIDE // 2))
    row = b"\0" + int(bits, 2).to_bytes(len(bits) // 8)
    parts = [chunk(b"IHDR", struct.pack(">IIBBBBB", SIDE, SIDE, depth, kind, 0, 0, 0))]
    if kind == PALETTE:
        parts.append(chunk(b"PLTE", bytes([170 if clear else 255] * 3 + [51] * 3)))
    if clear and kind in (GREY, COLOUR, PALETTE):
        key = b"\0" if kind == PALETTE else struct.pack(f">{len(paper)}H", *paper)
        parts.append(chunk(b"tRNS", key))
    parts += [chunk(b"IDAT", zlib.compress(row * SIDE)), chunk(b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(parts)


def jpeg(mode, **options):
    picture, saved = Image.new("RGB", (SIDE, SIDE), "white"), io.BytesIO()
    picture.paste((51, 51, 51), (0, 0, SIDE // 2, SIDE))
    picture.convert(mode).save(saved, "JPEG", **options)
    return saved.getvalue()


@pytest.fixture
def stored(visit):
    client = visit("supervisor")

    def upload(content):
        posted = {"picture": SimpleUploadedFile("signature", content)}
        assert client.post("/account/signature/", posted).status_code == 302
        picture = Image.open(io.BytesIO(client.get("/account/signature.png").content))
        return picture.getpixel((4, 4)), picture.getpixel((SIDE - 4, 4))

    return upload


def test_every_kind_of_png_keeps_its_stroke(stored, subtests):
    kinds = [(kind, depth) for kind, depths in DEPTHS.items() for depth in depths]
    for kind, depth in kinds:
        for clear in (False, True):
            with subtests.test(kind=kind, depth=depth, clear=clear):
                stroke, ground = stored(png(kind, depth, clear))
                assert max(stroke[:3]) <= 51 and stroke[3] == 255
                assert ground[3] == 0 if clear else ground == (255, 255, 255, 255)


def test_every_kind_of_jpeg_keeps_its_stroke(stored, subtests):
    for mode in ("L", "RGB", "YCbCr", "CMYK"):
        for progressive in (False, True):
            with subtests.test(mode=mode, progressive=progressive):
                stroke, ground = stored(jpeg(mode, progressive=progressive))
                assert max(stroke[:3]) < 60 and min(ground) > 245 and stroke[3] == 255
