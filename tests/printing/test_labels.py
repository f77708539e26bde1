"""A label shows each identifier whole, inside its own edges."""

import pypdfium2
import pytest

from instruments.models import Instrument
from metrology.text import Text
from orders.labels import Label, sheet
from tests.printing import readers
from tests.printing.test_readers import assert_readable
from tests.support import words_of

MM = readers.DPI / 25.4
LONGEST = Instrument._meta.get_field("serial").max_length


def label(serial, number="JZ2026-00001"):
    instrument = Instrument(pk=1, name="名称很长的带表内卡规" * 5, serial=serial)
    facts = [number, "日期 2026-01-01", "有效期至 2026-12-31"]
    return Label(instrument, Text("合格", "Pass"), facts, "名称很长的示例单位" * 5)


@pytest.mark.parametrize(
    ("serial", "number"),
    [
        ("EXA-N-H1-ZX1-2026010101-0001", "JZ2026-00001"),
        ("1", "示例计校字/2026/01-LENGTH-000001"),
        ("W" * LONGEST, "JZ2026-00001"),
        ("编" * LONGEST, "号" * 54 + "000001"),
    ],
)
def test_a_long_serial_or_number_is_printed_whole(serial, number):
    document = sheet([label(serial, number)])
    assert f"…{serial}{number}日期2026-01-01有效期至2026-12-31名称很长" in words_of(document)
    ink = readers.pictures(document)["PDFium"][0] < readers.FAINT
    assert not ink[round(35 * MM) :].any() and not ink[:, round(67 * MM) :].any()


def test_a_full_sheet_of_long_serials_stays_one_page():
    document = sheet([label(f"EXA-N-H1-ZX1-2026010101-{number:04}") for number in range(24)])
    assert len(pypdfium2.PdfDocument(document)) == 1
    assert all(f"2026010101-{number:04}" in words_of(document) for number in range(24))
    assert_readable(document)
