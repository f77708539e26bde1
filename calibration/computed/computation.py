"""Completes what was typed from the laboratory's registers, and evaluates it."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calibration.computed import block_history
from calibration.computed.held_blocks import HeldBlocks
from calibration.models import Record
from core.dates import UNLIKELY_YEAR, YEARS
from instruments.models import Figures, Standard
from metrology import declaration
from metrology.blocks import BY_ORDER
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import lengths
from metrology.conformity import ConformityRequest
from metrology.declaration import ZERO_BLOCK, Readings
from metrology.numbers import plain, trimmed
from metrology.problems import Problem
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.reader import Reader
from metrology.typed.record_format import read_record
from metrology.typed.record_options import read_own_figures

NOT_IN_SET = Text(
    "所选量块组中没有（或不够）{size} mm 的量块。",
    "The chosen sets hold no {size} mm block, or too few.",
)
NOT_AS_CERTIFIED = Text(
    "量块组证书给出的长度是 {length} mm。清空此格即可采用；若用的是其他量块，请填写所用量块。",
    "The set's certificate gives {length} mm. Clear this cell to use it, or record the blocks that you used.",
)


def as_typed(record: Record) -> dict[str, Any]:
    """The stored record without what Gaugebook filled in."""
    typed: dict[str, Any] = paths.copied(record.data)
    for path in record.filled:
        parent, _, key = path.rpartition(".")
        del paths.get(typed, parent)[key]
    for part in (typed, typed.get(BEFORE, {})):
        for point in part.get("points", ()):
            point.pop("history", None)
    return {key: value for key, value in typed.items() if key not in ("laboratory", "conformity")}


def same_measurement(one: Record, other: Record) -> bool:
    """What the registers fill in may differ."""
    first, second = as_typed(one), as_typed(other)
    measured = ("date", "environment", "readings", "points", BEFORE)
    return all(first.get(key) == second.get(key) for key in measured)


class Computation:
    def __init__(
        self, record: Record, typed: Mapping[str, Any], standards: Sequence[Standard]
    ) -> None:
        self.record, self.standards = record, standards
        fixed = {key: record.data[key] for key in ("format", "procedure", "procedure_version")}
        fixed |= {"verification": record.verification} if record.verification else {}
        reader = Reader()
        after, before = read_record(
            {**typed, **fixed, "instrument": record.instrument.properties}, reader
        )
        if after.date and after.date.year not in YEARS:
            reader.errors.append(Problem("date", UNLIKELY_YEAR))
            after, before = replace(after, date=None), before and replace(before, date=None)

        # Each stage has its own sets, and its own day's certificates.
        self.held = {
            stage: HeldBlocks(
                record.serving(stage, standards),
                stage.day(measured_on=after.date, found_on=record.found_on),
            )
            for stage in (Stage if before else [Stage.AS_LEFT])
        }
        self.filled: dict[str, Decimal] = {}
        # These don't stop a save, only a submission.
        self.objections: list[Problem] = []
        self._errors = reader.errors

        figures = Figures.in_force(record.procedure, after.date or datetime.date.max)
        own = read_own_figures(after.procedure.own_figures, figures, Reader())
        history = block_history.earlier_results(
            record, after, block_history.blocks(before) if before else ()
        )
        after = replace(after, laboratory=own, conformity=_request(record, after))
        if before:
            before = replace(before, laboratory=own, conformity=after.conformity)
            as_found = block_history.earlier_results(record, before)
            before = block_history.attach(self._with_blocks(before, Stage.AS_FOUND), as_found)
            sizes = reader.attempt("repaired_mm", block_history.sizes_in, record.repaired_mm, after)
            measured = [(p.nominal_mm, p.tag) for p in before.points if p.started]
            for block in block_history.repaired(sizes or (), measured, block_history.blocks(after)):
                history.pop(block, None)
        if record.repaired_mm and not (before and after.procedure.history_days):
            reader.refuse("repaired_mm", block_history.NO_REPAIR)
        after = block_history.attach(self._with_blocks(after, Stage.AS_LEFT), history)
        self.evaluation = Evaluation(after, before, self._errors)

    @classmethod
    def of_stored(cls, record: Record) -> "Computation":
        return cls(record, as_typed(record), record.used_standards())

    def _with_blocks(
        self, measured: declaration.StageRecord, stage: Stage
    ) -> declaration.StageRecord:
        for length in lengths(measured, stage):
            for path, size in self.held[stage].lacking(length):
                self._errors.append(Problem(path, NOT_IN_SET.format(size=trimmed(size))))
            certified = (
                self.held[stage].certified_mm(length) if measured.blocks == BY_ORDER else None
            )
            if certified is not None and length.typed_mm is None:
                self.filled[length.certified_path] = certified
            elif certified is not None and certified != length.typed_mm:
                message = NOT_AS_CERTIFIED.format(length=plain(certified))
                self.objections.append(Problem(length.certified_path, message))
        readings = measured.readings
        if zero := self.filled.get(f"{stage.prefix}readings.{ZERO_BLOCK}"):
            readings = Readings({**readings.values, ZERO_BLOCK: [zero]})
        points = tuple(
            replace(point, block_mm=filled)
            if (filled := self.filled.get(f"{stage.prefix}{point.path}.block_mm"))
            else point
            for point in measured.points
        )
        return replace(measured, readings=readings, points=points)


def _request(record: Record, measured: declaration.StageRecord) -> ConformityRequest | None:
    limits = {
        series.key: record.instrument.mpe_mm.get(series.key) for series in measured.plan.series
    }
    if not record.rule or record.verification or not all(limits.values()):
        return None
    return ConformityRequest(record.rule, {key: Decimal(limit) for key, limit in limits.items()})
