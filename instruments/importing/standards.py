"""The laboratory's standards with their certificates.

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
from instruments import services
from instruments.importing import cells, properties, recognising, register
from instruments.importing.amounts import Amounts
from instruments.importing.recognising import Recogniser
from instruments.importing.table import ImportedTable, Row
from instruments.importing.titles import Heading
from instruments.models import Standard, StandardCertificate
from instruments.services.changes import certificate_use_asked
from metrology import catalogue
from metrology.numbers import excerpt, narrow
from metrology.problems import Unreadable
from metrology.standards import Kind
from metrology.text import COMMA, Text

KIND = Heading("kind", Text("类别", "Kind"), "类型|种类|type|category")
HEADINGS = (
    Heading(
        "name",
        Text("名称", "Standard"),
        "标准器|标准器名称|标准名称|器具名称|设备名称|仪器名称|standard name",
        required=True,
    ),
    KIND,
    register.MODEL,
    Heading("serial", register.SERIAL.name, register.SERIAL.synonyms, required=True, loose="编号"),
    register.MAKER,
    properties.RANGE,
    Heading(
        "class",
        Text("等级或最大允许误差", "Class"),
        "等级|准确度等级|准确度|最大允许误差|不确定度|不确定度/准确度等级/最大允许误差|accuracy|mpe|grade|uncertainty",
        measured=True,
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
COLUMNS = {
    "range_from": "range",
    "range_to": "range",
    "grade": "class",
    "order": "class",
    "mpe": "class",
    "uncertainty": "class",
}
_DIGITS = str.maketrans("零一二三四五", "012345")
_MPE = re.compile(r"(?:mpev?|最大允许误差|±|\+/?-)[\s:=±]*", re.IGNORECASE)

NOT_A_GRADE = Text(
    "“{typed}”不是这类标准器的等级：{grades}。", "“{typed}” is not a grade of this kind: {grades}."
)
NO_MPE = Text("请写出最大允许误差，如 {example}。", "Give its MPE too, as in {example}.")


def _grade(typed: str, kind: Kind) -> str:
    bare = re.sub(r"^(grade|class)|(等级|级|等|grade|class)$", "", fold(typed).strip(",;、/"))
    for spelled in (fold(typed), bare, bare.translate(_DIGITS)):
        for grade in kind.grades:
            if fold(grade) == spelled:
                return grade
    raise Unreadable(NOT_A_GRADE.format(typed=excerpt(typed), grades=", ".join(kind.grades)))


def _defined_rating(stated: str, kind: Kind, amounts: Amounts) -> dict[str, Any]:
    """Reads a grade, an MPE, or both, as in "0.05 级，±0.8 kPa"."""
    grade, rating = narrow(stated), dict[str, Any]()
    if "mpe" in kind.rated_by:
        if kind.grades:
            grade, mpe, *_rest = *_MPE.split(grade, maxsplit=1), ""
        else:
            mpe = re.sub(f"^{_MPE.pattern}", "", grade, flags=re.IGNORECASE)
        rating["mpe"] = amounts.number(mpe, kind.mpe_unit, difference=True)
        if rating["mpe"] is None:
            raise Unreadable(NO_MPE.format(example=kind.mpe_unit.after("±0.5")))
    return rating | ({"grade": _grade(grade, kind)} if kind.grades else {})


def _rating(cell: object, kind: Kind, amounts: Amounts) -> dict[str, Any]:
    stated = cells.text_of(cell)
    if kind.defined and kind.rated_by and stated:
        return _defined_rating(stated, kind, amounts)
    typed, rating = narrow(stated).translate(_DIGITS), dict[str, Any]()
    for name, pattern in (
        ("grade", r"([0-3K])\s*级|grade\s*([0-3K])"),
        ("order", r"([1-5])\s*等|order\s*([1-5])"),
    ):
        if name in kind.rated_by and (match := re.search(pattern, typed, re.IGNORECASE)):
            rating[name] = (match[1] or match[2]).upper()
    if "mpe" in kind.rated_by:
        rating["mpe"] = amounts.number(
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


def _amounts(row: Row, column: str, kind: Kind) -> Amounts:
    titled = row.table.stated_units.get(column, "")
    return Amounts(row.table.titles[column], titled, shipped=not kind.defined)


def _kind_key(row: Row, name: str, kinds: Recogniser) -> str | None:
    stated = row.text("kind")
    if len(keys := kinds.keys(stated, fold(stated or name))) == 1:
        return keys[0]
    known = {"known": say(COMMA.join(kinds.names.values()))}
    unknown = _("Name its kind, here or in a column “Kind”: %(known)s.") % known
    row.refuse("name", kinds.tie(keys, KIND.name) if keys else unknown)
    return None


def _standard_row(actor: User, row: Row, kinds: Recogniser) -> list[str]:
    name = row.text("name")
    if not (key := _kind_key(row, name, kinds)):
        return []
    kind = catalogue.kinds()[key]
    ends = row.read("range", _amounts(row, "range", kind).range, kind.range_unit, kind.range_unit)
    low, high = ends or (None, None)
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
    certified |= row.read("class", _rating, kind, _amounts(row, "class", kind)) or {}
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
        say(kind.name),
        standard.serial,
        standard.range,
        described,
        stored.number,
        str(stored.valid_until),
    ]


def import_standards(actor: User, table: ImportedTable) -> list[list[str]]:
    kinds = recognising.of_standards()
    return table.finish([preview for row in table if (preview := _standard_row(actor, row, kinds))])
