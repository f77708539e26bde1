"""Finds the version of the procedure that a record names, and reads its instrument."""

from collections.abc import Mapping
from typing import Any

from metrology import catalogue, procedures
from metrology.catalogue import DEFINITION, DIGEST
from metrology.declaration import Family, InstrumentProperties, Plan, Procedure
from metrology.definitions import DefinitionError, compile_definition
from metrology.family import LOWER, UPPER
from metrology.numbers import excerpt, in_unit, is_blank
from metrology.problems import NoResult, RecordError
from metrology.text import Text
from metrology.typed.reader import Reader, joined
from metrology.typed.record_scope import EMPTY_RANGE

FORMAT = 1

WRONG_FORMAT = Text("本版本只能读取格式 1。", "This version reads format 1 only.")
NO_SUCH_VERSION = Text("该方法没有版本“{typed}”。", "The procedure has no version “{typed}”.")
NOT_TEXT = Text("应为方法定义的文本。", "This must be the text of a definition.")
UNKNOWN_DEFINITION = Text(
    "此处没有发布过这个方法定义，记录中也没有附带它。",
    "This definition is not published here, and the record does not carry it.",
)
OTHER_DEFINITION = Text(
    "与记录的方法定义不符。", "This does not agree with the record's definition."
)


def _defined(raw: Mapping[str, Any], reader: Reader) -> Procedure | None:
    if DEFINITION not in raw:
        if not (found := catalogue.by_digest(str(raw[DIGEST]))):
            reader.refuse(DIGEST, UNKNOWN_DEFINITION)
        return found
    if not isinstance(raw[DEFINITION], str):
        reader.refuse(DEFINITION, NOT_TEXT)
        return None
    try:
        return compile_definition(raw[DEFINITION])
    except DefinitionError as error:
        for fault in error.faults:
            reader.refuse(DEFINITION, fault.text)
        return None


def _installed(raw: Mapping[str, Any], reader: Reader) -> Procedure | None:
    versions: Mapping[tuple[str, int], Procedure] = procedures.every_version()
    # Look no further for a shipped procedure, so that it evaluates with no database.
    if not any(name == raw.get("procedure") for name, _version in versions):
        versions = catalogue.every_version()
    name = reader.choice(raw.get("procedure"), "procedure", sorted({key[0] for key in versions}))
    reader.demand("procedure", name)
    if name is None:
        return None
    own = {str(key[1]): versions[key] for key in sorted(versions) if key[0] == name}
    if is_blank(version := raw.get("procedure_version")):
        return list(own.values())[-1]
    if excerpt(version) not in own:
        reader.refuse("procedure_version", NO_SUCH_VERSION.format(typed=excerpt(version)))
    return own.get(excerpt(version))


def read_procedure(raw: Mapping[str, Any], reader: Reader) -> Procedure:
    if excerpt(raw.get("format")).removesuffix(".0") != str(FORMAT):
        reader.refuse("format", WRONG_FORMAT)
    if DEFINITION not in raw and DIGEST not in raw:
        procedure = _installed(raw, reader)
    elif procedure := _defined(raw, reader):
        reader.demand("procedure", raw.get("procedure"))
        for key, value in naming_keys(procedure).items():
            if not is_blank(raw.get(key)) and str(raw[key]) != str(value):
                reader.refuse(key, OTHER_DEFINITION)
    if procedure is None or reader.errors:
        raise RecordError(reader.errors)
    return procedure


def naming_keys(procedure: Procedure) -> dict[str, Any]:
    """Returns the keys with which a record begins, which name its format and its procedure."""
    named = {"format": FORMAT, "procedure": procedure.id, "procedure_version": procedure.version}
    return named | ({DIGEST: procedure.digest} if procedure.digest else {})


def read_instrument(family: Family, raw: object, reader: Reader) -> InstrumentProperties:
    known = len(reader.errors)
    found = reader.tree(family.properties, raw, "instrument")
    values: dict[str, Any] = {}
    for field in family.properties:
        cells = [cell for cell in found.get(field.key, ()) if cell is not None]
        if cells:
            values[field.key] = cells[0] if field.min_count is None else tuple(cells)
        elif not field.optional:
            reader.demand(joined("instrument", field.key), None)
    instrument = InstrumentProperties.of(values)
    if len(reader.errors) > known:
        return instrument
    lower, upper = family.meaning(LOWER), family.meaning(UPPER)
    if upper and upper.key in values:
        low = lower and values.get(lower.key, lower.default)
        if values[upper.key] <= (in_unit(low, lower.unit, upper.unit) if lower and low else 0):
            reader.refuse(joined("instrument", upper.key), EMPTY_RANGE)
            return instrument
    for problem in family.check(instrument):
        reader.refuse(joined("instrument", problem.field), problem.message, problem.code)
    return instrument


def plan_of(procedure: Procedure, instrument: InstrumentProperties, kind: str | None) -> Plan:
    """Returns the plan, or raises RecordError if a formula fails on this instrument's properties."""
    reader = Reader()
    try:
        return procedure.plan(instrument, kind)
    except NoResult as failure:
        reader.refuse("instrument", failure.message)
        raise RecordError(reader.errors) from None
