"""The stamp across the page edges (骑缝章)."""

import io

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from core import storage
from printing.edge_stamp import MOST_SLICES, slices
from tests.printing.designed import PER_MM, dressed, pdf_of
from tests.support import issued

PIXELS_PER_MM = 6


def test_every_page_is_in_one_whole_stamp_whose_slices_fit_the_margin():
    for pages in range(3, 100):
        shared = slices(pages)
        counts = [count for index, count in shared if not index]
        assert shared == [(index, count) for count in counts for index in range(count)]
        assert sum(counts) == pages and min(counts) >= 3 and max(counts) <= MOST_SLICES
        assert len(counts) == 1 or pages > MOST_SLICES


def fading_stamp():
    """Red, with a green that rises from its left to its right, so that each column tells its place."""
    pixels = np.zeros((240, 240, 3), np.uint8)
    pixels[..., 0], pixels[..., 1] = 255, np.arange(240)
    Image.fromarray(pixels).save(written := io.BytesIO(), "PNG")
    return storage.store("uploads", written.getvalue(), ".png")


@pytest.mark.parametrize(("remarks", "stamps"), [(0, 1), (400, 2)])
def test_the_fanned_pages_show_the_whole_stamp(shop, remarks, stamps):
    printed = dressed(issued(shop), edge_stamp=fading_stamp())
    printed["particulars"]["remarks"] = "备注\n" * remarks
    greens = []
    for page in pypdfium2.PdfDocument(pdf_of(printed)):
        picture = np.array(page.render(PIXELS_PER_MM / PER_MM).to_pil().convert("RGB"))
        margin = picture[len(picture) // 2, -15 * PIXELS_PER_MM :]
        inked = margin[:, 2] < 128
        assert inked[-2], "the slice reaches the page's edge"
        greens += list(margin[inked, 1])
        text = page.get_textpage()
        right = max(text.get_rect(n)[2] for n in range(text.count_rects()))
        assert right < page.get_width() - 15 * PER_MM
    assert len(greens) == pytest.approx(240 * stamps, rel=0.05)
    steps = np.diff(np.array(greens, int))
    assert np.count_nonzero(steps < -100) == stamps - 1 and steps.max() < 12
