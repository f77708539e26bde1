"""Draws a PDF with four readers that others wrote, and finds where their pictures differ."""

import subprocess
import tempfile
from itertools import permutations
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image

DPI = 200
COMMANDS = {
    "poppler": f"pdftoppm -gray -r {DPI} in.pdf page",
    "MuPDF": f"mutool draw -q -c gray -r {DPI} -o page-%02d.pgm in.pdf",
    "Ghostscript": f"gs -q -dBATCH -dNOPAUSE -sDEVICE=pgmraw -r{DPI} -dTextAlphaBits=4"
    " -dGraphicsAlphaBits=4 -sOutputFile=page-%02d.pgm in.pdf",
}
# Readers smooth and place edges differently. So dark ink in one need only have some ink, however
# faint, this many pixels away in another. A changed digit leaves strokes that are further off.
DARK, FAINT, REACH = 110, 225, 2


def pictures(pdf):
    """For each reader, its pages as arrays of grey."""
    drawn = {
        "PDFium": [
            np.array(page.render(DPI / 72, grayscale=True).to_pil().convert("L"))
            for page in pypdfium2.PdfDocument(pdf)
        ]
    }
    for reader, command in COMMANDS.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in.pdf").write_bytes(pdf)
            subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
            drawn[reader] = [np.array(Image.open(p)) for p in sorted(Path(folder).glob("*.pgm"))]
    return drawn


def _near_ink(page):
    near = page < FAINT
    for lines in (near, near.T) * REACH:
        lines[1:] |= lines[:-1]
        lines[:-1] |= lines[1:]
    return near


def stray_ink(pages):
    """For each ordered pair of pictures of one page, the dark pixels of the first that the second lacks."""
    height, width = np.min([page.shape for page in pages.values()], axis=0)
    dark = {name: page[:height, :width] < DARK for name, page in pages.items()}
    near = {name: _near_ink(page[:height, :width]) for name, page in pages.items()}
    counts = {
        (one, other): np.count_nonzero(dark[one] & ~near[other])
        for one, other in permutations(pages, 2)
    }
    return {pair: int(count) for pair, count in counts.items() if count}


def disagreements(pdf):
    """By page number, the readers that don't draw it alike. Empty where all four agree."""
    drawn = pictures(pdf)
    pages = [dict(zip(drawn, each, strict=True)) for each in zip(*drawn.values(), strict=True)]
    assert pages and all((page["PDFium"] < DARK).any() for page in pages), "a page is blank"
    return {number: stray for number, page in enumerate(pages, 1) if (stray := stray_ink(page))}
