"""Fills an installation through the real services. Reach these with `Installation.call`."""

import io
import random
from typing import Any

from PIL import Image, ImageDraw

from accounts import services
from accounts.models import User
from audit import trail
from calibration.models import Record
from calibration.services import corrections
from calibration.signed import content
from calibration.typed.values import stored_as_typed
from certificates.services import certificate_issue
from core.files.uploads import PictureField
from gaugebook.demo import cast
from gaugebook.demo.workshop import Workshop
from jobs import queue
from metrology.typed.paths import flatten


def workshop(url: str = "http://127.0.0.1:8000", years: int = 1) -> Workshop:
    return Workshop(cast.assemble(url, years=years, is_demo=False))


def add_people(shop: Workshop, role: str, count: int) -> None:
    for number in range(count):
        name = f"{role}-{number}"
        values = {"username": name, "name": name, f"is_{role}": True}
        shop.people[name] = services.person_save(
            actor=shop.people["manager"], person=User(), values=values
        )
        services.password_set(person=shop.people[name], password=cast.PASSWORD)


def form_of(record: Record) -> dict[str, Any]:
    """What the entry page posts for a stored record."""
    particulars = {
        "place": record.place,
        "version": record.version,
        "valid_months": 12,
        "action": "save",
    }
    standards = list(record.usages.values_list("standard", flat=True))
    typed = {
        path: value
        for path, value in flatten(record.data).items()
        if "stack_mm" not in path and path not in record.filled
    }
    stacks = {
        f"points.{index}.{key}": "+".join(value)
        for index, point in enumerate(record.data["points"])
        for key, value in point.items()
        if key.endswith("stack_mm")
    }
    return typed | stacks | particulars | {"standards": standards}


@trail.writing()
def laboratory(
    submitted: int = 0, supervisors: int = 0, technicians: int = 0, drafts_each: int = 1
) -> dict[str, Any]:
    """Brick caliper records waiting for review, and full drafts for each technician."""
    shop = workshop()
    add_people(shop, "supervisor", supervisors)
    add_people(shop, "technician", technicians)
    waiting: list[Record] = []
    for _ in range(submitted):
        record = shop.start(shop.instrument("ZK-500"))
        # Repeating the first record's readings is quicker than making up new ones.
        record = shop.save(record, stored_as_typed(waiting[0])) if waiting else shop.measure(record)
        waiting.append(shop.submit(record))
    drafts = {
        name: [
            shop.measure(shop.start(shop.instrument("ZK-500"), by=name)) for _ in range(drafts_each)
        ]
        for name in (f"technician-{number}" for number in range(technicians))
    }
    return {
        "submitted": [(record.pk, content.with_digest(record)[1]) for record in waiting],
        "drafts": {
            name: [(record.pk, form_of(record)) for record in records]
            for name, records in drafts.items()
        },
    }


@trail.writing()
def empty_records(count: int, model: str, properties: dict[str, str]) -> list[int]:
    """Returns the keys of new drafts, each for an instrument of its own."""
    shop = workshop()
    return [shop.start(shop.instrument(model, properties=properties)).pk for _ in range(count)]


@trail.writing()
def approved(count: int) -> None:
    """Certificates whose PDFs are all still owed."""
    shop = workshop()
    for number in range(count):
        # No two print the same characters, as no two real ones do.
        maker = "".join(map(chr, random.Random(number).sample(range(0x4E00, 0x9FA5), 8)))
        record = shop.submit(
            shop.measure(shop.start(shop.instrument("ZK-500", manufacturer=maker)))
        )
        certificate_issue(signer=shop.approver, record=record, shown=content.with_digest(record)[1])


def drawn_picture(size: tuple[int, int], colour: str) -> bytes:
    """A PNG of a ring on a clear ground, to stand for a stamp or a signature."""
    picture = Image.new("RGBA", size)
    ImageDraw.Draw(picture).ellipse((4, 4, size[0] - 5, size[1] - 5), outline=colour, width=8)
    picture.save(written := io.BytesIO(), "PNG")
    return written.getvalue()


def add_pictures(shop: Workshop) -> None:
    """The laboratory's stamp and the approver's signature."""
    stamp, signature = (
        PictureField().read(drawn_picture(size, colour))
        for size, colour in (((300, 300), "#c00000"), ((300, 100), "#000040"))
    )
    services.laboratory_edit(actor=shop.people["manager"], values={"stamp": stamp})
    services.signature_set(actor=shop.approver.user, picture=signature)
    shop.approver.user.refresh_from_db()


def for_the_archive() -> None:
    """What a release's archive in tests/archives holds: each kind and state of certificate."""
    shop = workshop()
    add_pictures(shop)
    _passed, _failed, replaced, withdrawn, _blocks = (
        shop.issue(shop.measure(shop.start(shop.instrument(model), verification), wear=wear))
        for model, verification, wear in (
            ("ZK-250", "initial", 0.2),
            ("ZK-500", "subsequent", 2.5),
            ("ZK-500", "", 0.5),
            ("NK-35", "", 0.5),
            ("HD-13", "", 0.5),
        )
    )
    gauge = shop.instrument("MC-50", mpe_mm={"indication": "0.03", "subdivision": "0.02"})
    shop.issue(shop.measure(shop.start(gauge), rule="jjf1094"))
    shop.submit(shop.measure(shop.start(shop.instrument("MC-10"))))
    queue.run_due()
    corrections.record_withdraw(signer=shop.approver, record=withdrawn, reason="器具编号有误")
    technician = shop.people["technician"]
    # Its replacement's PDF is left owed.
    shop.issue(
        corrections.replacement_start(
            actor=technician, record=replaced, technician=technician, reason="更正地址"
        )
    )
