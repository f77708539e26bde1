"""Each thickness block's own issued results, back to when it was last repaired."""

import datetime
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calibration.models import Record
from calibration.states import STANDING, State
from metrology import declaration
from metrology.numbers import MM, read_number, split_numbers, trimmed
from metrology.problems import Unreadable
from metrology.stages import BEFORE
from metrology.text import Text

NOT_IN_SET = Text("本套中没有 {size} mm 的块。", "The set has no {size} mm block.")
NO_REPAIR = Text(
    "仅适用于有调修前结果的成套厚度块。", "This is only for a set with results before adjustment."
)

# Its size, and its number if it has one.
Block = tuple[Decimal | None, str]
History = dict[Block, list[tuple[datetime.date, Decimal]]]


def _sizes(typed: str) -> set[Decimal]:
    return {size for text in split_numbers(typed) if (size := read_number(text, MM)) is not None}


def sizes_in(typed: str, measured: declaration.StageRecord) -> set[Decimal]:
    sizes, held = _sizes(typed), [point.nominal_mm for point in measured.points]
    if strangers := sizes.difference(held):
        raise Unreadable(NOT_IN_SET.format(size=trimmed(min(strangers))))
    return sizes


def blocks(measured: declaration.StageRecord) -> list[Block]:
    return [(point.nominal_mm, point.tag) for point in measured.points]


def repaired(
    sizes: Collection[Decimal], measured_before: Collection[Block], now: Collection[Block]
) -> set[Block]:
    """Those of the sizes that were typed, or else those that were measured before the repair."""
    if sizes:
        return {block for block in now if block[0] in sizes}
    return set(_known_now_as(measured_before, now).values())


def attach(measured: declaration.StageRecord, history: History) -> declaration.StageRecord:
    if not history:
        return measured
    points = (
        replace(p, history=tuple(reversed(history.get((p.nominal_mm, p.tag), []))))
        for p in measured.points
    )
    return replace(measured, points=tuple(points))


def _thicknesses(result: dict[str, Any]) -> dict[Block, Decimal]:
    complete = (point for point in result.get("points", ()) if point["error"] is not None)
    return {
        (Decimal(p["nominal_mm"]), p.get("serial", "")): Decimal(p["thickness_mm"])
        for p in complete
    }


def _known_now_as(then: Collection[Block], now: Collection[Block]) -> dict[Block, Block]:
    """A set's only block of a size is the same one, though its number was noted only once."""
    had = _sole(then)
    tags = {size: tag for size, tag in _sole(now).items() if size in had}
    return {
        (size, tag): (size, tags[size] if size in tags and not (tag and tags[size]) else tag)
        for size, tag in then
    }


def _sole(held: Collection[Block]) -> dict[Decimal | None, str]:
    """The number of each block that is its set's only one of that size."""
    count = Counter(size for size, _tag in held)
    return {size: tag for size, tag in held if count[size] == 1}


def earlier_results(
    record: Record, measured: declaration.StageRecord, as_found: Collection[Block] = ()
) -> History:
    """Newest first."""
    if not (measured.procedure.history_days and measured.date):
        return {}
    earlier = Record.objects.filter(
        instrument=record.instrument_id,
        procedure=record.procedure,
        state__in=(*STANDING, State.WITHDRAWN),
        measured_on__range=(
            measured.date - datetime.timedelta(measured.procedure.history_days),
            measured.date,
        ),
    ).exclude(pk__in=[key for key in (record.pk, record.replaces_id) if key])
    # A withdrawn record's results don't count. Its repair does, unless a replacement tells of it.
    earlier = earlier.exclude(state=State.WITHDRAWN, replacements__content__isnull=False)
    now = blocks(measured)
    sole = _sole(now)
    newest_numbers = {size: tag for size, tag in sole.items() if tag}

    def exchanged_since(then: Collection[Block]) -> set[Block]:
        return {
            (size, sole[size])
            for size, tag in _sole(then).items()
            if tag and size in sole and newest_numbers.setdefault(size, tag) != tag
        }

    history: History = {}
    anew = exchanged_since(as_found)
    for day, state, result, typed in earlier.order_by("-measured_on", "-pk").values_list(
        "measured_on", "state", "result", "repaired_mm"
    ):
        assert day
        thicknesses = _thicknesses(result) if state in STANDING else {}
        anew |= exchanged_since(thicknesses)
        for then, block in _known_now_as(thicknesses, now).items():
            if block not in anew:
                history.setdefault(block, []).append((day, thicknesses[then]))
        if BEFORE in result:
            found = _thicknesses(result[BEFORE])
            anew |= repaired(_sizes(typed), found, now) | exchanged_since(found)
    return history
