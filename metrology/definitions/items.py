"""Compiles a definition's `conditions` and `items`, and its `overall` results across the points."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from metrology.conditions import Condition
from metrology.declaration import (
    NO_LABEL,
    ZERO_BLOCK,
    ZERO_STACK,
    Field,
    Item,
    ItemLine,
    Readings,
    StageRecord,
)
from metrology.definitions import results
from metrology.definitions.context import Context, DeclaredResults
from metrology.definitions.limits import compile_limit
from metrology.definitions.names import checked_name, number
from metrology.definitions.nodes import Node
from metrology.definitions.readings import (
    READING_KEYS,
    FieldFormulas,
    plain_field,
    reading_field,
    typed_binding,
)
from metrology.definitions.scope import Binding, Level, Scope
from metrology.definitions.tables import require_apart
from metrology.figures import FINDINGS, Figure, Finding
from metrology.formulas import TRUTH
from metrology.numbers import MM
from metrology.problems import NoResult
from metrology.text import Text

# The name under which a formula reads an item's result, since a reading may have the same key.
RESULTS = "results."
# The value of `required` for what `evaluate` lets a record omit, but submitting requires.
TO_SUBMIT = "to submit"
# The standards that an item needs only for a number or a bound, and not for a word.
MEASURED_WITH = "measured_with"

PIECES_KEY = Text(
    "记录所用标准件的读数，其符号应以“pieces”结尾；其他读数的符号则不能。",
    "A key ends in “pieces” if, and only if, it lists pieces.",
)
STACK_KEY = Text(
    "除“zero_stack_mm”外，符号不能以“stack_mm”结尾。", "Only zero_stack_mm may end in “stack_mm”."
)
NOT_ZEROED = Text(
    "使用此读数，须在 gauge_blocks 中填写 zeroed_at。", "This reading needs gauge_blocks.zeroed_at."
)
NOT_A_LENGTH = Text(
    "符号为“zero_block_mm”的读数应为以 mm 为单位的单个长度。",
    "zero_block_mm must be a single length in mm, and no indication.",
)
NEVER_FAILS = Text(
    "没有结果读取这项判定，它不合格时也不会被发现。请添加一个 fails 类型的结果。",
    "No result reads this judgement, so a defect would fail nothing. Add a result with `fails`.",
)


def require_plain_key(node: Node, key: str) -> None:
    """Refuses a key by which the entry page and the audit trail would take a reading for a stack."""
    if key.endswith("pieces") != bool(node["pieces"]):
        raise node.refusal(PIECES_KEY)
    if key.endswith("stack_mm") and key != ZERO_STACK.key:
        raise node.refusal(STACK_KEY)


def declare_condition(
    key: str, node: Node, context: Context
) -> Callable[[], Callable[[Scope], Condition]]:
    """Declares a condition's name. Returns what compiles the rest, once all names are declared."""
    node.with_keys(("name", "unit", "possible", "usual", "limit", "flag", "required")).filled()
    field, names = plain_field(checked_name(node, key), node, context.small), context.names
    field = replace(field, label=node["name"].text())
    names.bind(
        node,
        key,
        Binding(
            number(field.unit), Level.RECORD, lambda at: at.record.environment.get(key), field.label
        ),
    )

    def compile_rest() -> Callable[[Scope], Condition]:
        formulas = FieldFormulas.of(field, node, names)
        limit = compile_limit(node["limit"], names, field.unit, Level.INSTRUMENT)
        flag = checked_name(node["flag"], node["flag"].string() or key)
        required = node["required"].one_of(("true", "false", TO_SUBMIT), "true")
        return lambda scope: Condition(
            flag,
            formulas.field(scope),
            limit.value(scope) if limit else None,
            required == "true",
            required == TO_SUBMIT,
        )

    return compile_rest


def _complete(lines: Iterable[ItemLine], readings: Readings) -> bool:
    begun = ([field for field in line.fields if readings.has(field.key)] for line in lines)
    return all(fields and not any(map(readings.blanks, fields)) for fields in begun)


