"""Compiles a definition's `series` of points."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from metrology.computed.points import stated_at
from metrology.declaration import (
    MAX_POINTS,
    SECOND_STACK,
    STACK,
    ZERO_BLOCK,
    ZERO_STACK,
    Field,
    Measurement,
    Point,
    Series,
    StageRecord,
)
from metrology.definitions import results
from metrology.definitions.context import Context, DeclaredResults
from metrology.definitions.items import require_plain_key
from metrology.definitions.limits import compile_limit, decimal, exact
from metrology.definitions.names import checked_name, number
from metrology.definitions.nodes import Node
from metrology.definitions.nominals import nominals_of, plausible_at
from metrology.definitions.readings import (
    READING_KEYS,
    FieldFormulas,
    reach_of,
    reading_field,
    typed_binding,
    unit_at_bench,
)
from metrology.definitions.results import Result
from metrology.definitions.scope import Binding, Level, Scope
from metrology.definitions.tables import OTHER_USE
from metrology.figures import Figure, Limit
from metrology.formulas import PURE, Type, Value
from metrology.numbers import MM, Unit, unit_of
from metrology.plan import SERIES_READ
from metrology.problems import NoResult
from metrology.text import Text

KEYS = (
    *("name", "like", "when", "unit", "range", "points", "prescribed", "min_points", "ends"),
    *("spread_evenly", "whole_set", "tag", "stacks", "pieces", "plausible", "standards"),
    *("readings", "let", "printed_reading", "results"),
)
ERROR, ERROR_U, PIECES = "error", "error_U", "pieces"
# A point of a record or of its result has these keys, and a results page these columns.
OWN_KEYS = (
    *("series", "nominal", "nominal_mm", "block_mm", "history", "serial", "position", "unit"),
    *("U", "k", "uc", "uc_um", "decision", "monte_carlo", "block", "reading", "limit", "date"),
    *(ZERO_STACK.key, ZERO_BLOCK),
)

NEEDS_ERROR = Text(
    "按点测量的项目须有一个符号为“error”的结果。它须有测量模型和 budget，且不能设置 when、optional、warning、note 或 listed。",
    "A series needs a result named error, with a model and a budget, and with no when, optional, warning, note or listed.",
)
NUMBERS_ONLY = Text(
    "各点的读数应是数值，结果应是数值或选项。",
    "A point's readings must be numbers, and its results must be numbers or choices.",
)
FIRST_IS_MEASURED = Text(
    "各点的第一种读数是证书上的示值，须为实测值，不能是比较结果。",
    "A point's first reading is the one that the certificate prints, so it can't be a result by comparison.",
)
HISTORY_OF_NUMBERS = Text(
    "历次结果须为数值，而“{key}”可能是比较结果。",
    "A history needs numbers, but “{key}” may be a result by comparison.",
)
NEEDS_BLOCKS = Text(
    "使用量块组合时，测量点须以 mm 为单位，每点不能再记录所用的标准件，且方法须选用 gauge_blocks。",
    "A series with stacks must be in mm and have no pieces, and the procedure must have gauge_blocks.",
)
OTHER_PIECES = Text(
    "标准件的单位与各点的单位量纲不同。", "The pieces and the points are of different dimensions."
)
OPEN_END = Text(
    "ends 和 spread_evenly 需要有两端的范围：a ~ b。",
    "For ends and spread_evenly, give a range with two ends: a ~ b.",
)
BAD_COUNT = Text(
    "{series}：最少点数应为 0 至 300 的整数。",
    "{series}: min_points must be a whole number up to 300.",
)


class DeclaredSeries:
    def __init__(self, key: str, node: Node, context: Context, *, blocks: bool) -> None:
        """`blocks` says whether the procedure has gauge blocks."""
        self.key, self.node, self.context = node.id(checked_name(node, key)), node, context
        self.name, self.unit = node["name"].text(), unit_at_bench(node["unit"])
        self.names = context.names.inner()
        self._bind("nominal", number(self.unit), lambda scope: scope.point.nominal)
        self.stacks = node["stacks"].whole(0, 2, 0)
        if self.stacks:
            if not blocks or self.unit != MM or node[PIECES]:
                raise node["stacks"].refusal(NEEDS_BLOCKS)
            self._declare_blocks()
        self.pieces = None
        if node[PIECES]:
            role = context.role(node[PIECES])
            self.pieces = role.declare_pieces(node[PIECES], PIECES, self.names, Level.POINT)
            if not self.pieces.unit.agrees(self.unit):
                raise node[PIECES].refusal(OTHER_PIECES)
        readings = context.readings_in(node["readings"].required(), (*READING_KEYS, "falling"))
        self.fields = [(self._declare_field(*each), each[1]) for each in readings.items()]
        if self.fields and self.fields[0][0].by_comparison:
            raise self.fields[0][1].refusal(FIRST_IS_MEASURED)
        self.names.declare_formulas(node["let"])
        self.results = DeclaredResults(self.names, Level.POINT)
        self.units: dict[str, Unit] = {}
        for name, result in context.results_in(node["results"]).items():
            self._require_free(result, name)
            if result["fails"]:
                raise result.refusal(NUMBERS_ONLY)
            self.units[name] = results.unit_of_result(result)
            self.results.declare(name, result, lambda scope: True)
        error = context.results[ERROR] if ERROR in self.units else Node("", node.line, node.path)
        if not error["model"] or any(
            error[key] for key in ("when", "optional", "warning", "note", "listed")
        ):
            raise error.refusal(NEEDS_ERROR)
        # A definition may have given this name a meaning of its own.
        if ERROR_U not in self.names:
            self.names.declare(node, ERROR_U, self._bind_reported_u)
        for name in ("nominal", *readings, *node["let"].entries(200), *self.units):
            self._declare_across(name)

    def _bind(self, name: str, kind: Type, read: Callable[[Scope], Value]) -> None:
        self.names.bind(self.node, name, Binding(kind, Level.POINT, read))

    def _bind_reported_u(self) -> Binding:
        def read(scope: Scope) -> Value:
            error = self._error_at(scope)
            return stated_at(scope.record, scope.point, error, error.unit).expanded

        own = self.names[ERROR]
        return replace(own, read=read, rests_on=own.rests_on | {ERROR})

    def _error_at(self, scope: Scope) -> Figure:
        memo, key = scope.record.memo, f"{scope.point.path}.{ERROR}"
        if key not in memo:
            memo[key] = self._error.figure(scope)
        error: Figure = memo[key]
        return error

    def _declare_blocks(self) -> None:
        self._bind("block_length", number(MM), lambda at: at.record.block_length_mm(at.point))
        for field in (STACK, SECOND_STACK):
            binding = typed_binding(field, Level.POINT, field.label, lambda at: at.point.readings)
            self.names.bind(self.node, field.key, binding)

    def declare_history(self, node: Node, days: int) -> None:
        """Declares a point's earlier values of the result that `node` names, and their ages."""
        key = node.one_of([k for k in self.units if not self.node["results"][k]["choices"]])

        def earlier(scope: Scope) -> list[tuple[Decimal, Decimal]]:
            today = scope.record.date
            aged = (((today - day).days, value) for day, value in scope.point.history if today)
            return [(Decimal(age), value) for age, value in aged if age <= days]

        ages, values = number(unit_of("d"), listed=True), number(self.units[key], listed=True)
        self._bind("history.age", ages, lambda at: tuple(age for age, _value in earlier(at)))
        self._bind(f"history.{key}", values, lambda at: tuple(value for _age, value in earlier(at)))

    @staticmethod
    def _require_free(node: Node, key: str) -> None:
        if checked_name(node, key) in OWN_KEYS or key.endswith(results.SUFFIXES):
            raise node.refusal(OTHER_USE.format(key=key))

    def _declare_field(self, key: str, node: Node) -> Field:
        self._require_free(node, key)
        require_plain_key(node, key)
        field = reading_field(key, node, self.context.small)
        if field.choices:
            raise node.refusal(NUMBERS_ONLY)
        self.context.require_fit_for_zeroing(node, field)
        field = replace(field, label=node["name"].text(), falling=node["falling"].switch())
        self.names.bind(
            node, key, typed_binding(field, Level.POINT, field.label, lambda at: at.point.readings)
        )
        return field

    def _declare_across(self, name: str) -> None:
        """Declares the list of a name's values at all the points, such as `indication.error`."""

        def read(scope: Scope) -> Value:
            scope.record.memo.setdefault(SERIES_READ, set()).add(self.key)
            points = (p for p in scope.record.points if p.series.key == self.key and p.complete)
            found = (scope.of_point(self.names, point)[name] for point in points)
            return tuple(v for each in found for v in (each if isinstance(each, tuple) else [each]))

        def bind() -> Binding:
            own = self.names[name]
            kind = replace(own.type, listed=True)
            return Binding(kind, Level.RECORD, read, self.name, own.roles, depth=own.depth + 1)

        self.context.names.declare(self.node, f"{self.key}.{name}", bind)

    def compile(self) -> Callable[[Scope], Series | None]:
        """Returns what gives the series for an instrument, or None if it does not apply."""
        node, names, level, unit = self.node, self.context.names, Level.INSTRUMENT, self.unit
        self.names.compile_all()
        when, prescribed = (names.condition(node[key], level) for key in ("when", "prescribed"))
        within = compile_limit(node["range"].required(), names, unit, level)
        ends = compile_limit(node["ends"], names, unit, level)
        node.require_with("prescribed", "points")
        for limit, key in (
            (ends, "ends"),
            (within if node["spread_evenly"].switch() else None, "range"),
        ):
            if limit and limit.sign not in "±~":
                raise node[key].refusal(OPEN_END)
        points = names.optional(node["points"], number(unit, listed=True), level)
        least = names.optional(node["min_points"], PURE, level)
        of_point = {"nominal": number(unit)}
        plausible = (
            names.formula(node["plausible"], number(unit), level, of_point)
            if node["plausible"]
            else None
        )
        fields = [FieldFormulas.of(field, reading, names) for field, reading in self.fields]
        compiled, read = self.results.compiled()
        for key in self.units:
            if f"history.{key}" in self.names and self.names[key].type.compared:
                raise node["results"][key].refusal(HISTORY_OF_NUMBERS.format(key=key))
        self._error = next(result for result in compiled if result.key == ERROR)
        self._others = [result for result in compiled if result.key != ERROR]
        self._reading = self.names.optional(node["printed_reading"], number(fields[0].plain.unit))
        for name in self._reading.names if self._reading else ():
            read |= self.names[name].roles
        read |= {self.pieces.pieces_of} if self.pieces else set()
        needs = self.context.needs(node["standards"], read, unit)
        for key in sorted(read.union(each.string() for each in node["standards"].elements())):
            if role := self.context.roles[key]:
                role.require_fit_for_points(node, unit, self.pieces)
        tag = node["tag"].with_keys(("key", "name"))
        plain_series = Series(
            self.key,
            self.name,
            (),
            Limit(),
            (),
            spread_evenly=node["spread_evenly"].switch(),
            whole_set=node["whole_set"].switch(),
            tag=(tag["key"].one_of(("serial", "position")), tag["name"].text()) if tag else None,
            two_stacks=self.stacks == 2,
            nominal_unit=unit,
            error_name=self._error.label,
            unit=self._error.unit,
            flag=self._error.flag,
            blocks=bool(self.stacks),
            pieces=self.pieces,
        )

        def series(scope: Scope) -> Series | None:
            if not scope.holds(when):
                return None
            assert within
            span, count = within.value(scope), decimal(scope.stated(least)) if least else Decimal(1)
            if not 0 <= count <= MAX_POINTS or count % 1:
                raise NoResult(BAD_COUNT.format(series=self.name))
            reach = reach_of(unit, self.context.small)
            if span.reach and (reach or span.reach >= 1000):
                # An indication is not read as twice the range or more.
                reach = 2 * span.reach
            fixed = bool(prescribed) and scope.holds(prescribed)
            typed = (each.field(scope) for each in fields)
            return replace(
                plain_series,
                nominals=nominals_of(self.name, scope, points, span, fixed),
                range=span,
                fields=tuple(
                    replace(f, reach=reach) if f.indication and f.unit == unit else f for f in typed
                ),
                prescribed=fixed,
                min_points=int(count),
                plausible_at=partial(
                    plausible_at, names, scope.instrument, scope.verification, plausible
                )
                if plausible
                else None,
                needs=needs(scope),
                reach=reach,
                ends=ends.value(scope) if ends else None,
            )

        return series

    @property
    def other_results(self) -> list[Result]:
        return self._others

    def measure(self, record: StageRecord, point: Point) -> Measurement:
        scope = Scope.of_record(self.context.names, record).of_point(self.names, point)
        if self.pieces:
            # The pieces must be listed and in the set, even if no formula reads them.
            scope[f"{PIECES}.nominal"]
        error = self._error_at(scope)
        others = list(results.figures_of(self._others, scope))
        return Measurement(
            Fraction(error.value),
            (),
            [figure for figure in others if isinstance(figure, Figure)],
            error.budget,
            error.limit,
            error.places,
            exact(scope.stated(self._reading)) if self._reading else None,
            [failure for failure in others if isinstance(failure, Text)],
            error.step,
        )
