"""Random sequences of everyday actions, by people of every role, break no rule.

SEQUENCE_STEPS and SEQUENCE_SEED set the length and the seed of the run. A failure lists the steps
of its walk. Save the list in a file and name it in SEQUENCE_REPLAY to take only those steps.
"""

import os
from pathlib import Path

from tests.sequences.machine import Run
from tests.sequences.walk import Walk

STEPS = int(os.environ.get("SEQUENCE_STEPS", 500))
SEED = int(os.environ.get("SEQUENCE_SEED", 1))
REPLAY = os.environ.get("SEQUENCE_REPLAY")


def test_no_sequence_of_actions_breaks_a_rule(world):
    if REPLAY:
        with Walk(world) as walk:
            walk.replay(Path(REPLAY).read_text())
        return
    run = Run(world, SEED)
    try:
        run.until(STEPS)
    except Exception as failure:
        failure.add_note("\n".join(["# The steps of the walk:", *map(str, run.last_walk.steps)]))
        raise
    finally:
        print(run)
    assert run.never_succeeded == []
