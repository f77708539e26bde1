"""One walk: steps taken one after another in the world, with the invariants held after each."""

import random
from collections import Counter

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from tests.sequences.actions import ACTIONS
from tests.sequences.actions.topics import FACTOR
from tests.sequences.invariants import INVARIANTS
from tests.sequences.rows import Rows
from tests.sequences.step import Step

FORWARD = ("submit", "api_submit", "check", "approve")
# The weight of an action that has never succeeded grows by its first value in so many steps.
STEPS_OF_PATIENCE = 40


class Walk:
    """Use it in a `with` statement, which rolls the walk back."""

    def __init__(self, world, topic=(), succeeded_before=()):
        self.factors = {ACTIONS[name]: FACTOR for name in topic}
        self.untried = set(ACTIONS).difference(succeeded_before)
        self.world, self.rows, self.steps = world, world.first_rows, []
        self.last_changed = None
        self.succeeded, self.refused = Counter(), Counter()
        self.invariants = [invariant() for invariant in INVARIANTS]
        self._transaction = transaction.atomic()

    def __enter__(self):
        self.world.clock.now = self.world.opened_at
        self._transaction.__enter__()
        return self

    def __exit__(self, *failure):
        transaction.set_rollback(True)
        self._transaction.__exit__(None, None, None)

    def choose(self, seed):
        """Returns the name of an action that can be done now."""
        overdue = 1 + len(self.steps) / STEPS_OF_PATIENCE
        weights = [
            action.weight_in(self.rows)
            * self.factors.get(action, 1)
            * (overdue if name in self.untried else 1)
            for name, action in ACTIONS.items()
        ]
        return random.Random(f"action {seed}").choices(list(ACTIONS), weights)[0]

    def take(self, name, seed):
        """Does the action. Any exception other than a refusal is a crash, and fails the walk."""
        action = ACTIONS[name]
        if not (targets := action.among(self.rows)):
            # A list of steps that was shortened by hand can hold one that has lost its target.
            return
        step = Step(self.world, action, seed, self.rows)
        self.steps.append(step)
        step.target = self._target(step, targets)
        try:
            action.perform(step, step.target)
        except (ValidationError, PermissionDenied) as refusal:
            step.refusal = " ".join(getattr(refusal, "messages", ["not allowed"]))
        self.rows = step.after = Rows(self.world.clock.today, self.rows)
        self.last_changed = max(self.rows.changed.get("Record", ()), default=self.last_changed)
        (self.refused if step.refusal else self.succeeded)[name] += 1
        if not step.refusal:
            self.untried.discard(name)
        elif name in FORWARD and step.chance(0.85):
            self.rows.stuck.add(step.target.id)

    def _target(self, step, targets):
        """Half of the time, people go on with the record that was changed last."""
        last = self.rows.records.get(self.last_changed)
        return last if step.chance(0.5) and last and last in targets else step.dice.choice(targets)

    def check_last_step(self):
        for invariant in self.invariants:
            invariant.after_step(self.steps[-1])

    def check_end(self):
        for invariant in self.invariants:
            invariant.after_walk(self.world, self.rows)

    def replay(self, listed):
        """Takes the steps of a list that a failed walk printed."""
        for line in listed.splitlines():
            if words := line.partition("#")[0].split():
                self.take(words[0], int(words[1]))
                if self.steps:
                    self.check_last_step()
        self.check_end()
