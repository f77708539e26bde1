"""The tree of operations that a formula compiles to. Each node carries the closure that runs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from typing import Any, Literal

from metrology.formulas.arithmetic import checked, cost
from metrology.formulas.limits import (
    LIST_TOO_LONG,
    MAX_DEPTH,
    MAX_LIST,
    MAX_NODES,
    TOO_COMPLEX,
    FormulaError,
    Work,
)
from metrology.spans import Span
from metrology.text import Text
from metrology.units import ONE, Number, Scale

Kind = Literal["number", "text", "truth"]
# None is a blank, and a tuple is a list.
Value = Number | Span | str | bool | None | tuple["Value", ...]
Values = Mapping[str, Value]
# The compiler has checked the types, so the closures pass values on as Any.
Run = Callable[[Values, Work], Any]
# An operation takes the work meter, and then the values of its arguments.
Operation = Callable[..., Any]

UNEQUAL_LISTS = Text(
    "列表的长度不同：一个有 {one} 个值，另一个有 {other} 个。",
    "The lists differ in length: one has {one} values, and another has {other}.",
)
WRONG_VALUE = Text(
    "“{name}”的值与其声明的类型不符。", "The value of “{name}” is not of the kind declared for it."
)


@dataclass(frozen=True)
class Type:
    """What a name or a formula holds. `choices`, if there are any, are the texts that it may be."""

    kind: Kind
    scale: Scale = ONE
    listed: bool = False
    choices: frozenset[str] = frozenset()
    # For messages alone: the name of each choice, and of the table that this is a column of.
    words: Mapping[str, Text] = field(default_factory=dict, compare=False)
    table: Text | None = field(default=None, compare=False)
    # Whether a value may be a range, from a reading by comparison. Of an expected type: whether
    # that is allowed.
    compared: bool = field(default=False, compare=False)


TRUTH = Type("truth")
TEXT = Type("text")
PURE = Type("number")


@dataclass(eq=False, slots=True)
class Node:
    """One operation. `build` makes its closure, and is called again if the node is copied."""

    op: str
    type: Type
    column: int
    arguments: Sequence["Node"]
    build: Callable[["Node"], Run]
    # A literal's value, a name, the signs of a sum or product, or the ratio of a conversion.
    detail: Any = None
    # True of a bare 0, which fits any unit.
    any_unit: bool = False
    run: Run = field(init=False)
    names: frozenset[str] = field(init=False)
    size: int = field(init=False)
    depth: int = field(init=False)

    def __post_init__(self) -> None:
        own = frozenset([self.detail] if self.op == "name" else [])
        self.names = own.union(*(argument.names for argument in self.arguments))
        self.size = 1 + sum(argument.size for argument in self.arguments)
        self.depth = 1 + max((argument.depth for argument in self.arguments), default=0)
        if self.size > MAX_NODES or self.depth > MAX_DEPTH:
            raise FormulaError(TOO_COMPLEX, self.column)
        self.run = self.build(self)


def literal(value: Value, type_: Type, column: int, any_unit: bool = False) -> Node:
    return Node("literal", type_, column, (), lambda _: lambda values, work: value, value, any_unit)


def named(name: str, type_: Type, column: int) -> Node:
    return Node("name", type_, column, (), _reader, name)


def _reader(node: Node) -> Run:
    """Returns the closure that reads a name, and holds its value to its type and to the limits."""
    name, column, kind, listed = node.detail, node.column, node.type.kind, node.type.listed

    def single(work: Work, value: object) -> Value:
        if kind != "number":
            if isinstance(value, str if kind == "text" else bool):
                return value
        elif isinstance(value, Decimal | float):
            return checked(value)
        elif isinstance(value, Fraction | int) and not isinstance(value, bool):
            number = checked(value)
            work.spend(cost(number))
            return number
        elif isinstance(value, Span) and node.type.compared:
            return value
        if value is None:
            return None
        raise FormulaError(WRONG_VALUE.format(name=name))

    def run(values: Values, work: Work) -> Value:
        value = values[name]
        try:
            if not listed or value is None:
                return single(work, value)
            if not isinstance(value, tuple | list):
                raise FormulaError(WRONG_VALUE.format(name=name))
            if len(value) > MAX_LIST:
                raise FormulaError(LIST_TOO_LONG)
            work.spend(len(value))
            return tuple([single(work, element) for element in value])
        except FormulaError as error:
            error.column = column
            raise

    return run


def applied(
    op: str, type_: Type, column: int, arguments: Sequence[Node], operation: Operation
) -> Node:
    """Returns a node that hands its arguments' whole values, blank or not, to the operation."""

    def build(node: Node) -> Run:
        runs, column = [argument.run for argument in node.arguments], node.column

        def run(values: Values, work: Work) -> Any:
            # The arguments run outside the try, so that errors from `values` stay untouched.
            operands = [argument(values, work) for argument in runs]
            try:
                work.spend(1)
                return operation(work, *operands)
            except FormulaError as error:
                error.column = column
                raise

        return run

    return Node(op, type_, column, arguments, build)


def mapped(
    op: str, result: Type, column: int, arguments: Sequence[Node], operation: Operation
) -> Node:
    """Returns a node for an operation on single values, which gives a list if it is given one."""
    listed = any(argument.type.listed for argument in arguments)
    type_ = Type(result.kind, result.scale, listed)
    strict = unless_blank(operation)
    return applied(op, type_, column, arguments, for_each(strict) if listed else strict)


def unless_blank(operation: Operation) -> Operation:
    """Returns the operation, changed to give a blank if any operand is blank."""

    def strict(work: Work, *operands: Value) -> Any:
        for operand in operands:
            if operand is None:
                return None
        return operation(work, *operands)

    return strict


def for_each(operation: Operation) -> Operation:
    """Returns the operation, changed to go through any lists among its operands in step."""

    def each(work: Work, *operands: Value) -> Any:
        lists = [operand for operand in operands if isinstance(operand, tuple)]
        if not lists:
            return operation(work, *operands)
        work.spend(3 + 2 * common_length(*lists))
        columns = [each if isinstance(each, tuple) else repeat(each) for each in operands]
        return tuple(map(operation, repeat(work), *columns))

    return each


def common_length(first: Sequence[object], *others: Sequence[object]) -> int:
    for other in others:
        if len(other) != len(first):
            raise FormulaError(UNEQUAL_LISTS.format(one=len(first), other=len(other)))
    return len(first)


def flattened(work: Work, operands: Sequence[Value]) -> list[Any]:
    """Returns the single values and the elements of the lists, without the blanks."""
    found: list[Any] = []
    for operand in operands:
        if isinstance(operand, tuple):
            work.spend(len(operand))
            found += [element for element in operand if element is not None]
        elif operand is not None:
            found.append(operand)
    return found
