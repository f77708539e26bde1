"""Reads the definition of a procedure from a file that a command names."""

from pathlib import Path

from core.files.decoding import NOT_TEXT, decode
from metrology.declaration import Procedure
from metrology.definitions import MAX_BYTES, DefinitionError, Fault, compile_definition
from metrology.definitions.text_file import TOO_LARGE


class BadDefinition(Exception):
    def __init__(self, lines: list[str]) -> None:
        super().__init__("\n".join(lines))
        self.lines = lines


def load_definition(path: Path) -> Procedure:
    """Returns the compiled file, or raises BadDefinition with a line for each fault."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) <= MAX_BYTES:
            return compile_definition(decode(content))
        faults = [Fault(1, "", TOO_LARGE)]
    except OSError as error:
        raise BadDefinition([f"{path}: can't read it: {error.strerror}."]) from None
    except UnicodeDecodeError:
        faults = [Fault(1, "", NOT_TEXT)]
    except DefinitionError as error:
        faults = error.faults
    raise BadDefinition([f"{path}: {fault.text.en}" for fault in faults])
