"""Matches the names of a budget file's inputs, however their characters were typed."""

from collections.abc import Collection

from metrology.formulas import NAME, RESERVED, usual_name
from metrology.numbers import excerpt
from metrology.text import Text
from metrology.uncertainty.budget_values import read_text, refuse

MAX_NAME = 60

BAD_NAME = Text(
    "“{name}”不能用作名称。名称由字母、汉字、数字和 _ 组成，不以数字开头，最多 {limit} 个字符，且不能是 TRUE 或 FALSE。",
    "“{name}” can't be a name. A name has up to {limit} letters, digits and _, doesn't start with a digit, and is not TRUE or FALSE.",
)
SAME_NAME = Text("有两个输入量都叫“{name}”。", "Two inputs are both called “{name}”.")
UNKNOWN_INPUT = Text("“{name}”不是输入量。", "“{name}” is not one of the inputs.")


def new_name(typed: str, field: str, taken: Collection[str]) -> str:
    name = usual_name(typed).strip()
    if len(name) > MAX_NAME or not NAME.fullmatch(name) or name in RESERVED:
        refuse(field, BAD_NAME.format(name=excerpt(typed), limit=MAX_NAME))
    if name in taken:
        refuse(field, SAME_NAME.format(name=name))
    return name


def known_name(typed: object, field: str, known: Collection[str]) -> str:
    if (name := usual_name(read_text(typed, field)).strip()) not in known:
        refuse(field, UNKNOWN_INPUT.format(name=excerpt(typed)))
    return name
