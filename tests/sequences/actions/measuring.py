"""Makes up a full sheet of readings, with the blocks and standards that it calls for."""

import copy
from decimal import Decimal

from gaugebook.demo.readings import readings
from metrology import stacks
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import lengths
from metrology.numbers import plain, trimmed
from metrology.typed import paths


def _blank_document(record):
    kept = ("format", "procedure", "procedure_version", "verification", "blocks")
    document = {key: record.data[key] for key in kept if key in record.data}
    document["instrument"] = record.instrument.properties
    document["points"] = [
        {"series": series.key, "nominal_mm": plain(nominal)}
        for series in Evaluation.of(document).record.plan.series
        for nominal in series.nominals
    ]
    return document


def _standards_for(rows, stage):
    needs = standards_needed([stage])
    kinds = {option.kind for need in needs for option in need.options}
    longest = max(length.length_mm for length in lengths(stage))
    return [
        standard
        for standard in rows.standards.values()
        if standard.kind in kinds and (standard.model != "大八块" or longest > 100)
    ]


def _record_stacks(step, document, stage, standards):
    certificates = [step.before.certificate_on(each.id, stage.date) for each in standards]
    held = [Decimal(size) for each in certificates if each for size in each.points]
    for length in lengths(stage):
        chosen = stacks.suggest(held, length.length_mm, len(length.stacks)) or ()
        for path, stack in zip(length.stack_paths, chosen, strict=False):
            paths.put(document, path, [trimmed(size) for size in stack])


def measure(step, record, day):
    """Returns a record's document, the keys of its standards, and the doubts to confirm."""
    document = _blank_document(record)
    # The demo takes the points from the record's data, and the scatter from its key.
    blank = copy.copy(record)
    blank.pk, blank.data, blank.evaluation = step.seed, document, Evaluation.of(document)
    document |= readings(blank, wear=step.one_of(0.1, 0.3, 0.5, 0.8, 2.5))
    temperature = step.one_of("19.8", "20.1", "20.4", "20.7")
    document["environment"] = {
        "temperature_c": temperature,
        "humidity_pct": "46",
        "soak_min": "150",
    }
    document["date"] = day.isoformat()
    evaluation = Evaluation.of(document)
    standards = _standards_for(step.before, evaluation.record)
    if step.chance(0.8):
        _record_stacks(step, document, evaluation.record, standards)
    return document, [each.id for each in standards], [doubt.token for doubt in evaluation.doubts]
