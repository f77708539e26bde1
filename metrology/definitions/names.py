"""The names that a definition's formulas may read, and the compiling of those formulas."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from metrology.definitions.faults import Abandoned, DefinitionError, Fault, Faults
from metrology.definitions.nodes import Node
from metrology.definitions.out_of_reach import only_at_a_point, too_early
from metrology.definitions.scope import Binding, Level, Scope
from metrology.definitions.stand_ins import Unchecked
from metrology.family import InstrumentProperties
from metrology.formulas import (
    NAME,
    RESERVED,
    TRUTH,
    Formula,
    FormulaError,
    Type,
    Value,
    Work,
    compile_formula,
    names_in,
    usual_name,
)
from metrology.formulas.tokens import Token, tokens_of
from metrology.numbers import Unit, excerpt
from metrology.text import Text
from metrology.units import ONE, ratio_of

MAX_NAME = 60
# How many names may rest one on another, and how much formula a definition may compile.
MAX_DEPTH = 12
MAX_CHARACTERS = 60_000
# A short or dense formula takes longer than its length suggests, so it counts as more characters.
PER_FORMULA, PER_OPERATION = 15, 4

NOT_A_NAME = Text(
    "“{name}”不能用作符号。符号由字母、汉字、数字和 _ 组成，不以数字开头。",
    "“{name}” can't be a name. A name has letters, digits and _, and does not start with a digit.",
)
TAKEN = Text("符号“{name}”已被使用。", "The name “{name}” is taken.")
CIRCULAR = Text("“{name}”间接引用了它自己。", "“{name}” depends on itself.")
TOO_DEEP = Text("符号之间的引用不能超过 12 层。", "At most 12 names may rest one on another.")
TOO_MUCH = Text(
    "公式总长不能超过 60000 个字符，每次使用都计入。",
    "The formulas may have at most 60,000 characters in all, counting each use.",
)
NO_UNIT = Text(
    "请写出单位 {unit}。不带单位的 1 表示 100 % 或 1 rad。",
    "Write the unit, {unit}. A bare 1 would mean 100 %, or 1 rad.",
)
AT_COLUMN = Text(
    "公式第 {column} 个字符：{message}", "at character {column} of the formula: {message}"
)

_BARE_NUMBERS = re.compile(r"[-−+*/√()\[\],.\s\deE]*")


def is_bare(text: str) -> bool:
    """Returns whether a formula has only numbers without units, and not only zeros."""
    return bool(_BARE_NUMBERS.fullmatch(text) and re.search("[1-9１-９]", text))


def number(unit: Unit, *, listed: bool = False) -> Type:
    return Type("number", unit.scale, listed)


def checked_name(node: Node, name: str, *, dotted: bool = False) -> str:
    name = usual_name(name)
    parts = name.split(".") if dotted else [name]
    if len(name) > MAX_NAME or name.upper() in RESERVED or not all(map(NAME.fullmatch, parts)):
        raise node.refusal(NOT_A_NAME.format(name=excerpt(name)))
    return name


@dataclass
class _Progress:
    """What all the tables of names of one definition share while it is compiled."""

    faults: Faults
    characters: int = 0
    compiling: list[Node] = field(default_factory=list)
    # The names that any series has, which no name of the whole record may repeat.
    inner: set[str] = field(default_factory=set)
    work: Work = field(default_factory=Work)


class Names(Mapping[str, Binding]):
    """A formula is compiled when its name is first read, so the order of declarations is free."""

    def __init__(self, faults: Faults, outer: "Names | None" = None) -> None:
        self.faults, self._outer = faults, outer
        self._progress: _Progress = outer._progress if outer is not None else _Progress(faults)
        self._bound: dict[str, Binding] = {}
        self._declared: dict[str, tuple[Node, Callable[[], Binding]] | None] = {}
        self._places: dict[str, Node] = {}

    def constants(self) -> Scope:
        """Returns a scope for what is computed while compiling. All such scopes share one limit on work."""
        return Scope(self, InstrumentProperties(), work=self._progress.work)

    def inner(self) -> "Names":
        return Names(self.faults, self)

    def __contains__(self, name: object) -> bool:
        return name in self._declared or (self._outer is not None and name in self._outer)

    def __iter__(self) -> Iterator[str]:
        yield from self._declared
        yield from self._outer if self._outer is not None else ()

    def __len__(self) -> int:
        return sum(1 for _name in self)

    def __getitem__(self, name: str) -> Binding:
        if name in self._bound:
            return self._bound[name]
        if name not in self._declared and self._outer is not None:
            return self._outer[name]
        if declared := self._declared[name]:
            node, bind = declared
            compiling = self._progress.compiling
            if any(each is node for each in compiling):
                raise node.refusal(CIRCULAR.format(name=name))
            if len(compiling) > MAX_DEPTH:
                raise node.refusal(TOO_DEEP)
            compiling.append(node)
            with self.faults.noted():
                self._bound[name] = bind()
            compiling.pop()
            self._declared[name] = None
        if name not in self._bound:
            # Its own fault is noted, so what reads it fails in silence.
            raise DefinitionError
        return self._bound[name]

    def declare(self, node: Node, name: str, bind: Callable[[], Binding]) -> None:
        if name in self or (self._outer is None and name in self._progress.inner):
            raise node.refusal(TAKEN.format(name=name))
        if self._outer is not None:
            self._progress.inner.add(name)
        self._declared[name] = replace(node), bind
        self._places[name] = node

    @property
    def own(self) -> list[str]:
        """Returns the names that are declared here, without the outer ones."""
        return list(self._declared)

    def place_of(self, name: str) -> Node:
        return self._places[name]

    def bind(self, node: Node, name: str, binding: Binding) -> None:
        self.declare(node, name, lambda: binding)
        self._bound[name] = binding

    def compile_all(self) -> None:
        for name in list(self._declared):
            with self.faults.noted():
                self[name]

    def spend(self, node: Node, characters: int) -> None:
        self._progress.characters += characters
        if self._progress.characters > MAX_CHARACTERS:
            raise Abandoned(node.refusal(TOO_MUCH).faults)

    def formula(
        self,
        node: Node,
        expected: Type | None = None,
        level: Level = Level.POINT,
        more: Mapping[str, Type] | None = None,
    ) -> Formula:
        """Compiles the node's formula, which may read `more` and the names up to `level`."""
        text = formula_text(node)
        self.spend(node, len(text) + PER_FORMULA)
        try:
            # Compile what it reads first, so that one parser at a time is on Python's stack.
            for name in names_in(text):
                if name in self and name not in (more or ()):
                    self[name]
            formula = compile_formula(text, Types(self, more or {}, level), expected)
        except FormulaError as error:
            raise misfit(node, text, self._explained(error, text, level, more or {})) from None
        self.spend(node, max(0, PER_OPERATION * formula.size - len(text)))
        scale = formula.type.scale
        if scale.agrees(ONE) and ratio_of(scale, ONE) != 1 and is_bare(text):
            raise node.refusal(NO_UNIT.format(unit=scale.symbol))
        for name in sorted(formula.names.difference(more or ())):
            if self[name].level > level:
                raise node.refusal(too_early(name, level))
        return formula

    def _explained(
        self, error: FormulaError, text: str, level: Level, more: Mapping[str, Type]
    ) -> FormulaError:
        """Returns the error, in plainer words if it is at a name that only a point has."""
        token = _token_at(text, error.column)
        if (
            self._outer is not None
            or not token
            or token.kind != "name"
            or token.text not in names_in(text)
        ):
            return error
        name = token.text
        if name in self or name in more or name not in self._progress.inner | {"nominal"}:
            return error
        lists = (key for key in self if self._places[key].path.startswith("series."))
        return FormulaError(only_at_a_point(name, level, lists), error.column)

    def is_known_by(self, name: str, level: Level) -> bool:
        """Returns whether a formula of this level is sure to be able to read the name."""
        if level is Level.POINT:
            return True
        if name not in self._declared and self._outer is not None:
            return self._outer.is_known_by(name, level)
        return name in self._bound and self._bound[name].level <= level

    def model(self, node: Node, expected: Type, inputs: Mapping[str, Type]) -> Formula:
        """Compiles a model, which may read the inputs of its budget."""
        new = {name: kind for name, kind in inputs.items() if name not in self}
        return self.formula(node, expected, more=new)

    def optional(self, node: Node, expected: Type, level: Level = Level.POINT) -> Formula | None:
        return self.formula(node, expected, level) if node else None

    def condition(self, node: Node, level: Level = Level.POINT) -> Formula | None:
        return self.optional(node, TRUTH, level)

    def resting_on(
        self,
        node: Node,
        formulas: Iterable[Formula | None],
        kind: Type,
        read: Callable[[Scope], Value],
        level: Level = Level.CONSTANT,
    ) -> Binding:
        """Returns the binding of a name whose value these formulas give."""
        given = [each for each in formulas if each]
        direct = {name for each in given for name in each.names if name in self}
        below = [self[name] for name in direct]
        depth = 1 + max((each.depth for each in below), default=0)
        if depth > MAX_DEPTH:
            raise node.refusal(TOO_DEEP)
        return Binding(
            kind,
            max([level, *(each.level for each in below)]),
            read,
            roles=frozenset[str]().union(*(each.roles for each in below)),
            rests_on=frozenset(direct).union(*(each.rests_on for each in below)),
            depth=depth,
            # A list of a series' results is left out, since its formulas need a point.
            sampled=() if kind.listed else tuple(filter(self.is_sampled, given)),
        )

    def is_sampled(self, formula: Formula) -> bool:
        """Returns whether the formula's number may rest on a standard deviation of readings."""
        if isinstance(formula, Unchecked) or formula.type.kind != "number":
            return False
        return formula.has_deviation or any(self[n].sampled for n in formula.names if n in self)

    def declare_formulas(self, section: Node) -> None:
        """Declares each name of a `let` section."""

        def declare(name: str, node: Node) -> None:
            def bind() -> Binding:
                formula = self.formula(node)
                made = self.resting_on(node, [formula], formula.type, lambda at: at.value(formula))
                return replace(made, formula=formula)

            self.declare(node, checked_name(node, name), bind)

        for name, node in section.entries(200).items():
            with self.faults.noted():
                declare(name, node)


