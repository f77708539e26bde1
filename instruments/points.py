"""Reads and writes a standard's certified values as a table that can be pasted from Excel."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from core.language import say
from metrology.declaration import ANY_SIGN, MAX_POINTS, Field
from metrology.figures import between
from metrology.numbers import decimals, plain, trimmed
from metrology.problems import Unreadable
from metrology.stacks import FINEST_PLACES
from metrology.standards import Kind
from metrology.text import Text
from metrology.typed.reader import REQUIRED, read_value

TOO_FINE = Text("最多四位小数。", "There may be at most four decimal places.")
REPEATED = Text("此标称值已列出。", "This nominal value is listed already.")
TOO_MANY = Text("最多 {most} 行。", "There may be at most {most} rows.").format(most=MAX_POINTS)

Points = dict[str, list[str]]


class BadPoint(Unreadable):
    def __init__(self, column: int, message: Text) -> None:
        super().__init__(message)
        self.column = column


def columns(kind: Kind, *, blocks: bool) -> tuple[Field, Field, Field]:
    # Refuse a block's deviation beyond ±99 µm, which is probably a length typed in the wrong
    # column.
    deviations = between("-99", "99") if blocks else ANY_SIGN
    return (
        Field(
            "nominal",
            Text("标称值", "Nominal"),
            kind.range_unit,
            between("0", "1000"),
            positive=blocks,
        ),
        Field("deviation", Text("偏差", "Deviation"), kind.mpe_unit, deviations),
        Field("uncertainty", Text.same("U"), kind.mpe_unit, positive=True),
    )


def add_point(points: Points, fields: Sequence[Field], cells: Sequence[object]) -> None:
    values: list[Decimal | None] = []
    for column, field in enumerate(fields):
        try:
            value = read_value(field, cells[column] if column < len(cells) else None)
        except Unreadable as error:
            raise BadPoint(column, error.message) from None
        values.append(value if isinstance(value, Decimal) else None)
    nominal, *stated = values
    if nominal is None:
        raise BadPoint(0, REQUIRED)
    if decimals(nominal.normalize()) > FINEST_PLACES:
        raise BadPoint(0, TOO_FINE)
    if trimmed(nominal) in points or len(points) >= MAX_POINTS:
        raise BadPoint(0, REPEATED if trimmed(nominal) in points else TOO_MANY)
    points[trimmed(nominal)] = ["" if value is None else plain(value) for value in stated]


def read_table(typed: str, fields: Sequence[Field]) -> tuple[Points, list[str]]:
    points: Points = {}
    errors = []
    for number, line in enumerate(typed.splitlines(), 1):
        cells = line.rstrip().split("\t") if "\t" in line.strip() else line.split()
        try:
            if len(cells) > len(fields):
                errors.append(_("Line %(line)d has more than three values.") % {"line": number})
            elif cells:
                add_point(points, fields, cells)
        except BadPoint as error:
            where = {
                "line": number,
                "column": say(fields[error.column].label),
                "message": say(error.message),
            }
            errors.append(_("Line %(line)d, %(column)s: %(message)s") % where)
    return points, errors


def write_table(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("\t".join(row).rstrip() for row in rows)
