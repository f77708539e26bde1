"""All that a worked example's record states, in words, so that a reader can recompute it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from calibration.typed import naming
from metrology import RecordError
from metrology.blocks import CLASSES
from metrology.checked.worked_examples import evaluated
from metrology.conformity import RULES
from metrology.declaration import Field, Point, Procedure, Readings, Series, StageRecord, Value
from metrology.examples import Example
from metrology.mpe_bands import mpe_text
from metrology.numbers import NO_UNIT, plain
from metrology.stages import Stage
from metrology.text import DOT, SEMICOLON, Text
from metrology.typed.record_format import BLOCK_LENGTH
from metrology.typed.record_options import mpe_field, own_fields

SPACE, BLANK = Text.same(" "), Text.same("–")
SWITCH = {True: Text("是", "Yes"), False: Text("否", "No")}
CORRECTION, DEVIATION = Text("修正值", "Correction"), Text("偏差", "Deviation")
NOMINAL = Text("标称值", "Nominal")


@dataclass(frozen=True)
class Given:
    """One part of the record: a line of values, a table, or both."""

    name: Text
    line: Text | None = None
    headings: Sequence[Text] = ()
    rows: Sequence[Sequence[Text]] = ()


def _cell(field: Field, value: Value | None) -> Text:
    if value is None:
        return BLANK
    if isinstance(value, bool):
        return SWITCH[value]
    if isinstance(value, Decimal):
        return Text.same(field.unit.written(value))
    if value in field.words:
        return field.words[value].name
    return field.choices.get(value) or Text.same(value)


def _values(field: Field, values: Iterable[Value | None]) -> Text:
    captions = field.captions
    cells = (
        SPACE.join([*captions[n : n + 1], _cell(field, value)]) for n, value in enumerate(values)
    )
    return Text.same("+" if field.stack else ", ").join(cells)


def _stated(field: Field, values: Iterable[Value | None], *labels: Text) -> Text:
    """Returns a field's label, its values and their unit."""
    values = list(values)
    text, label = _values(field, values), field.label
    in_words = all(value in field.words for value in values)
    if not (field.choices or field.switch or in_words or field.unit != field.unit.in_decimals):
        # The label of a reading has its unit already, where its item's units differ.
        unit = field.unit.under(Text("", "")).zh
        label = Text(label.zh.removesuffix(unit), label.en.removesuffix(unit))
        text = Text(field.unit.after(text.zh), field.unit.after(text.en))
    return SPACE.join(part for part in (*labels, label, text) if part.zh)


def _line(name: Text, parts: Iterable[Text]) -> Iterator[Given]:
    if listed := list(parts):
        yield Given(name, SEMICOLON.join(listed))


def _instrument(record: StageRecord) -> Iterator[Text]:
    for field in record.procedure.family.properties:
        value = record.instrument.values.get(field.key, None if field.min_count else field.default)
        if value is not None and value != ():
            yield _stated(field, value if field.min_count else [value])
    if record.verification:
        yield record.procedure.verifications[record.verification]


def _conditions(record: StageRecord) -> Iterator[Text]:
    if record.date:
        yield SPACE.join([naming.DATE, Text.same(record.date.isoformat())])
    for field in record.plan.environment:
        if field.key in record.environment:
            yield _stated(field, [record.environment[field.key]])
    if record.blocks:
        yield SPACE.join([naming.BLOCKS, CLASSES[record.blocks]])


def _own_figures(record: StageRecord) -> Iterator[Text]:
    own = record.laboratory
    fields = (field for field in own_fields(record.procedure) if own.values.get(field.key))
    yield from (_stated(field, own.values[field.key]) for field in fields)
    for each in own.capabilities:
        points, error = record.procedure.cmc_units_of(each.series)
        named = [record.procedure.series_names[each.series]] if each.series else []
        yield SPACE.join([*named, Text.same(f"{each.range_in(points)} CMC {each.cmc_in(error)}")])


