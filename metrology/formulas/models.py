"""Turns a formula into a measurement model: a tree of floats in which only the inputs vary."""

from collections.abc import Sequence
from dataclasses import dataclass

from metrology.formulas.arithmetic import UNITY, ZERO
from metrology.formulas.checks import require
from metrology.formulas.limits import MAX_DEPTH, TOO_COMPLEX, FormulaError, Work
from metrology.formulas.logic import taken_branch
from metrology.formulas.nodes import Node, Values, flattened
from metrology.formulas.operators import ARITHMETIC
from metrology.formulas.terms import Term
from metrology.text import Text
from metrology.units import Number

# These nodes become the Term of the same name.
_TRIGONOMETRY = {"sin", "cos", "tan", "asin", "acos", "atan"}
_DIRECT = {"neg", "pow", "sqrt", "abs", "exp", "ln", "log10", *_TRIGONOMETRY}
_GATHERING = {"SUM": "add", "AVERAGE": "add", "MAX": "max", "MIN": "min"}
_SMOOTH = {"name", "sum", "product", "convert", "if", *_DIRECT, *_GATHERING}
_INVERSES = {"add": "sub", "mul": "div"}

NOT_SMOOTH = Text(
    "输入量“{name}”经过了{place}，无法求其灵敏系数。测量模型只能对输入量作算术运算或取初等函数。",
    "The input “{name}” goes through {place}, so its sensitivity can't be found. A model may apply only arithmetic and elementary functions to its inputs.",
)
A_LIST = Text("列表", "a list")
A_CONDITION = Text("条件判断", "a condition")
BLANK_CONSTANT = Text("测量模型所需的一个值为空。", "A value that the model needs is blank.")


def require_smooth(node: Node, inputs: frozenset[str]) -> None:
    if node.names.isdisjoint(inputs):
        return
    if node.op in _SMOOTH and not node.type.listed and node.type.kind == "number":
        for argument in node.arguments:
            require_smooth(argument, inputs)
        return
    if node.type.kind == "truth":
        place = A_CONDITION
    else:
        place = Text(f" {node.op}", node.op) if node.op.isupper() else A_LIST
    raise FormulaError(NOT_SMOOTH.format(name=min(node.names & inputs), place=place), node.column)


def term_of(node: Node, values: Values, inputs: frozenset[str], work: Work) -> Term:
    require_smooth(require(node, "number", listed=False), inputs)
    term = _Model(values, inputs, work).term(node)
    level: Sequence[Term] = [term]
    for _ in range(MAX_DEPTH):
        if not (level := [argument for parent in level for argument in parent.arguments]):
            return term
    raise FormulaError(TOO_COMPLEX, node.column)


def _constant(number: Number) -> Term:
    return Term("const", value=float(number))


def _balanced(op: str, operands: Sequence[tuple[bool, Term]]) -> Term:
    """Joins the terms in a shallow tree. One marked True is subtracted, or divides.

    The marks are taken relative to the first, so that a − b − c becomes a − (b + c) if need be.
    """
    if len(operands) == 1:
        return operands[0][1]
    middle = (len(operands) + 1) // 2
    halves = (_balanced(op, operands[:middle]), _balanced(op, operands[middle:]))
    return Term(op if operands[0][0] == operands[middle][0] else _INVERSES[op], halves)


@dataclass(frozen=True)
class _Model:
    values: Values
    inputs: frozenset[str]
    work: Work

    def is_fixed(self, node: Node) -> bool:
        return node.names.isdisjoint(self.inputs)

    def number(self, node: Node) -> Number:
        number: Number | None = node.run(self.values, self.work)
        if number is None:
            raise FormulaError(BLANK_CONSTANT, node.column)
        return number

    def term(self, node: Node) -> Term:
        if self.is_fixed(node):
            return _constant(self.number(node))
        self.work.spend(4)
        if node.op == "name":
            return Term("input", name=node.detail)
        if node.op == "convert":
            return Term("mul", (self.term(node.arguments[0]), _constant(node.detail)))
        if node.op == "if":
            if branch := taken_branch(node, self.values, self.work):
                return self.term(branch)
            raise FormulaError(BLANK_CONSTANT, node.column)
        if node.op in _DIRECT:
            return Term(node.op, tuple(map(self.term, node.arguments)))
        return self.gathered(node) if node.op in _GATHERING else self.chain(node)

    def chain(self, node: Node) -> Term:
        """Returns a sum or a product, whose constants are first combined exactly."""
        op, first, fixed = ("add", "+", ZERO) if node.op == "sum" else ("mul", "*", UNITY)
        constant: Number = fixed
        operands = []
        for sign, argument in zip(first + node.detail, node.arguments, strict=True):
            if not self.is_fixed(argument):
                operands.append((sign != first, self.term(argument)))
                continue
            number = self.number(argument)
            try:
                constant = ARITHMETIC[sign](self.work, constant, number)
            except FormulaError as error:
                error.column = argument.column
                raise
        if self.is_fixed(node.arguments[0]):
            operands.insert(0, (False, _constant(constant)))
        elif len(operands) < len(node.arguments):
            operands.append((False, _constant(constant)))
        return _balanced(op, operands)

    def gathered(self, node: Node) -> Term:
        terms = []
        for argument in node.arguments:
            if argument.type.listed:
                numbers = flattened(self.work, [argument.run(self.values, self.work)])
                self.work.spend(6 * len(numbers))
                terms += [_constant(number) for number in numbers]
            else:
                terms.append(self.term(argument))
        joined = _balanced(_GATHERING[node.op], [(False, term) for term in terms])
        return Term("div", (joined, _constant(len(terms)))) if node.op == "AVERAGE" else joined
