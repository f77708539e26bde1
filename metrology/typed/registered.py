"""Gives a version of a procedure the instrument's properties that the register holds today."""

from collections.abc import Mapping
from typing import Any

from metrology import catalogue
from metrology.declaration import Plan, Procedure
from metrology.instrument_types import as_known_to
from metrology.problems import RecordError
from metrology.typed.reader import Reader
from metrology.typed.record_procedure import plan_of, read_instrument
from metrology.typed.record_writer import write_instrument


def for_procedure(
    procedure: Procedure, registered: Mapping[str, Any], verification: str | None = None
) -> tuple[dict[str, Any], Plan]:
    """Returns the properties as this version's records hold them, and its plan for them.

    Raises RecordError if the version can't take the instrument: it may need a property that is
    blank, or not know a choice that a later version added.
    """
    family, reader = procedure.family, Reader()
    known = as_known_to(family, catalogue.families()[family.id], registered)
    instrument = read_instrument(family, known, reader)
    if reader.errors:
        raise RecordError(reader.errors)
    return write_instrument(family, instrument), plan_of(procedure, instrument, verification)