class DeclaredItem:
    """An item. With no readings, it stands under `overall`, and waits for all the points."""

    def __init__(self, node: Node, context: Context, keys: list[str], *, overall: bool) -> None:
        """`keys` are those of the readings of earlier items, and gains this item's."""
        measured = (
            () if overall else ("readings", "required", "standards", MEASURED_WITH, "interval_min")
        )
        self.node, self.context = (
            node.with_keys(("name", "when", "results", *measured)).filled(),
            context,
        )
        self.name, self.fields = node["name"].text(), list[tuple[Field, Node]]()
        section = node["readings"] if overall else node["readings"].required()
        known = (*READING_KEYS, "row", "same_row", "pieces")
        for key, reading in context.readings_in(section, known).items():
            require_apart(reading, checked_name(reading, key, dotted=True), keys)
            keys.append(key)
            self.fields.append((self._declare_field(key, reading), reading))
        self.results = DeclaredResults(context.names, Level.RECORD, RESULTS)
        for key, result in context.results_in(node["results"]).items():
            self.results.declare(key, result, self._applies)

    def _declare_field(self, key: str, node: Node) -> Field:
        require_plain_key(node, key)
        names = self.context.names
        if node["pieces"]:
            role = self.context.role(node.with_keys(("pieces", "name"))["pieces"])
            field = role.declare_pieces(node["pieces"], key, names, Level.RECORD)
            return replace(field, label=node["name"].text_or(field.label))
        if key == ZERO_STACK.key:
            node.with_keys(("row", "same_row"))
            field = ZERO_STACK
        else:
            field = reading_field(key, node, self.context.small)
        if key in (ZERO_STACK.key, ZERO_BLOCK) and not self.context.zeroed:
            raise node.refusal(NOT_ZEROED)
        if key == ZERO_BLOCK and (
            field.unit != MM
            or field.min_count
            or field.choices
            or field.indication
            or field.by_comparison
        ):
            raise node.refusal(NOT_A_LENGTH)
        self.context.require_fit_for_zeroing(node, field)
        names.bind(
            node, key, typed_binding(field, Level.RECORD, self.name, lambda s: s.record.readings)
        )
        return field

    def _applies(self, scope: Scope) -> bool:
        record = scope.record
        if not self.fields:
            awaited = any(series.prescribed or series.min_points for series in record.plan.series)
            return all(point.complete for point in record.points) if record.points else not awaited
        return any(record.readings.has(field.key) for field, _node in self.fields)

    def require_judged(self, read: Collection[str]) -> None:
        """Refuses a pass or fail that is not among the names that results read."""
        for field, node in self.fields:
            if field.choices is FINDINGS and field.key not in read:
                raise node.refusal(NEVER_FAILS)

    def _unknown_pieces(self, scope: Scope) -> Text | None:
        """Says why the pieces that are listed can't be those of the set, even if no formula reads them."""
        try:
            for field, _node in self.fields:
                if field.pieces_of and scope.record.readings.has(field.key):
                    scope[f"{field.key}.nominal"]
        except NoResult as failure:
            return failure.message
        return None

    def _lines(self, fields: list[Field]) -> tuple[ItemLine, ...]:
        """Returns a row for each reading, unless it shares the row of the one before it."""
        mixed = len({field.unit for field in fields if not field.choices}) > 1
        lines: list[ItemLine] = []
        for field, (_plain, node) in zip(fields, self.fields, strict=True):
            if mixed:
                field = replace(field, label=field.heading)
            if lines and node["same_row"].switch():
                lines[-1] = replace(lines[-1], fields=(*lines[-1].fields, field))
            else:
                lines.append(ItemLine(node["row"].text_or(NO_LABEL), (field,)))
        return tuple(lines)

    def compile(self) -> Callable[[Scope], Item | None]:
        """Returns what gives the item for an instrument, or None if it does not apply."""
        node, names, level = self.node, self.context.names, Level.INSTRUMENT
        fields = [FieldFormulas.of(field, reading, names) for field, reading in self.fields]
        self._lines([field for field, _node in self.fields])
        when = names.condition(node["when"], level)
        to_submit = node["required"].string() == TO_SUBMIT
        required = None if to_submit else names.optional(node["required"], TRUTH, level)
        interval = node["interval_min"].whole(0, 1440, 0)
        compiled, read = self.results.compiled()
        read |= {field.pieces_of for field, _node in self.fields if field.pieces_of}
        # An overall result needs no standard itself. An item or series must need those that it reads.
        self.context.roles_read |= read
        needs = self.context.needs(node["standards"], read if self.fields else ())

        for_numbers = self.context.needs(node[MEASURED_WITH], ())

        def item(scope: Scope) -> Item | None:
            if not scope.holds(when):
                return None
            lines = self._lines([each.field(scope) for each in fields])

            def figures(record: StageRecord) -> Iterator[Figure | Finding | Text]:
                if not self._applies(at := Scope.of_record(names, record)):
                    return
                if unknown := self._unknown_pieces(at):
                    yield unknown
                else:
                    complete = _complete(lines, record.readings)
                    yield from results.figures_of(compiled, at, complete=complete)

            return Item(
                self.name,
                lines,
                lambda readings: (),
                (*needs(scope), *(replace(n, unless_by_eye=True) for n in for_numbers(scope))),
                not to_submit and scope.holds(required),
                to_submit,
                interval,
                figures,
            )

        return item
