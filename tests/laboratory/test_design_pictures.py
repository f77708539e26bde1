"""A logo or stamp is read however its file was made, or is refused with the reason."""

import io

import numpy as np
import pytest
from django.core.exceptions import ValidationError
from PIL import Image, ImageDraw, ImageOps

from certificates.designing.picture_fields import ArtworkField, as_carried

RED, PAPER = (200, 20, 30), (236, 232, 220)


def oval(ground="white", ink=RED, size=(400, 300), sheet=None):
    """An oval ring with a dot near its left end, so that a turn shows."""
    picture = Image.new("RGBA", sheet or size, ground)
    left, top = (500, 700) if sheet else (0, 0)
    pen, (width, height) = ImageDraw.Draw(picture), size
    pen.ellipse((left, top, left + width - 1, top + height - 1), outline=ink, width=width // 25)
    pen.circle((left + width // 4, top + height // 2), width // 16, ink)
    return picture


def saved(picture, kind="PNG", mode=None, **options):
    picture = picture.convert(mode or ("RGB" if kind == "JPEG" else picture.mode))
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def read(content, is_stamp=True):
    upload = ArtworkField(is_stamp=is_stamp).read(content)
    return Image.open(io.BytesIO(upload.content)).convert("RGBA")


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(oval().rotate(90, expand=True), "JPEG", exif=exif)


def sixteen_bits():
    return saved(Image.fromarray(np.asarray(oval().convert("L"), np.uint16) * 257))


def photographed():
    """On a sheet of tinted, grainy paper that darkens to one side, with a speck of dust."""
    sheet = oval(PAPER, sheet=(1650, 2340)).convert("RGB")
    ImageDraw.Draw(sheet).circle((1500, 2200), 3, "black")
    light = np.linspace(1, 0.72, sheet.width)[None, :, None]
    grain = np.random.default_rng(1).normal(0, 3, (sheet.height, sheet.width, 1))
    return saved(Image.fromarray((sheet * light + grain).clip(0, 255).astype(np.uint8)), "JPEG")


FILES = {
    "clear": lambda: saved(oval((0, 0, 0, 0))),
    "on white": lambda: saved(oval(), mode="RGB"),
    "palette": lambda: saved(oval().convert("RGB").quantize(4)),
    "black and white": lambda: saved(oval(ink="black"), mode="1"),
    "16 bits": sixteen_bits,
    "JPEG": lambda: saved(oval(), "JPEG", quality=70),
    "progressive JPEG": lambda: saved(oval(), "JPEG", progressive=True),
    "CMYK": lambda: saved(oval().convert("RGB"), "JPEG", "CMYK"),
    "turned by EXIF": turned,
    "photographed": photographed,
}


@pytest.mark.parametrize("name", FILES)
def test_a_stamp_is_upright_without_margins_and_hides_only_what_its_ink_covers(name):
    stamp = read(FILES[name]())
    assert stamp.size == pytest.approx((400, 300), abs=12)
    opacity = np.asarray(stamp)[..., 3]
    assert opacity[150, 100] > 150
    assert not opacity[110:190, 170:330].any() and not opacity[:15, :15].any()


def test_a_stamp_keeps_its_colour_on_white_paper():
    stamp = read(saved(oval()))
    printed = Image.alpha_composite(Image.new("RGBA", stamp.size, "white"), stamp)
    assert printed.getpixel((100, 150))[:3] == pytest.approx(RED, abs=2)


def test_a_large_solid_part_of_a_stamp_is_not_taken_for_paper():
    picture = oval()
    ImageDraw.Draw(picture).circle((200, 150), 90, RED)
    stamp = read(saved(picture))
    assert stamp.getpixel((200, 150)) == stamp.getpixel((200, 5))


def test_a_logo_keeps_its_coloured_ground():
    logo = read(saved(oval("navy", "white")), is_stamp=False)
    assert logo.size == (400, 300) and logo.getpixel((200, 150)) == (0, 0, 128, 255)


def test_five_pictures_of_any_kind_fit_into_the_form(settings):
    noise = np.random.default_rng(1).integers(0, 256, (600, 600, 4), np.uint8)
    upload = ArtworkField(is_stamp=False).read(saved(Image.fromarray(noise)))
    assert 5 * len(as_carried(upload)) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE - 100_000


REFUSED = {
    "cut PNG": (lambda: saved(oval())[:-40], "damaged"),
    "GIF": (lambda: saved(oval(), "GIF"), "not a PNG or JPEG"),
    "bomb": (lambda: saved(Image.new("1", (8000, 5001))), "40 million pixels"),
    "white": (lambda: saved(oval(ink="white")), "blank"),
    "wholly clear": (lambda: saved(Image.new("RGBA", (400, 400))), "blank"),
    "white on clear": (lambda: saved(oval((0, 0, 0, 0), "white")), "blank"),
    "pale": (lambda: saved(oval(ink=(255, 215, 215))), "too faint"),
    "nearly clear": (lambda: saved(oval((0, 0, 0, 0), (*RED, 50))), "too faint"),
    "small": (lambda: saved(oval(size=(80, 60))), "80 × 60 pixels"),
    "small on a sheet": (lambda: saved(oval(size=(80, 60), sheet=(900, 900))), "80 × 60 pixels"),
    "a line": (lambda: saved(Image.new("RGB", (900, 3), RED)), "long and narrow"),
}


@pytest.mark.parametrize("is_stamp", [True, False])
@pytest.mark.parametrize("name", REFUSED)
def test_a_picture_that_would_not_print_is_refused(name, is_stamp):
    made, said = REFUSED[name]
    with pytest.raises(ValidationError, match=said):
        read(made(), is_stamp)


def test_a_cut_jpeg_is_refused_after_the_renderer_has_told_pillow_to_accept_it(monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)
    with pytest.raises(ValidationError, match="damaged"):
        read(saved(oval(), "JPEG")[:3000])


def test_a_stamp_on_a_dark_ground_is_refused():
    with pytest.raises(ValidationError, match="hide what lies under it"):
        read(saved(oval((30, 30, 30))))


def scanned(*marks, ink=RED):
    sheet = oval(PAPER, ink, sheet=(1400, 1500))
    for box in marks:
        ImageDraw.Draw(sheet).polygon(box, (50, 50, 50))
    return saved(sheet, "JPEG")


def bar(left, top, right, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


LEFT, TOP = bar(0, 0, 8, 1500), bar(0, 0, 1400, 40)
MARKS = {
    "a line and a speck": [LEFT, bar(1300, 1400, 1310, 1410)],
    "two lines": [LEFT, TOP],
    "a slanting line": [[(1400, 0), (1400, 1500), (1370, 1500)]],
}


@pytest.mark.parametrize("ink", [RED, "black"])
@pytest.mark.parametrize("name", MARKS)
def test_a_scanner_s_edge_lines_are_cropped_away(name, ink):
    assert read(scanned(*MARKS[name], ink=ink)).size == pytest.approx((400, 300), abs=12)


def test_a_dark_frame_and_a_near_blot_are_no_part_of_a_coloured_stamp():
    frame = LEFT, TOP, bar(1390, 0, 1400, 1500), bar(0, 1490, 1400, 1500)
    stamp = read(scanned(*frame, bar(930, 800, 950, 820)))
    assert stamp.size == pytest.approx((400, 300), abs=12)


def test_an_edge_line_that_touches_the_stamp_is_refused():
    picture = oval()
    ImageDraw.Draw(picture).rectangle((0, 0, 6, 300), "black")
    with pytest.raises(ValidationError, match="touches the stamp"):
        read(saved(picture))


@pytest.mark.parametrize("ink", [RED, "black"])
@pytest.mark.parametrize("sheet", [(400, 400), (400, 600), (600, 600)])
def test_a_square_stamp_keeps_its_border(ink, sheet):
    picture = Image.new("RGB", sheet, "white")
    ImageDraw.Draw(picture).rectangle((0, 0, 399, 399), outline=ink, width=14)
    ImageDraw.Draw(picture).circle((200, 200), 60, ink)
    assert read(saved(picture)).size == (400, 400)


def test_a_logo_keeps_a_black_bar_at_its_edge():
    logo = oval(sheet=(1000, 1100))
    ImageDraw.Draw(logo).rectangle((0, 0, 8, 1100), "black")
    assert read(saved(logo), is_stamp=False).getpixel((1, 1)) == (0, 0, 0, 255)


@pytest.mark.parametrize(
    "draw",
    [
        # A heavily inked arc, a black serial number, and a black border.
        lambda pen: pen.arc((20, 20, 419, 319), 30, 150, (70, 10, 15), 16),
        lambda pen: pen.rectangle((120, 330, 320, 338), "black"),
        lambda pen: pen.rectangle((0, 0, 439, 359), outline="black", width=5),
    ],
)
def test_a_stamp_keeps_its_dark_parts(draw):
    picture = Image.new("RGB", (440, 360), "white")
    picture.paste(oval(), (20, 20))
    draw(ImageDraw.Draw(picture))
    left, top, right, bottom = ImageOps.invert(picture).getbbox()
    assert read(saved(picture)).size == pytest.approx((right - left, bottom - top), abs=3)
