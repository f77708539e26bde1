"""Lists the lengths that a record builds from gauge blocks, and the loads that it builds from pieces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.certified import size_of
from metrology.computed.evaluation import Evaluation
from metrology.declaration import ZERO_BLOCK, ZERO_STACK, StageRecord
from metrology.numbers import in_unit
from metrology.stacks import Stack
from metrology.stages import Stage


@dataclass(frozen=True)
class Length:
    """A length built from blocks: either a point, or the length at which the gauge is zeroed."""

    length_mm: Decimal
    stack_paths: Sequence[str]
    stacks: Sequence[Stack]
    certified_path: str
    typed_mm: Decimal | None


def lengths(record: StageRecord, stage: Stage = Stage.AS_LEFT) -> Iterator[Length]:
    if origin := record.plan.origin_mm:
        stack, typed = (record.readings.numbers(key) for key in (ZERO_STACK.key, ZERO_BLOCK))
        path = f"{stage.prefix}readings"
        yield Length(
            origin,
            [f"{path}.{ZERO_STACK.key}"],
            [tuple(stack)],
            f"{path}.{ZERO_BLOCK}",
            next(iter(typed), None),
        )
    for point in record.points:
        if point.length_mm and point.series.blocks:
            paths = [f"{stage.prefix}{point.path}.{field.key}" for field in point.stack_fields]
            yield Length(
                point.length_mm,
                paths,
                point.stacks,
                f"{stage.prefix}{point.path}.block_mm",
                point.block_mm,
            )


@dataclass(frozen=True)
class Load:
    """The pieces of a set, such as weights, that make one point or serve one item."""

    path: str
    role: str
    pieces: Sequence[str]
    # The point, in the unit of the pieces. None for an item, which takes any load.
    total: Decimal | None


def loads(record: StageRecord, stage: Stage = Stage.AS_LEFT) -> Iterator[Load]:
    for item in record.plan.items:
        for field in item.fields:
            if field.pieces_of:
                path = f"{stage.prefix}readings.{field.key}"
                yield Load(path, field.pieces_of, record.readings.pieces(field.key), None)
    for point in record.points:
        if (of_point := point.series.pieces) and point.nominal:
            yield Load(
                f"{stage.prefix}{point.path}.{of_point.key}",
                of_point.pieces_of,
                point.readings.pieces(of_point.key),
                in_unit(point.length_mm, point.series.nominal_unit, of_point.unit),
            )


def names_piece(record: StageRecord, size: Decimal) -> bool:
    """Returns whether one of the record's stacks or loads lists a block or piece of this size."""
    return any(size in stack for length in lengths(record) for stack in length.stacks) or any(
        size in map(size_of, load.pieces) for load in loads(record)
    )


def _may_hide(record: StageRecord, size: Decimal) -> bool:
    """Returns whether a stack or load that was not recorded may have held this size."""
    sets = {
        kind for role in record.procedure.roles.values() for kind in role.kinds if role.kind.pieces
    }
    unlisted = (
        item
        for item in record.plan.items
        if item.measured(record.readings)
        and not any(field.pieces_of and record.readings.has(field.key) for field in item.fields)
    )
    return (
        any(size <= each.length_mm and not all(each.stacks) for each in lengths(record))
        or any(size <= each.total and not each.pieces for each in loads(record) if each.total)
        or any(o.kind in sets for item in unlisted for need in item.needs for o in need.options)
    )


def may_have_used(evaluation: Evaluation, size: Decimal | None) -> bool:
    """Returns whether the record may have used a block or piece of this size. None stands for any."""
    records = (results.record for results in evaluation.stages.values())
    return size is None or any(names_piece(r, size) or _may_hide(r, size) for r in records)
