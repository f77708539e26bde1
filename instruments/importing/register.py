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
from instruments.importing import cells, properties, recognising
from instruments.importing.properties import PropertyColumns
from instruments.importing.table import ImportedTable, Row
from instruments.importing.titles import Heading
from instruments.models import Instrument
from metrology import catalogue
from metrology.text import COMMA, Text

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
TYPE = Heading("type", Text("类型", "Type"), "类别|器具类型|器具类别|instrument type|category")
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
    *properties.HEADINGS[:2],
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
    TYPE,
    *properties.HEADINGS[2:],
    Heading("address", Text("地址", "Address"), "单位地址|客户地址|委托单位地址|customer address"),
    Heading("contact", Text("联系人", "Contact"), "contact person"),
    Heading("phone", Text("电话", "Telephone"), "联系电话|手机|tel"),
    Heading("email", Text("电子邮件", "E-mail"), "邮箱|电子邮箱"),
)
CUSTOMER_DETAILS = ("address", "contact", "phone", "email")

ParsedRow = dict[str, Any]


class _Types:
    """Recognises each row's type, and finds each type's columns once."""

    def __init__(self, table: ImportedTable) -> None:
        self.table, self.recogniser = table, recognising.of_instruments()
        self.found: dict[str, PropertyColumns] = {}

    def columns(self, row: Row, stated: str, words: str) -> PropertyColumns | None:
        keys = self.recogniser.keys(stated, words)
        if len(keys) == 1:
            if keys[0] not in self.found:
                self.found[keys[0]] = PropertyColumns(self.table, catalogue.families()[keys[0]])
            return self.found[keys[0]]
        known = say(COMMA.join(self.recogniser.names.values()))
        unknown = _("This is none of the instruments that have a procedure: %(known)s.")
        row.refuse(
            "name", self.recogniser.tie(keys, TYPE.name) if keys else unknown % {"known": known}
        )
        return None


def own_headings() -> list[Text]:
    """Returns the titles of the further columns that the laboratory's own types may have."""
    families = [
        f for key, f in catalogue.families().items() if key not in recognising.shipped_types()
    ]
    usual = [(family, family.meanings.values()) for family in families]
    return list(
        dict.fromkeys(
            f.heading for each, keys in usual for f in each.properties if f.key not in keys
        )
    )


def _months(row: Row) -> object:
    typed = fold(row.text("interval_months"))
    if not (match := re.fullmatch(r"([0-9]{1,3})(?:(个?月|months?|m)|(年|years?|y))?", typed)):
        return {"一年": 12, "半年": 6, "两年": 24}.get(typed, typed or None)
    in_years = match[3] or (not match[2] and row.table.units["interval_months"] == "years")
    return int(match[1]) * (12 if in_years else 1)


def _parse_row(row: Row, types: _Types) -> ParsedRow | None:
    read: ParsedRow = {key: row.text(key) for key in ("customer", "name", "model", "manufacturer")}
    read |= {key: row.identifier(key) for key in ("serial", "asset_no")}
    words = fold(stated := row.text("type"), read["name"])
    if not (columns := types.columns(row, stated, words) if read["name"] else None):
        return None
    day = row.read("last_calibrated", cells.date_of)
    stated_properties, cleared = columns.read(row, words)
    read |= {"cleared": cleared} if cleared else {}
    read |= {
        "type": columns.family.id,
        "properties": stated_properties,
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
    for made, places in (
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
                row.refuse_all(refusal, places)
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
    types = _Types(table)
    for row in table:
        if read := _parse_row(row, types):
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
