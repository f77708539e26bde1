"""Makes an uploaded logo, mark or stamp fit to print, or says why it is not."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from PIL import Image

from core.files.uploads import PRINTED_PIXELS, as_png
from design.scan_marks import without_scan_marks

Samples = NDArray[np.floating[Any]]

LEAST_DPI, MM_PER_INCH = 120, 25.4
LOGO_MM, STAMP_MM = 20, 40
MOST_ELONGATED = 10
# The size of the copy in which the ink is looked for.
SEARCHED_PIXELS = 1200
# These are shares of full ink. Less than GRAIN is the paper's grain or a JPEG's noise.
GRAIN, LEAST_DARKNESS, MOST_COVERED = 0.1, 0.22, 0.6
# In a scan or a photograph, nothing darker than this is taken for paper.
DARKEST_PAPER = 140
LUMINANCE = (0.299, 0.587, 0.114)
# The page carries its five pictures in its form, which may hold 2.5 MB.
MOST_BYTES = 360_000


def _on_white(picture: Image.Image) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")


def _paper(scan: Image.Image) -> Samples:
    """Returns the paper's colour at each pixel, which varies in a photograph.

    It is a quadratic surface, fitted to the light pixels and then to those that lie close to it.
    """
    side = 96
    colours = np.asarray(scan.resize((side, side), Image.Resampling.NEAREST), float).reshape(-1, 3)
    y, x = np.indices((side, side)).reshape(2, -1) / side
    terms = np.stack([x**0, x, y, x * x, x * y, y * y], axis=1)

    def fitted(to: NDArray[np.bool_]) -> Samples:
        return np.asarray(terms @ np.linalg.lstsq(terms[to], colours[to])[0])

    lightness = colours.min(axis=1)
    light = lightness >= 0.7 * np.percentile(lightness, 90)
    darker_by = (fitted(light) - colours).max(axis=1)
    surface = fitted(light & (darker_by <= np.percentile(darker_by[light], 70)))
    small = surface.clip(DARKEST_PAPER, 255).round().astype(np.uint8).reshape(side, side, 3)
    return np.asarray(Image.fromarray(small).resize(scan.size), np.float32)


def _ink(picture: Image.Image, *, scanned: bool) -> Samples:
    """Returns the share of red, green and blue light that each pixel takes from the paper."""
    flat = _on_white(picture)
    ink = 1 - np.asarray(flat, np.float32) / (_paper(flat) if scanned else 255)
    return np.clip(ink, 0, 1) * (ink.max(axis=2, keepdims=True) > GRAIN)  # type: ignore[no-any-return]


def _extent(inked: NDArray[np.int_], *, scanned: bool) -> tuple[float, float]:
    """Returns where the ink starts and ends, as shares of a side. A far speck of dust is left out."""
    places = np.flatnonzero(inked)
    groups = np.split(places, np.flatnonzero(np.diff(places) > len(inked) / 20) + 1)

    def is_speck(group: NDArray[np.intp]) -> bool:
        # A scan may have a larger one. A line of small text is as thin, but not compact.
        pixels = inked[group].sum()
        compact = scanned and pixels <= 2 * len(group) ** 2
        return bool(pixels < inked.sum() / (25 if compact else 200))

    kept = [group for group in groups if not is_speck(group)]
    return kept[0][0] / len(inked), (kept[-1][-1] + 1) / len(inked)


def _cropped(picture: Image.Image, *, scanned: bool) -> Image.Image:
    """Returns the picture without its margins, so that what it shows prints at its full size."""
    ink = _ink(picture.reduce(-(-max(picture.size) // SEARCHED_PIXELS)), scanned=scanned)
    # A whole sheet has shadows and creases, which are stronger than its grain.
    inked = ink.max(axis=2) > (2 * GRAIN if scanned else GRAIN)
    if scanned:
        inked = without_scan_marks(ink, inked)
    if not inked.any():
        raise ValidationError(
            _("The picture is blank, or too faint to print: nothing would show on white paper.")
        )
    if np.percentile(ink[inked] @ LUMINANCE, 90) < LEAST_DARKNESS:
        raise ValidationError(_("The picture is too faint to print. Use a darker one."))
    (left, right), (top, bottom) = (_extent(inked.sum(axis), scanned=scanned) for axis in (0, 1))
    width, height = picture.size
    return picture.crop((left * width, top * height, right * width, bottom * height))


def _shown(picture: Image.Image, printed_mm: int, *, scanned: bool) -> Image.Image:
    picture = _cropped(picture, scanned=scanned)
    least = round(printed_mm / MM_PER_INCH * LEAST_DPI)
    if max(picture.size) < least:
        raise ValidationError(
            _(
                "Without its margins the picture has %(width)d × %(height)d pixels, too few to print %(mm)d mm wide. It needs at least %(least)d on its longer side."
            )
            % {"width": picture.width, "height": picture.height, "mm": printed_mm, "least": least}
        )
    if max(picture.size) > MOST_ELONGATED * min(picture.size):
        raise ValidationError(_("The picture is too long and narrow for its place."))
    picture.thumbnail((PRINTED_PIXELS, PRINTED_PIXELS))
    return picture


def _compact(picture: Image.Image) -> Image.Image:
    return picture if len(as_png(picture).content) <= MOST_BYTES else picture.quantize(128)


def as_logo(picture: Image.Image) -> Image.Image:
    return _compact(_shown(picture, LOGO_MM, scanned=False))


def as_stamp(picture: Image.Image) -> Image.Image:
    """Returns the stamp's ink on a clear ground, so that its paper hides nothing beneath it."""
    ink = _ink(_shown(picture, STAMP_MM, scanned=True), scanned=True)
    opacity = ink.max(axis=2, keepdims=True)
    if opacity.mean() > MOST_COVERED:
        raise ValidationError(
            _(
                "The stamp's ground is so dark that it would hide what lies under it. Scan it on white paper."
            )
        )
    # The colour that looks, at this opacity and on white, as the ink did on its paper.
    colour = 1 - ink / np.maximum(opacity, GRAIN)
    samples = np.concatenate([colour, opacity], axis=2) * 255
    return _compact(Image.fromarray(samples.round().astype(np.uint8)))
