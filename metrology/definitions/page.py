"""Compiles a definition's `page`, the blocks of the certificate's results page."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from metrology.declaration import StageRecord
from metrology.definitions.names import Names
from metrology.definitions.nodes import Node
from metrology.definitions.readings import only_one
from metrology.definitions.scope import Level, Scope
from metrology.definitions.series import ERROR, DeclaredSeries
from metrology.numbers import excerpt
from metrology.page import (
    BLOCK,
    EXPANDED,
    NOMINAL,
    PLACEHOLDER,
    READING,
    Block,
    Column,
    Items,
    Note,
    Points,
    Row,
    Verdict,
)
from metrology.problems import NoResult
from metrology.text import Text

MAX_COLUMNS = 12
LIMIT = Text("允差", "Limit")
WHOSE = Text("{result}的{limit}", "{limit}: {result}")

UNKNOWN = Text(
    "{{{key}}} 不是某个项目的结果或读数，也不是某个按点测量的项目的 U。",
    "{{{key}}} is no result or reading of an item, and no series' U.",
)
NOT_PRINTED = Text(
    "结果页没有列出按点测量的项目“{key}”。", "The page does not print the series “{key}”."
)
NO_UNCERTAINTY = Text(
    "校准证书须给出按点测量的项目“{key}”的不确定度：请加上 U 列，或在文字中写 {{{key}.U}}。",
    "A calibration certificate must state the uncertainty of “{key}”. Add a column U, or {{{key}.U}} in a note.",
)
NO_VERDICT = Text(
    "检定的结果页须有 verdict，校准的则不能有。",
    "A verification's page needs a verdict, and a calibration's has none.",
)
TWO_HEADINGS = Text("by_sign 须正好填写两个。", "by_sign takes two headings.")
TOO_WIDE = Text("一张表最多 12 列。", "A table may have at most 12 columns.")


@dataclass(frozen=True)
class Printable:
    """What a definition has that its page can print."""

    # Each item's name, and the keys of the results that it lists.
    items: list[tuple[Text, tuple[str, ...]]]
    overall: list[tuple[Text, tuple[str, ...]]]
    results: Collection[str]
    readings: Collection[str]
    series: Mapping[str, DeclaredSeries]
    is_verification: bool
    # The name of the item that each result and reading belongs to, by key.
    owners: Mapping[str, Text]


def _columns(series: DeclaredSeries) -> dict[str, Column]:
    """Returns every column that a table of the series can have."""
    error = series.units[ERROR]
    found = [
        Column(NOMINAL, None, series.unit),
        Column(BLOCK, None, series.unit),
        Column(READING, None, series.fields[0][0].unit),
        Column(EXPANDED, None, error),
        *(Column(field.key, field.label, field.unit) for field, _node in series.fields),
    ]
    for result in series.results.compiled()[0]:
        found.append(Column(result.key, result.label, None if result.choices else result.unit))
        if result.limit:
            found.append(Column(f"{result.key}_limit", LIMIT, result.unit))
        if result.budget and result.key != ERROR:
            found.append(Column(f"{result.key}_U", None, result.unit))
    return {column.key: column for column in found}


def _told_apart(columns: Sequence[Column], known: Mapping[str, Column]) -> tuple[Column, ...]:
    """Says whose limit each is, where a table has several and their headings do not say."""
    results = dict(known) | {column.key: column for column in columns}
    owners = {f"{key}_limit": column.heading for key, column in results.items()}
    limits = [column.heading.zh for column in columns if column.key in owners and column.heading]

    def headed(column: Column) -> Column:
        limit, result = column.heading, owners.get(column.key)
        if not (limit and result and len(limits) > 1):
            return column
        if limit.zh != LIMIT.zh and limits.count(limit.zh) == 1:
            return column
        whose = WHOSE.format(result=result, limit=limit)
        # A result that has no English name adds nothing to the English.
        english = whose.en if result.zh != result.en else limit.en
        return replace(
            column, heading=Text(whose.zh, whose.zh if limit.zh == limit.en else english)
        )

    return tuple(map(headed, columns))


def _usual_columns(series: DeclaredSeries, printable: Printable) -> tuple[Column, ...]:
    """Returns the columns of a table that names none. A verification's has each result's limit."""
    others = (r.key for r in series.results.compiled()[0] if r.key != ERROR and r.listed != "never")
    keys = [
        NOMINAL,
        BLOCK,
        *[READING] * (len(series.fields) == 1),
        ERROR,
        EXPANDED,
        f"{ERROR}_limit",
    ]
    keys += [name for key in others for name in (key, f"{key}_U", f"{key}_limit")]
    known = _columns(series)
    shown = (key for key in keys if printable.is_verification or not key.endswith("_limit"))
    return _told_apart([known[key] for key in shown if key in known], known)


def _text(node: Node, printable: Printable) -> Text:
    text = node.text()
    known = {*printable.results, *printable.readings, *(f"{key}.U" for key in printable.series)}
    for key, _bare in PLACEHOLDER.findall(f"{text.zh} {text.en}"):
        if key not in known:
            raise node.refusal(UNKNOWN.format(key=excerpt(key)))
    return text


def _row(node: Node, printable: Printable) -> Row:
    node.with_keys(("name", "results", "text", "indented"))
    return Row(
        node["name"].text(),
        tuple(key.one_of(printable.results) for key in node["results"].elements()),
        _text(node["text"], printable) if node["text"] else None,
        node["indented"].switch(),
        printable.owners,
    )


def _points(node: Node, printable: Printable) -> Points:
    node.with_keys(("points", "number", "name", "columns", "side_by_side", "by_sign"))
    series = node["points"].one_of(printable.series)
    known = _columns(printable.series[series])
    given = node["columns"].with_keys(known).entries()
    columns = [
        replace(known[key], heading=own.text_or(known[key].heading)) for key, own in given.items()
    ]
    block = Points(
        series,
        _told_apart(columns, known) or _usual_columns(printable.series[series], printable),
        node["number"].words(8),
        node["name"].text_or(None),
        node["side_by_side"].whole(1, 4, 1),
        tuple(heading.text() for heading in node["by_sign"].elements()),
    )
    if len(block.by_sign) not in (0, 2):
        raise node["by_sign"].refusal(TWO_HEADINGS)
    if len(given) * (len(block.by_sign) or block.side_by_side) > MAX_COLUMNS:
        raise node.refusal(TOO_WIDE)
    return block


def _note(node: Node, printable: Printable, names: Names) -> Note:
    when = names.condition(node.with_keys(("note", "when"))["when"], Level.RECORD)

    def applies(record: StageRecord) -> bool:
        try:
            return Scope.of_record(names, record).holds(when)
        except NoResult:
            return False

    return Note(_text(node["note"], printable), applies, printable.owners)


def _block(node: Node, printable: Printable, names: Names) -> Block:
    if node.value == "verdict":
        return Verdict()
    match kind := only_one(node, ("items", "list", "points", "note")):
        case "points":
            return _points(node, printable)
        case "note":
            return _note(node, printable, names)
    rows = node.with_keys([kind])[kind].elements()
    return Items(tuple(_row(row, printable) for row in rows), listed=kind == "list")


def _usual(printable: Printable) -> list[Block]:
    def table(items: list[tuple[Text, tuple[str, ...]]]) -> list[Block]:
        rows = tuple(Row(name, keys, owners=printable.owners) for name, keys in items if keys)
        return [Items(rows)] if rows else []

    points = (
        Points(key, _usual_columns(series, printable)) for key, series in printable.series.items()
    )
    verdict = [Verdict()] if printable.is_verification else []
    return [*table(printable.items), *points, *table(printable.overall), *verdict]


def _states_u(block: Block, series: str) -> bool:
    if isinstance(block, Points):
        keys = (column.key for column in block.columns)
        return block.series == series and any(k == EXPANDED or k.endswith("_U") for k in keys)
    texts = [row.text for row in block.rows] if isinstance(block, Items) else []
    texts += [block.text] if isinstance(block, Note) else []
    return any(text and f"{{{series}.U}}" in text.zh for text in texts)


def compile_page(node: Node, printable: Printable, names: Names) -> tuple[Block, ...]:
    if not node:
        return tuple(_usual(printable))
    blocks: list[Block] = []
    for each in node.elements():
        with names.faults.noted():
            blocks.append(_block(each, printable, names))
    if len(blocks) == len(node.elements()):
        if (Verdict() in blocks) != printable.is_verification:
            raise node.refusal(NO_VERDICT)
        tables = [block for block in blocks if isinstance(block, Points)]
        for key in printable.series:
            if not any(block.series == key for block in tables):
                raise node.refusal(NOT_PRINTED.format(key=key))
            if not (printable.is_verification or any(_states_u(block, key) for block in blocks)):
                raise node.refusal(NO_UNCERTAINTY.format(key=key))
    return tuple(blocks)
