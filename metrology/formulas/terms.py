"""A measurement model as a tree of float operations, for propagating uncertainty."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """One operation of a model.

    `const` has a `value` and `input` a `name`. These take two arguments: add, sub, mul, div, pow,
    max and min. These take one: neg, sqrt, abs, exp, ln, log10, sin, cos, tan, asin, acos and atan.
    """

    op: str
    arguments: tuple["Term", ...] = ()
    value: float = 0.0
    name: str = ""
