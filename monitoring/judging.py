"""From readings to a result and its verdict. It makes no query."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.language import say
from metrology.formulas import FormulaError, Value
from metrology.numbers import UNBOUNDED, Unit, as_decimal, decimals, narrow, plain, read_number
from metrology.problems import Unreadable
from metrology.rounding import half_even
from metrology.units import ONE, Number
from monitoring.bounds import bounds
from monitoring.terms import Terms

SHOWN_DIGITS = 3
MOST_DIGITS = 40
# How far the readings are moved, in their own size, to see whether the criterion would notice.
FAR_OFF = 1000
# What parts two readings of a line. A comma does so only before a space or between two decimals.
_BETWEEN = re.compile(r"[\t;、]|,\s+|(?<![-+\s]) +(?=[-+.0-9])")


class Verdict(models.TextChoices):
    PASSED = "passed", gettext_lazy("Passed")
    FAILED = "failed", gettext_lazy("Failed")
    # There is not yet an earlier result to compare it with.
    BASELINE = "baseline", gettext_lazy("Starting value")


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    # The result as it is shown, or "" for a starting value.
    value: str
    bounds: tuple[str, str]
    # Whether a standard whose value was far off would have failed.
    tests_value: bool


def _cells(typed: str) -> list[str]:
    """Splits a pasted column or row. An empty cell between two others keeps its place."""
    cells: list[str] = []
    for line in narrow(typed).splitlines():
        for cell in _BETWEEN.split(line.strip()):
            cells += cell.split(",") if cell.count(".") > 1 and "," in cell else [cell]
    return cells


def read_readings(typed: str, unit: Unit, count: int) -> list[Decimal]:
    """Returns the readings with their trailing zeros. Names each missing or unreadable one."""
    cells, readings, errors = _cells(typed), [], []
    if len(cells) > count:
        message = _("The plan takes %(count)d readings, but there are %(found)d.")
        errors.append(message % {"count": count, "found": len(cells)})
    for number, cell in enumerate(cells[: 2 * count], 1):
        try:
            reading = read_number(cell, unit, UNBOUNDED)
        except Unreadable as error:
            named = {"number": number, "message": say(error.message)}
            errors.append(_("Reading %(number)d: %(message)s") % named)
            continue
        if reading is None:
            errors.append(_("Reading %(number)d is missing.") % {"number": number})
        else:
            readings.append(reading)
    if len(cells) == count - 1:
        errors.append(_("Reading %(number)d is missing.") % {"number": count})
    elif len(cells) < count:
        span = {"first": len(cells) + 1, "last": count}
        errors.append(_("Readings %(first)d to %(last)d are missing.") % span)
    if errors:
        raise ValidationError({"readings": errors})
    return readings


def mean_of(readings: Sequence[Number]) -> Fraction:
    return sum((Fraction(each) for each in readings), Fraction()) / len(readings)


def _rounded(number: Number, places: int) -> Decimal:
    with localcontext(prec=400):
        return half_even(Fraction(number), places)


def shown_mean(readings: Sequence[Decimal]) -> str:
    return plain(_rounded(mean_of(readings), max(map(decimals, readings)) + 1))


def values_of(
    terms: Terms, readings: Sequence[Number], earlier: Sequence[Fraction]
) -> dict[str, Value]:
    """Returns the value of each name but y. `earlier` has the earlier means, oldest first."""
    own = mean_of(readings) if readings else None
    previous = earlier[-1] if earlier else None
    return terms.figures | {"x": tuple(readings), "x_prev": previous, "means": (*earlier, own)}


def _evaluated(terms: Terms, values: dict[str, Value]) -> tuple[Value, Value]:
    result = terms.compiled_formula.evaluate(values)
    return result, terms.compiled_criterion.evaluate(values | {"y": result})


def _tests_value(terms: Terms, readings: Sequence[Decimal], earlier: Sequence[Fraction]) -> bool:
    """Returns whether readings that were far too high, and far too low, would both have failed."""
    shift = FAR_OFF * (1 + Fraction(max(map(abs, readings))))
    moved = ([Fraction(each) + side * shift for each in readings] for side in (1, -1))
    try:
        return all(_evaluated(terms, values_of(terms, far, earlier))[1] is False for far in moved)
    except FormulaError:
        return False


def _shown(
    terms: Terms, result: Number, readings: Sequence[Decimal], values: dict[str, Value], met: bool
) -> str:
    """Rounds the result for reading, but never so far that it would seem to get the other verdict."""
    number = as_decimal(result)
    places = max(0, SHOWN_DIGITS - 1 - number.adjusted()) if number else 0
    source, target = terms.unit_of_readings.scale, terms.unit_of_result.scale
    # A ratio, such as En, owes no decimals to the readings, though they be angles or percentages.
    if source.agrees(target) and (target != ONE or source == ONE):
        step = Fraction(10) ** -max(map(decimals, readings)) * source.factor / target.factor
        read_to = -as_decimal(step).adjusted()
        # A result that ends sooner is not padded beyond one place more than the readings have.
        places = max(min(places, decimals(number.normalize())), read_to + 1, 0)
    while places < MOST_DIGITS:
        try:
            if terms.compiled_criterion.evaluate(values | {"y": _rounded(result, places)}) == met:
                break
        except FormulaError:
            pass
        places += 1
    return plain(_rounded(result, places))


def judge(terms: Terms, readings: Sequence[Decimal], earlier: Sequence[Fraction]) -> Judgement:
    """Holds the unrounded result against the criterion. Raises ValidationError if there is none."""
    values = values_of(terms, readings, earlier)
    try:
        result, met = _evaluated(terms, values)
    except FormulaError as error:
        message = _("The plan's formulas can't be calculated with these readings: %(why)s")
        raise ValidationError({"readings": message % {"why": say(error.message)}}) from None
    tests_value = bool(met) and _tests_value(terms, readings, earlier)
    judged = isinstance(result, Number) and isinstance(met, bool)
    # The range of a single mean is 0 whatever was read, which is no pass.
    if terms.reads_earlier and (not judged or (met and not earlier and not tests_value)):
        return Judgement(Verdict.BASELINE, "", ("", ""), False)
    if not (isinstance(result, Number) and isinstance(met, bool)):
        raise ValidationError(
            {"readings": _("The plan's formulas give no result for these readings.")}
        )
    return Judgement(
        Verdict.PASSED if met else Verdict.FAILED,
        _shown(terms, result, readings, values, met),
        bounds(terms, values),
        tests_value,
    )


def gives_no_result(terms: Terms, count: int) -> bool:
    """Returns whether so few readings leave the result blank, as one does a standard deviation."""
    trial = [Decimal(number) for number in range(1, count + 1)]
    try:
        return terms.compiled_formula.evaluate(values_of(terms, trial, [])) is None
    except FormulaError:
        # Made-up readings may lie outside a table that real ones are inside.
        return False
