"""What is wrong with a definition, and where."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from metrology.text import Text

MAX_FAULTS = 50

AT_LINE = Text("第 {line} 行：{message}", "line {line}: {message}")
AT_PATH = Text("第 {line} 行，{path}：{message}", "line {line}, {path}: {message}")


@dataclass(frozen=True)
class Fault:
    line: int
    # The keys that lead to the place, such as series.indication.points.
    path: str
    message: Text

    @property
    def text(self) -> Text:
        pattern = AT_PATH if self.path else AT_LINE
        return pattern.format(line=self.line, path=self.path, message=self.message)


class DefinitionError(ValueError):
    """A definition is refused. With no faults, it stands for one that has been noted already."""

    def __init__(self, faults: Iterable[Fault] = ()) -> None:
        self.faults = list(faults)
        super().__init__("; ".join(fault.text.en for fault in self.faults))


class Abandoned(DefinitionError):
    """The check ends here, since the definition is past a limit or has too many faults."""


class Faults:
    """Collects the faults of a definition's parts, so that one check reports them all."""

    def __init__(self) -> None:
        self._found: dict[Fault, None] = {}

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except DefinitionError as error:
            self._found |= dict.fromkeys(error.faults)
            if isinstance(error, Abandoned) or len(self._found) >= MAX_FAULTS:
                raise Abandoned(self._in_order()) from None

    def _in_order(self) -> list[Fault]:
        return sorted(self._found, key=lambda fault: fault.line)[:MAX_FAULTS]

    def refuse_if_any(self) -> None:
        if self._found:
            raise DefinitionError(self._in_order())
