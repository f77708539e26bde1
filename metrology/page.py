"""The blocks of which a procedure lays out its results page."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from metrology.numbers import Unit
from metrology.text import Text

if TYPE_CHECKING:
    from metrology.declaration import StageRecord

# In a block's text, {key} stands for a result or a reading with its unit, and {series.U} for a
# series' U. {key:number} leaves the unit out.
PLACEHOLDER = re.compile(r"\{([\w.]+)(:number)?\}")
# The columns that any series has, besides those of its readings and results.
NOMINAL, BLOCK, READING, EXPANDED = "nominal", "block", "reading", "U"


@dataclass(frozen=True)
class Row:
    name: Text
    results: tuple[str, ...] = ()
    # In place of the results' values.
    text: Text | None = None
    indented: bool = False
    # The name of the item that each result and reading belongs to, by key.
    owners: Mapping[str, Text] = field(default_factory=dict)


@dataclass(frozen=True)
class Items:
    """A numbered table of items, or a plain list of them."""

    rows: tuple[Row, ...]
    listed: bool = False


@dataclass(frozen=True)
class Column:
    key: str
    # None for the usual heading of NOMINAL, BLOCK, READING or a U.
    heading: Text | None
    unit: Unit | None


@dataclass(frozen=True)
class Points:
    series: str
    columns: tuple[Column, ...]
    number: str = ""
    name: Text | None = None
    # How many points share a row.
    side_by_side: int = 1
    # If set, the points below zero stand beside the others, under these two headings.
    by_sign: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Note:
    text: Text
    applies: Callable[["StageRecord"], bool] = lambda record: True
    # As in a `Row`.
    owners: Mapping[str, Text] = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    """A verification's conclusion, with the items that failed."""


Block = Items | Points | Note | Verdict
