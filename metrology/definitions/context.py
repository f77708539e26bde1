"""What the sections of one definition share while it is compiled."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field

from metrology.definitions.faults import DefinitionError
from metrology.definitions.names import Names
from metrology.definitions.nodes import Node
from metrology.definitions.results import Result
from metrology.definitions.roles import RoleFormulas
from metrology.definitions.scope import Binding, Level, Scope
from metrology.numbers import Unit
from metrology.standards import Need


@dataclass
class Context:
    names: Names
    # The units in which no value reaches a thousand.
    small: Collection[Unit]
    # None for a role whose own fault has been noted.
    roles: dict[str, RoleFormulas | None] = field(default_factory=dict)
    # The roles that an item or series needs, and those of them whose certificates formulas read.
    roles_needed: set[str] = field(default_factory=set)
    roles_read: set[str] = field(default_factory=set)
    # The readings and results so far, by key, for `like` to name.
    readings: dict[str, Node] = field(default_factory=dict)
    results: dict[str, Node] = field(default_factory=dict)

    def role(self, node: Node) -> RoleFormulas:
        if not (found := self.roles[node.one_of(self.roles)]):
            raise DefinitionError
        return found

    def needs(
        self, listed: Iterable[Node], read: Iterable[str], points: Unit | None = None
    ) -> Callable[[Scope], tuple[Need, ...]]:
        """Returns what gives the needs of an item or series. A role that it reads is needed too."""
        self.roles_read.update(read := sorted(read))
        keys = dict.fromkeys([*(self.role(each).key for each in listed), *read])
        self.roles_needed.update(keys)
        roles = filter(None, (self.roles[key] for key in keys))
        compiled = [role.compile_need(self.names, points) for role in roles]
        return lambda scope: tuple(filter(None, (need(scope) for need in compiled)))


class DeclaredResults:
    """The results of one item or series, which are compiled when they are first read."""

    def __init__(self, names: Names, level: Level, prefix: str = "") -> None:
        self._names, self._level, self._prefix = names, level, prefix
        self._compiled: dict[str, Result] = {}
        self.keys: list[str] = []

    def declare(self, key: str, node: Node, applies: Callable[[Scope], bool]) -> None:
        def bind() -> Binding:
            self._compiled[key] = result = Result.of(key, node, self._names)
            return result.binding(node, self._names, self._level, applies)

        self._names.declare(node, self._prefix + key, bind)
        self.keys.append(key)

    def compiled(self) -> tuple[list[Result], set[str]]:
        """Returns the results, and the roles whose certificates they read."""
        bindings = [self._names[self._prefix + key] for key in self.keys]
        roles = {role for binding in bindings for role in binding.roles}
        return [self._compiled[key] for key in self.keys], roles
