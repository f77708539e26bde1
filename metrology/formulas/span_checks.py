"""Follows readings by comparison through a formula, and refuses a step that needs a number."""

from metrology.formulas.limits import FormulaError
from metrology.formulas.nodes import Node
from metrology.text import Text

# The operations that give a range for a range, and those that only ask whether there is a value.
PASSING = frozenset(
    (
        *("sum", "neg", "convert", "list", "if", "IFBLANK", "abs"),
        *("SUM", "AVERAGE", "MAX", "MIN", "MAXABS"),
    )
)
COUNTING = frozenset(("COUNT", "ISBLANK"))

NOT_THROUGH = Text(
    "“{name}”可能是比较结果（如 ≤0.8），只能用于加减、乘以或除以数值，以及 MAX、MIN、MAXABS、SUM、AVERAGE、ABS、INDEX、COUNT、ISBLANK、IFBLANK 和 IF 的取值。如需判定，请给结果设置限值。",
    "“{name}” may be a result by comparison, such as ≤0.8. It can only be added, subtracted, multiplied or divided by a number, or go through MAX, MIN, MAXABS, SUM, AVERAGE, ABS, INDEX, COUNT, ISBLANK, IFBLANK and the values of IF. To judge it, give a result a limit.",
)
NEEDS_NUMBER = Text(
    "“{name}”可能是比较结果（如 ≤0.8），而此处需要确定的数值。它只能用于结果的 value，不能用于测量模型、不确定度分量或限值。",
    "“{name}” may be a result by comparison, such as ≤0.8, but this needs a number. It can give a result's `value`, but no model, budget or limit.",
)


def _passes(node: Node, places: list[int]) -> bool:
    """Returns whether the operation can take ranges as the arguments in these places."""
    if node.op == "product":
        return len(places) == 1 and f"*{node.detail}"[places[0]] == "*"
    return places == [0] if node.op == "INDEX" else node.op in PASSING


def compared_name(node: Node) -> Node | None:
    """Returns a name through which the node's value may be a range, if there is one."""
    if node.op == "name":
        return node if node.type.compared else None
    found = {n: name for n, each in enumerate(node.arguments) if (name := compared_name(each))}
    if not found or node.op in COUNTING:
        return None
    name = found[max(found)]
    if not _passes(node, list(found)):
        raise FormulaError(NOT_THROUGH.format(name=name.detail), name.column)
    return name


def may_be_range(root: Node, *, allowed: bool) -> bool:
    name = compared_name(root)
    if name and not allowed:
        raise FormulaError(NEEDS_NUMBER.format(name=name.detail), name.column)
    return name is not None
