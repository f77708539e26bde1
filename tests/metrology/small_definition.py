"""A small verification of a voltmeter, which tests change by paths, and a record that passes it."""

import copy
import json

import pytest
import yaml

from metrology import evaluate
from metrology.computed.evaluation import Evaluation
from metrology.definitions import DefinitionError, compile_definition
from metrology.typed import paths

GONE = object()
SERIES = "series.main"
ERROR = f"{SERIES}.results.error"
DEFINITION = yaml.load(
    """
language: 1
id: meter
version: 1
name: 电压表 | Voltmeter
specification: 方法 | Method
convention: 误差 | Error
verification: {kinds: {initial: 首次 | Initial}}
instrument:
  id: meter
  name: 电压表 | Voltmeter
  properties:
    top: {name: Top, is: upper limit, unit: V}
    spare: {name: Spare, unit: V, optional: true}
conditions:
  t: {name: Temperature, unit: ℃, limit: 20 ℃ ± 5 ℃}
series:
  main:
    name: Main
    unit: V
    range: -top ~ top
    readings:
      x: {name: Reading, unit: V, count: 1+, indication: true}
    results:
      error:
        name: Error
        unit: V
        model: AVERAGE(x) + δ - nominal
        limit: ± 0.5 V
        budget:
          - {input: δ, source: Noise, normal: 0.03 V}
""",
    yaml.BaseLoader,
)
RECORD = {
    "format": 1,
    "procedure": "meter",
    "date": "2026-03-02",
    "verification": "initial",
    "instrument": {"top": "10"},
    "environment": {"t": "20"},
    "points": [{"series": "main", "nominal": "10", "x": ["10.1"]}],
}


def changed(document, changes):
    document = copy.deepcopy(document)
    for path, value in (changes or {}).items():
        if value is GONE:
            parent, _, key = path.rpartition(".")
            del (paths.get(document, parent) if parent else document)[key]
        else:
            paths.put(document, path, copy.deepcopy(value))
    return document


def text(changes=None):
    # Pass it through JSON, so that a repeated value is not written as an alias.
    document = json.loads(json.dumps(changed(DEFINITION, changes)))
    return yaml.safe_dump(document, allow_unicode=True, sort_keys=False, width=10**6)


def record(changes=None, typed=None):
    return changed(RECORD, typed) | {"definition": text(changes)}


def result(changes=None, typed=None):
    return evaluate(record(changes, typed))


def point(changes=None, typed=None):
    return result(changes, typed)["points"][0]


def evaluation(changes=None, typed=None):
    return Evaluation.of(record(changes, typed))


def points(*pairs):
    return {"points": [{"series": "main", "nominal": at, "x": [x]} for at, x in pairs]}


def row(name, **keys):
    return {"input": name, "source": name, **keys}


def volts(value, **keys):
    return {"name": "Extra", "unit": "V", "value": value, **keys}


def faults(definition):
    with pytest.raises(DefinitionError) as refusal:
        compile_definition(definition)
    assert refusal.value.faults
    return refusal.value.faults
