"""Tags that draw a results page's tables and notes, for a definition's page and a template alike."""

from collections.abc import Sequence
from typing import Any

from django import template

from calibration.printed import signs
from calibration.templatetags.printed import with_notes
from certificates.points_table import points_table
from metrology.computed.points import PointResult
from metrology.computed.results import Results
from metrology.numbers import unit_of
from metrology.own_figures import BEYOND_SCOPE
from metrology.page import BLOCK, EXPANDED, NOMINAL, READING, Column, Points
from metrology.text import COMMA, DOT, Text

USUAL_COLUMNS = {NOMINAL: "", BLOCK: "", READING: "", "error": "误差 | Error", EXPANDED: ""}
UNMARKED = Text("{points}：{note}", "{points}: {note}")

register = template.Library()


def _words(written: str) -> Text:
    zh, *others = written.split(" | ")
    return Text(zh, others[0] if others else zh)


@register.inclusion_tag("certificates/_points_table.html", takes_context=True, name="points")
def points_of_template(
    context: template.Context,
    points: Sequence[PointResult],
    number: str = "",
    name: str = "",
    side_by_side: int = 1,
    by_sign: str = "",
    **columns: str,
) -> dict[str, Any]:
    """Draws a table of points for a Python procedure's template.

    Each further argument is a column's key, with "中文 | English" or "" for its heading. A result
    other than the error adds " | unit". `by_sign` has two headings, with ";" between them.
    """
    results: Results = context["results"]
    # An empty list has no point to tell its series by.
    keys = (key for key, listed in results.series.items() if listed is points)
    key = points[0].point.series.key if points else next(keys, "")
    if not (series := next((s for s in results.record.plan.series if s.key == key), None)):
        return {}
    of_error = results.record.procedure.unit_of(series)
    units = dict.fromkeys((NOMINAL, BLOCK), series.nominal_unit) | {READING: series.fields[0].unit}

    def column(key: str, written: str) -> Column:
        symbol = written.split(" | ")[2:]
        unit = unit_of(symbol[0]) if symbol else units.get(key, of_error)
        return Column(key, _words(written) if written else None, unit)

    block = Points(
        key,
        tuple(column(*each) for each in (columns or USUAL_COLUMNS).items()),
        str(number),
        _words(name) if name else None,
        side_by_side,
        tuple(map(_words, filter(None, by_sign.split(";")))),
    )
    return {"block": points_table(results, block, points), "results": results}


@register.simple_block_tag
def signs_of(content: str, results: Results) -> str:
    """Draws a results page, and then a note on each sign that it uses."""
    html, notes = signs.explained(content, [results])
    # A template that draws its own table knows nothing of the scope, so a note names those points.
    unmarked = [
        DOT.join([each.point.series.name, Text.same(each.point.name)])
        for each in signs.beyond_scope(results.record, results.points.values())
        if f'data-series="{each.point.series.key}"' not in html
    ]
    if unmarked:
        notes.append(UNMARKED.format(points=COMMA.join(unmarked), note=BEYOND_SCOPE))
    return with_notes(html, notes)
