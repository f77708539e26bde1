"""The elements that every part of a DCC is made of."""

from decimal import Decimal
from typing import Any

from lxml.builder import ElementMaker

from metrology.conformity import DECISIONS
from metrology.figures import Figure
from metrology.numbers import Unit, plain
from metrology.problems import Unreadable
from metrology.text import Text
from metrology.units import dsi_name

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
DCC, SI = (ElementMaker(namespace=uri, nsmap=NAMESPACES) for uri in NAMESPACES.values())
# The schema's word for each decision. It has none for undetermined, which is given as text alone.
CONFORMITY = {
    "pass": "pass",
    "fail": "fail",
    "conditional-pass": "conditionalPass",
    "conditional-fail": "conditionalFail",
}

Element = Any


def text_element(tag: str, words: Text | str) -> Element:
    if isinstance(words, str):
        return DCC(tag, DCC.content(words))
    return DCC(
        tag,
        *(
            DCC.content(text, lang=lang)
            for lang, text in (("zh", words.zh), ("en", words.en))
            if text
        ),
    )


def optional(tag: str, value: str | None) -> list[Element]:
    return [DCC(tag, value)] if value else []


def _dsi(unit: Unit) -> str | None:
    try:
        return dsi_name(unit.symbol)
    except Unreadable:
        # A Python procedure may print any symbol.
        return None


def quantity_element(
    name: Text,
    value: Decimal,
    unit: Unit,
    *more: Element,
    figure: Figure | None = None,
    role: str = "",
) -> Element:
    """Returns a quantity, with the uncertainty of `figure` if that has one."""
    budget, expanded = (figure.budget, figure.expanded) if figure else (None, None)
    if dsi := _dsi(unit):
        real = SI.real(SI.value(plain(value)), SI.unit(dsi))
        if budget and expanded is not None:
            stated = SI.expandedMU(
                SI.valueExpandedMU(plain(expanded)),
                SI.coverageFactor(budget.k_text),
                SI.coverageProbability(plain(budget.covered)),
            )
            real.append(SI.measurementUncertaintyUnivariate(stated))
    else:
        # Give the value as text where D-SI lacks the unit, as it does the year.
        words = unit.after(plain(value))
        if budget and expanded is not None:
            words += f"; U = {unit.after(plain(expanded))} "
            words += f"(k = {budget.k_text}, p = {budget.covered_percent} %)"
        real = text_element("noQuantity", words)
    return DCC.quantity(text_element("name", name), real, *more, {"refType": role} if role else {})


def conformity_element(
    tag: str, decision: str, *before: Element, data: tuple[Element, ...] = ()
) -> Element:
    stated = [
        text_element("declaration", DECISIONS[decision]),
        *optional("conformity", CONFORMITY.get(decision)),
    ]
    return DCC(tag, *before, *stated, *data, refType="basic_conformity")
