"""A compiled formula, and how to get one."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from metrology.formulas import freedom, models
from metrology.formulas.checks import converted, fitted
from metrology.formulas.functions import FUNCTIONS
from metrology.formulas.limits import MAX_NODES, TOO_COMPLEX, FormulaError, Work
from metrology.formulas.nodes import Node, Type, Value, Values
from metrology.formulas.parser import parse
from metrology.formulas.span_checks import may_be_range
from metrology.formulas.terms import Term
from metrology.units import Scale


@dataclass(frozen=True, eq=False)
class Formula:
    text: str
    type: Type
    _root: Node = field(repr=False)

    @property
    def names(self) -> frozenset[str]:
        """Returns the names that the formula may read."""
        return self._root.names

    @property
    def size(self) -> int:
        """Returns the number of its operations."""
        return self._root.size

    def evaluate(self, values: Values, work: Work | None = None) -> Value:
        """Returns the result in the unit of `type`. Each value must be in its name's declared unit.

        A name is looked up only when it is needed, and errors from `values` pass through.
        """
        work = work or Work()
        work.spend(self._root.size)
        result: Value = self._root.run(values, work)
        return result

    @property
    def has_deviation(self) -> bool:
        """Whether it takes a standard deviation itself."""
        return freedom.has_deviation(self._root)

    def dof(
        self,
        values: Values,
        work: Work,
        of_name: Callable[[str], float],
        rests_on: Callable[[frozenset[str]], frozenset[str]],
    ) -> float:
        """Returns its value's degrees of freedom.

        `of_name` gives those of a name, and `rests_on` adds to names all that they rest on.
        """
        return freedom.dof_of(self._root, values, work, of_name, rests_on)

    def substituted(self, formulas: Mapping[str, "Formula"]) -> "Formula":
        """Returns the formula with these names replaced. The replacements are not searched in turn."""
        roots = {name: formulas[name]._root for name in self.names if name in formulas}
        if _size_with(self._root, roots) > MAX_NODES:
            raise FormulaError(TOO_COMPLEX)
        return replace(self, _root=_replaced(self._root, roots))

    def require_smooth(self, inputs: Collection[str]) -> None:
        """Raises FormulaError if an input goes through a step that has no sensitivity coefficient."""
        models.require_smooth(self._root, frozenset(inputs))

    def term(self, values: Values, inputs: Collection[str], work: Work | None = None) -> Term:
        """Returns the model, with each part that reads no input worked out from `values`."""
        work = work or Work()
        work.spend(self._root.size)
        return models.term_of(self._root, values, frozenset(inputs), work)


def compile_formula(text: str, names: Mapping[str, Type], expected: Type | None = None) -> Formula:
    """Returns the formula with its kinds and units checked. Raises FormulaError otherwise."""
    root = parse(text, names)
    compared = may_be_range(root, allowed=expected is None or expected.compared)
    if expected is None:
        return Formula(text, replace(root.type, compared=compared), root)
    if expected.kind == "number":
        root = _digits_in(root, expected.scale)
    return Formula(text, replace(expected, compared=compared), fitted(root, expected))


def _digits_in(root: Node, scale: Scale) -> Node:
    """Makes a closing SIGNIFICANT count digits in the result's unit: in ″, say, and not in rad."""
    if root.op not in ("SIGNIFICANT", "SIGNIFICANTUP") or not root.type.scale.agrees(scale):
        return root
    number, digits = root.arguments
    return FUNCTIONS[root.op].compile([converted(number, scale), digits], root.column)


def _size_with(node: Node, roots: Mapping[str, Node]) -> int:
    if node.names.isdisjoint(roots):
        return node.size
    if node.op == "name":
        return roots[node.detail].size
    return 1 + sum(_size_with(argument, roots) for argument in node.arguments)


def _replaced(node: Node, roots: Mapping[str, Node]) -> Node:
    if node.names.isdisjoint(roots):
        return node
    if node.op == "name":
        return fitted(_moved(roots[node.detail], node.column), node.type)
    return replace(node, arguments=[_replaced(argument, roots) for argument in node.arguments])


def _moved(node: Node, column: int) -> Node:
    """Returns a copy whose errors point at `column`, since its own text is not the one shown."""
    arguments = [_moved(argument, column) for argument in node.arguments]
    return replace(node, column=column, arguments=arguments)
