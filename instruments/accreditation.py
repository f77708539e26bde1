"""The laboratory's accredited scope, which is the rows of the CMC among its dated figures."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from accounts.models import Laboratory
from core.language import say
from instruments.models import Figures
from metrology.checked.worked_examples import plans_of_examples
from metrology.declaration import Procedure
from metrology.numbers import plain
from metrology.own_figures import Capability
from metrology.text import Text
from metrology.typed.reader import Reader
from metrology.typed.record_scope import read_capabilities, rows_known_to

EVERY_SERIES = Text("所有项目", "Every series")
EVERY_SERIES_IN = Text("单位同 {units} 的所有项目", "Every series like {units}")


@dataclass(frozen=True)
class Period:
    """A stretch of days with one scope. With no rows, the procedure was not accredited."""

    since: datetime.date
    basis: str
    rows: list[Mapping[str, Any]]


class Scopes:
    """The scope of each procedure on any day, without further queries."""

    def __init__(self, figures: Iterable[Figures]) -> None:
        self._periods: dict[str, list[Period]] = {}
        # Of the rows of one day, the one that was entered last holds.
        by_day = {(f.procedure, f.effective_on): f for f in sorted(figures, key=lambda f: f.pk)}
        for (procedure, day), each in sorted(by_day.items()):
            periods, rows = self._periods.setdefault(procedure, []), each.values.get("cmc", [])
            if rows != (periods[-1].rows if periods else []):
                periods.append(Period(day, each.basis, rows))
        self.ever_entered = any("cmc" in each.values for each in figures)

    @classmethod
    def of(cls, laboratory: Laboratory) -> "Scopes":
        """Reads them once for this copy of the laboratory, which lasts for one request or service."""
        if "_scopes" not in vars(laboratory):
            vars(laboratory)["_scopes"] = cls(list(Figures.objects.exclude(procedure="")))
        scopes: Scopes = vars(laboratory)["_scopes"]
        return scopes

    def periods(self, procedure: str) -> list[Period]:
        """Returns them oldest first."""
        return self._periods.get(procedure, [])

    def period_on(self, procedure: str, day: datetime.date) -> Period | None:
        return next((each for each in self.periods(procedure)[::-1] if each.since <= day), None)

    def on(self, procedure: Procedure, day: datetime.date) -> list[Capability]:
        period = self.period_on(procedure.id, day)
        return capabilities(procedure, period.rows) if period else []


def capabilities(procedure: Procedure, rows: Iterable[Mapping[str, Any]]) -> list[Capability]:
    return read_capabilities(procedure, rows_known_to(procedure, rows), "", Reader())


def series_label(procedure: Procedure, key: str) -> str:
    """Names the series of a row. A row that names none is for all that its units fit."""
    if key:
        return say(procedure.series_names.get(key, Text.same(key)))
    if all(procedure.cmc_units_of(each) == procedure.cmc_units for each in procedure.series_units):
        return say(EVERY_SERIES)
    units = " → ".join(unit.symbol or "1" for unit in procedure.cmc_units)
    return say(EVERY_SERIES_IN.format(units=units))


def at_ends(procedure: Procedure, row: Capability) -> str:
    """Returns a formula's values at the ends of its range on two lines, or "" for a plain number."""
    if not row.is_formula:
        return ""
    of_range, of_cmc = procedure.cmc_units_of(row.series)
    ends = (
        f"{of_range.after(plain(end))}: {of_cmc.after(plain(row.at(end)))}"
        for end in (row.low, row.high)
    )
    return "\n".join(ends)


def unsigned_series(procedure: Procedure) -> set[str]:
    """Returns the series whose points below zero count by their blocks' length.

    A plan depends on the instrument, so those of the worked examples are read. With none, any
    series of blocks may have such points, and "" stands for them all.
    """
    if not procedure.block_classes:
        return set()
    if not (plans := plans_of_examples(procedure)):
        return {""}
    series = (each for plan in plans for each in plan.series if each.blocks)
    return {each.key for each in series if each.range.low is None or each.range.low < 0}


def in_words(procedure: Procedure, rows: Iterable[Mapping[str, Any]]) -> Iterator[dict[str, str]]:
    unsigned = unsigned_series(procedure)
    for row in capabilities(procedure, rows):
        of_range, of_cmc = procedure.cmc_units_of(row.series)
        mirrored = row.high > 0 and unsigned and (not row.series or unsigned & {"", row.series})
        mirror = replace(row, low=-row.high, high=-max(row.low, Decimal(0)))
        yield {
            "series": series_label(procedure, row.series),
            "range": row.range_in(of_range),
            "below_zero": mirror.range_in(of_range) if mirrored else "",
            "cmc": row.cmc_in(of_cmc),
            "ends": at_ends(procedure, row),
        }
