"""A real definition with random changes to its tree is refused with a place, or else works."""

import copy
import json
import random
from collections import Counter
from contextlib import suppress

import pytest
import yaml

from metrology import RecordError
from metrology.checked.worked_examples import faults_in_examples
from metrology.computed.evaluation import Evaluation
from metrology.definitions import DefinitionError, compile_definition
from metrology.typed.record_procedure import naming_keys
from tests.metrology.test_definitions import FILES

MUTANTS = 30
DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
VALUES = (
    *("", "0", "1", "-1", "2", "1e99", "1e-99", "300", "3+", "true", "false", "1 / 0", "PI()", "∞"),
    *(
        "mm",
        "°",
        "%",
        "text",
        "0 mm",
        "1e90 mm",
        "1e-90 mm",
        "1 mm / 3",
        "± 0",
        "≥ 0",
        "< 0",
        "0 ~ 0",
    ),
    *(
        "nominal",
        "error",
        "U",
        "INDEX([0], 2)",
        "INDEX([TRUE], 2)",
        "{",
        "{x}",
        "{0}",
        [],
        {},
        [[]],
    ),
)
KEYS = (
    *(
        "when",
        "like",
        "limit",
        "round",
        "optional",
        "count",
        "unit",
        "default",
        "required",
        "up_to",
    ),
    *("prescribed", "spread_evenly", "whole_set", "ends", "min_points", "order", "p", "dof", "k"),
    *("round_U", "larger", "same_row", "indication", "possible", "judged", "switch", "stacks"),
)


def places(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if not isinstance(tree[key], str):
            yield from places(tree[key])


def mutate(tree, chance):
    every = list(places(tree))
    (holder, key), (other, other_key) = chance.choice(every), chance.choice(every)
    if chance.random() < 0.5:
        # A value from under the same key often fits, so the mutant gets further.
        other, other_key = chance.choice([place for place in every if place[1] == key])
    value, borrowed = copy.deepcopy((holder[key], other[other_key]))
    match chance.choice(["delete", "duplicate", "swap", "borrow", "retype", "replace", "add"]):
        case "delete":
            del holder[key]
        case "duplicate" | "add" if isinstance(holder, list):
            holder.insert(key, value)
        case "duplicate":
            holder[f"{key}2"] = value
        case "add":
            holder[chance.choice(KEYS)] = copy.deepcopy(chance.choice(VALUES))
        case "swap":
            holder[key], other[other_key] = borrowed, value
        case "borrow":
            holder[key] = borrowed
        case "retype":
            holder[key] = chance.choice([[value], {"name": value}, str(value)])
        case "replace":
            holder[key] = copy.deepcopy(chance.choice(VALUES))


def use(procedure):
    """Reads all that the pages and documents read from each example."""
    list(faults_in_examples(procedure))
    for example in procedure.examples:
        with suppress(RecordError):
            named = naming_keys(procedure) | {"definition": procedure.definition}
            found = Evaluation.of({**example.record, **named})
            json.dumps([found.as_json(), found.document()], allow_nan=False)
            assert found.verdict is None or not found.results.failures
            assert all(problem.message.en for problem in found.missing_to_submit)
            assert all(figure.outside for _name, figure in found.results.beyond_limits)
            for point in found.results.points.values():
                assert point.expanded > 0 and point.mean.is_finite() and point.budget.shares
                assert point.percent_outside is None or point.percent_outside >= 0


def try_mutant(tree, seed):
    chance, tree = random.Random(seed), copy.deepcopy(tree)
    for _ in range(chance.choice([1, 1, 2, 3])):
        mutate(tree, chance)
    text = yaml.dump(tree, Dumper=DUMPER, allow_unicode=True, sort_keys=False)
    try:
        procedure = compile_definition(text)
    except DefinitionError as error:
        assert error.faults and all(0 < each.line <= text.count("\n") for each in error.faults)
        return "refused"
    use(procedure)
    return "compiled"


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_mutant_is_refused_or_works(path):
    tree = yaml.load(path.read_text("utf-8"), yaml.BaseLoader)
    seen = Counter(try_mutant(tree, f"{path.name} {seed}") for seed in range(MUTANTS))
    assert seen["refused"] and seen["compiled"]
