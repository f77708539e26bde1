"""Finds what a definition leaves for the laboratory, and takes it out of what is compiled.

A part that is malformed is left as it is, for the compiler to refuse.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from metrology.definitions.assumed_values import assumed_value
from metrology.definitions.faults import DefinitionError, Fault, Faults
from metrology.definitions.limits import ends_of
from metrology.definitions.nodes import OPEN, Node
from metrology.formulas import FormulaError, names_in
from metrology.text import Text

Change = Callable[[Node], Node]

# What to do about each key that may be "?".
TO_FILL = {
    "code": Text(
        "请填写所依据技术文件的代号。", "Fill in the code of the specification that you follow."
    ),
    "specification": Text(
        "请填写所依据技术文件的名称。", "Fill in the title of the specification that you follow."
    ),
    "valid_months": Text(
        "请填写最长检定周期（月）。", "Fill in the longest interval of verification, in months."
    ),
    "limit": Text("请按技术文件填写限值。", "Fill in the limit from your specification."),
    "means": Text("请填写此用语所表示的范围。", "Fill in the range that this word means."),
    "points": Text("请按技术文件填写测量点。", "Fill in the points from your specification."),
    "min_points": Text("请填写最少测量点数。", "Fill in the least number of points."),
    "ends": Text("请填写测量点须达到的两端。", "Fill in the two ends that the points must reach."),
    "grade": Text("请填写标准器须达到的级别。", "Fill in the grade that the standard must meet."),
    "order": Text("请填写标准器须达到的等别。", "Fill in the order that the standard must meet."),
    "mpe": Text(
        "请填写对标准器最大允许误差的要求。", "Fill in the MPE that the standard must meet."
    ),
    "rows": Text("请按技术文件填写此表。", "Fill in the table's rows from your specification."),
}
# The keys that wait while a table that they read has no rows.
WAITING = (
    *("limit", "grade", "order", "mpe", "segment", "plausible", "points", "ends", "min_points"),
    *("usual", "scatter", "means"),
)
# The keys that do nothing without another.
NEEDED_BY = {"limit": ("limit_when", "warning", "deviation"), "points": ("prescribed",)}

NAMED = Text("{name}：{message}", "{name}: {message}")
ASSUMED = Text(
    "这是假定值，请核对后确认或修改。理由：{reason}",
    "This is assumed. Check it, and then confirm or change it. The reason: {reason}",
)
CONFIRMED = Text("{name}：{value}。理由：{reason}", "{name}: {value}. The reason: {reason}")
UNSPECIFIED = "（待填写） | (to be filled in)"


def _changed(node: Node, key: str, change: Change) -> Node:
    if key not in node.parts:
        return node
    return replace(node, value=node.parts | {key: change(node.parts[key])})


def _without(node: Node, keys: Collection[str]) -> Node:
    if not keys or not node.parts:
        return node
    return replace(node, value={key: each for key, each in node.parts.items() if key not in keys})


def _each(change: Change) -> Change:
    """Returns what changes each entry of a mapping, or each element of a list."""

    def changed(node: Node) -> Node:
        if isinstance(node.value, list):
            return replace(node, value=[change(each) for each in node.value])
        if isinstance(node.value, dict):
            return replace(node, value={key: change(each) for key, each in node.value.items()})
        return node

    return changed


def _names_read(node: Node) -> set[str]:
    if isinstance(node.value, list):
        return {name for each in node.value for name in _names_read(each)}
    with suppress(DefinitionError, FormulaError):
        ends = ends_of(node)
        return {name for each in (ends[1] if ends else [node]) for name in names_in(each.string())}
    return set()


def _name_of(node: Node) -> Text | None:
    with suppress(DefinitionError):
        return (node["name"] or node["source"]).text()
    return None


def _named(node: Node, message: Text) -> Text:
    return NAMED.format(name=name, message=message) if (name := _name_of(node)) else message


class OpenPoints:
    """`root` is the definition without what is open.

    Unless `keep_waiting`, it also lacks the optional formulas that read a table with no rows.
    """

    def __init__(self, root: Node, faults: Faults, *, keep_waiting: bool = False) -> None:
        self._faults = faults
        self._open: dict[str, Fault] = {}
        self._confirmed: dict[str, Text] = {}
        # The results of each series whose limits are left out.
        self._unlimited: dict[str, set[str]] = {}
        # By section and key, each entry that `like` may name: as it is written, and as it is compiled.
        self._written: dict[str, dict[str, Node]] = {}
        self._compiled: dict[str, dict[str, Node]] = {}
        # The names that have no value until a table is filled in.
        self._unfilled: set[str] = set()
        root = _changed(root, "tables", _each(self._table))
        self.has_empty_table = any(map(self._is_empty, root.part("tables").parts.values()))
        if self.has_empty_table and not keep_waiting:
            self._unfilled = {
                f"{key}.{column}"
                for key, table in root.part("tables").parts.items()
                if self._is_empty(table)
                for column in table.part("columns").parts
            }
            self._unfilled = self._unfilled_with(root.part("let"))
        self.root = self._sections(root)

    @property
    def points(self) -> tuple[Fault, ...]:
        return tuple(sorted(self._open.values(), key=lambda fault: fault.line))

    @property
    def confirmed(self) -> tuple[Text, ...]:
        return tuple(self._confirmed.values())

    def _sections(self, root: Node) -> Node:
        sections: dict[str, Change] = {
            "specification": self._specification,
            "verification": lambda node: self._settled(node, ["valid_months"]),
            "standards": _each(self._role),
            "figures": _each(self._assumption),
            "conditions": _each(lambda node: self._settled(node, ["limit"])),
            # The compiler reads these three in this order, which decides what `like` names.
            "items": _each(self._item),
            "series": lambda node: self._alike(node, "series", self._series),
            "overall": _each(self._item),
            "page": _each(self._block),
        }
        for key, change in sections.items():
            root = _changed(root, key, change)
        if root.part("code").value == OPEN:
            self._note(root["code"], TO_FILL["code"])
            return _without(root, ["code"])
        return root

    def _note(self, node: Node, message: Text) -> None:
        self._open.setdefault(node.path, Fault(node.line, node.path, message))

    def _specification(self, node: Node) -> Node:
        if node.value != OPEN:
            return node
        self._note(node, TO_FILL["specification"])
        return replace(node, value=UNSPECIFIED)

    @staticmethod
    def _is_empty(table: Node) -> bool:
        return table.part("rows").value == OPEN

    def _table(self, node: Node) -> Node:
        if self._is_empty(node):
            self._note(node["rows"], _named(node, TO_FILL["rows"]))
        return self._assumption(node)

    def _assumption(self, node: Node) -> Node:
        if not (given := [key for key in ("assumed", "confirmed") if key in node.parts]):
            return node
        with self._faults.noted():
            node.require_with("confirmed", "assumed")
            reason = node["assumed"].text()
            if node["confirmed"].switch():
                name = _name_of(node) or Text.same(node.path)
                self._confirmed[node.path] = CONFIRMED.format(
                    name=name, value=assumed_value(node), reason=reason
                )
            else:
                self._note(node, _named(node, ASSUMED.format(reason=reason)))
        return _without(node, given)

    def _unfilled_with(self, formulas: Node) -> set[str]:
        """Returns the unfilled names, with those of a `let` section that rest on them."""
        found = set(self._unfilled)
        read = {name: _names_read(node) for name, node in formulas.parts.items() if found}
        while more := {name for name in read.keys() - found if read[name] & found}:
            found |= more
        return found

    def _settled(self, node: Node, may_be_open: Collection[str] = ()) -> Node:
        """Returns the mapping without the keys that are open or waiting."""
        gone: list[str] = []
        for key, each in node.parts.items():
            if key in may_be_open and each.value == OPEN:
                self._note(each, _named(node, TO_FILL[key]))
            elif not (key in WAITING and self._unfilled and _names_read(each) & self._unfilled):
                continue
            gone += key, *NEEDED_BY.get(key, ())
        return _without(node, gone)

    def _role(self, node: Node) -> Node:
        def option(each: Node) -> Node:
            return self._settled(each, ("grade", "order", "mpe"))

        return _changed(option(node), "or", _each(option))

    def _alike(self, section: Node, kind: str, change: Callable[[str, Node], Node]) -> Node:
        """Changes each entry as it is with what it inherits, and keeps its `like`."""
        written, compiled = self._written.setdefault(kind, {}), self._compiled.setdefault(kind, {})
        entries = dict(section.parts)
        for key, node in section.parts.items():
            with suppress(DefinitionError):
                whole = node.like(written)
                entries[key] = wanted = change(key, whole)
                if like := node["like"]:
                    inherited = compiled[like.one_of(compiled)].parts
                    entries[key] = _inheriting(node, inherited, wanted.parts)
                written[key], compiled[key] = whole, wanted
        return replace(section, value=entries) if entries else section

    def _result(self, node: Node) -> Node:
        return _changed(self._settled(node, ["limit"]), "budget", _each(self._assumption))

    def _item(self, node: Node, unlimited: set[str] | None = None) -> Node:
        def result(key: str, whole: Node) -> Node:
            settled = self._result(whole)
            if unlimited is not None and whole.part("limit") and not settled.part("limit"):
                unlimited.add(key)
            return settled

        def reading(key: str, whole: Node) -> Node:
            words = _each(lambda word: self._settled(word, ["means"]))
            return _changed(self._settled(whole), "words", words)

        node = _changed(node, "readings", lambda each: self._alike(each, "readings", reading))
        return _changed(node, "results", lambda each: self._alike(each, "results", result))

    def _series(self, key: str, node: Node) -> Node:
        outside, self._unfilled = self._unfilled, self._unfilled_with(node.part("let"))
        node = self._settled(node, ("points", "min_points", "ends"))
        node = self._item(node, self._unlimited.setdefault(key, set()))
        self._unfilled = outside
        return node

    def _block(self, node: Node) -> Node:
        """Leaves out the columns of limits that are open."""
        series = node.part("points").value
        keys = self._unlimited.get(series, ()) if isinstance(series, str) else ()
        return _changed(node, "columns", lambda each: _without(each, [f"{k}_limit" for k in keys]))


def _inheriting(node: Node, inherited: Mapping[str, Node], wanted: Mapping[str, Node]) -> Node:
    """Returns the entry that has the `wanted` keys once its `like` is filled in."""
    dropped = {key: replace(node[key], value="") for key in inherited if key not in wanted}
    own = {key: each for key, each in wanted.items() if each is not inherited.get(key)}
    return replace(node, value={"like": node["like"]} | dropped | own)