def formula_text(node: Node) -> str:
    if isinstance(node.required().value, list):
        return f"[{', '.join(each.required().string() for each in node.elements(1000))}]"
    return node.string()


def _token_at(text: str, column: int | None) -> Token | None:
    with suppress(FormulaError):
        return next((each for each in tokens_of(text) if each.column == column), None)
    return None


def misfit(node: Node, text: str, error: FormulaError) -> DefinitionError:
    """Returns the refusal of a formula, placed at the token that is at fault."""
    if error.column is None:
        return node.refusal(error.message)
    length = int(error.column <= len(text))
    if (token := _token_at(text, error.column)) and token.kind != "text":
        length = len(token.text)
    column = node.offset + error.column
    message = AT_COLUMN.format(column=column, message=error.message)
    return DefinitionError([Fault(node.line, node.path, message, column, length)])


class Types(Mapping[str, Type]):
    """The types of the names, and of those that only one formula has."""

    def __init__(self, names: Names, more: Mapping[str, Type], level: Level = Level.POINT) -> None:
        self._names, self._more, self._level = names, more, level

    def __contains__(self, name: object) -> bool:
        return name in self._more or name in self._names

    def __getitem__(self, name: str) -> Type:
        return self._more[name] if name in self._more else self._names[name].type

    def __iter__(self) -> Iterator[str]:
        # The parser suggests a near name from among these.
        yield from self._more
        yield from (name for name in self._names if self._names.is_known_by(name, self._level))

    def __len__(self) -> int:
        return sum(1 for _name in self)
