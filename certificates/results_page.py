"""Fills the blocks of a procedure's results page with one stage's results, for one template to draw."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.html import conditional_escape, escape, format_html, strip_tags
from django.utils.safestring import mark_safe

from calibration.printed.signs import NOT_MEASURED, OMITTED, sign_explained
from certificates.points_table import points_table
from certificates.templatetags.results import expanded, stated, value
from core.templatetags.words import both, english
from metrology.computed.results import Results
from metrology.conformity import VERDICTS
from metrology.figures import Figure, Finding
from metrology.numbers import NO_UNIT
from metrology.page import PLACEHOLDER, Items, Note, Points, Row
from metrology.text import Text

FIGURE_CHARACTERS = 26
AT_POINTS = Text("各点的结果", "Results at the points")


@dataclass(frozen=True)
class ItemRow:
    number: int
    name: Text
    indented: bool
    # Each result's label and its value as HTML. A row with one result needs no label.
    lines: list[tuple[Text | None, str]]

    @property
    def wordy(self) -> bool:
        """Whether a result is a phrase, which needs a wider column than a figure."""
        return any(len(strip_tags(html)) > FIGURE_CHARACTERS for _label, html in self.lines)


def _in_words(results: Results, finding: Finding) -> Text:
    if results.record.verification:
        return VERDICTS["fail" if finding.outside else "pass"]
    return finding.words


def _placed(results: Results, key: str, language: str, *, bare: bool) -> str | None:
    """Returns what a placeholder stands for, or None if that was not measured."""
    record = results.record
    if isinstance(figure := results.figures.get(key), Finding):
        return str(getattr(_in_words(results, figure), language))
    if figure and figure.words:
        return str(getattr(figure.words, language))
    if figure:
        return value(figure) if bare else stated(figure, language=language)
    if key.endswith(".U") and (points := results.series.get(key.removesuffix(".U"))):
        return expanded(points)
    for field in (field for item in record.plan.items for field in item.fields):
        if field.key == key and record.readings.has(key):
            cells = [cell for cell in record.readings.cells(key) if cell is not None]
            if field.choices:
                return ", ".join(getattr(field.choices[str(cell)], language) for cell in cells)
            words = {text: getattr(word.name, language) for text, word in field.words.items()}
            typed = (
                field.unit.written(c) if isinstance(c, Decimal) else words.get(str(c), str(c))
                for c in cells
            )
            return (NO_UNIT if bare or cells[-1] in words else field.unit).after(
                ("+" if field.stack else ", ").join(typed)
            )
    return None


@dataclass(frozen=True)
class _Page:
    results: Results
    # The names of the items that were left out by agreement.
    omitted: Collection[Text]

    def _omits(self, key: str, block: Row | Note) -> bool:
        plan = self.results.record.plan
        of_series = any(key == f"{each.key}.U" and plan.omits(each) for each in plan.series)
        # Two items may have one name.
        measured = key in self.results.figures or self.results.record.readings.has(key)
        return of_series or (block.owners.get(key) in self.omitted and not measured)

    def filled(self, text: Text, block: Row | Note) -> str:
        """Returns the text as HTML in both languages, with its placeholders filled in."""

        def fill(words: str, language: str) -> str:
            def placed(match: re.Match[str]) -> str:
                found = _placed(self.results, match[1], language, bare=bool(match[2]))
                omitted = self._omits(match[1], block) and getattr(OMITTED, language)
                return conditional_escape(found or omitted or NOT_MEASURED)

            # Escaping leaves a placeholder as it is, and makes the rest of the text harmless.
            return mark_safe(PLACEHOLDER.sub(placed, escape(words)))

        if not (beneath := english(text)):
            return fill(text.zh, "zh")
        return format_html("{}<small>{}</small>", fill(text.zh, "zh"), fill(beneath, "en"))

    def _nothing(self, keys: Sequence[str], row: Row) -> str:
        """Returns what a row prints if it has no result."""
        if any(self._omits(key, row) for key in keys):
            return both(OMITTED)
        return NOT_MEASURED if keys else ""

    def item_row(self, number: int, row: Row, *, listed: bool) -> ItemRow:
        results = self.results
        if row.text:
            keys = _keys(row.text)
            measured = not keys or any(_placed(results, key, "zh", bare=True) for key in keys)
            html = self.filled(row.text, row) if measured else self._nothing(keys, row)
            return ItemRow(number, row.name, row.indented, [(None, html)])
        figures = [results.figures[key] for key in row.results if key in results.figures]
        units = {f.unit for f in figures if isinstance(f, Figure) and not f.words}
        # A unit that all the results share stands once, after the item's name.
        shared = units.pop() if len(units) == 1 and not listed else None

        def printed(figure: Figure | Finding) -> str:
            if isinstance(figure, Finding):
                return both(_in_words(results, figure))
            return stated(figure, bare=bool(shared))

        alone = len(figures) == 1 and (len(row.results) == 1 or figures[0].label == row.name)
        lines = [(None if alone else figure.label, printed(figure)) for figure in figures]
        # A row may gather several items, of which only some were left out.
        left_out = dict.fromkeys(row.owners[key] for key in row.results if self._omits(key, row))
        lines += [(name, both(OMITTED)) for name in left_out if figures]
        name = Text((shared.under(row.name) if shared else row.name).zh, english(row.name))
        return ItemRow(
            number, name, row.indented, lines or [(None, self._nothing(row.results, row))]
        )

    def has_note(self, note: Note) -> bool:
        """A note on the U of series that were not measured would say nothing."""
        keys, series = _keys(note.text), self.results.series
        idle = keys and all(key.endswith(".U") and not series.get(key[:-2]) for key in keys)
        return not idle and note.applies(self.results.record)


def _keys(text: Text) -> list[str]:
    return [key for key, _bare in PLACEHOLDER.findall(text.zh)]


def _section(results: Results, whole: str) -> Text:
    """Returns the heading over the tables that are numbered under `whole`, as 6.1 and 6.2 are under 6."""
    record = results.record
    under = {
        block.series
        for block in record.procedure.page
        if isinstance(block, Points) and block.number.startswith(f"{whole}.")
    }
    names = {series.error_name for series in record.plan.series if series.key in under}
    return names.pop() if len(names) == 1 else AT_POINTS


def blocks(results: Results, omitted: Collection[Text] = ()) -> Iterator[tuple[str, Any]]:
    """Yields the kind of each block of the page, and what the template draws for it."""
    page, count = _Page(results, omitted), 0
    # The whole numbers that stand before a row or a table so far.
    headed: set[int] = set()
    for block in results.record.procedure.page:
        if isinstance(block, Items):
            numbered = enumerate(block.rows, count + 1)
            rows = [page.item_row(*each, listed=block.listed) for each in numbered]
            count += 0 if block.listed else len(rows)
            headed |= {row.number for row in rows}
            yield ("list", rows) if block.listed else ("items", (rows, any(r.wordy for r in rows)))
        elif isinstance(block, Points):
            if whole := re.match(r"([0-9]+)(\.[0-9])?", block.number):
                count = int(whole[1])
            if table := points_table(results, block):
                if whole and whole[2] and count not in headed:
                    yield "section", (count, _section(results, whole[1]))
                headed.add(count)
                yield "points", table
        elif isinstance(block, Note):
            if page.has_note(block):
                sign, short = sign_explained(block.text), len(block.text.zh + block.text.en) < 110
                yield "note", (page.filled(block.text, block), short, sign)
        else:
            yield "verdict", None