def _conformity(record: StageRecord) -> Iterator[Text]:
    if request := record.conformity:
        for series in (each for each in record.plan.series if each.key in request.mpe):
            field = mpe_field(record.procedure, series)
            mpe, name = request.mpe[series.key], naming.NAMES["conformity.mpe"]
            if isinstance(mpe, tuple):
                yield SPACE.join(
                    [name, field.label, mpe_text(mpe, field.unit, series.nominal_unit)]
                )
            else:
                yield _stated(field, [mpe], name)
        yield RULES[request.rule]


def _standards(record: StageRecord) -> Iterator[Given]:
    for key, certified in record.standards.items():
        role = record.procedure.roles[key]
        kind, stated = role.kind, []
        if certified.mpe is not None:
            stated.append(Text.same(f"MPE {kind.mpe_unit.after(plain(certified.mpe))}"))
        if certified.k is not None:
            stated.append(Text.same(f"k = {plain(certified.k)}"))
        columns = (CORRECTION if kind.defined else DEVIATION, Text.same("U"))
        headings = [kind.range_unit.under(NOMINAL), *map(kind.mpe_unit.under, columns)]
        rows = [
            [_cell(Field(key), cell) for cell in (each.name, each.correction, each.expanded)]
            for each in certified.values
        ]
        if stated or rows:
            yield Given(role.name, SEMICOLON.join(stated) if stated else None, headings, rows)


def _items(record: StageRecord) -> Iterator[Given]:
    readings = record.readings
    for item in record.plan.items:
        fields = ((line.label, field) for line in item.lines for field in line.fields)
        stated = (
            _stated(f, readings.cells(f.key), label) for label, f in fields if readings.has(f.key)
        )
        yield from _line(item.name, stated)


def _of_point(record: StageRecord, point: Point) -> list[tuple[Text, Text | None]]:
    """Returns the heading of each column that its series may have, and the point's cell in it."""
    series = point.series
    tag = [Field(*series.tag, unit=NO_UNIT)] if series.tag else []
    own = {series.nominal_key: [point.nominal], BLOCK_LENGTH.key: [point.block_mm]}
    readings = Readings(
        {**point.readings.values, **own, **{f.key: [point.tag or None] for f in tag}}
    )
    fields = (series.nominal_field, *tag, *series.stack_fields, BLOCK_LENGTH, *series.fields)
    earlier = [Text.same(f"{day.isoformat()} {plain(value)}") for day, value in point.history]
    history = record.procedure.history_unit.under(naming.NAMES["history"])
    return [
        *(
            (f.heading, _values(f, readings.cells(f.key)) if readings.has(f.key) else None)
            for f in fields
        ),
        (history, SEMICOLON.join(earlier) if earlier else None),
    ]


def _points(record: StageRecord, series: Series) -> Iterator[Given]:
    rows = [_of_point(record, point) for point in record.points if point.series is series]
    if used := [column for column in zip(*rows, strict=True) if any(cell for _, cell in column)]:
        cells = [[cell or BLANK for _, cell in row] for row in zip(*used, strict=True)]
        yield Given(series.name, None, [column[0][0] for column in used], cells)


def _measured(record: StageRecord) -> Iterator[Given]:
    yield from _standards(record)
    yield from _items(record)
    for series in record.plan.series:
        yield from _points(record, series)


def givens(procedure: Procedure, example: Example) -> list[Given]:
    """Returns nothing for a record that is refused, whose problems are shown in its place."""
    try:
        evaluation = evaluated(procedure, example.record)
    except RecordError:
        return []
    record = evaluation.record
    before = _measured(evaluation.before.record) if evaluation.before else ()
    return [
        *_line(naming.NAMES["instrument"], _instrument(record)),
        *_line(naming.NAMES["environment"], _conditions(record)),
        *_line(naming.NAMES["laboratory"], _own_figures(record)),
        *_line(naming.NAMES["conformity"], _conformity(record)),
        *(replace(each, name=DOT.join([Stage.AS_FOUND.label, each.name])) for each in before),
        *_measured(record),
    ]
