"""Reads the rows of a register of instruments and their customers."""

import datetime
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Customer
from core.dates import YEARS
from core.language import say
from core.search import fold
from instruments.importing import cells
from instruments.importing.table import Heading, ImportedTable, Row
from instruments.models import Instrument
from instruments.models.properties import read_properties
from metrology import catalogue
from metrology.declaration import Family, Field
from metrology.numbers import MM, read_number, split_numbers, trimmed
from metrology.text import COMMA, OR, Text

MODEL = Heading(
    "model", Text("型号规格", "Model"), "型号|规格|规格型号|model no|model number|type/model"
)
SERIAL = Heading(
    "serial",
    Text("出厂编号", "Serial no."),
    "出厂号|序列号|器具编号|仪器编号|产品编号|机身号|serial number|s/n",
    loose="编号",
)
MAKER = Heading(
    "manufacturer",
    Text("制造厂", "Manufacturer"),
    "制造厂家|制造厂商|制造商|制造单位|生产厂|生产厂家|生产厂商|厂家|maker|make|brand",
)
RANGE = Heading(
    "range",
    Text("测量范围", "Range"),
    "量程|范围|量限|measuring range|measurement range",
    units=("mm",),
)
HEADINGS = (
    Heading(
        "customer",
        Text("委托单位", "Customer"),
        "客户|客户名称|委托方|委托人|送检单位|送校单位|单位名称|client|client name|customer name",
        loose="使用单位|company|owner",
        required=True,
    ),
    Heading(
        "name",
        Text("器具名称", "Instrument"),
        "名称|仪器名称|设备名称|量具名称|计量器具名称|样品名称|器具|instrument name|equipment|equipment name",
        loose="description|item",
        required=True,
    ),
    MODEL,
    SERIAL,
    Heading(
        "asset_no",
        Text("管理编号", "Asset no."),
        "管理号|资产编号|设备编号|内部编号|自编号|asset|asset number|asset id|asset tag|management no|management number|inventory no",
    ),
    MAKER,
    RANGE,
    Heading(
        "division_mm",
        Text("分度值", "Division"),
        "分辨力|分辨率|分度|分度值/分辨力|最小分度值|resolution|graduation|scale division|scale interval",
        units=("mm",),
    ),
    Heading(
        "last_calibrated",
        Text("上次校准日期", "Last calibrated"),
        "上次校准|上次检定日期|上次检校日期|校准日期|检定日期|最近校准日期|last calibration|last calibration date|last calibrated on|last cal date|calibration date|calibrated on",
    ),
    Heading(
        "interval_months",
        Text("复校间隔（月）", "Interval (months)"),
        "复校时间间隔|校准周期|检定周期|周期|calibration interval|recalibration interval",
        units=("months", "years"),
    ),
    Heading("type", Text("类型", "Type"), "类别|器具类型|器具类别|instrument type|category"),
    Heading("kind", Text("型式", "Kind"), "显示方式|display"),
    Heading("jaws", Text("量爪", "Jaws"), "内外"),
    Heading("sizes_mm", Text("各块标称厚度", "Sizes"), "标称厚度|blocks", units=("mm",)),
    Heading("address", Text("地址", "Address"), "单位地址|客户地址|委托单位地址|customer address"),
    Heading("contact", Text("联系人", "Contact"), "contact person"),
    Heading("phone", Text("电话", "Telephone"), "联系电话|手机|tel"),
    Heading("email", Text("电子邮件", "E-mail"), "邮箱|电子邮箱"),
)
CUSTOMER_DETAILS = ("address", "contact", "phone", "email")
PROPERTY_COLUMNS = {"lower_limit_mm": "range", "upper_limit_mm": "range"}

ParsedRow = dict[str, Any]


def _family(row: Row, words: str) -> Family | None:
    families = catalogue.families().values()
    for family in families:
        if any(
            fold(clue) in words
            for clue in (family.id, family.name.zh, family.name.en, *family.clues)
        ):
            return family
    known = say(COMMA.join(family.name for family in families))
    row.refuse(
        "name",
        _("This is none of the instruments that have a procedure: %(known)s.") % {"known": known},
    )
    return None


def _choice(row: Row, field: Field, words: str) -> str | None:
    stated = fold(row.text(field.key)) if field.key in row.table.headings else ""
    found = [
        choice for choice, name in field.choices.items() if stated and name.zh.startswith(stated)
    ]
    for clues in field.clues:
        found = found or [
            choice for choice in clues if any(clue in (stated or words) for clue in clues[choice])
        ]
    if len(found) == 1:
        return found[0]
    names = {"choices": say(OR.join(field.choices.values())), "column": say(field.label)}
    row.refuse(
        field.key if stated else "name",
        _("Say whether it is %(choices)s, in its name or in a column “%(column)s”.") % names,
    )
    return None


