"""Which results lie within the accredited scope, and the CMC that bounds their U."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from metrology.cmc_formula import RATIOS, same_quantity
from metrology.declaration import Point, Procedure, StageRecord
from metrology.numbers import NO_UNIT, Unit, as_decimal, in_unit
from metrology.own_figures import Capability
from metrology.problems import NoResult, Unreadable


def _row_at(
    procedure: Procedure, rows: Iterable[Capability], point: Point
) -> tuple[Capability, Decimal] | None:
    """Returns the row whose range holds the point, and the point in that row's unit.

    A row that names the point's series goes before one that names none.
    """
    nominal = point.series.nominal_unit
    fitting = (row for row in rows if row.series in ("", point.series.key))
    for row in sorted(fitting, key=lambda row: (not row.series, row.low)):
        of_range = procedure.cmc_units_of(row.series)[0]
        if nominal.agrees(of_range):
            value = in_unit(point.value, nominal, of_range)
            if row.low <= value <= row.high:
                return row, value
    return None


def cmc_at(record: StageRecord, point: Point, unit: Unit) -> Decimal:
    """Returns the laboratory's CMC at the point in this unit, or zero if it has none for the quantity.

    A relative CMC also bounds an absolute result, and the other way round.
    """
    if not (found := _row_at(record.procedure, record.laboratory.capabilities, point)):
        return Decimal(0)
    row, value = found
    try:
        cmc = row.at(value)
    except Unreadable as error:
        raise NoResult(error.message) from None
    of_cmc = record.procedure.cmc_units_of(row.series)[1]
    nominal, size = point.series.nominal_unit, point.length_mm
    if unit.agrees(of_cmc):
        return in_unit(cmc, of_cmc, unit)
    if of_cmc.symbol in RATIOS and unit.agrees(nominal):
        return in_unit(in_unit(cmc, of_cmc, NO_UNIT) * size, nominal, unit)
    if unit.symbol in RATIOS and of_cmc.agrees(nominal) and size:
        ratio = Fraction(in_unit(cmc, of_cmc, nominal)) / Fraction(size)
        return in_unit(as_decimal(ratio), NO_UNIT, unit)
    return Decimal(0)


def covers(procedure: Procedure, rows: Iterable[Capability], point: Point, unit: Unit) -> bool:
    """Returns whether a row holds the point, with a CMC that bounds a result in this unit."""
    if not (found := _row_at(procedure, rows, point)):
        return False
    (of_range, of_cmc), nominal = procedure.cmc_units_of(found[0].series), point.series.nominal_unit
    relative = (
        not one.agrees(other) and one.symbol in RATIOS and same_quantity(other, nominal)
        for one, other in ((unit, of_cmc), (of_cmc, unit))
    )
    return same_quantity(nominal, of_range) and (same_quantity(unit, of_cmc) or any(relative))
