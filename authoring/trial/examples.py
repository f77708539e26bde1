"""Opens a worked example as a trial, and makes a worked example of a trial."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from authoring.trial import registers
from authoring.trial.bench import CARRIED, Trial
from authoring.trial.typed import AS_OPENED, Cells, TypedCells, started, take_list
from core.language import say
from instruments import points
from metrology.checked.figure_labels import Named, in_words, named_figures
from metrology.checked.worked_examples import (
    Comparison,
    compared,
    compared_in,
    evaluated,
    keyed,
    with_limits,
)
from metrology.declaration import Procedure
from metrology.definitions.header import MAX_EXPECTED
from metrology.examples import NOTHING
from metrology.numbers import Unit, narrow
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.record_omitted import OMITTED
from metrology.typed.record_procedure import naming_keys

_OF_POINT = re.compile(r"points\.([0-9]+)\.(.+)")


def _take_table(cells: Cells, name: str, keys: tuple[str, ...]) -> list[list[str]]:
    """Removes the cells of a list of objects, and returns its rows."""
    rows: list[list[str]] = []
    while any(row := [cells.pop(f"{name}.{len(rows)}.{key}", "") for key in keys]):
        rows.append(row)
    return rows


def opened(procedure: Procedure, index: int) -> TypedCells:
    """Returns the cells of a trial that has the example's record and its expected figures."""
    example = procedure.examples[index]
    record = keyed(procedure, example.record)
    carried = {key: record.pop(key) for key in CARRIED if key in record}
    record[OMITTED] = dict.fromkeys(record.get(OMITTED) or (), True)
    cells = {
        name: str(value).lower() if isinstance(value, bool) else str(value or "")
        for name, value in paths.flatten(record).items()
    }
    for field in procedure.family.properties:
        if listed := take_list(cells, f"instrument.{field.key}"):
            cells[f"instrument.{field.key}"] = " ".join(listed)
    for name in (f"standards.{key}.values" for key in procedure.roles):
        cells[name] = points.write_table(_take_table(cells, name, registers.STATED))
    for path, text in example.expected.items():
        match = _OF_POINT.fullmatch(path)
        cells[f"points.{match[1]}.expect.{match[2]}" if match else f"expect.{path}"] = (
            text or NOTHING
        )
    typed = TypedCells.of(cells)
    for row in typed.rows:
        earlier = _take_table(row, "history", ("date", procedure.history_key))
        row["history"] = "; ".join(" ".join(entry) for entry in earlier)
    typed.cells |= {f"carried.{key}": json.dumps(part) for key, part in carried.items()}
    typed.cells |= {f"planned.{key}": AS_OPENED for key in procedure.series_units}
    name = say(example.name)
    typed.cells |= {"example.index": str(index), "example.opened": name, "example.name": name}
    return typed


def opened_index(trial: Trial) -> int | None:
    """Returns where the example that was opened is now, since the editor may have moved it."""
    name, typed = trial.typed.get("example.opened"), trial.typed.get("example.index")
    names = ((each.name.zh, each.name.en) for each in trial.procedure.examples)
    found = [index for index, both in enumerate(names) if name in both]
    return next((n for n in found if str(n) == typed), next(iter(found), None))


def _as_texts(value: Any) -> Any:
    """Returns a part of a record with only texts, lists and objects, and without what is blank."""
    if isinstance(value, dict):
        parts = ((key, _as_texts(inner)) for key, inner in value.items())
        return {key: inner for key, inner in parts if inner}
    if isinstance(value, list):
        return [_as_texts(inner) for inner in value]
    return str(value).lower() if isinstance(value, bool) else str(value or "")


