"""Compiles a definition's `instrument`: the type, its properties and their checks."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal

from metrology.declaration import MAX_POINTS, Family, Field, InstrumentProperties
from metrology.definitions.names import Names, checked_name
from metrology.definitions.nodes import Node
from metrology.definitions.readings import KEYS, FieldFormulas, plain_field, type_of
from metrology.definitions.scope import Binding, Level, Scope
from metrology.family import SIZES, USUAL_MEANINGS
from metrology.formulas import TRUTH, Formula
from metrology.numbers import Unit
from metrology.problems import NoResult, Problem
from metrology.text import Text
from metrology.typed.reader import read_value

# The instrument's form and its import have fields of these names already.
REGISTERED = (
    *("customer", "name", "model", "serial", "asset_no", "manufacturer", "calibrated_before_on"),
    *("interval_months", "print_interval", "retired", "properties", "family", "type", "range"),
    *("address", "contact", "phone", "email", "last_calibrated", "next"),
)

REGISTERED_ALREADY = Text(
    "器具登记表已有“{key}”一项，请换一个符号。",
    "The register of instruments has “{key}” already. Choose another key.",
)
BAD_MEANING = Text(
    "is 中的每一项只能给一个数值参数。用作各件规格的须填写 count，其余的不能填写。",
    "Each meaning fits one property with a unit. For sizes it is a list, and otherwise a single value.",
)
LISTED_DEFAULT = Text(
    "填写了 count 的参数不能有默认值。", "A property with a count takes no default."
)
LISTED_CHOICES = Text("选项参数只能有一个值。", "A property with choices takes a single value.")
STILL_A_CHOICE = Text(
    "以前的代号不能仍是某个选项的代号。", "A former name can't still be one of the choices."
)
NEEDS_NAME = Text("缺少名称。", "Its name is missing.")


def words_in(node: Node) -> tuple[str, ...]:
    return tuple(word.required().words(40).lower() for word in node.elements())


def _property(key: str, node: Node, small: Collection[Unit]) -> Field:
    node.with_keys((*KEYS, "switch", "optional", "default", "is"))
    if checked_name(node, key) in REGISTERED:
        raise node.refusal(REGISTERED_ALREADY.format(key=key))
    if not node["name"]:
        raise node.refusal(NEEDS_NAME)
    field = plain_field(key, node, small, MAX_POINTS)
    if field.switch:
        return field
    if field.min_count and node["default"]:
        raise node["default"].refusal(LISTED_DEFAULT)
    field = replace(field, optional=node["optional"].switch() or bool(node["default"]))
    if not field.choices:
        return replace(field, default=node["default"].number(field.unit))
    if field.min_count:
        raise node["count"].refusal(LISTED_CHOICES)
    detailed = {
        key: choice.with_keys(("name", "formerly", "words", "weaker_words"))
        for key, choice in node["choices"].entries().items()
        if isinstance(choice.value, dict)
    }
    clues = (
        {key: words_in(choice[kind]) for key, choice in detailed.items() if choice[kind]}
        for kind in ("words", "weaker_words")
    )
    for choice in detailed.values():
        for former in choice["formerly"].elements():
            if former.id() in field.choices:
                raise former.refusal(STILL_A_CHOICE)
    return replace(
        field,
        default=node["default"].one_of(field.choices, "") or None,
        clues=tuple(filter(None, clues)),
        renamed={
            former.id(): key
            for key, choice in detailed.items()
            for former in choice["formerly"].elements()
        },
    )


def _binding(field: Field) -> Binding:
    blank = () if field.min_count else field.default
    return Binding(
        type_of(field),
        Level.INSTRUMENT,
        lambda scope: scope.instrument.values.get(field.key, blank),
        field.label,
    )


def declare_properties(node: Node, names: Names, small: Collection[Unit]) -> list[Field]:
    node.required().with_keys(("id", "name", "words", "properties", "checks", "facts"))
    fields = []
    for key, declared in node["properties"].entries().items():
        with names.faults.noted():
            fields.append(field := _property(key, declared, small))
            names.bind(declared, key, _binding(field))
    return fields


def _meanings(node: Node, fields: Collection[Field]) -> dict[str, str]:
    found: dict[str, str] = {}
    for field in fields:
        if stated := node["properties"][field.key]["is"]:
            meaning = stated.one_of(USUAL_MEANINGS)
            unfit = field.choices or field.switch or (meaning == SIZES) != bool(field.min_count)
            ends = [f for f in fields if f.key in found.values() and not f.choices]
            if unfit or meaning in found or not all(f.unit.agrees(field.unit) for f in ends):
                raise stated.refusal(BAD_MEANING)
            found[meaning] = field.key
    return found


def _fact(node: Node) -> tuple[Text, Text]:
    node.with_keys(("name", "text"))
    return node["name"].text(), node["text"].text()


def compile_family(node: Node, fields: Collection[Field], names: Names) -> Family:
    completed, constants = [], names.constants()
    for field in fields:
        declared = node["properties"][field.key]
        with names.faults.noted():
            formulas = FieldFormulas.of(field, declared, names, Level.CONSTANT)
            try:
                completed.append(formulas.field(constants))
            except NoResult as failure:
                raise declared["possible"].refusal(failure.message) from None
            if isinstance(field.default, Decimal):
                declared["default"].attempt(read_value, completed[-1], field.default)
    checks: list[tuple[str, Formula, Text]] = []
    for each in node["checks"].elements():
        with names.faults.noted():
            each.with_keys(("property", "require", "message"))
            key = each["property"].one_of(node["properties"].entries())
            condition = names.formula(each["require"], TRUTH, Level.INSTRUMENT)
            checks.append((key, condition, each["message"].text()))

    def check(instrument: InstrumentProperties) -> Iterator[Problem]:
        scope = Scope(names, instrument)
        for key, condition, message in checks:
            try:
                # A check of an optional property that is blank gives a blank, and passes.
                if scope.value(condition) is False:
                    yield Problem(key, message)
            except NoResult as failure:
                yield Problem(key, failure.message)

    return Family(
        node["id"].id(most=60),
        node["name"].text(),
        tuple(completed),
        check,
        words_in(node["words"]),
        _meanings(node, fields),
        tuple(map(_fact, node["facts"].elements())),
    )
