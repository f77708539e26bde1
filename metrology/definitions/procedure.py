"""Puts the sections of a definition together into a `Procedure`."""

import hashlib
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import TypeVar

from metrology.blocks import CLASSES
from metrology.certified import Role
from metrology.declaration import InstrumentProperties, Plan, Procedure
from metrology.definitions import series as series_section
from metrology.definitions.context import Context
from metrology.definitions.faults import Faults
from metrology.definitions.gauge_blocks import declare_class
from metrology.definitions.header import read_header
from metrology.definitions.instrument import compile_family, declare_properties
from metrology.definitions.items import DeclaredItem, declare_condition
from metrology.definitions.names import Names, number
from metrology.definitions.nodes import Node
from metrology.definitions.open_points import OpenPoints
from metrology.definitions.page import compile_page
from metrology.definitions.plans import planner
from metrology.definitions.printable import printable
from metrology.definitions.readings import choices_in, with_likes
from metrology.definitions.results import SUFFIXES
from metrology.definitions.roles import RoleFormulas, compile_kind
from metrology.definitions.scope import Binding, Level, Scope
from metrology.definitions.series import ERROR, DeclaredSeries
from metrology.definitions.tables import (
    NOT_FOR_FIGURES,
    OTHER_USE,
    declare_figure,
    declare_table,
    require_apart,
)
from metrology.definitions.text_file import normalised, parse
from metrology.formulas import LANGUAGE, Type
from metrology.numbers import MM
from metrology.rounding import two_significant
from metrology.standards import KINDS
from metrology.text import Text

T = TypeVar("T")

KEYS = (
    *("language", "id", "version", "name", "specification", "code", "convention", "verification"),
    *("below_a_thousand", "instrument", "conditions", "gauge_blocks", "kinds", "standards"),
    *("tables", "figures", "let", "items", "series", "history", "overall", "page", "examples"),
)
MAX_SERIES = 20

NEWER_LANGUAGE = Text(
    "本版本的 Gaugebook 只能读取 language: 1。", "This version of Gaugebook reads language 1 only."
)
UNUSED_ROLE = Text(
    "没有项目用到这个标准器。请在用到它的项目或按点测量的项目中，把它列入 standards。",
    "No item or series uses this standard. List it under the `standards` of one.",
)
SAME_KIND = Text(
    "两个所用标准器的证书都被公式引用时，它们不能属于同一类别，否则分不清哪件是哪件。",
    "Two roles whose certificates are read can't share a kind, since nothing would tell which standard is which.",
)
NO_STACKS = Text(
    "选用 gauge_blocks 时，须有按点测量的项目使用 stacks。",
    "With gauge_blocks, a series must have `stacks`.",
)
NEEDS_SET = Text(
    "history 只适用于勾选了 whole_set 的按点测量的项目。",
    "Only series with whole_set can have a history.",
)


