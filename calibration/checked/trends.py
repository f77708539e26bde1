"""Plots of a record's errors, and of an instrument's over the years."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from calibration.chronology import earlier_than, newest_first
from calibration.models import Record
from calibration.states import STANDING
from core.language import say
from core.pages import plots
from instruments.models import Instrument
from metrology.computed.drift import Observation
from metrology.computed.points import PointResult
from metrology.figures import Limit
from metrology.mpe_bands import mpe_at
from metrology.numbers import in_unit, read_written, trimmed
from metrology.stages import BEFORE
from metrology.text import Text
from metrology.typed.paths import nominal_in, tag_in
from metrology.typed.reader import Reader
from metrology.typed.record_options import read_mpe

NEWEST_PLOTTED = 20

PointKey = tuple[str, Decimal, str]


def key_of(result: PointResult) -> PointKey:
    return result.point.series.key, result.point.nominal or Decimal(0), result.point.tag


def errors_in(result: dict[str, Any]) -> dict[PointKey, dict[str, Any]]:
    return {
        (point["series"], read_written(nominal_in(point)), tag_in(point)): point
        for point in result["points"]
        if point["error"] is not None
    }


def previous(record: Record) -> Record | None:
    """Returns the instrument's last standing record before this one, if it has any."""
    earlier = record.instrument.records.filter(
        earlier_than(record, record.measured_on), state__in=STANDING
    )
    return newest_first(earlier).defer("data").first()


def _ends(limit: Limit | None) -> tuple[float | None, float | None]:
    low, high = (limit.low, limit.high) if limit else (None, None)
    return None if low is None else float(low), None if high is None else float(high)


def error_plots(record: Record, before: dict[PointKey, dict[str, Any]]) -> Iterator[plots.Plot]:
    results = record.evaluation.results
    for series in results.record.plan.series:
        axis = series.nominal_unit.in_decimals
        marks = [
            plots.Mark(
                float(in_unit(key_of(result)[1], series.nominal_unit, axis)),
                float(result.error.value),
                float(result.expanded),
                _ends(result.limit),
                f"{result.point.name}: {result.error.reported_text} ± {result.expanded:f}",
                bool(result.limit and not result.limit.holds(result.error.value)),
            )
            for result in results.of_series(series)
        ]
        earlier = [
            plots.Mark(
                float(in_unit(key[1], series.nominal_unit, axis)),
                float(point["error"]),
                title=point["error"],
            )
            for key, point in before.items()
            if key[0] == series.key
        ]
        if marks:
            title = results.record.procedure.unit_of(series).under(series.error_title)
            against = Text("{title}，横轴 {unit}", "{title}, against {unit}")
            if symbol := axis.symbol:
                title = against.format(title=title, unit=symbol)
            yield plots.error_plot(say(title), marks, earlier)


def drifts(instrument: Instrument, states: tuple[str, ...] = STANDING) -> list[plots.Drift]:
    """For each point of the newest record that has an earlier result."""
    standing = newest_first(instrument.records.filter(state__in=states)).defer("content")
    records = list(standing[:NEWEST_PLOTTED])[::-1]
    seen: dict[PointKey, list[Observation]] = {}
    adjusted: dict[PointKey, datetime.date] = {}
    for record in records:
        assert record.measured_on
        for key, point in errors_in(record.result).items():
            seen.setdefault(key, []).append(
                Observation(record.measured_on, float(point["error"]), float(point["U"]))
            )
        if BEFORE in record.result:
            adjusted |= dict.fromkeys(errors_in(record.result[BEFORE]), record.measured_on)
    found = []
    for result in records[-1].evaluation.results.points.values() if len(records) > 1 else ():
        key, unit = key_of(result), result.error.unit
        series, limit = result.point.series, result.tolerance
        procedure = records[-1].declaration
        stated = read_mpe(procedure, series, instrument.mpe_mm, "", Reader())
        if mpe := stated and mpe_at(stated, result.point.value):
            limit = in_unit(mpe, procedure.mpe_unit(series), procedure.computing_unit(series))
        if len(seen[key]) > 1:
            where = f"{series.nominal_unit.after(trimmed(key[1]))} {key[2]}".strip()
            name = f"{where} · {say(series.error_title)}"
            since = adjusted.get(key, datetime.date.min)
            found.append(
                plots.Drift(name, unit.symbol, seen[key], float(limit or 0) or None, since)
            )
    return found
