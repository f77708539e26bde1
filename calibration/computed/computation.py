"""Completes what was typed from the laboratory's registers, and evaluates it. No model is changed."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from calibration.computed import block_history
from calibration.computed.available_blocks import AvailableBlocks
from calibration.computed.registers import Registers
from calibration.computed.roles import FilledRoles
from calibration.models import OF_ONE_STAGE, Record
from calibration.typed import leftovers
from calibration.typed.naming import StableKeys
from calibration.typed.values import Typed, stored_as_typed, typed_part
from core.dates import UNLIKELY_YEAR, YEARS
from instruments.models import Figures, Standard
from instruments.models.standard import with_history
from metrology.blocks import ORDER_CLASSES
from metrology.catalogue import DEFINITION
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import lengths
from metrology.declaration import ZERO_BLOCK, Readings, StageRecord
from metrology.numbers import plain, trimmed
from metrology.problems import Code, Problem
from metrology.stages import BEFORE, Stage
from metrology.text import Text
from metrology.typed import paths
from metrology.typed.reader import Reader
from metrology.typed.record_format import read_record
from metrology.typed.record_omitted import as_judged
from metrology.typed.record_options import read_own_figures, registered_request
from metrology.typed.record_procedure import naming_keys
from metrology.typed.record_writer import write_record

NOT_IN_SET = Text(
    "所选量块组中没有（或不够）{size} mm 的量块。",
    "The chosen sets hold no {size} mm block, or too few.",
)
NOT_AS_CERTIFIED = Text(
    "量块组证书给出的长度是 {length} mm。清空此格即可采用；若用的是其他量块，请填写所用量块。",
    "The set's certificate gives {length} mm. Clear this cell to use it, or record the blocks that you used.",
)


Stages = dict[Stage, StageRecord]


@dataclass(frozen=True)
class Computation:
    # A copy of the record that holds what a save would store.
    record: Record
    registers: Registers
    evaluation: Evaluation
    # Each stage has its own sets of gauge blocks, with the certificates of its own day.
    available: Mapping[Stage, AvailableBlocks]
    roles: Mapping[Stage, FilledRoles]
    # The lengths that were taken from those certificates, by path.
    filled: Mapping[str, Decimal]
    # Problems that stop a submission but not a save.
    objections: Sequence[Problem]
    # The errors that the untouched stage had already. They too stop only a submission.
    earlier_errors: Sequence[Problem] = ()

    @property
    def errors(self) -> list[Problem]:
        """The errors that stop a save."""
        return [error for error in self.evaluation.errors if error not in self.earlier_errors]

    @property
    def standards(self) -> Sequence[Standard]:
        return self.registers.standards

    @classmethod
    def of(cls, record: Record, typed: Typed, fetched: Sequence[Standard] = ()) -> "Computation":
        """Computes `typed` with today's registers. `fetched` is used if it is the right standards."""
        if {standard.pk for standard in fetched} != set(typed.standards):
            fetched = with_history(Standard.objects.filter(pk__in=typed.standards))
        computed = compute(record, typed, Registers.of(record, fetched))
        return _sparing(typed.untouched, record, typed, computed) if typed.untouched else computed

    @classmethod
    def of_stored(cls, record: Record, registers: Registers | None = None) -> "Computation":
        """Computes a stored record again, with today's registers unless others are given."""
        registers = registers or Registers.of(record, record.used_standards())
        keys = [standard.pk for standard in registers.standards]
        typed = Typed(record.typed, {}, keys, record.confirmed, record.from_origin)
        return compute(record, typed, registers)


def _sparing(stage: Stage, stored: Record, typed: Typed, computed: Computation) -> Computation:
    """Lets an untouched stage keep the errors that it had already, and every value as it was typed.

    A corrected register can make both stages wrong, and the entry page mends one at a time.
    """
    errors = [error for error in computed.errors if stage.holds(error.field)]
    if not errors:
        return computed
    was = stored_as_typed(stored)
    was = replace(was, document=leftovers.fitted(was.document, stored.current_plan))
    old_keys, keys = StableKeys(was.document), StableKeys(typed.document)
    known = [(old_keys.of(e.field), e.message) for e in Computation.of(stored, was).errors]
    # A refused value was read as a blank, so put the stage's text back.
    for path, text in paths.flatten(typed.document).items():
        if stage.holds(path) and text:
            paths.put(computed.record.typed, path, text)
            paths.put(computed.record.data, path, text)
    earlier = [error for error in errors if (keys.of(error.field), error.message) in known]
    return replace(computed, earlier_errors=earlier)


def same_measurement(one: Record, other: Record) -> bool:
    """Returns whether the same date, conditions and readings were typed in both."""
    measured = ("date", "environment", "readings", "points", BEFORE)
    return all(one.typed.get(key) == other.typed.get(key) for key in measured)


