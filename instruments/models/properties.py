"""Reads an instrument's properties for the register, and puts them into words."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from core.language import say
from metrology import catalogue
from metrology.family import DIVISION, LOWER, SIZES, UPPER, Family
from metrology.fields import Field
from metrology.items import DIGITAL_CLUES
from metrology.items import DIVISION as EITHER
from metrology.numbers import COMMA_IN_LIST, excerpt, narrow, plain, split_numbers
from metrology.problems import Code, Problem, Unreadable
from metrology.text import Text
from metrology.typed.names import field_name
from metrology.typed.reader import Reader
from metrology.typed.record_procedure import read_instrument
from metrology.typed.record_writer import write_instrument

Properties = Mapping[str, Any]

RANGE, YES = Text("测量范围", "Range"), Text("是", "Yes")
OF_A_SCALE, OF_A_DISPLAY = Text("分度值", "Division"), Text("分辨力", "Resolution")
_DIGITAL = re.compile("|".join(DIGITAL_CLUES), re.IGNORECASE)
BLANK = Text("尚未填写“{name}”。", "“{name}” is blank.")
UNFIT = Text("{name}：{why}", "{name}: {why}")


def read_properties(family: str, typed: Properties) -> dict[str, Any]:
    definition, reader = catalogue.families()[family], Reader()
    instrument = read_instrument(definition, typed, reader)
    if reader.errors:
        raise ValidationError(
            {error.field.split(".")[1]: say(error.message) for error in reader.errors}
        )
    # A zero is left out only if every version of every procedure reads a blank as zero.
    versions = (p.family for p in catalogue.every_version().values() if p.family.id == family)
    written = [write_instrument(each, instrument) for each in (*versions, definition)]
    found = {key: value for each in written for key, value in each.items()}
    return {field.key: found[field.key] for field in definition.properties if field.key in found}


def keeping_former_keys(family: str, stored: Properties, new: Properties) -> dict[str, Any]:
    """Returns the new properties, with each choice that was only renamed left as it is stored."""
    fields = (field for field in catalogue.families()[family].properties if field.renamed)
    same = (
        f.key for f in fields if f.key in new and f.renamed.get(stored.get(f.key, "")) == new[f.key]
    )
    return {**new, **{key: stored[key] for key in same}}


def split_list(field: Field, typed: str) -> list[str]:
    """Splits a typed list. Raises Unreadable if one of its commas could mark thousands."""
    if field.reach and re.search(r"(?<![0-9.])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", narrow(typed)):
        raise Unreadable(COMMA_IN_LIST.format(typed=excerpt(typed)))
    return split_numbers(typed)


def _number(field: Field | None, properties: Properties) -> str:
    """Returns the property as it is stored, or else its default unless that is zero."""
    if field and field.key in properties:
        return str(properties[field.key])
    return _default(field) if field else ""


def _default(field: Field) -> str:
    """Returns what a blank stands for, or "" if that is zero or nothing."""
    if field.default and isinstance(field.default, Decimal):
        return plain(field.default)
    return field.default if isinstance(field.default, str) else ""


def range_text(family: Family, properties: Properties) -> str:
    lower, upper, listed = map(family.meaning, (LOWER, UPPER, SIZES))
    low, high = _number(lower, properties), _number(upper, properties)
    if listed and (sizes := sorted(properties.get(listed.key, ()), key=Decimal)):
        lower = upper = listed
        low, high = sizes[0] if len(sizes) > 1 else "", sizes[-1]
    if not (upper and high):
        return f"≥ {lower.unit.after(low)}" if lower and low else ""
    if lower and not low and lower.default == 0 and lower.possible.holds(Decimal(0)):
        low = "0"
    if not (lower and low):
        return upper.unit.after(high)
    if lower.unit != upper.unit:
        return f"{lower.unit.after(low)}～{upper.unit.after(high)}"
    return upper.unit.after(f"({low}～{high})")


def division_text(family: Family, properties: Properties) -> str:
    """Returns the division with its unit. Millimetres go without, as an import takes them."""
    field = family.meaning(DIVISION)
    if not (field and (number := _number(field, properties))):
        return ""
    return number if field.unit.key == "mm" else field.unit.after(number)


def choice_name(field: Field, stored: str) -> Text:
    """Returns the name of a choice, which may be stored under a former key."""
    return field.choices.get(field.renamed.get(stored, stored)) or Text.same(stored)


def obstacle(family: Family, problem: Problem) -> Text:
    """Says why a procedure can't take an instrument, and names the property."""
    if not (key := problem.field.partition(".")[2]):
        return problem.message
    words = BLANK if problem.code == Code.BLANK else UNFIT
    return words.format(name=field_name(family.properties, key), why=problem.message)


def _label(family: Family, field: Field, properties: Properties) -> Text:
    """Returns a property's name. A display has a resolution, and a scale has a division."""
    if field.label.zh != EITHER.zh:
        return field.label
    for kind in family.properties:
        digital = [name for name in kind.choices.values() if _DIGITAL.search(name.zh + name.en)]
        if digital and (chosen := properties.get(kind.key) or _default(kind)):
            return OF_A_DISPLAY if choice_name(kind, chosen) in digital else OF_A_SCALE
    return OF_A_DISPLAY if _DIGITAL.search(family.name.zh + family.name.en) else field.label


def describe(family: Family, properties: Properties) -> list[tuple[Text, Text]]:
    """Returns the label and value of the range, and of each other property that is set."""
    described = [(RANGE, Text.same(range_text(family, properties)))]
    in_range = [family.meanings.get(meaning) for meaning in (LOWER, UPPER, SIZES)]
    for field in family.properties:
        value = properties.get(field.key) or _default(field)
        if not value or field.key in in_range:
            continue
        if field.choices:
            described.append((field.label, choice_name(field, str(value))))
        elif field.switch:
            described.append((field.label, YES))
        else:
            number = f"({', '.join(properties[field.key])})" if field.min_count else value
            label = _label(family, field, properties)
            described.append((label, Text.same(field.unit.after(number))))
    return [pair for pair in described if pair[1].zh]
