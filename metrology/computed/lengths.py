"""Lists the lengths that a record builds from gauge blocks, and the loads that it builds from pieces."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.certified import size_of
from metrology.computed.evaluation import Evaluation
from metrology.declaration import ZERO_BLOCK, ZERO_STACK, Field, Point, StageRecord
from metrology.numbers import in_unit
from metrology.stacks import Stack
from metrology.stages import Stage
from metrology.standards import BLOCK_SET, Need


@dataclass(frozen=True)
class Length:
    """A length built from blocks: either a point, or the length at which the gauge is zeroed."""

    length_mm: Decimal
    stack_paths: Sequence[str]
    stacks: Sequence[Stack]
    certified_path: str
    typed_mm: Decimal | None


def _wanted_points(record: StageRecord) -> Iterator[Point]:
    """Yields the points, without the blank rows of those that are left out by agreement."""
    for point in record.points:
        if point.started or not record.plan.omits_point(point.series, point.nominal):
            yield point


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
    for point in _wanted_points(record):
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
    for point in _wanted_points(record):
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


def _unlisted_set(record: StageRecord, needs: Iterable[Need], listed: Iterable[Field]) -> bool:
    """Returns whether one of the needs is for a set that none of these fields lists pieces of."""
    roles = (record.procedure.roles[field.pieces_of] for field in listed if field.pieces_of)
    named = {kind for role in roles for kind in role.kinds}
    sets = (o for need in needs for o in need.options if o.details.pieces or o.kind == BLOCK_SET)
    return any(option.kind not in named for option in sets)


def _may_hide(record: StageRecord, size: Decimal) -> bool:
    """Returns whether a stack or load that was not recorded may have held this size."""
    items = (item for item in record.plan.items if item.measured(record.readings))
    series = {point.series.key: point.series for point in record.points if point.started}
    return (
        any(size <= each.length_mm and not all(each.stacks) for each in lengths(record))
        or any(size <= each.total and not each.pieces for each in loads(record) if each.total)
        or any(_unlisted_set(record, each.needs, each.stack_fields) for each in series.values())
        or any(
            _unlisted_set(
                record, item.needs, (f for f in item.fields if record.readings.has(f.key))
            )
            for item in items
        )
    )


def may_have_used(evaluation: Evaluation, size: Decimal | None) -> bool:
    """Returns whether the record may have used a block or piece of this size. None stands for any."""
    records = (results.record for results in evaluation.stages.values())
    return size is None or any(names_piece(r, size) or _may_hide(r, size) for r in records)
