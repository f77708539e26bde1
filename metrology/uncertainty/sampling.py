"""Draws the inputs of a model from their distributions, with their correlations.

Correlated normal inputs with equal degrees of freedom are drawn from a multivariate normal or t
distribution. Other correlated inputs keep their shapes through a Gaussian copula.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from metrology.uncertainty.correlation import Correlations, joined
from metrology.uncertainty.model import DIVISORS, Input, Model, Source

Floats = NDArray[np.float64]

# A copula looks quantiles up in a table over normal deviates from -6 to 6. Its cells are several
# times finer than the sampling error of a million trials.
_REACH = 6.0
_CELLS = 2**14
_DEVIATES = (np.arange(_CELLS) + 0.5) * (2 * _REACH / _CELLS) - _REACH
_TABLE_TRIALS = 2**19
_HERMITE_TERMS = 40


class Sampler:
    """Draws the uncertain inputs among `names`, one batch of trials at a time."""

    def __init__(self, model: Model, names: set[str], random: np.random.Generator) -> None:
        self._random = random
        inputs = {each.name: each for each in model.inputs if each.name in names and each.u}
        pairs = [(a, b, r) for a, b, r in model.correlations if r and a in inputs and b in inputs]
        links = [[name for name in group if name in inputs] for group in model.simultaneous]
        self._groups = [
            _Joint([inputs.pop(name) for name in members], pairs, random)
            for members in joined([*links, *((a, b) for a, b, _ in pairs)])
        ]
        self._alone = list(inputs.values())

    def draw(self, trials: int) -> dict[str, Floats]:
        drawn = {
            each.name: each.value + _errors(self._random, each.sources, trials)
            for each in self._alone
        }
        for group in self._groups:
            drawn.update(group.draw(self._random, trials))
        return drawn


class _Joint:
    """Inputs that must be drawn together."""

    def __init__(
        self, inputs: Sequence[Input], pairs: Correlations, random: np.random.Generator
    ) -> None:
        self._inputs = inputs
        places = {each.name: place for place, each in enumerate(inputs)}
        matrix = np.identity(len(inputs))
        for a, b, r in pairs:
            if a in places:
                matrix[places[a], places[b]] = matrix[places[b], places[a]] = r
        shapes = [_shape(each) for each in inputs]
        self._dof = shapes[0][0].dof
        self._tables: list[Floats] = []
        if set(shapes) != {(Source("normal", 1.0, self._dof),)}:
            table = functools.cache(lambda shape: _quantiles(random, shape))
            self._tables = [table(shape) for shape in shapes]
            # Match the correlations without the tails of t, which may have no variance.
            light = [tuple(Source(s.distribution, s.u) for s in shape) for shape in shapes]
            matrix = _copula_matrix(matrix, np.array([table(shape) for shape in light]))
        self._factor = _square_root(matrix)

    def draw(self, random: np.random.Generator, trials: int) -> dict[str, Floats]:
        normal = self._factor @ random.standard_normal((len(self._inputs), trials))
        if self._tables:
            cells = ((normal + _REACH) * (_CELLS / (2 * _REACH))).astype(int).clip(0, _CELLS - 1)
            rows = [table[row] for table, row in zip(self._tables, cells, strict=True)]
        elif self._dof < math.inf:
            rows = list(normal * np.sqrt(self._dof / random.chisquare(self._dof, trials)))
        else:
            rows = list(normal)
        return {
            each.name: each.value + each.u * row
            for each, row in zip(self._inputs, rows, strict=True)
        }


def _shape(each: Input) -> tuple[Source, ...]:
    """Returns the input's sources, scaled to a combined u of 1."""
    sources = [source for source in each.sources if source.u]
    if all(source.distribution == "normal" and source.dof == math.inf for source in sources):
        return (Source("normal", 1.0),)
    return tuple(Source(source.distribution, source.u / each.u, source.dof) for source in sources)


