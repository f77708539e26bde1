"""Writes a list as CSV or xlsx that Chinese Excel opens, with text kept as text."""

import csv
import datetime
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence

from django.http import FileResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from core.files.downloads import safe_name

Rows = Iterable[Sequence[object]]

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# Text that Excel would turn into a number or a date: 004512, 1E5042, 20250118007123, 3-14, MAR-1.
_RETYPED = re.compile(
    r"0\d+|[\d.,]+e[+-]?\d+|\d{12,}|\d+\.\d*0|\d+([-/:]\d+){1,2}|\(\d+\)|"
    r"(\d+-)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d*",
    re.IGNORECASE,
)
TEXT_MARK = "\t"


def _csv_cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = _CONTROL.sub("", value)
    if _FORMULA.match(text):
        return "'" + text
    # Append a tab, which makes Excel keep the cell as text. Importers strip the tab.
    return text + TEXT_MARK if _RETYPED.fullmatch(text) else text


def _csv_lines(rows: Rows) -> Iterator[bytes]:
    # Start with a byte order mark, or Chinese Excel reads UTF-8 as GB 18030.
    yield "\ufeff".encode()
    for row in rows:
        line = io.StringIO()
        csv.writer(line, quoting=csv.QUOTE_NONNUMERIC).writerow(map(_csv_cell, row))
        yield line.getvalue().encode()


def as_csv(name: str, rows: Rows) -> HttpResponseBase:
    disposition = content_disposition_header(True, safe_name(f"{name}.csv")) or ""
    return StreamingHttpResponse(
        _csv_lines(rows), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )


def as_xlsx(name: str, rows: Rows) -> HttpResponseBase:
    # Imported here, because loading openpyxl would add a tenth of a second to every start.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for column in "ABCDEFGHIJKLMNOP":
        sheet.column_dimensions[column].width = 22

    def cell(value: object) -> object:
        made = WriteOnlyCell(sheet, _CONTROL.sub("", value) if isinstance(value, str) else value)
        if isinstance(value, str):
            made.data_type, made.number_format = "s", "@"
        elif isinstance(value, datetime.date):
            made.number_format = "yyyy-mm-dd"
        return made

    for row in rows:
        sheet.append([cell(value) for value in row])
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    book.save(file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=safe_name(f"{name}.xlsx"))
