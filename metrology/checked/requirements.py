"""Works out which standards a record needs."""

from collections.abc import Iterable
from decimal import Decimal

from metrology.declaration import Plan, StageRecord
from metrology.standards import BLOCKS, Need


def standards_needed(records: Iterable[StageRecord]) -> dict[Need, set[Decimal]]:
    """Returns each standard that the record's readings need, with the values its range must cover."""
    needed: dict[Need, set[Decimal]] = {}

    def add(need: Need, values: Iterable[Decimal]) -> None:
        needed.setdefault(need, set()).update(v for v in values if v and need.ranged)

    for record in records:
        for point in record.points:
            if not point.started:
                continue
            if record.blocks:
                add(BLOCKS[record.blocks], [point.length_mm, record.plan.origin_mm or Decimal(0)])
            for need in point.series.needs:
                if need.above_mm < point.length_mm <= need.up_to_mm:
                    add(need, [point.length_mm])
        for item in record.plan.items:
            if item.measured(record.readings):
                for need in item.needs:
                    add(need, (v for f in item.fields for v in record.readings.numbers(f.key)))
    return needed


def kinds_of_use(plan: Plan) -> set[str]:
    needs = [need for item in plan.items for need in item.needs]
    needs += [need for series in plan.series for need in series.needs]
    return {option.kind for need in (*needs, *BLOCKS.values()) for option in need.options}
