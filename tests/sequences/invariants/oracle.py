"""Works out afresh what the registers say against an approved record."""

import json
from collections import Counter
from decimal import Decimal
from functools import lru_cache

from metrology import RecordError, evaluate
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import lengths
from metrology.typed import paths
from tests.sequences.invariants import competence
from tests.sequences.rows import STANDING
from tests.sequences.stages import AS_FOUND, stages_of

# Best first.
GRADES, ORDERS = "K0123", "12345"
HISTORY_DAYS = 2009
NO_RESULT = "it can no longer be computed"


@lru_cache(maxsize=200)
def _as_approved(record):
    """Returns the needs and the block lengths of each stage, the one as found first."""
    stages = [results.record for results in Evaluation.of(record.data).stages.values()]
    return [(standards_needed([stage]), list(lengths(stage))) for stage in stages]


def _good_enough(standard, certificate, least):
    def as_good(held, wanted, scale):
        return not wanted or (held and scale.index(held) <= scale.index(wanted))

    return (
        standard.kind == least.kind
        and as_good(certificate.grade, least.grade, GRADES)
        and as_good(certificate.order, least.order, ORDERS)
        and (least.mpe is None or certificate.mpe <= least.mpe)
    )


def _unfit_standards(rows, stage, needs):
    certificates = {key: rows.certificate_on(key, stage.day) for key in stage.standards}
    for key, certificate in certificates.items():
        if not certificate or certificate.valid_until < stage.day:
            yield "no valid certificate", key
    for outage in rows.outages.values():
        away = outage.since <= stage.day and not (outage.ended_on and outage.ended_on <= stage.day)
        if away and outage.status != "faulty" and outage.standard_id in certificates:
            yield "out of service", outage.standard_id
    for need, values in needs.items():
        kinds = {option.kind for option in need.options}
        chosen = [rows.standards[k] for k in stage.standards if rows.standards[k].kind in kinds]
        if not chosen:
            yield "no standard", min(kinds)
            continue
        for standard in chosen:
            held = certificates[standard.id]
            if held and not any(_good_enough(standard, held, least) for least in need.options):
                yield "wrong class", standard.id
        for value in values:
            if not min(s.range_from for s in chosen) <= value <= max(s.range_to for s in chosen):
                yield "beyond the range", value


def _certified_length(rows, stage, length):
    """Returns None unless the sets state a deviation for just the blocks that were used."""
    sets = [key for key in stage.standards if rows.standards[key].kind == "gauge-blocks"]
    certificates = filter(None, (rows.certificate_on(key, stage.day) for key in sets))
    lists = [each.points for each in certificates]
    used = Counter(size for stack in length.stacks for size in stack or [length.length_mm])
    total = Decimal(0)
    for size, count in used.items():
        name = f"{size.normalize():f}"
        deviations = [listed[name][0] for listed in lists if name in listed]
        if len(deviations) != count or "" in deviations:
            return None
        total += sum(map(Decimal, deviations))
    return length.length_mm + total / len(length.stacks) / 1000


def _thicknesses(result):
    points = result.get("points", ())
    return {p["nominal_mm"]: p["thickness_mm"] for p in points if p["error"] is not None}


def _earlier_thicknesses(rows, record, day, size):
    """Yields a block's standing results before this record, newest first, back to its last repair."""

    def place(each):
        return each.measured_on, rows.chain_key(each)

    own_chain = rows.chain_key(record)
    approved = [r for r in rows.where("Record", instrument_id=record.instrument_id) if r.content]
    corrected = {each.replaces_id for each in approved}
    for earlier in sorted(approved, key=place, reverse=True):
        if place(earlier) >= (day, own_chain) or rows.chain_key(earlier) == own_chain:
            continue
        if earlier.id in corrected or (day - earlier.measured_on).days > HISTORY_DAYS:
            continue
        if earlier.state in STANDING and (thickness := _thicknesses(earlier.result).get(size)):
            yield {"date": earlier.measured_on.isoformat(), "thickness_mm": thickness}
        if size in _thicknesses(earlier.result.get(AS_FOUND, {})):
            return


def _figures_in_force(rows, record):
    figures = {}
    for procedure in ("", record.procedure):
        every = rows.where("Figures", procedure=procedure)
        by_then = [each for each in every if each.effective_on <= record.measured_on]
        figures |= max(by_then, key=lambda f: (f.effective_on, f.id)).values if by_then else {}
    return figures


def _completed_anew(rows, record):
    """Returns the record's document as today's registers complete it, with its MPE as frozen.

    Nobody in a walk types a block's certified length or its number, or names a repaired size.
    """
    document = json.loads(json.dumps(record.data))
    document["instrument"] = rows.instruments[record.instrument_id].properties
    document["laboratory"] = _figures_in_force(rows, record)
    repaired = _thicknesses(record.result.get(AS_FOUND, {})) if _is_set(record) else {}
    for stage, (_needs, made) in zip(stages_of(rows, record), _as_approved(record), strict=True):
        sheet = document[AS_FOUND] if stage.as_found else document
        for length in made if document["blocks"] == "order-5" else ():
            certified = _certified_length(rows, stage, length)
            if certified != length.typed_mm:
                paths.put(sheet, length.certified_path, f"{certified:f}" if certified else "")
        for point in sheet["points"] if _is_set(record) else ():
            point.pop("history", None)
            if stage.as_found or point["nominal_mm"] not in repaired:
                # The record format has one date, from which both stages count their stability.
                day = record.measured_on
                history = list(_earlier_thicknesses(rows, record, day, point["nominal_mm"]))
                point |= {"history": history[::-1]} if history else {}
    return document


def _is_set(record):
    return record.procedure == "thickness-block"


def _reported(result):
    """Leaves out the warnings and the unrounded uncertainties, which no certificate prints."""
    flat = paths.flatten({key: value for key, value in result.items() if key != "warnings"})
    return {path: value for path, value in flat.items() if not isinstance(value, float)}


@lru_cache(maxsize=200)
def _other_results(record, document_text):
    try:
        now = _reported(evaluate(json.loads(document_text)))
    except RecordError:
        return {NO_RESULT}
    then = _reported(record.result)
    return {(path, now.get(path)) for path in then | now if then.get(path) != now.get(path)}


def discrepancy(rows, record, *, properties_as_issued=False):
    """Returns a set of all that is wrong with the record. It is empty if the registers support it."""
    found = set()
    for stage, (needs, _made) in zip(stages_of(rows, record), _as_approved(record), strict=True):
        found |= {(stage.as_found, *each) for each in _unfit_standards(rows, stage, needs)}
    found |= {*competence.unapproved(rows, record), *competence.unauthorised(rows, record)}
    document = _completed_anew(rows, record)
    if properties_as_issued:
        document["instrument"] = record.data["instrument"]
    if document != {"laboratory": {}} | record.data:
        found |= _other_results(record, json.dumps(document))
    return found
