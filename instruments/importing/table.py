"""Finds the header, and names the row and column of whatever is wrong."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.forms import by_field
from core.language import say
from core.search import fold
from instruments.importing import cells
from instruments.importing.files import HEADER_WITHIN, Cells, ImportRefused, rows_of
from metrology.problems import Unreadable
from metrology.reader import REQUIRED
from metrology.text import COMMA, Text

T = TypeVar("T")
MAX_ERRORS = 100
_FOOTER = re.compile(
    r"(#|合计|总计|共|备注|注[:：]|说明|制表|填表|编制|审核|导出|total|note|source|exported|generated|printed|end)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    key: str
    name: Text
    synonyms: str = ""
    required: bool = False

    @property
    def spellings(self) -> set[str]:
        return {
            _bare(word)
            for word in (self.key, self.name.zh, self.name.en, *self.synonyms.split("|"))
            if word
        }


def _bare(heading: object) -> str:
    """Without its unit, its punctuation and its marks for being required."""
    unitless = re.sub(
        r"\([^()]*\)|\[[^\[\]]*\]|[/,_](mm|μm|um|months?|月)$", "", fold(str(heading or "")[:100])
    )
    return re.sub(r"[\W_]+", "", unitless)


class Row:
    def __init__(self, table: "Table", number: int, values: Cells) -> None:
        self.table, self.number, self.values, self.sound = table, number, values, True

    def raw(self, key: str) -> object:
        index = self.table.places.get(key, len(self.values))
        return self.values[index] if index < len(self.values) else None

    def refuse(self, key: str, message: str) -> None:
        self.sound = False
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


class Table:
    def __init__(self, content: bytes, headings: Sequence[Heading]) -> None:
        self.headings = {heading.key: heading for heading in headings}
        self.errors: list[str] = []
        self._known = {
            spelling: heading.key for heading in headings for spelling in heading.spellings
        }
        rows = rows_of(content, self._score)
        if not rows:
            raise ImportRefused(_("The file is empty."))
        start = max(
            range(min(len(rows), HEADER_WITHIN)), key=lambda index: self._score(rows[index][1])
        )
        self._header, self._rows = rows[start][1], rows[start + 1 :]
        self.places: dict[str, int] = {}
        self.titles = {heading.key: say(heading.name) for heading in headings}
        self.ignored = [
            str(title).strip() for title in self._header if _bare(title) and not self._key(title)
        ]
        for index, title in enumerate(self._header):
            if (key := self._key(title)) in self.places:
                names = {"first": self.titles[key or ""], "second": title}
                raise ImportRefused(
                    _(
                        "The columns “%(first)s” and “%(second)s” mean the same. Remove or rename one."
                    )
                    % names
                )
            if key:
                self.places[key], self.titles[key] = index, str(title).strip()
        if absent := [
            heading.name
            for heading in headings
            if heading.required and heading.key not in self.places
        ]:
            raise ImportRefused(
                _("No header row has the columns: %(columns)s.")
                % {"columns": say(COMMA.join(absent))}
            )

    def _key(self, title: object) -> str | None:
        bare = _bare(title)
        # A heading in both languages is known by its Chinese.
        return self._known.get(bare) or self._known.get(re.sub(r"[a-z]+", "", bare))

    def _score(self, values: Cells) -> int:
        return len({self._key(value) for value in values[:200]} - {None})

    def _is_aside(self, values: Cells) -> bool:
        """The header again on a new page, or a total or a note beneath the table."""
        filled = [
            str(value).strip() for value in values if value is not None and str(value).strip()
        ]
        return list(values) == list(self._header) or (
            len(filled) <= 2 and bool(_FOOTER.match(filled[0]))
        )

    def __iter__(self) -> Iterator[Row]:
        width = (
            max(index for index, title in enumerate(self._header) if str(title or "").strip()) + 1
        )
        for number, values in self._rows:
            if self._is_aside(values):
                continue
            row = Row(self, number, values)
            if any(str(value or "").strip() for value in values[width:]):
                row.refuse(
                    "",
                    _(
                        "It has more cells than the header. A comma inside a value may have split it."
                    ),
                )
            else:
                yield row

    def finish(self, understood: list[T]) -> list[T]:
        if self.errors or not understood:
            raise ImportRefused(*self.errors or [_("There are no rows beneath the header.")])
        return understood