def _properties(row: Row, family: Family, words: str) -> dict[str, Any]:
    low, high = row.read("range", cells.range_of, MM) or (None, None)
    if (
        low is None
        and high is not None
        and any(f.key == "lower_limit_mm" and not f.optional for f in family.properties)
    ):
        row.refuse("range", _("Give both ends of the range."))
    # Take the first division only. A brick caliper's two scales are written 0.5/0.1.
    division = row.read(
        "division_mm", lambda cell: read_number(cells.text_of(cell).partition("/")[0], MM)
    )
    numbers = {"lower_limit_mm": low, "upper_limit_mm": high, "division_mm": division}
    given: dict[str, Any] = {
        key: trimmed(value) for key, value in numbers.items() if value is not None
    }
    given["sizes_mm"] = row.read("sizes_mm", lambda cell: split_numbers(cells.text_of(cell)))
    given |= {f.key: _choice(row, f, words) for f in family.properties if f.clues}
    try:
        return (
            read_properties(family.id, {f.key: given.get(f.key) for f in family.properties})
            if row.valid
            else {}
        )
    except ValidationError as refusal:
        row.refuse_all(refusal, PROPERTY_COLUMNS)
        return {}


def _months(row: Row) -> object:
    typed = fold(row.text("interval_months"))
    if not (match := re.fullmatch(r"([0-9]{1,3})(?:(个?月|months?|m)|(年|years?|y))?", typed)):
        return {"一年": 12, "半年": 6, "两年": 24}.get(typed, typed or None)
    in_years = match[3] or (not match[2] and row.table.units["interval_months"] == "years")
    return int(match[1]) * (12 if in_years else 1)


def _parse_row(row: Row) -> ParsedRow | None:
    read: ParsedRow = {key: row.text(key) for key in ("customer", "name", "model", "manufacturer")}
    read |= {key: row.identifier(key) for key in ("serial", "asset_no")}
    words = fold(row.text("type"), read["name"])
    if not (family := _family(row, words) if read["name"] else None):
        return None
    day = row.read("last_calibrated", cells.date_of)
    read |= {
        "type": family.id,
        "properties": _properties(row, family, words),
        "last_calibrated": day and day.isoformat(),
    }
    read |= {key: value for key in CUSTOMER_DETAILS if (value := row.text(key))}
    read |= {"interval_months": months} if (months := _months(row)) is not None else {}
    # Allow tomorrow's date, because the laboratory's time zone may be ahead of this process's.
    if day and not datetime.date(
        YEARS.start, 1, 1
    ) <= day <= timezone.localdate() + datetime.timedelta(days=1):
        row.refuse(
            "last_calibrated", _("%(day)s is in the future, or too long ago.") % {"day": day}
        )
    if row.valid and not (read["serial"] or read["asset_no"]):
        row.refuse("serial", _("Give a serial number or an asset number."))
    for made, columns in (
        (Customer(**customer_values(read)), {"name": "customer"}),
        (instrument_of(read), {}),
    ):
        try:
            made.clean_fields(
                exclude=[
                    "customer",
                    "family",
                    "properties",
                    "search",
                    "identity",
                    "due_on",
                    "measured_on",
                    "valid_until",
                    "reminded_of",
                ]
            )
        except ValidationError as refusal:
            if row.valid:
                row.refuse_all(refusal, columns)
    return read if row.valid else None


def customer_values(read: ParsedRow) -> dict[str, str]:
    return {"name": read["customer"]} | {key: read[key] for key in CUSTOMER_DETAILS if key in read}


def instrument_values(read: ParsedRow) -> dict[str, Any]:
    """Returns the fields that the row fills in, so that a blank cell never erases a stored value."""
    values = {
        key: read.get(key)
        for key in ("name", "model", "serial", "asset_no", "manufacturer", "interval_months")
    }
    values["calibrated_before_on"] = read["last_calibrated"] and datetime.date.fromisoformat(
        read["last_calibrated"]
    )
    return {key: value for key, value in values.items() if value not in ("", None)}


def instrument_of(read: ParsedRow) -> Instrument:
    return Instrument(family=read["type"], properties=read["properties"], **instrument_values(read))


def identity_of(read: ParsedRow) -> tuple[str, str]:
    return fold(read["customer"]), Instrument.identity_of(
        read["type"], read["serial"], read["asset_no"]
    )


def parse_rows(table: ImportedTable) -> list[ParsedRow]:
    seen: dict[tuple[str, str], tuple[int, ParsedRow]] = {}
    addresses: dict[str, tuple[int, str]] = {}
    for row in table:
        if read := _parse_row(row):
            if address := read.get("address"):
                number, known = addresses.setdefault(fold(read["customer"]), (row.number, address))
                if fold(known) != fold(address):
                    message = _("Row %(row)d gives this customer another address.")
                    row.refuse("address", message % {"row": number})
                    continue
            number, first = seen.setdefault(identity_of(read), (row.number, read))
            if first != read:
                row.refuse(
                    "serial" if read["serial"] else "asset_no",
                    _("Row %(row)d has the same instrument with other details.") % {"row": number},
                )
    return table.finish([read for _number, read in seen.values()])
