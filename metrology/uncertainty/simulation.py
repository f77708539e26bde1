"""Propagates distributions through a model by Monte Carlo, and checks the GUM result (JCGM 101)."""

import dataclasses
import functools
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from metrology.formulas import FormulaError
from metrology.text import Text
from metrology.uncertainty.derivatives import OVERFLOW, Step, flatten, names_read
from metrology.uncertainty.model import Coverage, Model
from metrology.uncertainty.propagation import Propagation, coverage_factor, propagate
from metrology.uncertainty.sampling import Floats, Sampler

TRIALS = 1_000_000
SEED = 17025
# A trial draws each source once and computes each term once, so their sum bounds the time.
MAX_SOURCES_AND_TERMS = 1500
MAX_TRIALS = 10_000_000
_BATCH = 8192
_FEWEST_IN_TAIL = 10

TOO_LARGE = Text(
    "模型过大，无法用蒙特卡洛法计算：不确定度来源数与项数之和不能超过 {limit}。",
    "The model is too large for Monte Carlo: its sources of uncertainty and its terms may add up to at most {limit}.",
)
BAD_TRIALS = Text(
    "无法用 {trials} 次试验求出概率为 {p} 的包含区间：区间两侧须各有至少 {fewest} 次试验，总次数不能超过 {most}。",
    "{trials} trials can't give an interval for p = {p}. At least {fewest} must fall beyond each end, and there may be at most {most} in all.",
)
OUTSIDE_DOMAIN = Text(
    "在部分蒙特卡洛试验中，“{op}”没有定义或结果过大：输入量的分布超出了模型的定义域。",
    "In some Monte Carlo trials “{op}” is undefined or too large: the inputs' distributions reach outside the model's domain.",
)

_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^"}
_FUNCTIONS: dict[str, Callable[..., Floats]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "pow": np.power,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "max": lambda *values: functools.reduce(np.maximum, values),
    "min": lambda *values: functools.reduce(np.minimum, values),
}


@dataclass(frozen=True)
class ModelSimulation:
    """The simulated result, with its probabilistically symmetric interval from `low` to `high`."""

    value: float
    u: float
    low: float
    high: float
    samples: Floats = dataclasses.field(compare=False, repr=False)
    agrees: bool


def simulate_model(model: Model, trials: int = TRIALS) -> ModelSimulation:
    """Returns the same result for the same model each time, or raises FormulaError."""
    steps = flatten(model.term)
    read = names_read(steps)
    size = len(steps) + sum(len(each.sources) for each in model.inputs if each.name in read)
    if size > (limit := MAX_SOURCES_AND_TERMS * TRIALS // max(trials, TRIALS)):
        raise FormulaError(TOO_LARGE.format(limit=limit))
    propagated = propagate(model)
    p = 0.95 if model.coverage.p is None else model.coverage.p
    tail = round(trials * (1 - p) / 2)
    if tail < _FEWEST_IN_TAIL or trials > MAX_TRIALS:
        raise FormulaError(
            BAD_TRIALS.format(trials=trials, p=p, fewest=_FEWEST_IN_TAIL, most=MAX_TRIALS)
        )
    try:
        with np.errstate(all="raise", under="ignore"):
            samples = _samples(model, steps, trials)
            value, u = _mean_and_deviation(samples, propagated.value)
    except FloatingPointError:
        raise FormulaError(OVERFLOW) from None
    if not (math.isfinite(value) and math.isfinite(u)):
        raise FormulaError(OVERFLOW)
    ranks = [tail - 1, trials - tail - 1]
    # One rank at a time, for which numpy has a much quicker way.
    low, high = (float(np.partition(samples, rank)[rank]) for rank in ranks)
    return ModelSimulation(value, u, low, high, samples, _agrees(model, propagated, p, low, high))


def _samples(model: Model, steps: Sequence[Step], trials: int) -> Floats:
    sampler = Sampler(model, names_read(steps), np.random.Generator(np.random.SFC64(SEED)))
    estimates = {each.name: float(each.value) for each in model.inputs}
    samples = np.empty(trials)
    for start in range(0, trials, _BATCH):
        batch = samples[start : start + _BATCH]
        batch[:] = _evaluate(steps, {**estimates, **sampler.draw(len(batch))})
    return samples


def _evaluate(steps: Sequence[Step], inputs: Mapping[str, Floats | float]) -> Floats | float:
    values: list[Floats | float] = []
    for term, places in steps:
        if not places:
            values.append(inputs[term.name] if term.op == "input" else float(term.value))
            continue
        try:
            values.append(_FUNCTIONS[term.op](*[values[place] for place in places]))
        except FloatingPointError:
            raise FormulaError(OUTSIDE_DOMAIN.format(op=_SIGNS.get(term.op, term.op))) from None
    return values[-1]


def _mean_and_deviation(samples: Floats, estimate: float) -> tuple[float, float]:
    # Centre and scale first, to keep the digits of a small spread and to square without overflow.
    errors = samples - estimate
    size = float(max(errors.max(), -errors.min())) or 1.0
    errors /= size
    mean = float(errors.mean())
    errors -= mean
    squares = float(np.square(errors, out=errors).sum())
    return estimate + size * mean, size * math.sqrt(squares / (len(errors) - 1))


def _agrees(model: Model, result: Propagation, p: float, low: float, high: float) -> bool:
    """Says whether the propagated interval for p matches the simulated one (JCGM 101, clause 8)."""
    try:
        reach = coverage_factor(Coverage(p=p), result.dof) * result.u
    except FormulaError:
        # With under one degree of freedom there is no propagated interval.
        return False
    if result.u:
        # The tolerance is half a unit of the last digit of u, when u is written with two digits.
        tolerance = 0.05 * 10.0 ** int(f"{result.u:.1e}".partition("e")[2])
    else:
        sizes = (abs(result.sensitivities[x.name]) * (abs(x.value) + x.u) for x in model.inputs)
        tolerance = 64 * sys.float_info.epsilon * (abs(result.value) + sum(sizes))
    return max(abs(result.value - reach - low), abs(result.value + reach - high)) <= tolerance