def compute(record: Record, typed: Typed, registers: Registers) -> Computation:
    """Returns what the record would be with these typed values. It makes no query.

    `record` gives the procedure, and the particulars that `typed` leaves out.
    """
    record, reader = _with_particulars(record, typed, registers.standards), Reader()
    stages = _read(record, typed, registers, reader)
    as_typed = typed_part(write_record(stages[Stage.AS_LEFT], stages.get(Stage.AS_FOUND)))
    record.measured_on = stages[Stage.AS_LEFT].date

    available, roles = {}, {}
    for stage, measured in stages.items():
        used, day = record.serving(stage, registers.standards), record.day_of(stage)
        available[stage] = AvailableBlocks(used, day)
        roles[stage] = FilledRoles(measured.procedure.roles, used, day, measured.points)
    filled, objections = _certified_lengths(stages, available, reader)
    objections += [objection for each in roles.values() for objection in each.objections]
    stages = {
        stage: replace(_with_lengths(each, stage, filled), standards=roles[stage].certified)
        for stage, each in stages.items()
    }
    stages = _with_figures_and_mpe(stages, record, registers)
    stages = block_history.with_histories(stages, record, registers.earlier_records, reader)

    evaluation = Evaluation(stages[Stage.AS_LEFT], stages.get(Stage.AS_FOUND), reader.errors)
    record = record.with_values(
        typed=as_typed,
        data=evaluation.document(),
        result=evaluation.as_json(),
        verdict=evaluation.verdict or "",
        confirmed=[doubt.token for doubt in evaluation.doubts if doubt.token in typed.confirmed],
        evaluation=evaluation,
    )
    return Computation(record, registers, evaluation, available, roles, filled, objections)


def _with_particulars(record: Record, typed: Typed, standards: Sequence[Standard]) -> Record:
    """Returns a copy with what was typed besides the document."""
    record = record.with_values(**typed.particulars, from_origin=typed.from_origin)
    adjusted = typed.document.get(BEFORE) is not None
    for name in OF_ONE_STAGE:
        keys = getattr(record, name) if adjusted else ()
        setattr(record, name, [standard.pk for standard in standards if standard.pk in keys])
    return record


def _read(record: Record, typed: Typed, registers: Registers, reader: Reader) -> Stages:
    fixed = naming_keys(record.declaration)
    fixed |= {"verification": record.verification} if record.verification else {}
    document = {**typed.document, **fixed, "instrument": registers.properties}
    document.pop(DEFINITION, None)
    as_left, as_found = read_record(document, reader)
    stages = ({Stage.AS_FOUND: as_found} if as_found else {}) | {Stage.AS_LEFT: as_left}
    if as_left.date and as_left.date.year not in YEARS:
        reader.refuse("date", UNLIKELY_YEAR)
        return {stage: replace(each, date=None) for stage, each in stages.items()}
    return stages


def _certified_lengths(
    stages: Stages, available: Mapping[Stage, AvailableBlocks], reader: Reader
) -> tuple[dict[str, Decimal], list[Problem]]:
    """Returns the certified lengths for blank cells, and an objection to each typed one that differs."""
    filled, objections = {}, []
    for stage, measured in stages.items():
        for length in lengths(measured, stage):
            for path, size in available[stage].lacking(length):
                reader.refuse(path, NOT_IN_SET.format(size=trimmed(size)))
            certified = (
                available[stage].certified_mm(length) if measured.blocks in ORDER_CLASSES else None
            )
            if certified is not None and length.typed_mm is None:
                filled[length.certified_path] = certified
            elif certified is not None and certified != length.typed_mm:
                message = NOT_AS_CERTIFIED.format(length=plain(certified))
                objections.append(
                    Problem(length.certified_path, message, code=Code.NOT_AS_CERTIFIED)
                )
    return filled, objections


def _with_lengths(
    measured: StageRecord, stage: Stage, filled: Mapping[str, Decimal]
) -> StageRecord:
    readings = measured.readings
    if zero := filled.get(f"{stage.prefix}readings.{ZERO_BLOCK}"):
        readings = Readings({**readings.values, ZERO_BLOCK: [zero]})
    points = tuple(
        replace(point, block_mm=length)
        if (length := filled.get(f"{stage.prefix}{point.path}.block_mm"))
        else point
        for point in measured.points
    )
    return replace(measured, readings=readings, points=points)


def _with_figures_and_mpe(stages: Stages, record: Record, registers: Registers) -> Stages:
    as_left = stages[Stage.AS_LEFT]
    day = as_left.date or datetime.date.max
    figures = Figures.in_force_among(registers.figures, as_left.procedure, day)
    own = read_own_figures(as_left.procedure, figures, Reader())
    request = None
    if record.rule and not record.verification:
        judged = as_judged(as_left, stages.get(Stage.AS_FOUND), registers.mpe)
        request = registered_request(judged, record.rule, registers.mpe)
    return {
        stage: replace(each, laboratory=own, conformity=request) for stage, each in stages.items()
    }
