"""Splits correlated inputs into independent groups, and factors each group's correlation matrix."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import mul

from metrology.formulas import FormulaError
from metrology.text import COMMA, Text

Correlations = Sequence[tuple[str, str, float]]

# A variance that is left over below this is rounding noise, as with r = ±1.
_NOISE = 1e-14
_TOLERANCE = 1e-9

BAD_COEFFICIENT = Text(
    "{a} 与 {b} 的相关系数只能给出一次，须在 −1 与 1 之间，且两者须为不同的输入量。",
    "The correlation of {a} and {b} must be given once, be from −1 to 1, and join two different inputs.",
)
CONTRADICTORY = Text(
    "{names} 之间的相关系数互相矛盾（相关矩阵不是半正定的）。",
    "The correlations among {names} contradict each other: their matrix is not positive semi-definite.",
)


@dataclass(frozen=True)
class Group:
    """Inputs that correlations join. Their matrix is the sum of each column times its transpose."""

    names: tuple[str, ...]
    columns: tuple[tuple[float, ...], ...]

    def independent_parts(self, amounts: Mapping[str, float]) -> list[float]:
        """Returns independent parts whose squares add up to the variance of the signed amounts' sum."""
        listed = [amounts.get(name, 0.0) for name in self.names]
        return [sum(map(mul, column, listed)) for column in self.columns]


def listing(names: Sequence[str]) -> Text:
    """Returns the first few names, for a message."""
    return COMMA.join(map(Text.same, [*names[:8], "…"] if len(names) > 8 else names))


def joined(links: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
    """Returns the sets of names that the links join, directly or through other names."""
    sets: dict[str, list[str]] = {}
    for link in links:
        for name in link:
            first, other = sets.setdefault(link[0], [link[0]]), sets.setdefault(name, [name])
            if other is not first:
                first += other
                sets.update(dict.fromkeys(other, first))
    return [tuple(members) for name, members in sets.items() if name == members[0]]


def correlated_groups(correlations: Correlations, names: Iterable[str]) -> list[Group]:
    """Returns the groups, or raises FormulaError if no quantities could be correlated like this."""
    if not correlations:
        return []
    known = set(names)
    coefficients: dict[tuple[str, str], float] = {}
    for a, b, r in correlations:
        if a == b or not {a, b} <= known or not -1 <= r <= 1 or (a, b) in coefficients:
            raise FormulaError(BAD_COEFFICIENT.format(a=a, b=b))
        coefficients[a, b] = coefficients[b, a] = r
    coefficients.update({(name, name): 1.0 for name in known})
    return [
        _factored(members, [[coefficients.get((a, b), 0.0) for b in members] for a in members])
        for members in joined((a, b) for a, b, r in correlations if r)
    ]


def _factored(names: tuple[str, ...], matrix: list[list[float]]) -> Group:
    """Factors by Cholesky's method, largest pivot first, so that a singular matrix works too."""
    rows: list[list[float]] = [[] for _ in names]
    left = dict.fromkeys(range(len(names)), 1.0)
    while left and left[pivot := max(left, key=left.__getitem__)] > _NOISE:
        root, above = math.sqrt(left.pop(pivot)), rows[pivot][:]
        for i, row in enumerate(rows):
            if i in left:
                row.append((matrix[i][pivot] - sum(map(mul, row, above))) / root)
                left[i] -= row[-1] * row[-1]
            else:
                row.append(root if i == pivot else 0.0)
    for i in left:
        if any(not abs(matrix[i][j] - sum(map(mul, rows[i], rows[j]))) < _TOLERANCE for j in left):
            raise FormulaError(CONTRADICTORY.format(names=listing(names)))
    return Group(names, tuple(zip(*rows, strict=True)))


def combined(amounts: Mapping[str, float], groups: Sequence[Group]) -> list[float]:
    """Returns the independent parts of all the signed amounts, in an order that the names fix."""
    grouped = {name for group in groups for name in group.names}
    parts = [amount for name, amount in amounts.items() if name not in grouped]
    return parts + [part for group in groups for part in group.independent_parts(amounts)]