class Compiler:
    """Declares every name first, and then compiles the formulas, so that their order is free."""

    def __init__(self, root: Node, context: Context) -> None:
        self.root, self.context = root, context
        self.names, self.faults = context.names, context.names.faults
        context.small = [unit.unit() for unit in root["below_a_thousand"].elements()]
        context.zeroed = bool(root["gauge_blocks"]["zeroed_at"])

    def each(
        self, entries: Iterable[tuple[str, Node]], read: Callable[[str, Node], T]
    ) -> dict[str, T]:
        found = {}
        for key, node in entries:
            with self.faults.noted():
                found[key] = read(key, node)
        return found

    def compiled(self, parts: Iterable[Callable[[], T]]) -> list[T]:
        found = []
        for part in parts:
            with self.faults.noted():
                found.append(part())
        return found

    def _declare_choice(self, node: Node, name: str, level: Level, choices: Iterable[str]) -> None:
        def read(scope: Scope) -> str | None:
            return scope.verification if level is Level.INSTRUMENT else scope.record.blocks

        if node:
            self.names.bind(
                node, name, Binding(Type("text", choices=frozenset(choices)), level, read)
            )

    def _declare_standards(self) -> None:
        root, context = self.root, self.context
        blocks = root["gauge_blocks"].with_keys(("classes", "certified", "zeroed_at"))
        listed = blocks["classes"].required().elements() if blocks else ()
        self.classes = tuple(each.one_of(CLASSES) for each in listed)
        declare_class(blocks, self.names, self.classes)
        self.kinds = self.each(root["kinds"].entries().items(), compile_kind)
        self.faults.refuse_if_any()
        for key, node in root["standards"].entries().items():
            context.roles[key] = None
            with self.faults.noted():
                context.roles[key] = role = RoleFormulas.of(key, node, KINDS | self.kinds)
                role.declare(self.names)

    def _declare_figures(self) -> None:
        taken = list(NOT_FOR_FIGURES)
        self.figures = []
        for key, node in self.root["figures"].entries().items():
            with self.faults.noted():
                require_apart(node, key, taken)
                taken.append(key)
                self.figures.append(declare_figure(key, node, self.names, self.context.small))

    def _declare_items(self, section: str, keys: list[str]) -> list[DeclaredItem]:
        listed = ((node.path, node) for node in self.root[section].elements())
        overall = section == "overall"
        found = self.each(
            listed, lambda _, node: DeclaredItem(node, self.context, keys, overall=overall)
        )
        return list(found.values())

    def declare(self) -> None:
        root, names, context = self.root, self.names, self.context
        verification = root["verification"].with_keys(
            ("kinds", "without_certificate", "valid_months")
        )
        self.verifications = choices_in(verification["kinds"].required()) if verification else {}
        for key, node in verification["kinds"].entries().items():
            node.id(key, most=20)
        self._declare_choice(verification, "verification", Level.INSTRUMENT, self.verifications)
        self._declare_standards()
        self.properties = declare_properties(root["instrument"], names, context.small)
        self.each(root["tables"].entries().items(), partial(declare_table, names=names))
        self._declare_figures()
        self.conditions = self.each(
            root["conditions"].entries().items(), partial(declare_condition, context=context)
        )
        names.declare_formulas(root["let"])
        self.reading_keys: list[str] = []
        self.items = self._declare_items("items", self.reading_keys)
        root["series"].required().entries(MAX_SERIES)
        self.series = self.each(
            with_likes(root["series"], series_section.KEYS, {}).items(),
            lambda key, node: DeclaredSeries(key, node, context, blocks=bool(root["gauge_blocks"])),
        )
        self.overall = self._declare_items("overall", [])
        self.faults.refuse_if_any()

    def declare_history(self) -> None:
        history = self.root["history"].with_keys(("result", "days"))
        self.history_days = history["days"].whole(1, 36_500) if history else 0
        for each in self.series.values() if history else ():
            if not each.node["whole_set"].switch():
                history.refuse(NEEDS_SET)
            each.declare_history(history["result"], self.history_days)

    def planner(self) -> Callable[[InstrumentProperties, str | None], Plan]:
        names = self.names
        names.compile_all()
        conditions = self.compiled(self.conditions.values())
        items = self.compiled(item.compile for item in self.items)
        series = self.compiled(each.compile for each in self.series.values())
        overall = self.compiled(item.compile for item in self.overall)
        origin = names.optional(
            self.root["gauge_blocks"]["zeroed_at"], number(MM), Level.INSTRUMENT
        )
        return planner(names, conditions, items, series, overall, origin)

    def require_judged(self) -> None:
        results = [item.results for item in (*self.items, *self.overall)]
        results += [each.results for each in self.series.values()]
        read = {name for each in results for name in each.names_read}
        self.compiled(partial(item.require_judged, read) for item in self.items)

    def require_own_keys(self) -> None:
        """Refuses a result whose key is that of another's U or limit."""
        items = (*self.items, *self.overall)
        keys = {key: item.node["results"][key] for item in items for key in item.results.keys}
        for key in (key + suffix for key in keys for suffix in SUFFIXES):
            if key in keys:
                raise keys[key].refusal(OTHER_USE.format(key=key))

    def roles(self) -> dict[str, Role]:
        """Returns the roles whose certificates are read."""
        read: dict[str, Role] = {}
        for key, each in self.context.roles.items():
            assert each
            if key not in self.context.roles_needed:
                raise each.node.refusal(UNUSED_ROLE)
            if key in self.context.roles_read:
                if any(kind in other.kinds for other in read.values() for kind in each.role.kinds):
                    raise each.node.refusal(SAME_KIND)
                read[key] = each.role
        return read

    def procedure(self, text: str) -> Callable[..., Procedure]:
        """Returns what makes the procedure from its header."""
        root = self.root
        with self.faults.noted():
            self.declare()
            self.require_own_keys()
            if self.classes and not any(each.stacks for each in self.series.values()):
                raise root["gauge_blocks"].refusal(NO_STACKS)
            self.declare_history()
        # A name that could not be declared would give a false fault in each formula that reads it.
        self.faults.refuse_if_any()
        with self.faults.noted():
            plan = self.planner()
        with self.faults.noted():
            family = compile_family(root["instrument"], self.properties, self.names)
        self.faults.refuse_if_any()
        with self.faults.noted():
            offered = printable(
                self.items,
                self.overall,
                self.series,
                self.reading_keys,
                verified=bool(self.verifications),
            )
            page = compile_page(root["page"], offered, self.names)
        self.require_judged()
        with self.faults.noted():
            roles = self.roles()
        self.faults.refuse_if_any()
        series, verification = self.series, root["verification"]
        history_key = root["history"]["result"].string()
        return partial(
            Procedure,
            family=family,
            plan=plan,
            measure=lambda record, point: series[point.series.key].measure(record, point),
            round_u=lambda expanded, instrument: two_significant(expanded),
            unit=next(iter(series.values())).units[ERROR],
            block_classes=self.classes,
            verifications=self.verifications,
            without_certificate=tuple(
                kind.one_of(self.verifications)
                for kind in verification["without_certificate"].elements()
            ),
            point_keys=tuple(
                dict.fromkeys(
                    r.key for each in series.values() for r in each.other_results if r.limit
                )
            ),
            history_days=self.history_days,
            own_figures=tuple(self.figures),
            history_key=history_key,
            history_unit=next(iter(series.values())).units.get(history_key, MM),
            roles=roles,
            kinds=self.kinds,
            series_units={key: (each.unit, each.units[ERROR]) for key, each in series.items()},
            series_names={key: each.name for key, each in series.items()},
            decides_unrounded=True,
            page=page,
            definition=text,
            digest=hashlib.sha256(text.encode()).hexdigest(),
        )


@lru_cache(32)
def compile_definition(text: str) -> Procedure:
    """Returns the procedure that the text defines, or raises DefinitionError with each fault."""
    text = normalised(text)
    root = parse(text).with_keys(KEYS)
    if root["language"].required().string() != str(LANGUAGE):
        raise root["language"].refusal(NEWER_LANGUAGE)
    faults = Faults()
    # A formula that waits for a table's rows is checked first, and then left out.
    for keep_waiting in (True, False):
        left = OpenPoints(root, faults, keep_waiting=keep_waiting)
        header = read_header(left.root, faults)
        with faults.noted():
            make = Compiler(left.root, Context(Names(Faults()))).procedure(text)
        faults.refuse_if_any()
        if not left.has_empty_table:
            break
    return make(**header, open_points=left.points, confirmed=left.confirmed)
