"""The value of a term and its exact first derivatives, by reverse-mode differentiation."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence

from metrology.formulas import FormulaError
from metrology.formulas.arithmetic import tangent
from metrology.formulas.terms import Term
from metrology.text import Text

# A term, with the positions of its arguments among the steps before it.
Step = tuple[Term, tuple[int, ...]]

OVERFLOW = Text(
    "计算中出现了过大的数，无法继续。", "A number in the calculation is too large to work with."
)
DIVISION_BY_ZERO = Text("模型中出现了除以零。", "The model divides by zero.")
OUTSIDE_DOMAIN = Text(
    "模型需要计算 {call}，但它没有定义。", "The model needs {call}, which is not defined."
)
NO_SUCH_INPUT = Text("缺少输入量 {name}。", "The input {name} is missing.")


def _add(a: float, b: float) -> float:
    # Make 0.1 + 0.2 - 0.3 zero. Its rounding noise would hide that sqrt has no slope there.
    total = a + b
    return 0.0 if abs(total) <= math.ulp(a) else total


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "add": _add,
    "sub": lambda a, b: _add(a, -b),
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "pow": math.pow,
    "sqrt": math.sqrt,
    "abs": abs,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "sin": math.sin,
    "cos": math.cos,
    "tan": tangent,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
}

# The slope of each function of one argument x, whose value is y.
_SLOPES: dict[str, Callable[[float, float], float]] = {
    "neg": lambda x, y: -1.0,
    "sqrt": lambda x, y: 0.5 / y,
    "abs": lambda x, y: x / y,
    "exp": lambda x, y: y,
    "ln": lambda x, y: 1 / x,
    "log10": lambda x, y: 1 / x / math.log(10),
    "sin": lambda x, y: math.cos(x),
    "cos": lambda x, y: -math.sin(x),
    "tan": lambda x, y: 1 + y * y,
    "asin": lambda x, y: 1 / math.sqrt((1 - x) * (1 + x)),
    "acos": lambda x, y: -1 / math.sqrt((1 - x) * (1 + x)),
    "atan": lambda x, y: 1 / (1 + x * x),
}


def flatten(term: Term) -> list[Step]:
    """Returns the steps in the order of evaluation. A term that is shared appears once."""
    # Use no recursion, and no hashing of terms, which recurses. A long sum is a very deep term.
    steps: list[Step] = []
    places: dict[int, int] = {}
    stack = [(term, False)]
    while stack:
        top, ready = stack.pop()
        if id(top) in places:
            continue
        if ready or not top.arguments:
            places[id(top)] = len(steps)
            steps.append((top, tuple([places[id(argument)] for argument in top.arguments])))
        else:
            stack.append((top, True))
            stack += [(argument, False) for argument in top.arguments]
    return steps


def names_read(steps: Sequence[Step]) -> set[str]:
    return {term.name for term, _ in steps if term.op == "input"}


def evaluate(steps: Sequence[Step], estimates: Mapping[str, float]) -> list[float]:
    """Returns the value of every step. The last is the result."""
    values: list[float] = []
    for term, places in steps:
        if term.op == "const":
            value = term.value
        elif term.op != "input":
            value = _apply(term.op, [values[place] for place in places])
        elif term.name in estimates:
            value = estimates[term.name]
        else:
            raise FormulaError(NO_SUCH_INPUT.format(name=term.name))
        if not math.isfinite(value):
            raise FormulaError(OVERFLOW)
        values.append(float(value))
    return values


def _apply(op: str, arguments: list[float]) -> float:
    try:
        return _FUNCTIONS[op](*arguments)
    except OverflowError:
        raise FormulaError(OVERFLOW) from None
    except ZeroDivisionError:
        raise FormulaError(DIVISION_BY_ZERO) from None
    except ValueError:
        call = "^".join(f"({argument:.12g})" for argument in arguments)
        raise FormulaError(OUTSIDE_DOMAIN.format(call=call if op == "pow" else op + call)) from None


def power_derivative(x: float, exponent: float, order: int) -> float:
    """Returns a derivative of x^exponent by x, or NaN if there is none."""
    factor = math.prod(exponent - i for i in range(order))
    try:
        return factor * math.pow(x, exponent - order) if factor else 0.0
    except (ValueError, OverflowError):
        return math.nan


def slopes(step: Step, values: Sequence[float], y: float) -> list[tuple[int, float]]:
    """Returns the place of each argument that matters, and the step's slope by it or NaN."""
    op, places = step[0].op, step[1]
    if op in ("max", "min"):
        chosen = [place for place in dict.fromkeys(places) if values[place] == y]
        return [(place, 1.0 if len(chosen) == 1 else math.nan) for place in chosen]
    if op in _SLOPES:
        try:
            return [(places[0], _SLOPES[op](values[places[0]], y))]
        except ZeroDivisionError:
            return [(places[0], math.nan)]
    first, second = places
    if op in ("add", "sub"):
        return [(first, 1.0), (second, 1.0 if op == "add" else -1.0)]
    a, b = values[first], values[second]
    if op == "mul":
        return [(first, b), (second, a)]
    if op == "div":
        return [(first, 1 / b), (second, -y / b)]
    by_exponent = y * math.log(a) if a > 0 else 0.0 if a == 0 and b > 0 else math.nan
    return [(first, power_derivative(a, b, 1)), (second, by_exponent)]


def gradient(steps: Sequence[Step], values: Sequence[float]) -> dict[str, float]:
    """Returns the result's derivative by each input that it depends on. It is not finite if undefined."""
    found: dict[str, float] = {}
    weights = {len(steps) - 1: 1.0}
    for place in range(len(steps) - 1, -1, -1):
        # A step has no weight if max or min passed it over.
        if (weight := weights.get(place)) is None:
            continue
        term = steps[place][0]
        if term.op == "input":
            found[term.name] = found.get(term.name, 0.0) + weight
        elif term.op != "const":
            for argument, slope in slopes(steps[place], values, values[place]):
                weights[argument] = weights.get(argument, 0.0) + weight * slope
    return found