@dataclass(frozen=True)
class Expected:
    """One figure of the result, and the box for what it should be."""

    path: str
    # The name of the box.
    name: str
    label: str
    unit: Unit | None
    found: Any
    text: str
    # The name of each value, for a figure that is a word.
    words: Mapping[str, Text]

    @property
    def computed(self) -> str:
        return compared(self.path, "", self.found).computed

    def _in_words(self, text: str) -> str:
        return say(in_words(text, self.words))

    @property
    def shown(self) -> str:
        return self._in_words(self.computed)

    @property
    def options(self) -> list[tuple[str, str]]:
        if not self.words:
            return []
        values = dict.fromkeys(filter(None, [*self.words, NOTHING, self.computed, self.text]))
        return [(value, self._in_words(value)) for value in values]

    @property
    def worth_showing(self) -> bool:
        """Whether it has a value, or is an empty list of failures where something could fail."""
        return bool(self.words) if self.found == [] else self.found is not None

    @cached_property
    def comparison(self) -> Comparison:
        return compared_in(None if self.words else self.unit, self.path, self.text, self.found)

    @property
    def other_digits(self) -> bool:
        """Whether it is the same number as the reported one, written to another place."""
        with suppress(InvalidOperation):
            return Decimal(self.comparison.expected) == Decimal(self.computed)
        return False


class Keeping:
    """The example that a trial would give. It leaves out the points that have no reading."""

    def __init__(self, trial: Trial) -> None:
        self.trial, series = trial, trial.sheet.series
        # The place in the trial of each point that is kept.
        self.places = [
            index
            for index, row in enumerate(trial.typed.rows)
            if started(row, series[row["series"]])
            or any(text for name, text in row.items() if name.startswith("expect."))
        ]
        document = trial.document
        document["points"] = [document["points"][index] for index in self.places]
        self.evaluation = evaluated(trial.procedure, document)

    @property
    def record(self) -> dict[str, Any]:
        whole, named = self.evaluation.document(), naming_keys(self.trial.procedure)
        record: dict[str, Any] = _as_texts({k: v for k, v in whole.items() if k not in named})
        # An example's record can't be empty.
        return record or {"points": []}

    def _box(self, path: str) -> str:
        if match := _OF_POINT.fullmatch(path):
            return f"points.{self.places[int(match[1])]}.expect.{match[2]}"
        return f"expect.{path}"

    def _typed_paths(self) -> Iterator[str]:
        typed = self.trial.typed
        parts = [(f"points.{n}.", typed.rows[place]) for n, place in enumerate(self.places)]
        for prefix, cells in (*parts, ("", typed.cells)):
            for name, text in cells.items():
                path = name.removeprefix("expect.")
                if text.strip() and path != name and not _OF_POINT.fullmatch(path):
                    yield prefix + path

    @cached_property
    def figures(self) -> list[Expected]:
        """Each figure that has a value, and each other that is expected."""
        result, typed = with_limits(self.evaluation), self.trial.typed.as_form
        named = {each.path: each for each in named_figures(self.evaluation)}
        for path in self._typed_paths():
            named.setdefault(path, Named(path, Text.same(path)))
        every = (
            Expected(
                path,
                self._box(path),
                say(label),
                unit,
                paths.get(result, path),
                narrow(typed.get(self._box(path), "")).replace("~", "～"),
                words,
            )
            for path, label, unit, words in named.values()
        )
        return [each for each in every if each.text or each.worth_showing]

    @property
    def expect(self) -> list[tuple[str, str]]:
        return [(each.path, each.comparison.expected) for each in self.figures if each.text]

    @property
    def refusal(self) -> str:
        """Says why the trial can't be kept yet, or is blank."""
        errors = [*self.trial.errors, *self.evaluation.errors, *self.evaluation.results.failures]
        if errors:
            return _("The trial has a wrong value or a result that fails. Correct that first.")
        if not self.trial.typed.get("example.name").strip():
            return _("Give the example a name.")
        for each in self.figures:
            if unfit := each.comparison.refusal:
                return _("%(name)s: %(message)s") % {"name": each.label, "message": say(unfit)}
        if not self.expect:
            return _("Type at least one expected figure.")
        if len(self.expect) > MAX_EXPECTED:
            return _("An example may expect at most %(most)d figures.") % {"most": MAX_EXPECTED}
        return ""
