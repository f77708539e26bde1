"""Reads the parts of a definition that hold no formula: what names it, and its examples."""

import re
from collections.abc import Callable
from typing import Any

from metrology.definitions.faults import Faults
from metrology.definitions.nodes import Node
from metrology.examples import Example
from metrology.formulas import NAME
from metrology.text import Text

MAX_EXAMPLES = 30
MAX_EXPECTED = 200

NOT_A_PATH = Text(
    "应为结果中的路径，如 points.0.error。",
    "This must be a path in the result, such as points.0.error.",
)


def _expected(path: str, node: Node) -> str:
    if not all(
        re.fullmatch("[0-9]{1,3}", part) or (NAME.fullmatch(part) and not part.isdigit())
        for part in path.split(".")
    ):
        raise node.refusal(NOT_A_PATH)
    return ", ".join(part.words() for part in node.elements())


def _example(node: Node) -> Example:
    node.with_keys(("name", "note", "since", "record", "expect"))
    node["record"].required().entries()
    expected = node["expect"].required().entries(MAX_EXPECTED)
    return Example(
        node["name"].text(),
        node["record"].as_json(),
        {path: _expected(path, figure) for path, figure in expected.items()},
        node["note"].text_or(None),
        node["since"].whole(1, 9999, 1),
        node.line,
    )


def read_header(root: Node, faults: Faults) -> dict[str, Any]:
    """Returns those of a Procedure's arguments that could be read, and notes why the others can't."""
    readers: dict[str, Callable[[], object]] = {
        "id": lambda: root["id"].id(most=60),
        "version": lambda: root["version"].whole(1, 9999),
        "name": root["name"].text,
        "specification": root["specification"].text,
        "convention": root["convention"].text,
        "code": lambda: root["code"].words(60),
        "valid_months": lambda: root["verification"]["valid_months"].whole(1, 120, 12),
        "certified_blocks_required": lambda: root["gauge_blocks"]["certified"].switch(),
    }
    found: dict[str, Any] = {"examples": ()}
    for key, read in readers.items():
        with faults.noted():
            found[key] = read()
    with faults.noted():
        for node in root["examples"].elements(MAX_EXAMPLES):
            with faults.noted():
                found["examples"] += (_example(node),)
    return found
