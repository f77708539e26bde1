"""The laboratory's standards with their certificates, and a block set's deviations.

An import may open recalls. Its preview names them, so to confirm it is to agree to them.
"""

import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.models import IMPORTED
from core.language import say
from core.search import fold
from instruments import points, services
from instruments.importing import cells, register
from instruments.importing.table import Heading, ImportedTable, Row
from instruments.models import Standard, StandardCertificate
from instruments.services.changes import certificate_use_asked
from metrology.numbers import narrow, read_number
from metrology.problems import Unreadable
from metrology.standards import KINDS, Kind
from metrology.text import COMMA, Text

HEADINGS = (
    Heading(
        "name",
        Text("名称", "Standard"),
        "标准器|标准器名称|标准名称|器具名称|设备名称|仪器名称|standard name",
        required=True,
    ),
    Heading("kind", Text("类别", "Kind"), "类型|种类|type|category"),
    register.MODEL,
    Heading("serial", register.SERIAL.name, register.SERIAL.synonyms, required=True, loose="编号"),
    register.MAKER,
    Heading("range", register.RANGE.name, register.RANGE.synonyms),
    Heading(
        "class",
        Text("等级或最大允许误差", "Class"),
        "等级|准确度等级|准确度|最大允许误差|不确定度|不确定度/准确度等级/最大允许误差|accuracy|mpe|grade|uncertainty",
        required=True,
    ),
    Heading(
        "issuer",
        Text("溯源机构", "Issued by"),
        "发证机构|检定机构|校准机构|检定单位|校准单位|溯源单位|traceable to",
        required=True,
    ),
    Heading(
        "number",
        Text("证书编号", "Certificate no."),
        "证书号|certificate|certificate number",
        required=True,
    ),
    Heading(
        "calibrated_on",
        Text("校准日期", "Calibrated on"),
        "检定日期|溯源日期|calibration date",
        required=True,
    ),
    Heading(
        "valid_until",
        Text("有效期至", "Valid until"),
        "有效期|证书有效期|到期日期|expiry|expiry date|expires|due date",
        required=True,
    ),
)
BLOCK_HEADINGS = (
    Heading(
        "nominal",
        Text("标称长度 / mm", "Nominal / mm"),
        "标称值|标称尺寸|尺寸|nominal length|size",
        units=("mm",),
        required=True,
    ),
    Heading(
        "deviation",
        Text("偏差 / μm", "Deviation / μm"),
        "中心长度偏差|长度偏差|偏差值|centre deviation|center deviation",
        units=("μm",),
        required=True,
    ),
    Heading(
        "uncertainty", Text("不确定度 / μm", "Uncertainty / μm"), "扩展不确定度|u", units=("μm",)
    ),
)
COLUMNS = {
    "range_from": "range",
    "range_to": "range",
    "grade": "class",
    "order": "class",
    "mpe": "class",
    "uncertainty": "class",
}
# The longer name first, so that block accessories are not taken for blocks.
CLUES = sorted(
    [
        (fold(word), key)
        for key, kind in KINDS.items()
        for word in (key, kind.name.zh, kind.name.en.removesuffix("s"))
    ]
    + [
        ("样块", "roughness-specimens"),
        ("刀口", "straightedge"),
        ("straightedge", "straightedge"),
        ("内测千分尺", "inside-micrometer"),
    ],
    key=lambda clue: -len(clue[0]),
)
_DIGITS = str.maketrans("零一二三四五", "012345")


def _rating(cell: object, kind: Kind) -> dict[str, Any]:
    stated = cells.text_of(cell)
    typed, rating = narrow(stated).translate(_DIGITS), dict[str, Any]()
    for name, pattern in (
        ("grade", r"([0-3K])\s*级|grade\s*([0-3K])"),
        ("order", r"([1-5])\s*等|order\s*([1-5])"),
    ):
        if name in kind.rated_by and (match := re.search(pattern, typed, re.IGNORECASE)):
            rating[name] = (match[1] or match[2]).upper()
    if "mpe" in kind.rated_by:
        rating["mpe"] = read_number(
            re.sub(r"^(mpev?|分度值|division)?[\s:=±]*", "", typed, flags=re.IGNORECASE),
            kind.mpe_unit,
        )
    return rating or ({"uncertainty": stated} if stated else {})


