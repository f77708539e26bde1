"""Compiles a definition, which is one YAML file, into a `Procedure`. See docs/definitions.md."""

from metrology.definitions.faults import DefinitionError, Fault
from metrology.definitions.procedure import compile_definition
from metrology.definitions.scope import one_meter
from metrology.definitions.text_file import MAX_BYTES

__all__ = ["MAX_BYTES", "DefinitionError", "Fault", "compile_definition", "one_meter"]
