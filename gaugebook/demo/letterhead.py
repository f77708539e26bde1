"""The demo's logo, stamps and signatures. Each is drawn here, and says that it is a demo."""

import math
from collections.abc import Mapping

import pylopdf_fonts_zh_cn
from PIL import Image, ImageDraw, ImageFont

from accounts.models import Laboratory, User
from accounts.services import signature_set
from core.files.uploads import Upload, as_png
from design.models import Cover, PrintedOn, RecordForm
from design.services import design_save

RED, BLUE, GREY, INK = "#d2161e", "#1d4f7c", "#58646f", "#14235a"
# Pictures are drawn this wide and then halved, which smooths their edges.
SIZE = 1000
MIDDLE = SIZE // 2
SIGNATURES = {
    "technician": "校准员",
    "technician2": "校准员二",
    "supervisor": "主管",
    "supervisor2": "主管二",
}
STATEMENT = {
    "zh": "对本文件如有异议，请在收到之日起十五日内向本实验室提出。",
    "en": "Please raise any objection to this document within fifteen days of receiving it.",
    "on": PrintedOn.BOTH.value,
}


def _write(
    shape: Image.Image, at: tuple[int, int], text: str, size: int, *, sans: bool = False
) -> None:
    path = pylopdf_fonts_zh_cn.sans_path() if sans else pylopdf_fonts_zh_cn.serif_path()
    font = ImageFont.truetype(path, size)
    ImageDraw.Draw(shape).text(at, text, 255, font, "mm", stroke_width=size // 50)


def _inked(shape: Image.Image, colour: str) -> Upload:
    halved = shape.crop(shape.getbbox()).reduce(2)
    picture = Image.new("RGBA", halved.size, colour)
    picture.putalpha(halved)
    return as_png(picture)


def _at(radius: float, degrees: float, up: int = 0) -> tuple[float, float]:
    """Returns the point that lies clockwise from the top by this angle."""
    angle = math.radians(degrees)
    return MIDDLE + radius * math.sin(angle), MIDDLE - up - radius * math.cos(angle)


def _ring() -> Image.Image:
    shape = Image.new("L", (SIZE, SIZE))
    ImageDraw.Draw(shape).ellipse((0, 0, SIZE - 1, SIZE - 1), outline=255, width=26)
    return shape


def _stamp(name: str, purpose: str) -> Upload:
    shape = _ring()
    for place, character in enumerate(name):
        letter = Image.new("L", (SIZE, SIZE))
        _write(letter, (MIDDLE, 120), character, 136)
        turned = letter.rotate(104 - 208 * place / (len(name) - 1), Image.Resampling.BILINEAR)
        shape.paste(255, mask=turned)
    star = [_at(57 if corner % 2 else 150, 36 * corner, up=20) for corner in range(10)]
    ImageDraw.Draw(shape).polygon(star, 255)
    _write(shape, (MIDDLE, 725), purpose, 112)
    _write(shape, (MIDDLE, 850), "演示 DEMO", 76, sans=True)
    return _inked(shape, RED)


def _logo() -> Upload:
    """Returns a dial with its pointer."""
    shape = _ring()
    pen = ImageDraw.Draw(shape)
    for mark in range(-10, 11):
        length, width = (60, 12) if mark % 5 else (115, 24)
        pen.line((_at(440, 10 * mark), _at(440 - length, 10 * mark)), 255, width)
    pen.polygon((_at(340, 35), _at(34, 125), _at(34, -55)), 255)
    pen.circle((MIDDLE, MIDDLE), 52, 255)
    _write(shape, (MIDDLE, 680), "演示", 190, sans=True)
    _write(shape, (MIDDLE, 850), "DEMO", 120, sans=True)
    return _inked(shape, BLUE)


def _badge() -> Upload:
    """Returns a plain badge, which stands where an accreditation body's mark would."""
    shape = Image.new("L", (SIZE, 420))
    ImageDraw.Draw(shape).rounded_rectangle((0, 0, SIZE - 1, 419), 50, outline=255, width=16)
    _write(shape, (MIDDLE, 140), "演示 DEMO", 160, sans=True)
    _write(shape, (MIDDLE, 305), "不是认可标识", 110, sans=True)
    return _inked(shape, GREY)


def _signature(role: str) -> Upload:
    shape = Image.new("L", (SIZE, SIZE // 4))
    _write(shape, (MIDDLE, SIZE // 8), f"演示{role}", 140)
    slant = (1, 0.25, 0, 0, 1, 0)
    slanted = shape.transform(shape.size, Image.Transform.AFFINE, slant, Image.Resampling.BILINEAR)
    return _inked(slanted, INK)


def draw_up(people: Mapping[str, User]) -> None:
    name = Laboratory.get().name
    values = {
        "cover": Cover.FRAMED,
        "logo": _logo(),
        "mark": _badge(),
        "accreditation": "演示认可 DEMO-L001",
        "stamp": _stamp(name, "校准专用章"),
        "verification_stamp": _stamp(name, "检定专用章"),
        "edge_stamp": _stamp(name, "骑缝专用章"),
        "authorisation": "演示授权 DEMO-001",
        "postcode": "000000",
        "website": "www.demo.example",
        "statements": {"1": STATEMENT},
    }
    for number, kind in enumerate(("calibration", "verification", "notice", *RecordForm.values), 1):
        values |= {f"{kind}_form_no": f"DEMO-JL-{number:02}", f"{kind}_form_revision": "A/0"}
    design_save(actor=people["manager"], values=values)
    for username, role in SIGNATURES.items():
        signature_set(actor=people[username], picture=_signature(role))
        people[username].refresh_from_db()
