"""Arithmetic on ranges. A result holds every value that numbers from those ranges could give.

Each operation leaves plain numbers to `arithmetic` or `statistics`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from metrology.formulas import arithmetic, statistics
from metrology.formulas.limits import Work
from metrology.spans import NO_HIGH, NO_LOW, End, Span
from metrology.text import COMMA
from metrology.units import Number

Amount = Number | Span
Scaling = Callable[[Work, Number, Number], Number]

# The steps that one range costs in an operation, beyond the arithmetic on its ends.
STEPS = 12


def _span(amount: Amount) -> Span:
    return amount if isinstance(amount, Span) else Span(End(amount), End(amount))


def _spans(work: Work, amounts: Sequence[Amount]) -> list[Span]:
    work.spend(STEPS * len(amounts))
    return [_span(amount) for amount in amounts]


def _numbers(amounts: Sequence[Amount]) -> list[Number]:
    return [amount for amount in amounts if not isinstance(amount, Span)]


def _size(number: Number) -> float:
    return abs(float(number))


def _result(low: End, high: End, operands: Sequence[Span]) -> Amount:
    """Returns the range, under an operand's word if it is that word's range, or its one number."""
    worded = [each for each in operands if each.word and (each.low, each.high) == (low, high)]
    words = [each.word for each in worded if each.word]
    if low == high and not words:
        return high.value
    return Span(
        low,
        high,
        any(each.states_low for each in operands),
        any(each.states_high for each in operands),
        COMMA.join(dict.fromkeys(words)) if words else None,
        max((each.measured for each in worded if each.measured), key=_size, default=None),
    )


def _opposite(work: Work, end: End) -> End:
    value = arithmetic.negate(work, end.value) if end.finite else -end.value
    return End(value, -end.inward, end.cells)


def _mirrored(work: Work, span: Span) -> Span:
    low, high = _opposite(work, span.high), _opposite(work, span.low)
    word = span.word if (low, high) == (span.low, span.high) else None
    measured = arithmetic.negate(work, span.measured) if word and span.measured else None
    return Span(low, high, span.states_high, span.states_low, word, measured)


def negate(work: Work, amount: Amount) -> Amount:
    if not isinstance(amount, Span):
        return arithmetic.negate(work, amount)
    mirrored = _mirrored(work, amount)
    return _result(mirrored.low, mirrored.high, [mirrored])


def add(work: Work, a: Amount, b: Amount) -> Amount:
    if not (isinstance(a, Span) or isinstance(b, Span)):
        return arithmetic.add(work, a, b)

    def added(one: End, other: End) -> End:
        if not (one.finite and other.finite):
            return other if one.finite else one
        value = arithmetic.add(work, one.value, other.value)
        return End(value, one.inward or other.inward, one.cells | other.cells)

    a, b = _spans(work, [a, b])
    return _result(added(a.low, b.low), added(a.high, b.high), [a, b])


def subtract(work: Work, a: Amount, b: Amount) -> Amount:
    if not (isinstance(a, Span) or isinstance(b, Span)):
        return arithmetic.subtract(work, a, b)
    return add(work, a, negate(work, b))


def _each_end(work: Work, span: Span, rising: Callable[[Number], Number]) -> Span:
    work.spend(STEPS)
    low, high = (
        replace(end, value=rising(end.value)) if end.finite else end
        for end in (span.low, span.high)
    )
    return replace(span, low=low, high=high, measured=span.measured and rising(span.measured))


def converted(work: Work, amount: Amount, convert: Callable[[Number], Number]) -> Amount:
    """Returns the amount in another unit, where a word still means what it meant."""
    return _each_end(work, amount, convert) if isinstance(amount, Span) else convert(amount)


def _scaled(work: Work, scaling: Scaling, span: Span, by: Number) -> Amount:
    if not by:
        return scaling(work, arithmetic.ZERO, by)
    size = arithmetic.absolute(work, by)
    span = _mirrored(work, span) if by < 0 else span
    scaled = _each_end(work, span, lambda value: scaling(work, value, size))
    return _result(scaled.low, scaled.high, [span])


def multiply(work: Work, a: Amount, b: Amount) -> Amount:
    """The compiler lets at most one factor be a range."""
    if isinstance(b, Span):
        a, b = b, a
    assert not isinstance(b, Span)
    if isinstance(a, Span):
        return _scaled(work, arithmetic.multiply, a, b)
    return arithmetic.multiply(work, a, b)


def divide(work: Work, a: Amount, b: Number) -> Amount:
    if isinstance(a, Span):
        return _scaled(work, arithmetic.divide, a, b)
    return arithmetic.divide(work, a, b)


def _sizes(work: Work, span: Span) -> Span:
    """Returns the range of the magnitudes."""
    mirrored, zero = _mirrored(work, span), End(arithmetic.ZERO)
    if span.low >= zero:
        return span
    if mirrored.low >= zero:
        return mirrored
    return Span(zero, max(span.high, mirrored.high), states_high=True)


def absolute(work: Work, amount: Amount) -> Amount:
    if not isinstance(amount, Span):
        return arithmetic.absolute(work, amount)
    sizes = _sizes(work, amount)
    return _result(sizes.low, sizes.high, [sizes])


def total(work: Work, amounts: Sequence[Amount]) -> Amount:
    numbers = _numbers(amounts)
    parts: list[Amount] = [amount for amount in amounts if isinstance(amount, Span)]
    result = statistics.total(work, numbers) if numbers else parts.pop()
    for part in parts:
        result = add(work, result, part)
    return result


def average(work: Work, amounts: Sequence[Amount]) -> Amount:
    mean = divide(work, total(work, amounts), Decimal(len(amounts)))
    if not isinstance(mean, Span):
        return mean
    return _result(mean.low, mean.high, _spans(work, amounts))


def _extreme(work: Work, amounts: Sequence[Amount], pick: Callable[[list[End]], End]) -> Amount:
    spans = _spans(work, amounts)
    return _result(pick([each.low for each in spans]), pick([each.high for each in spans]), spans)


def largest(work: Work, amounts: Sequence[Amount]) -> Amount:
    if len(numbers := _numbers(amounts)) == len(amounts):
        return statistics.largest(work, numbers)
    return _extreme(work, amounts, max)


def smallest(work: Work, amounts: Sequence[Amount]) -> Amount:
    if len(numbers := _numbers(amounts)) == len(amounts):
        return statistics.smallest(work, numbers)
    return _extreme(work, amounts, min)


def farthest(work: Work, amounts: Sequence[Amount]) -> Amount:
    """Returns the range of all values that could be the one of the largest magnitude."""
    rivals: list[Amount] = [amount for amount in amounts if isinstance(amount, Span)]
    if numbers := _numbers(amounts):
        if not rivals:
            return statistics.farthest(work, numbers)
        rivals.append(statistics.farthest(work, numbers))
    spans = _spans(work, rivals)
    # The winner is at least as large as each of them is sure to be.
    least = max(_sizes(work, span).low for span in spans)
    sides = Span(least, NO_HIGH), Span(NO_LOW, _opposite(work, least))
    parts = [part for span in spans for side in sides if not (part := span.within(side)).empty]
    found = _result(min(part.low for part in parts), max(part.high for part in parts), spans)
    measured = [*numbers, *(span.measured for span in spans if span.measured)]
    if isinstance(found, Span) and found.word and measured:
        return replace(found, measured=statistics.farthest(work, measured))
    return found
