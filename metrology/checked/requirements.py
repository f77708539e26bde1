"""Works out which standards a record needs."""

from collections.abc import Iterable
from decimal import Decimal

from metrology.comparisons import by_eye, numbers_named
from metrology.declaration import Plan, StageRecord
from metrology.numbers import MM, Unit, in_unit
from metrology.standards import BLOCKS, Need


def standards_needed(
    records: Iterable[StageRecord], *, every_kind: bool = False
) -> dict[Need, set[Decimal]]:
    """Returns each standard that the record's readings need, with the values its range must cover.

    With `every_kind`, a kind that demands no range has its values too.
    """
    needed: dict[Need, set[Decimal]] = {}

    def add(need: Need, values: Iterable[Decimal], unit: Unit) -> None:
        kind, covered = need.kind, needed.setdefault(need, set())
        # Zero takes no block or weight, but a thermometer's range must reach it.
        reaches_zero = kind.defined and not kind.pieces
        if (kind.ranged or every_kind) and unit.agrees(kind.range_unit):
            covered.update(in_unit(v, unit, kind.range_unit) for v in values if v or reaches_zero)

    for record in records:
        for point in record.points:
            if not point.started:
                continue
            if record.blocks and point.series.blocks:
                add(BLOCKS[record.blocks], [point.value, record.plan.origin_mm or Decimal(0)], MM)
            for need in point.series.needs:
                if need.above < point.value <= need.up_to:
                    add(need, need.measured_for(point.value), point.series.nominal_unit)
        for item in record.plan.items:
            for need in item.needs if item.measured(record.readings) else ():
                if need.unless_by_eye and by_eye(item.fields, record.readings):
                    continue
                for field in item.fields:
                    add(need, numbers_named(field, record.readings), field.unit)
    return needed


def kinds_of_use(plan: Plan) -> set[str]:
    needs = [need for item in plan.items for need in item.needs]
    needs += [need for series in plan.series for need in series.needs]
    needs += BLOCKS.values() if plan.blocks else ()
    return {option.kind for need in needs for option in need.options}
