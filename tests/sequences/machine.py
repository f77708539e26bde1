"""The state machine by which Hypothesis drives the walks, and the count of what they did."""

import hashlib
from collections import Counter
from contextlib import ExitStack

from hypothesis import HealthCheck, Phase, Verbosity, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.sequences.actions import ACTIONS
from tests.sequences.actions.topics import TOPICS
from tests.sequences.walk import Walk

STEPS_IN_A_WALK = 125
# A run goes on for up to so many steps more, while some action has not succeeded.
MOST_EXTRA_STEPS = 900


class Run:
    """Takes walk after walk, and counts how often each action succeeded and was refused."""

    def __init__(self, world, run_seed):
        self.world, self.seed = world, run_seed
        self.walks, self.last_walk = 0, None
        self.succeeded, self.refused = Counter(), Counter()

    @property
    def steps(self):
        return self.succeeded.total() + self.refused.total()

    @property
    def never_succeeded(self):
        return [name for name in ACTIONS if not self.succeeded[name]]

    def until(self, steps):
        while self.steps < steps + (MOST_EXTRA_STEPS if self.never_succeeded else 0):
            limits = settings(
                max_examples=max(1, (steps - self.steps) // STEPS_IN_A_WALK),
                stateful_step_count=STEPS_IN_A_WALK,
                # Shrinking would take thousands of walks.
                phases=[Phase.generate],
                report_multiple_bugs=False,
                suppress_health_check=list(HealthCheck),
                verbosity=Verbosity.quiet,
            )
            run_state_machine_as_test(seed(self.seed)(lambda: Laboratory(self)), settings=limits)

    def count(self, walk):
        self.walks += 1
        self.succeeded += walk.succeeded
        self.refused += walk.refused

    def __str__(self):
        lines = [f"{'action':<28}{'succeeded':>10}{'refused':>10}"]
        lines += [
            f"{name:<28}{self.succeeded[name]:>10}{self.refused[name]:>10}" for name in ACTIONS
        ]
        return "\n".join([*lines, f"{self.steps} steps in {self.walks} walks, seed {self.seed}"])


class Laboratory(RuleBasedStateMachine):
    """Has one rule, which picks an action by weight. Hypothesis would pick evenly among separate
    rules and switch some off, and few walks would get as far as a recalled certificate."""

    def __init__(self, run):
        super().__init__()
        self.run, self.failed, self.rolls = run, False, Counter()
        topic = list(TOPICS.values())[run.walks % len(TOPICS)]
        self.walk = run.last_walk = Walk(run.world, topic, run.succeeded)
        self.exits = ExitStack()
        self.exits.enter_context(self.walk)

    def _seed_of(self, roll):
        """Hypothesis favours zeros and repeats itself, so a roll is mixed with the walk's number
        and with how often it has come up. A failed walk is not counted, and is replayed alike."""
        self.rolls[roll] += 1
        mixed = repr((self.run.seed, self.run.walks, roll, self.rolls[roll]))
        return int.from_bytes(hashlib.sha256(mixed.encode()).digest()[:4])

    # Hypothesis mixes constants from the imported modules into its numbers, but not into booleans.
    @rule(roll=st.tuples(*[st.booleans()] * 4))
    def act(self, roll):
        self.failed = True
        step_seed = self._seed_of(roll)
        self.walk.take(self.walk.choose(step_seed), step_seed)

    @invariant()
    def everything_holds(self):
        if self.walk.steps:
            self.walk.check_last_step()
        self.failed = False

    def teardown(self):
        with self.exits:
            if not self.failed:
                self.walk.check_end()
                self.run.count(self.walk)
