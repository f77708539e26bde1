"""Reads the cells of a CSV or xlsx file, whatever its encoding and delimiter."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from core.files.decoding import decode

MAX_ROWS = 100_000
MAX_COLUMNS = 100
MAX_UNPACKED_BYTES = 100 * 1024 * 1024
# Look for the header in this many rows, because a title may stand above it.
HEADER_WITHIN = 30
# A row with this score has every required heading.
WHOLE_HEADER = 1000
DELIMITERS = ",;\t|，；"
UNREADABLE = "\ufffd"

Cells = Sequence[object]
Rows = Iterable[tuple[int, Cells]]


class ImportRefused(Exception):
    def __init__(self, *errors: str) -> None:
        super().__init__(*errors)
        self.errors = list(errors)


def rows_of(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    """Returns the number and cells of each row that is not empty.

    `score` rates how much a row looks like the header, which decides the delimiter or the sheet.
    """
    if len(content) > settings.MAX_UPLOAD_BYTES:
        raise ImportRefused(
            _("The file is larger than %(limit)d MB.")
            % {"limit": settings.MAX_UPLOAD_BYTES // 2**20}
        )
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ImportRefused(
            _("This is an old .xls file, or has a password. Save it as xlsx or CSV, without one.")
        )
    return _workbook(content, score) if content.startswith(b"PK\x03\x04") else _text(content, score)


def header_index(rows: Sequence[tuple[int, Cells]], score: Callable[[Cells], int]) -> int:
    """Returns the index of the first row with every required heading, or else of the closest match."""
    scores = [min(score(cells), WHOLE_HEADER) for _number, cells in rows[:HEADER_WITHIN]]
    return scores.index(max(scores)) if scores else 0


def _any_filled(cells: Iterable[object]) -> bool:
    return any(cell is not None and str(cell).strip() for cell in cells)


def _filled(rows: Rows) -> Iterator[tuple[int, Cells]]:
    return (row for row in rows if _any_filled(row[1]))


def _within_limits(rows: Rows, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    """Returns the rows that are not empty, or refuses a file with too many rows or columns.

    The header and any title above it do not count towards the limit.
    """
    kept = []
    for number, cells in islice(_filled(rows), HEADER_WITHIN + MAX_ROWS + 1):
        if _any_filled(cells[MAX_COLUMNS:]):
            raise ImportRefused(
                _("Row %(row)d has more than %(limit)d columns.")
                % {"row": number, "limit": MAX_COLUMNS}
            )
        kept.append((number, cells[:MAX_COLUMNS]))
    if len(kept) - header_index(kept, score) - 1 > MAX_ROWS:
        raise ImportRefused(_("The file has more than %(limit)d rows.") % {"limit": MAX_ROWS})
    return kept


def _best(rows: Rows, score: Callable[[Cells], int]) -> int:
    return max((score(cells) for _number, cells in islice(_filled(rows), HEADER_WITHIN)), default=0)


def _unreadable_line(content: bytes, error: UnicodeDecodeError) -> int:
    """Returns the number of the first undecodable line, in the encoding that fits the file best."""
    if error.encoding.startswith(("utf-16", "utf-32")):
        before = error.object[: error.start].decode(error.encoding, "replace")
    else:
        # Find the position anew. The error comes from GB 18030, the last encoding tried, which also
        # fails on the good lines of a UTF-8 file.
        utf8, chinese = (content.decode(name, "replace") for name in ("utf-8", "gb18030"))
        unusual = {c for c in set(chinese) if not c.encode("gb2312", "ignore")}
        text = utf8 if utf8.count(UNREADABLE) <= sum(c in unusual for c in chinese) else chinese
        # If every byte decodes, the file is in another code page: look for the first rare
        # character.
        bad = {UNREADABLE} if UNREADABLE in text else unusual
        before = "".join(takewhile(lambda character: character not in bad, text))
    return len(re.findall(r"\r\n?|\n", before)) + 1


def _text(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    try:
        text = decode(content).rstrip("\x1a")
    except UnicodeDecodeError as error:
        raise ImportRefused(
            _(
                "Line %(line)d can't be read. Retype it, or save the file as xlsx, or as text in UTF-8, UTF-16 or GB 18030."
            )
            % {"line": _unreadable_line(content, error)}
        ) from None

    def split(delimiter: str, *, strict: bool) -> Iterator[tuple[int, Cells]]:
        lines = csv.reader(
            io.StringIO(text, newline=None),
            delimiter=delimiter,
            skipinitialspace=delimiter != "\t",
            strict=strict,
        )
        number = 0
        try:
            for number, cells in enumerate(lines, 1):
                yield number, cells
        except csv.Error:
            if strict:
                raise ImportRefused(
                    _(
                        "Row %(row)d has a quotation mark that is not closed, or a cell that is too long."
                    )
                    % {"row": number + 1}
                ) from None

    delimiter = max(DELIMITERS, key=lambda candidate: _best(split(candidate, strict=False), score))
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|$)', '"', text, flags=re.MULTILINE)
    return _within_limits(split(delimiter, strict=True), score)


def _value(cell: Any) -> object:
    """Returns a cell's value.

    A whole number is returned as its number format displays it, because 004512 and A-0093 are
    serial numbers.
    """
    if type(cell.value) is not int or cell.number_format in (None, "General"):
        return cell.value
    shape = re.sub(r"_.|\[.*?\]", "", cell.number_format.split(";")[0])
    if "E+" in shape:
        return f"{cell.value:.2E}"
    parts = re.findall(r'"([^"]*)"|\\(.)|(0)|(.)', shape)
    places = sum(bool(part[2]) for part in parts)
    if cell.value < 0 or not places or any(part[3] not in ("", "-", " ") for part in parts):
        return cell.value
    digits = str(cell.value).zfill(places)
    filling = iter([digits[: len(digits) - places + 1], *digits[len(digits) - places + 1 :]])
    return "".join(next(filling) if part[2] else "".join(part) for part in parts)


def _merged_down(package: zipfile.ZipFile, path: str) -> dict[int, list[tuple[int, int]]]:
    """Returns the vertically merged cells, as {first row: [(column, last row)]}.

    They are read from the sheet's XML, because openpyxl omits them in read-only mode.
    """
    from openpyxl.utils import column_index_from_string

    merged: dict[int, list[tuple[int, int]]] = {}
    for column, first, last in re.findall(
        rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"', package.read(path)
    ):
        merged.setdefault(int(first), []).append(
            (column_index_from_string(column.decode()) - 1, int(last))
        )
    return merged


def _sheet_rows(
    sheet: Any, merged: dict[int, list[tuple[int, int]]]
) -> Iterator[tuple[int, Cells]]:
    # Ignore the size that the sheet states for itself, which is often wrong.
    sheet.reset_dimensions()
    carried: dict[int, tuple[int, object]] = {}
    for number, row in enumerate(islice(sheet.iter_rows(), 2**20), 1):
        # Drop the extra columns if they are empty. Formatting alone can make a row thousands of
        # cells wide.
        wide = any(cell.value is not None for cell in row[MAX_COLUMNS:])
        values = [_value(cell) for cell in (row if wide else row[:MAX_COLUMNS])]
        carried |= {
            column: (last, values[column])
            for column, last in merged.get(number, ())
            if column < len(values)
        }
        for column, (last, value) in carried.items():
            if number <= last and any(cell is not None for cell in values):
                values += [None] * (column + 1 - len(values))
                values[column] = value
        yield number, values


def _workbook(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    # Imported here, because loading openpyxl would add a tenth of a second to every start.
    from openpyxl import load_workbook

    try:
        package = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in package.infolist()) > MAX_UNPACKED_BYTES:
            raise ImportRefused(
                _("Unpacked, the workbook is larger than %(limit)d MB.")
                % {"limit": MAX_UNPACKED_BYTES // 2**20}
            )
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            scores = {sheet: _best(_sheet_rows(sheet, {}), score) for sheet in visible}
            if (
                len(registers := [sheet.title for sheet in scores if scores[sheet] >= WHOLE_HEADER])
                > 1
            ):
                raise ImportRefused(
                    _(
                        "More than one sheet has these columns (%(names)s). Import them one at a time."
                    )
                    % {"names": ", ".join(registers)}
                )
            sheet = max(scores, key=scores.__getitem__)
            merged = _merged_down(package, sheet._worksheet_path)
            return _within_limits(_sheet_rows(sheet, merged), score)
    except ImportRefused:
        raise
    except Exception:  # A damaged workbook can fail anywhere in its parser.
        raise ImportRefused(_("This is not an xlsx workbook, or it is damaged.")) from None
