"""Lists the lengths that a record builds from gauge blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from metrology.computed.evaluation import Evaluation
from metrology.declaration import ZERO_BLOCK, ZERO_STACK, StageRecord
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
        if point.length_mm:
            paths = [f"{stage.prefix}{point.path}.{field.key}" for field in point.stack_fields]
            yield Length(
                point.length_mm,
                paths,
                point.stacks,
                f"{stage.prefix}{point.path}.block_mm",
                point.block_mm,
            )


def may_have_used(evaluation: Evaluation, block_mm: Decimal | None) -> bool:
    """Returns whether the record may have used the block of this size. None stands for any block.

    If a stack was not recorded, any block that is short enough may have been in it.
    """
    return block_mm is None or any(
        block_mm in stack if stack else block_mm <= length.length_mm
        for results in evaluation.stages.values()
        for length in lengths(results.record)
        for stack in length.stacks
    )
