"""Finds an imported table's header, and reports each error with its row and column."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.language import say
from core.pages.forms import by_field
from core.search import fold
from instruments.importing import cells
from instruments.importing.files import WHOLE_HEADER, Cells, ImportRefused, header_index, rows_of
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
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_UNITS = {
    "mm": "mm|毫米",
    "μm": "μm|um|微米",
    "cm": "cm|厘米|m|米|in|inch|英寸",
    "months": "months?|个?月",
    "years": "years?|年",
    "days": "days?|天|日|weeks?|周",
}


@dataclass(frozen=True)
class Heading:
    key: str
    name: Text
    synonyms: str = ""
    required: bool = False
    # Vaguer synonyms, which count only if no column has this heading's name or one of `synonyms`.
    loose: str = ""
    # The units that the column's title may state.
    units: tuple[str, ...] = ()

    @property
    def spellings(self) -> set[str]:
        return {
            _bare(word)
            for word in (self.key, self.name.zh, self.name.en, *self.synonyms.split("|"))
            if word
        }


def _unit(title: object) -> str:
    folded = fold(str(title or "")[:100])
    return next(
        (
            unit
            for unit, words in _UNITS.items()
            if re.search(rf"[(\[/,_:]({words})[)\]]?\*?$", folded)
        ),
        "",
    )


def _bare(title: object) -> str:
    """Returns a column's title without its unit, its punctuation and any mark for "required"."""
    folded = fold(str(title or "")[:100])
    if "下次" in folded or "next" in folded:
        return folded
    unitless = re.sub(rf"[/,_]({'|'.join(_UNITS.values())})$", "", _BRACKETS.sub("", folded))
    return re.sub(r"[\W_]+", "", unitless)


def _key(title: object, known: Mapping[str, str]) -> str | None:
    bare = _bare(title)
    # Match a bilingual heading by its Chinese part.
    return known.get(bare) or known.get(re.sub(r"[a-z]+", "", bare))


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
        self._loose = {
            _bare(word): heading.key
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
        for known in (self._plain, self._loose):
            self._place(known, taken=set(self.places))
        self.ignored = [
            str(title).strip()
            for n, title in enumerate(self._header)
            if _bare(title) and n not in self.places.values()
        ]
        if absent := [
            heading.name
            for heading in headings
            if heading.required and heading.key not in self.places
        ]:
            raise ImportRefused(
                _("No header row has the columns: %(columns)s.")
                % {"columns": say(COMMA.join(absent))}
            )

    def _place(self, known: Mapping[str, str], taken: set[str]) -> None:
        for index, title in enumerate(self._header):
            if (key := _key(title, known)) is None or key in taken:
                continue
            if key in self.places:
                names = {"first": self.titles[key], "second": title}
                raise ImportRefused(
                    _(
                        "The columns “%(first)s” and “%(second)s” mean the same. Remove or rename one."
                    )
                    % names
                )
            self.places[key], self.titles[key], self.units[key] = (
                index,
                str(title).strip(),
                _unit(title),
            )
            if (allowed := self.headings[key].units) and self.units[key] not in ("", *allowed):
                raise ImportRefused(
                    _("The column “%(column)s” must be in %(unit)s.")
                    % {"column": title, "unit": allowed[0]}
                )

    def _score(self, values: Cells) -> int:
        found = {_key(value, self._loose | self._plain) for value in values[:200]} - {None}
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
