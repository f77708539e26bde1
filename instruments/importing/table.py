"""Finds an imported table's header, and reports each error with its row and column."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.language import say
from core.pages.forms import by_field
from instruments.importing import cells
from instruments.importing.files import WHOLE_HEADER, Cells, ImportRefused, header_index, rows_of
from instruments.importing.titles import (
    Heading,
    bare,
    key_of,
    measured_key_of,
    stated_unit,
    usual_unit,
)
from metrology.problems import Unreadable
from metrology.text import COMMA, Text
from metrology.typed.reader import REQUIRED

T = TypeVar("T")
MAX_ERRORS = 100
_FOOTER = re.compile(
    r"#|合计|总计|共计|共\s*[0-9]|(备注|注|说明|制表人?|填表人?|编制人?|审核人?|导出\w*)\s*[:：]|"
    r"(grand total|total|notes?|source|exported|generated|printed|end of)\b",
    re.IGNORECASE,
)


class Row:
    def __init__(self, table: "ImportedTable", number: int, values: Cells) -> None:
        self.table, self.number, self.values, self.valid = table, number, values, True

    def raw(self, key: str) -> object:
        index = self.table.places.get(key, len(self.values))
        return self.values[index] if index < len(self.values) else None

    def refuse(self, key: str, message: str) -> None:
        self.valid = False
        column = self.table.titles.get(key)
        pattern = (
            _("Row %(row)d, column “%(column)s”: %(message)s")
            if column
            else _("Row %(row)d: %(message)s")
        )
        self.table.errors.append(
            pattern % {"row": self.number, "column": column, "message": message}
        )
        if len(self.table.errors) >= MAX_ERRORS:
            raise ImportRefused(*self.table.errors, _("Reading stopped here."))

    def refuse_all(self, refusal: ValidationError, columns: Mapping[str, str]) -> None:
        for name, texts in by_field(refusal).items():
            self.refuse(columns.get(name, name), " ".join(texts))

    def read(self, key: str, reader: Callable[..., T], *more: Any) -> T | None:
        try:
            value = reader(self.raw(key), *more)
            if not value and self.table.headings[key].required:
                raise Unreadable(REQUIRED)
        except Unreadable as error:
            self.refuse(key, say(error.message))
            return None
        return value

    def text(self, key: str) -> str:
        return self.read(key, cells.text_of) or ""

    def identifier(self, key: str) -> str:
        return self.read(key, cells.identifier_of) or ""


class ImportedTable:
    def __init__(self, content: bytes, headings: Sequence[Heading]) -> None:
        self.headings = {heading.key: heading for heading in headings}
        self.errors: list[str] = []
        self._plain = {
            spelling: heading.key for heading in headings for spelling in heading.spellings
        }
        self._measured = {w: key for w, key in self._plain.items() if self.headings[key].measured}
        self._loose = {
            bare(word): heading.key
            for heading in headings
            for word in heading.loose.split("|")
            if word
        }
        rows = rows_of(content, self._score)
        if not rows:
            raise ImportRefused(_("The file is empty."))
        start = header_index(rows, self._score)
        self._header, self._rows = rows[start][1], rows[start + 1 :]
        self.places: dict[str, int] = {}
        self.titles = {heading.key: say(heading.name) for heading in headings}
        self.units: dict[str, str] = {}
        # What each title has besides its heading's words, which may be any unit.
        self.stated_units: dict[str, str] = {}
        for known in (self._plain, self._loose):
            self._place(known, taken=set(self.places))
        if absent := [
            heading.name
            for heading in headings
            if heading.required and heading.key not in self.places
        ]:
            raise ImportRefused(
                _("No header row has the columns: %(columns)s.")
                % {"columns": say(COMMA.join(absent))}
            )

    @property
    def ignored(self) -> list[str]:
        """Returns the titles of the columns that nothing has read so far."""
        read = set(self.places.values())
        return [str(t).strip() for n, t in enumerate(self._header) if bare(t) and n not in read]

    def find(self, headings: Sequence[tuple[str, Heading]]) -> dict[str, list[str]]:
        """Returns the keys of the columns of each name, for headings that only some rows need."""
        known = {word: name for name, heading in headings for word in heading.spellings}
        found: dict[str, list[str]] = {}
        for index, title in enumerate(self._header):
            if name := measured_key_of(title, known):
                words = (
                    word for each, heading in headings if each == name for word in heading.words
                )
                heading = Heading("", Text.same(""), "|".join(words))
                self._add(key := f"#{len(self.places)}", index, heading)
                found.setdefault(name, []).append(key)
        return found

    def _add(self, key: str, index: int, heading: Heading) -> None:
        title = self._header[index]
        self.headings[key], self.places[key], self.titles[key] = heading, index, str(title).strip()
        self.units[key], self.stated_units[key] = usual_unit(title), stated_unit(title, heading)

    def _key(self, title: object, known: Mapping[str, str]) -> str | None:
        return key_of(title, known) or measured_key_of(title, self._measured)

    def _place(self, known: Mapping[str, str], taken: set[str]) -> None:
        for index, title in enumerate(self._header):
            if (key := self._key(title, known)) is None or key in taken:
                continue
            if key in self.places:
                if any(map(self.headings[key].may_repeat, (self.titles[key], title))):
                    continue
                names = {"first": self.titles[key], "second": title}
                raise ImportRefused(
                    _(
                        "The columns “%(first)s” and “%(second)s” mean the same. Remove or rename one."
                    )
                    % names
                )
            self._add(key, index, self.headings[key])
            if (allowed := self.headings[key].units) and self.units[key] not in ("", *allowed):
                raise ImportRefused(
                    _("The column “%(column)s” must be in %(unit)s.")
                    % {"column": title, "unit": allowed[0]}
                )

    def _score(self, values: Cells) -> int:
        found = {self._key(value, self._loose | self._plain) for value in values[:200]} - {None}
        whole = all(heading.key in found for heading in self.headings.values() if heading.required)
        return len(found) + WHOLE_HEADER * whole

    def _is_not_data(self, values: Cells) -> bool:
        """Returns whether a row is a repeat of the header, or a total or a note beneath the table."""
        first, *rest = (
            str(value).strip() for value in values if value is not None and str(value).strip()
        )
        if _FOOTER.match(first):
            return all(re.search(r"[:：]|^[0-9.,]+\s*\S?$", cell) for cell in rest)
        return list(values) == list(self._header)

    def __iter__(self) -> Iterator[Row]:
        width = (
            max(index for index, title in enumerate(self._header) if str(title or "").strip()) + 1
        )
        for number, values in self._rows:
            if self._is_not_data(values):
                continue
            row = Row(self, number, values)
            if any(str(value or "").strip() for value in values[width:]):
                row.refuse(
                    "",
                    _(
                        "It has a value under no heading. In a CSV file, a comma inside a value may have split it."
                    ),
                )
            else:
                yield row

    def finish(self, parsed: list[T]) -> list[T]:
        if self.errors or not parsed:
            raise ImportRefused(*self.errors or [_("There are no rows beneath the header.")])
        return parsed