def _known(standard: Standard, certified: dict[str, Any]) -> StandardCertificate:
    """By its number however spelled. One of the same day would supersede the stored one."""
    for stored in standard.certificates.all():
        if fold(stored.number) == fold(certified["number"]):
            certified["number"] = stored.number
            return stored
    for stored in standard.certificates.filter(calibrated_on=certified["calibrated_on"]):
        _refuse_correction(stored, {"number": certified["number"]})
    return StandardCertificate(standard=standard)


def _refuse_correction(certificate: StandardCertificate, values: dict[str, Any]) -> None:
    """An old spreadsheet must not rewrite what issued certificates rest on."""
    differing = [name for name, value in values.items() if value != getattr(certificate, name)]
    if not (certificate.pk and differing):
        return
    answers = certificate_use_asked.send(StandardCertificate, certificate=certificate)
    if any(in_use for _receiver, in_use in answers):
        message = _(
            "This differs from the stored certificate, on which approved records rest. Correct it on the standard's page, with a reason."
        )
        raise ValidationError({differing[0]: message})


def _standard_row(actor: User, row: Row) -> list[str]:
    name = row.text("name")
    words = fold(row.text("kind") or name)
    if not (key := next((key for clue, key in CLUES if clue in words), None)):
        known = say(COMMA.join(kind.name for kind in KINDS.values()))
        row.refuse(
            "name", _("Name its kind, here or in a column “Kind”: %(known)s.") % {"known": known}
        )
        return []
    low, high = row.read("range", cells.range_of, KINDS[key].range_unit) or (None, None)
    given = {
        "name": name,
        "serial": row.identifier("serial"),
        "model": row.text("model"),
        "manufacturer": row.text("manufacturer"),
    }
    values: dict[str, Any] = {field: value for field, value in given.items() if value}
    values |= {"range_from": low or Decimal(0), "range_to": high} if high is not None else {}
    certified: dict[str, Any] = {"issuer": row.text("issuer"), "number": row.identifier("number")}
    certified |= {
        field: row.read(field, cells.date_of) for field in ("calibrated_on", "valid_until")
    }
    certified |= row.read("class", _rating, KINDS[key]) or {}
    if not row.valid:
        return []
    head = trail.head()
    twins = (
        s for s in Standard.objects.filter(kind=key) if fold(s.serial) == fold(given["serial"])
    )
    standard = next(twins, Standard(kind=key))
    new = standard.pk is None
    try:
        with transaction.atomic():
            standard = services.standard_save(
                actor=actor, standard=standard, values=values, recall=True
            )
            certificate = _known(standard, certified)
            _refuse_correction(certificate, certified)
            services.standard_certificate_save(
                actor=actor, certificate=certificate, values=certified, reason=IMPORTED, recall=True
            )
    except ValidationError as refusal:
        row.refuse_all(refusal, COLUMNS)
        return []
    outcome = "new" if new else "unchanged" if head == trail.head() else "changed"
    stored = standard.certificates.get(number=certified["number"])
    described = say(stored.rating.class_text) or stored.uncertainty
    return [
        outcome,
        name,
        say(KINDS[key].name),
        standard.serial,
        standard.range,
        described,
        stored.number,
        str(stored.valid_until),
    ]


def import_standards(actor: User, table: ImportedTable) -> list[list[str]]:
    return table.finish([preview for row in table if (preview := _standard_row(actor, row))])


def import_blocks(
    actor: User, table: ImportedTable, certificate: StandardCertificate
) -> list[list[str]]:
    """The file becomes the whole list of the set's blocks on this certificate."""
    fields, read = points.columns(certificate.standard.kind_details, blocks=True), points.Points()
    for row in table:
        try:
            points.add_point(
                read, fields, [cells.text_of(row.raw(heading.key)) for heading in BLOCK_HEADINGS]
            )
        except Unreadable as error:
            row.refuse(BLOCK_HEADINGS[getattr(error, "column", 0)].key, say(error.message))
    before = StandardCertificate.objects.get(pk=certificate.pk).points
    preview = [
        [
            "new" if size not in before else "unchanged" if before[size] == stated else "changed",
            size,
            *stated,
        ]
        for size, stated in read.items()
    ]
    table.finish(preview)
    services.standard_certificate_save(
        actor=actor, certificate=certificate, values={"points": read}, reason=IMPORTED, recall=True
    )
    return preview + [
        ["removed", size, *stated] for size, stated in before.items() if size not in read
    ]
