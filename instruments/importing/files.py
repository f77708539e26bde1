"""The cells of a CSV or xlsx file, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from metrology.files import decode

MAX_ROWS = 100_000
MAX_COLUMNS = 100
MAX_UNPACKED_BYTES = 100 * 1024 * 1024
# The header is among the first rows; above it there may be a title.
HEADER_WITHIN = 30
DELIMITERS = ",;\t|，；"

Cells = Sequence[object]
Rows = Iterable[tuple[int, Cells]]


class ImportRefused(Exception):
    def __init__(self, *errors: str) -> None:
        super().__init__(*errors)
        self.errors = list(errors)


def rows_of(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    """Each row that has anything in it, with its number. `score` says how like the header a row is."""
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


def _filled(rows: Rows) -> Iterator[tuple[int, Cells]]:
    kept = (row for row in rows if any(cell is not None and str(cell).strip() for cell in row[1]))
    for count, (number, cells) in enumerate(kept):
        if count > MAX_ROWS + HEADER_WITHIN:
            raise ImportRefused(_("The file has more than %(limit)d rows.") % {"limit": MAX_ROWS})
        yield number, cells


def _best(rows: Rows, score: Callable[[Cells], int]) -> int:
    return max((score(cells) for _number, cells in islice(_filled(rows), HEADER_WITHIN)), default=0)


def _text(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    try:
        text = decode(content).rstrip("\x1a")
    except UnicodeDecodeError:
        raise ImportRefused(
            _("This is neither an xlsx file nor text in UTF-8, UTF-16 or GB 18030.")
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
                yield number, cells if any(cells[MAX_COLUMNS:]) else cells[:MAX_COLUMNS]
        except csv.Error:
            if strict:
                raise ImportRefused(
                    _(
                        "Row %(row)d has a quotation mark that is not closed, or a cell that is too long."
                    )
                    % {"row": number + 1}
                ) from None

    delimiter = max(DELIMITERS, key=lambda candidate: _best(split(candidate, strict=False), score))
    return list(_filled(split(delimiter, strict=True)))


def _value(cell: Any) -> object:
    """A number shown with leading zeros has them: they are part of a serial number."""
    if isinstance(cell.value, int) and re.fullmatch("0{2,}", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _workbook(content: bytes, score: Callable[[Cells], int]) -> list[tuple[int, Cells]]:
    # Imported here, since it costs a tenth of a second at every start.
    from openpyxl import load_workbook

    def read(sheet: Any) -> Iterator[tuple[int, Cells]]:
        # The size that a sheet states for itself is often wrong.
        sheet.reset_dimensions()
        for number, row in enumerate(islice(sheet.iter_rows(), 2**20), 1):
            yield number, [_value(cell) for cell in row[:MAX_COLUMNS]]

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > MAX_UNPACKED_BYTES
        ):
            raise ImportRefused(
                _("Unpacked, the workbook is larger than %(limit)d MB.")
                % {"limit": MAX_UNPACKED_BYTES // 2**20}
            )
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            scores = {
                sheet: _best(read(sheet), score)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            }
            best = [sheet for sheet, likeness in scores.items() if likeness == max(scores.values())]
            if len(best) > 1 and scores[best[0]]:
                names = ", ".join(sheet.title for sheet in best)
                raise ImportRefused(
                    _(
                        "More than one sheet has these columns (%(names)s). Import them one at a time."
                    )
                    % {"names": names}
                )
            return list(_filled(read(best[0])))
    except ImportRefused:
        raise
    except Exception:  # A damaged workbook can fail anywhere in its parser.
        raise ImportRefused(_("This is not an xlsx workbook, or it is damaged.")) from None
