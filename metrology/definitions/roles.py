"""Compiles a definition's `kinds` of standard, and its `standards` by role."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from metrology.certified import Certified, CertifiedValue, Role
from metrology.declaration import Field
from metrology.definitions.instrument import words_in
from metrology.definitions.limits import decimal
from metrology.definitions.names import Names, checked_name, number
from metrology.definitions.nodes import Node
from metrology.definitions.ratings import GRADE, compile_rating
from metrology.definitions.scope import STEPS_TO_START, Binding, Level, Scope
from metrology.formulas import PURE, Formula, Type, Value
from metrology.numbers import CELSIUS, Unit
from metrology.problems import NoResult
from metrology.standards import BLOCK_SET, KINDS, Kind, Need, Rating
from metrology.text import Text
from metrology.units import convert

MAX_PIECES = 30
MAX_OPTIONS = 8

SHIPPED = Text(
    "“{key}”是 Gaugebook 自带的标准器类别，可直接使用，不必另行添加。",
    "“{key}” is a kind that ships with Gaugebook. Use it without declaring it.",
)
NOT_A_GRADE = Text(
    "等级由至多 10 个字母、数字或小数点组成。", "A grade is up to 10 letters, digits or points."
)
NOT_RATED = Text(
    "这类标准器的证书不给出这项指标，不能对它提出要求。",
    "A certificate of this kind states no {key}.",
)
OTHER_UNITS = Text(
    "可代用的类别须与原类别的单位相同。",
    "The kinds that may fill one role must have the same units.",
)
NOT_OF_PIECES = Text("“{role}”的类别没有勾选 pieces。", "The kind of “{role}” lacks pieces: true.")
OTHER_ZERO = Text(
    "各点与“{role}”的范围须都用 ℃ 或都不用，因为 ℃ 与 K 之间不作换算。",
    "The points and the range of “{role}” must both be in ℃, or neither, since ℃ is never shifted to K.",
)
NEEDS_PIECES = Text(
    "“{role}”是成套的标准器。请让每点记录所用的标准件，并选择“{role}”。",
    "“{role}” is a set. Add `pieces: {role}`, so that each point lists the pieces that made it.",
)
NOT_RANGED = Text(
    "这类标准器不核对量程，或是成套使用的，因此不能分段。",
    "A standard of this kind has no range that is checked, or is a set, so it can't be used in segments.",
)
NO_SEGMENT = Text("{role}：每段的长度须大于零。", "{role}: a segment must be greater than zero.")
UNFILLED = Text(
    "请勾选所用的{role}（限一件，且当日有证书）。",
    "Tick the standard that was used, with a certificate for the day: {role}.",
)
NOT_STATED = Text("{role}的证书没有给出 {what}。", "{role}: its certificate does not state {what}.")
NO_VALUES = Text(
    "{role}的证书没有录入各点的值。", "{role}: no certified values are entered for its certificate."
)
AT = Text("{at} 处的{what}", "{what} at {at}")
CORRECTION, EXPANDED = Text("修正值", "the correction"), Text(" U", "U")
NO_PIECES = Text("请填写所用的{role}。", "Record the pieces that were used: {role}.")
NO_SUCH_PIECE = Text(
    "所选的{role}中没有 {piece}。", "{role}: the chosen sets hold no piece {piece}."
)


def compile_kind(key: str, node: Node) -> Kind:
    if node.id(key) in KINDS:
        raise node.refusal(SHIPPED.format(key=key))
    node.with_keys(("name", "unit", "correction_unit", "grades", "mpe", "pieces", "words"))
    grades = tuple(grade.string() for grade in node["grades"].elements())
    if not all(GRADE.fullmatch(grade) for grade in grades):
        raise node["grades"].refusal(NOT_A_GRADE)
    unit, pieces = node["unit"].unit(), node["pieces"].switch()
    return Kind(
        node["name"].text(),
        ("grade",) * bool(grades) + ("mpe",) * node["mpe"].switch(),
        node["correction_unit"].unit() if node["correction_unit"] else unit,
        unit,
        ranged=not pieces,
        grades=grades,
        pieces=pieces,
        defined=True,
        clues=words_in(node["words"]),
    )


@dataclass(frozen=True)
class RoleFormulas:
    """A role, and the formulas that say what its standard must meet for one instrument."""

    key: str
    role: Role
    node: Node
    # Each kind that may fill it, with no class yet.
    ratings: tuple[Rating, ...]

    @classmethod
    def of(cls, key: str, node: Node, kinds: Mapping[str, Kind]) -> "RoleFormulas":
        rated = ("kind", "grade", "order", "mpe")
        node.with_keys((*rated, "name", "or", "when", "above", "up_to", "segment")).filled()
        ratings = []
        for option in (
            node,
            *(each.with_keys(rated).filled() for each in node["or"].elements(MAX_OPTIONS)),
        ):
            name = option["kind"].one_of(kinds)
            kind = kinds[name]
            for stated in rated[1:]:
                if option[stated] and stated not in kind.rated_by:
                    raise option[stated].refusal(NOT_RATED.format(key=stated))
            ratings.append(Rating(name, declared=kind))
        if len({(r.details.range_unit, r.details.mpe_unit, r.details.pieces) for r in ratings}) > 1:
            raise node["or"].refusal(OTHER_UNITS)
        first = ratings[0].details
        if node["segment"] and not first.ranged:
            node["segment"].refuse(NOT_RANGED)
        role = Role(node["name"].text_or(first.name), tuple(r.kind for r in ratings), first)
        return cls(checked_name(node, key), role, node, tuple(ratings))

    def require_fit_for_points(self, node: Node, unit: Unit, pieces: Field | None) -> None:
        """Refuses a series whose points nothing could hold against this role's standard."""
        kind = self.role.kind
        if not unit.agrees(kind.range_unit):
            return
        if (unit == CELSIUS) != (kind.range_unit == CELSIUS):
            raise node.refusal(OTHER_ZERO.format(role=self.key))
        if kind.pieces and not (pieces and pieces.pieces_of == self.key):
            raise node.refusal(NEEDS_PIECES.format(role=self.key))

    def compile_need(self, names: Names, points: Unit | None) -> Callable[[Scope], Need | None]:
        """Returns what gives the role's need, or None where it does not apply to the instrument."""
        node, level = self.node, Level.INSTRUMENT
        when = names.condition(node["when"], level)
        options = [
            compile_rating(option, rating, names)
            for option, rating in zip((node, *node["or"].elements()), self.ratings, strict=True)
        ]
        part: dict[str, Formula] = {
            key: names.formula(node[key], number(points), level)
            for key in ("above", "up_to", "segment")
            if node[key] and points
        }

        def need(scope: Scope) -> Need | None:
            if not scope.holds(when):
                return None
            scope.spend(STEPS_TO_START * len(self.ratings))
            least = tuple(option(scope) for option in options)
            sizes: dict[str, Any] = {key: decimal(scope.stated(each)) for key, each in part.items()}
            found = Need(least, **sizes)
            if found.segment <= 0:
                raise NoResult(NO_SEGMENT.format(role=self.role.name))
            return found

        return need

    def _certified(self, scope: Scope) -> Certified:
        if not (certified := scope.record.standards.get(self.key)):
            raise NoResult(UNFILLED.format(role=self.role.name))
        return certified

    def _stated(
        self, value: Decimal | None, what: Text, row: CertifiedValue | None = None
    ) -> Decimal:
        # A blank must stop the result. A sum would skip it, and so understate U.
        if value is None:
            what = (
                AT.format(what=what, at=self.role.kind.range_unit.after(row.name)) if row else what
            )
            raise NoResult(NOT_STATED.format(role=self.role.name, what=what))
        return value

    def _declare_columns(
        self,
        names: Names,
        prefix: str,
        level: Level,
        rows: Callable[[Scope], Sequence[CertifiedValue]],
    ) -> None:
        of_range, of_error = self.role.kind.range_unit, self.role.kind.mpe_unit

        def correction(scope: Scope, row: CertifiedValue) -> Decimal:
            return self._stated(row.correction, CORRECTION, row)

        def expanded(scope: Scope, row: CertifiedValue) -> Decimal:
            return self._stated(row.expanded, EXPANDED, row)

        def standard(scope: Scope, row: CertifiedValue) -> Value:
            return Fraction(expanded(scope, row)) / Fraction(self._k(scope))

        def value(scope: Scope, row: CertifiedValue) -> Value:
            added = convert(Fraction(correction(scope, row)), of_error.scale, of_range.scale)
            return Fraction(row.nominal) + (
                Fraction(added) if isinstance(added, Decimal) else added
            )

        def declare(name: str, unit: Unit, cell: Callable[[Scope, CertifiedValue], Value]) -> None:
            def read(scope: Scope) -> Value:
                return tuple(cell(scope, row) if row.name else Decimal(0) for row in rows(scope))

            binding = Binding(number(unit, listed=True), level, read, roles=frozenset([self.key]))
            names.bind(self.node, f"{prefix}.{name}", binding)

        declare("nominal", of_range, lambda scope, row: row.nominal)
        declare("correction", of_error, correction)
        declare("U", of_error, expanded)
        if self.role.kind.defined:
            declare("u", of_error, standard)
        if of_error.agrees(of_range):
            declare("value", of_range, value)

    def _k(self, scope: Scope) -> Decimal:
        return self._stated(self._certified(scope).k, Text.same("k"))

    def declare(self, names: Names) -> None:
        """Declares the names under which formulas read the role's certificate."""

        def rows(scope: Scope) -> Sequence[CertifiedValue]:
            if not (values := self._certified(scope).values):
                raise NoResult(NO_VALUES.format(role=self.role.name))
            return values

        def mpe(scope: Scope) -> Decimal:
            return self._stated(self._certified(scope).mpe, Text.same("MPE"))

        single: list[tuple[str, Type, Callable[[Scope], Value]]] = [
            ("mpe", number(self.role.kind.mpe_unit), mpe)
        ]
        # A shipped kind's certificate lists deviations, whose sign may be the opposite, and no k.
        if all(rating.details.defined for rating in self.ratings):
            self._declare_columns(names, self.key, Level.RECORD, rows)
            single.append(("k", PURE, self._k))
        elif self.role.kinds == (BLOCK_SET,):
            # A block's deviation is its length less the nominal one, as a piece's correction is.
            self._declare_columns(names, self.key, Level.RECORD, rows)
        for name, kind, read in single:
            binding = Binding(kind, Level.RECORD, read, roles=frozenset([self.key]))
            names.bind(self.node, f"{self.key}.{name}", binding)

    def declare_pieces(self, node: Node, key: str, names: Names, level: Level) -> Field:
        """Declares the names of the pieces that are listed under `key`, and returns that field."""
        if not self.role.kind.pieces:
            raise node.refusal(NOT_OF_PIECES.format(role=self.key))
        unit = self.role.kind.range_unit

        def rows(scope: Scope) -> Sequence[CertifiedValue]:
            holder = scope.point if level is Level.POINT else scope.record
            if level is Level.POINT and not scope.point.nominal:
                # A point at zero has no load. One nameless row makes each of its sums zero.
                return [CertifiedValue("", None, None)]
            held = {row.name: row for row in self._certified(scope).values}
            if not (pieces := holder.readings.pieces(key)):
                raise NoResult(NO_PIECES.format(role=self.role.name))
            for piece in pieces:
                if piece not in held:
                    raise NoResult(
                        NO_SUCH_PIECE.format(role=self.role.name, piece=unit.after(piece))
                    )
            return [held[piece] for piece in pieces]

        self._declare_columns(names, key, level, rows)
        label = Text("所用{role}", "{role} used").format(role=self.role.name)
        return Field(
            key, label, unit, min_count=1, max_count=MAX_PIECES, stack=True, pieces_of=self.key
        )
