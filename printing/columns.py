"""Aligns each column of figures on its decimal point, and centres it under its heading.

CSS can't do that, so each figure is padded to the widths of its column's widest on either side.
"""

import html
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from printing.characters import width

_TABLE = re.compile(r"<table\b.*?</table>", re.DOTALL)
_ROW_OR_CELL = re.compile(r"<tr\b|<(t[dh])\b([^>]*)>(.*?)</\1>", re.DOTALL)
_SPAN = re.compile(r'(col|row)span="([0-9]+)"')
_TAGS = re.compile(r"<[^>]*>")
# A cell's first line, and each of the several readings in a cell.
_FIRST_LINE = re.compile(r'\A(.*?)(?=<small|<span class="fine|<br|<div|\Z)', re.DOTALL)
_READING = re.compile(r'<span class="reading">([^<]*)</span>')
# A figure up to its decimal point, with the signs that may stand before it.
_WHOLE = re.compile(r"[^\w]*[0-9]+")
# A list of readings, or a long cell, must stay free to wrap.
_LIST = re.compile(r"[0-9′] [−+]?[0-9]")
MAX_CHARACTERS = 22


@dataclass(frozen=True)
class _Figure:
    start: int
    end: int
    # The widths in ems before and after the decimal point.
    left: float
    right: float


def _cells(table: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Yields each cell that is one column wide, with the number of its column."""
    rows_taken: Counter[int] = Counter()
    column = 0
    for cell in _ROW_OR_CELL.finditer(table):
        if not cell[1]:
            rows_taken, column = rows_taken - Counter(rows_taken.keys()), 0
            continue
        while rows_taken[column]:
            column += 1
        spans = {"col": 1, "row": 1} | {way: int(n) for way, n in _SPAN.findall(cell[2])}
        for each in range(column, column + spans["col"]):
            rows_taken[each] = spans["row"]
        if spans["col"] == 1:
            yield column, cell


def _figures(cell: re.Match[str]) -> Iterator[_Figure]:
    if cell[1] != "td" or not (kind := re.search(r'class="[^"]*\b(num|values)\b', cell[2])):
        return
    for found in (_FIRST_LINE if kind[1] == "num" else _READING).finditer(cell[3]):
        text = " ".join(html.unescape(_TAGS.sub("", found[1])).split())
        # The stylesheet adds this mark.
        text += " *" * found[1].count('class="outside"')
        if (whole := _WHOLE.match(text)) and len(text) <= MAX_CHARACTERS and not _LIST.search(text):
            left, right = (sum(map(width, side)) for side in (whole[0], text[whole.end() :]))
            yield _Figure(cell.start(3) + found.start(1), cell.start(3) + found.end(1), left, right)


def _aligned(found: re.Match[str]) -> str:
    table, columns = found[0], defaultdict[int, list[_Figure]](list)
    for column, cell in _cells(table):
        columns[column] += _figures(cell)
    padded = []
    for figures in filter(None, columns.values()):
        left, right = max(f.left for f in figures), max(f.right for f in figures)
        padded += [(f.start, f.end, left - f.left, right - f.right) for f in figures]
    parts, done = [], 0
    for start, end, left, right in sorted(padded):
        if left or right:
            span = f'<span class="aligned" style="padding: 0 {right:.3f}em 0 {left:.3f}em">'
            parts += [table[done:start], span, table[start:end].strip(), "</span>"]
            done = end
    return "".join(parts) + table[done:]


def aligned(document: str) -> str:
    return _TABLE.sub(_aligned, document)
