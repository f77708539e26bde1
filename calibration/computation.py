"""Completes what was typed from the laboratory's registers, and evaluates it."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calibration.held_blocks import HeldBlocks, lengths
from calibration.models import Record
from calibration.states import STANDING
from core.dates import YEARS
from instruments.models import Figures, Standard
from metrology import declaration, paths
from metrology.blocks import BY_ORDER
from metrology.conformity import Request
from metrology.declaration import ZERO_BLOCK, Readings
from metrology.evaluation import Evaluation
from metrology.numbers import plain, trimmed
from metrology.problems import Problem
from metrology.reader import Reader
from metrology.record_format import BEFORE, read_record
from metrology.record_options import read_own_figures
from metrology.text import Text

UNLIKELY_YEAR = Text("请核对日期的年份。", "Check the year of this date.")
NOT_IN_SET = Text(
    "所选量块组中没有（或不够）{size} mm 的量块。",
    "The chosen sets hold no {size} mm block, or too few.",
)
NOT_AS_CERTIFIED = Text(
    "量块组证书给出的长度是 {length} mm。清空此格即可采用；若用的是其他量块，请填写所用量块。",
    "The set's certificate gives {length} mm. Clear this cell to use it, or record the blocks that you used.",
)

Block = tuple[Decimal | None, str]
History = dict[Block, list[tuple[datetime.date, Decimal]]]


def as_typed(record: Record) -> dict[str, Any]:
    """The stored record without what Gaugebook filled in."""
    typed: dict[str, Any] = paths.copied(record.data)
    for path in record.filled:
        parent, _, key = path.rpartition(".")
        del paths.get(typed, parent)[key]
    for stage in (typed, typed.get(BEFORE, {})):
        for point in stage.get("points", ()):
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

        self.held = HeldBlocks(standards, after.date)
        self.filled: dict[str, Decimal] = {}
        # These don't stop a save, only a submission.
        self.objections: list[Problem] = []
        self._errors = reader.errors

        figures = Figures.in_force(record.procedure, after.date or datetime.date.max)
        own = read_own_figures(after.procedure.own_figures, figures, Reader())
        history = _history(record, after)
        after = replace(after, laboratory=own, conformity=_request(record, after))
        if before:
            before = replace(before, laboratory=own, conformity=after.conformity)
            before = _with_history(self._with_blocks(before, f"{BEFORE}."), history)
            history = {
                block: earlier
                for block, earlier in history.items()
                if block not in _measured(before)
            }
        after = _with_history(self._with_blocks(after, ""), history)
        self.evaluation = Evaluation(after, before, self._errors)

    @classmethod
    def of_stored(cls, record: Record) -> "Computation":
        return cls(record, as_typed(record), record.used_standards())

    def _with_blocks(self, stage: declaration.Record, prefix: str) -> declaration.Record:
        for length in lengths(stage, prefix):
            for path, size in self.held.lacking(length):
                self._errors.append(Problem(path, NOT_IN_SET.format(size=trimmed(size))))
            certified = self.held.certified_mm(length) if stage.blocks == BY_ORDER else None
            if certified is not None and length.typed_mm is None:
                self.filled[length.certified_path] = certified
            elif certified is not None and certified != length.typed_mm:
                message = NOT_AS_CERTIFIED.format(length=plain(certified))
                self.objections.append(Problem(length.certified_path, message))
        readings = stage.readings
        if zero := self.filled.get(f"{prefix}readings.{ZERO_BLOCK}"):
            readings = Readings({**readings.values, ZERO_BLOCK: [zero]})
        points = tuple(
            replace(point, block_mm=filled)
            if (filled := self.filled.get(f"{prefix}{point.path}.block_mm"))
            else point
            for point in stage.points
        )
        return replace(stage, readings=readings, points=points)


def _request(record: Record, stage: declaration.Record) -> Request | None:
    limits = {series.key: record.instrument.mpe_mm.get(series.key) for series in stage.plan.series}
    if not record.rule or record.verification or not all(limits.values()):
        return None
    return Request(record.rule, {key: Decimal(limit) for key, limit in limits.items()})


def _measured(stage: declaration.Record) -> set[Block]:
    return {(point.nominal_mm, point.tag) for point in stage.points if point.started}


def _with_history(stage: declaration.Record, history: History) -> declaration.Record:
    if not history:
        return stage
    points = (
        replace(p, history=tuple(reversed(history.get((p.nominal_mm, p.tag), []))))
        for p in stage.points
    )
    return replace(stage, points=tuple(points))


def _history(record: Record, stage: declaration.Record) -> History:
    """Each block's own issued results, newest first, back to when it was last repaired."""
    if not (stage.procedure.history_days and stage.date):
        return {}
    oldest = datetime.date.fromordinal(
        max(1, stage.date.toordinal() - stage.procedure.history_days)
    )
    earlier = Record.objects.filter(
        instrument=record.instrument_id,
        procedure=record.procedure,
        state__in=STANDING,
        measured_on__range=(oldest, stage.date),
    ).exclude(pk__in=[key for key in (record.pk, record.replaces_id) if key])

    def blocks(result: dict[str, Any]) -> dict[Block, Decimal]:
        measured = (point for point in result.get("points", ()) if point["error"] is not None)
        return {
            (Decimal(p["nominal_mm"]), p.get("serial", "")): Decimal(p["thickness_mm"])
            for p in measured
        }

    history: History = {}
    repaired: set[Block] = set()
    for day, result in earlier.order_by("-measured_on", "-pk").values_list("measured_on", "result"):
        assert day
        for block, thickness in blocks(result).items():
            if block not in repaired:
                history.setdefault(block, []).append((day, thickness))
        repaired |= blocks(result.get(BEFORE, {})).keys()
    return history
