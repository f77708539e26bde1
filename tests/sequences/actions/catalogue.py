"""The list of actions, and how a walk chooses among them."""

from collections.abc import Callable
from dataclasses import dataclass

ACTIONS = {}


@dataclass(frozen=True)
class Action:
    name: str
    perform: Callable
    weight: float
    # Gives the rows that the action can be done to. An action with none is not chosen.
    among: Callable
    # Whether the weight counts once for each of those rows, so that work does not pile up.
    each: bool

    def weight_in(self, rows):
        count = len(self.among(rows))
        return self.weight * (count if self.each else bool(count))


def action(weight, among=lambda rows: [None], *, each=False):
    def register(perform):
        ACTIONS[perform.__name__] = Action(perform.__name__, perform, weight, among, each)
        return perform

    return register


def in_state(*states):
    return lambda rows: rows.in_state(*states)


def not_stuck(among):
    return lambda rows: [record for record in among(rows) if record.id not in rows.stuck]


def stuck(among):
    return lambda rows: [record for record in among(rows) if record.id in rows.stuck]


def every(table, **wanted):
    return lambda rows: rows.where(table, **wanted)