def _bounded(distribution: str, even: Floats) -> Floats:
    """Turns values that are spread evenly over ±1 into the distribution with a u of 1."""
    if distribution == "triangular":
        even = np.copysign(1 - np.sqrt(1 - np.abs(even)), even)
    elif distribution == "arcsine":
        even = np.sin(even * (math.pi / 2))
    elif distribution == "two-point":
        even = np.copysign(1.0, even)
    return even * DIVISORS[distribution]


def _errors(random: np.random.Generator, sources: Sequence[Source], trials: int) -> Floats:
    total = np.zeros(trials)
    for source in sources:
        if not source.u:
            continue
        if source.distribution != "normal":
            total += source.u * _bounded(source.distribution, random.uniform(-1, 1, trials))
        elif source.dof < math.inf:
            # JCGM 101, 6.4.9: u is the scale of a t distribution, whose standard deviation is larger.
            total += source.u * random.standard_t(source.dof, trials)
        else:
            total += source.u * random.standard_normal(trials)
    return total


@functools.cache
def _even_deviates() -> Floats:
    return np.array([math.erf(z / math.sqrt(2)) for z in _DEVIATES])


def _quantiles(random: np.random.Generator, shape: tuple[Source, ...]) -> Floats:
    """Returns the shape's quantile at each of the normal deviates."""
    if shape == (Source("normal", 1.0),):
        return _DEVIATES
    even = _even_deviates()
    if len(shape) == 1 and shape[0].distribution != "normal":
        return _bounded(shape[0].distribution, even)
    # Other shapes have no handy formula. All are symmetric, so sample the sizes of their errors.
    sizes = np.sort(np.abs(_errors(random, shape, _TABLE_TRIALS)))
    quantiles: Floats = np.copysign(sizes[(np.abs(even) * _TABLE_TRIALS).astype(int)], even)
    return quantiles


def _copula_matrix(wanted: Floats, tables: Floats) -> Floats:
    """Returns the correlations of normal deviates that give the shapes the wanted correlations.

    Deviates with the correlation ρ give Σ aₙbₙρⁿ, where a and b are the two shapes' coefficients in
    Hermite polynomials. If the shapes can't be correlated as strongly as wanted, ρ is ±1.
    """
    weights = np.exp(-(_DEVIATES**2) / 2)
    weights /= weights.sum()
    tables = tables / np.sqrt(tables**2 @ weights)[:, None]
    before, hermite, terms = np.ones(_CELLS), _DEVIATES, []
    for n in range(1, _HERMITE_TERMS):
        if n % 2:
            terms.append(tables @ (hermite * weights))
        before, hermite = hermite, (_DEVIATES * hermite - math.sqrt(n) * before) / math.sqrt(n + 1)
    products = [np.outer(term, term) for term in terms]
    # The series is slow for a two-point shape, whose pairs have the closed form 2·asin(ρ)/π.
    two_point = np.ptp(np.abs(tables), axis=1) == 0
    low, high = np.zeros_like(wanted), np.ones_like(wanted)
    for _ in range(40):
        middle = (low + high) / 2
        reached = np.zeros_like(wanted)
        for product in reversed(products):
            reached = reached * middle * middle + product
        short = reached * middle < np.abs(wanted)
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    found = np.where(np.abs(wanted) == 1, wanted, np.sign(wanted) * high)
    return np.where(np.outer(two_point, two_point), np.sin(wanted * (math.pi / 2)), found)


def _square_root(matrix: Floats) -> Floats:
    """Returns the symmetric square root, which is unique and also exists when r = ±1."""
    sizes, axes = np.linalg.eigh(matrix)
    # Matching a copula can leave the matrix slightly indefinite. Drop those parts, and rescale.
    root = (axes * np.sqrt(np.where(sizes > 1e-13, sizes, 0.0))) @ axes.T
    scaled: Floats = root / np.linalg.norm(root, axis=1)[:, None]
    return scaled
