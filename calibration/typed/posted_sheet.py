"""Turns the entry form's posted fields into a document in the record format."""

import copy
import itertools
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from calibration.computed.computation import Computation
from calibration.typed import dial
from calibration.typed.leftovers import point_fields
from calibration.typed.omitted_cells import tick_name
from metrology.computed.lengths import lengths, loads
from metrology.declaration import MAX_POINTS, Field, Plan
from metrology.numbers import is_blank, narrow, read_written, trimmed
from metrology.stages import BEFORE, Stage
from metrology.typed import paths
from metrology.typed.record_omitted import OMITTED


class PostedSheet:
    """A copy of the typed document, in which one stage is edited. Unreadable text is kept as typed."""

    def __init__(self, document: Mapping[str, Any], plan: Plan, stage: Stage) -> None:
        self.document: dict[str, Any] = copy.deepcopy(dict(document))
        self.plan, self.stage = plan, stage
        self.series = {series.key: series for series in plan.series}
        # The part of the document that holds this stage's readings and points.
        self.part: dict[str, Any] = (
            self.document.setdefault(BEFORE, {}) if stage.is_as_found else self.document
        )

    def _item_fields(self) -> list[Field]:
        return [field for item in self.plan.items for field in item.fields]

    def add_prescribed_points(self) -> None:
        """Adds the rows that are missing, as they may be after the instrument was corrected."""
        for series in self.plan.series:
            present = {
                read_written(p[series.nominal_key] or "NaN")
                for p in self.part["points"]
                if p["series"] == series.key
            }
            for nominal in series.nominals if series.prescribed else ():
                if nominal not in present:
                    self.add_point(series.key, series.nominal_unit.written(nominal))

    def take(self, posted: Mapping[str, Any]) -> None:
        def value(field: Field, path: str) -> Any:
            if field.stack:
                return re.findall(r"[^+\s]+", narrow(posted.get(path, "")))
            if field.min_count is None:
                return posted.get(path, "")
            cells: list[str] = []
            while (name := f"{path}.{len(cells)}") in posted:
                cells.append(posted[name])
            return cells

        self.document["date"] = posted.get("date", "")
        if self.plan.blocks:
            self.document["blocks"] = posted.get("blocks", "")
        self.document["environment"] = {
            f.key: posted.get(f"environment.{f.key}", "") for f in self.plan.environment
        }
        self.document.pop(OMITTED, None)
        if omitted := [key for key in self.plan.omissible if posted.get(tick_name(key))]:
            self.document[OMITTED] = omitted
        self.part["readings"] = paths.nest(
            {f.key: value(f, f"{self.stage.prefix}readings.{f.key}") for f in self._item_fields()}
        )
        points = self.part["points"] = []
        for index in itertools.count():
            path = f"{self.stage.prefix}points.{index}"
            if f"{path}.series" not in posted:
                break
            if series := self.series.get(posted[f"{path}.series"]):
                typed = ((f.key, value(f, f"{path}.{f.key}")) for f in point_fields(series))
                points.append(
                    {"series": series.key, series.nominal_key: ""}
                    | {key: text for key, text in typed if text}
                )

    def restore_absent(self, posted: Mapping[str, Any], stored: Mapping[str, Any]) -> None:
        """Puts back from `stored` the items and series that the posted page had no cells for."""
        for field in self._item_fields():
            path = f"{self.stage.prefix}readings.{field.key}"
            if not {path, f"{path}.0"} & posted.keys() and (value := paths.get(stored, path)):
                paths.put(self.document, path, value)
        present = {point["series"] for point in self.part["points"]}
        points = paths.get(stored, f"{self.stage.prefix}points")
        self.part["points"] += [point for point in points if point["series"] not in present]

    def as_document(self, origin: Decimal | None) -> dict[str, Any]:
        """Returns the record format: whole lengths, and no spare cells at the end of a row."""
        absolute = dial.shifted(self.document, self.plan, self.stage, origin)
        for _, cells in dial.rows_of_cells(absolute, self.plan, self.stage):
            while cells and is_blank(cells[-1]):
                cells.pop()
        return absolute

    @property
    def full(self) -> bool:
        return len(self.part["points"]) >= MAX_POINTS

    def add_point(self, series: str, nominal: str = "") -> str:
        points = self.part["points"]
        if series not in self.series or self.full:
            return ""
        index = max(
            (n + 1 for n, point in enumerate(points) if point["series"] == series),
            default=len(points),
        )
        key = self.series[series].nominal_key
        points.insert(index, {"series": series, key: nominal})
        return f"{self.stage.prefix}points.{index}.{key}"

    def remove_point(self, path: str) -> None:
        if point := paths.get(self.document, path):
            self.part["points"] = [other for other in self.part["points"] if other is not point]

    def add_cell(self, path: str) -> str:
        target = paths.get(self.document, path)
        for field, cells in dial.rows_of_cells(self.document, self.plan, self.stage):
            if cells is target and len(cells) < field.max_count:
                cells.append("")
                return f"{path}.{len(cells) - 1}"
        return ""

    def use_suggested_blocks(self, computed: Computation) -> None:
        measured = computed.evaluation.stages[self.stage].record
        for load in loads(measured, self.stage):
            pieces = computed.roles[self.stage].suggest(load)
            if pieces and not paths.get(self.document, load.path):
                paths.put(self.document, load.path, list(pieces))
        for length in lengths(measured, self.stage):
            blank = not any(paths.get(self.document, path) for path in length.stack_paths)
            for path, stack in zip(
                length.stack_paths,
                (blank and computed.available[self.stage].suggest(length)) or (),
                strict=False,
            ):
                paths.put(self.document, path, list(map(trimmed, stack)))
