"""What a technician does with a record, on the page or through the API."""

from dataclasses import replace
from decimal import Decimal

from calibration.models import Record
from calibration.services import adjustment, entry
from calibration.typed.values import stored_as_typed
from instruments.models import Instrument
from metrology import catalogue
from tests.sequences.actions.catalogue import action, not_stuck, stuck
from tests.sequences.actions.measuring import measure
from tests.sequences.rows import EDITABLE, OPEN
from tests.sequences.stages import AS_FOUND, stages_of
from tests.sequences.world import MEASURERS

MOST_OPEN = 4
REASON = "更正"


def work_for(step, instrument):
    """Returns a procedure and a kind of verification that the instrument can have."""
    fitting = [p for p in catalogue.newest().values() if p.family.id == instrument.family]
    procedure = step.dice.choice(fitting)
    return procedure.id, step.one_of(*procedure.verifications or [""])


def _free_instruments(rows):
    """Gives an instrument once more for each of its records, so that histories grow long."""
    if len(rows.in_state(*OPEN)) >= MOST_OPEN:
        return []
    again = [rows.instruments[record.instrument_id] for record in rows.records.values()]
    return rows.where("Instrument") + again


def _drafts(rows):
    return rows.in_state(*EDITABLE)


def _blank(rows):
    return [record for record in _drafts(rows) if not stages_of(rows, record)[-1].readings]


def _measured(rows):
    return [record for record in _drafts(rows) if stages_of(rows, record)[-1].readings]


def _adjusted(rows):
    return [record for record in _drafts(rows) if AS_FOUND in record.data]


def _open(step, row):
    """Returns the record as its technician's page reads it."""
    step.by([step.name_of(row.technician_id)])
    return Record.objects.get(pk=row.id)


def _version(step, record):
    """Now and then it is that of a stale page."""
    return record.version - step.chance(0.03)


def _save(step, record, typed):
    version = _version(step, record)
    entry.record_save(actor=step.actor, record=record, version=version, typed=typed, reason=REASON)


def _save_changed(step, row, document=(), **parts):
    record = _open(step, row)
    typed = stored_as_typed(record)
    _save(step, record, replace(typed, document={**typed.document, **dict(document)}, **parts))


def _some_day(step):
    return step.clock.ago(step.one_of(0, 0, 0, 0, 0, 1, 1, 2, 5, 20, 200))


def _asked_by_order(rows, record):
    if not (line := rows.lines.get(record.line_id)):
        return {}
    return {"received_on": rows.orders[line.order_id].received_on, "rule": line.rule}


def _start(step, instrument, procedure, verification, like=None):
    step.note(work=f"{procedure}:{verification}")
    entry.record_create(
        actor=step.by(MEASURERS),
        instrument=Instrument.objects.get(pk=instrument.id),
        procedure=procedure,
        verification=verification,
        like=like,
    )


@action(10, _free_instruments)
def start(step, instrument):
    ordered = step.before.where("Line", instrument_id=instrument.id, returned_on=None)
    if ordered and step.chance(0.8):
        _start(step, instrument, ordered[0].procedure, ordered[0].verification)
    else:
        _start(step, instrument, *work_for(step, instrument))


@action(2, lambda rows: list(rows.records.values()) if _free_instruments(rows) else [])
def start_next_like_this(step, lender):
    family = step.before.instruments[lender.instrument_id].family
    instrument = step.dice.choice(step.before.where("Instrument", family=family))
    _start(
        step, instrument, lender.procedure, lender.verification, Record.objects.get(pk=lender.id)
    )


def _type_sheet(step, row):
    record, line = _open(step, row), step.before.lines.get(row.line_id)
    # A thickness block's stability needs a result from half a year before.
    long_ago = row.procedure == "thickness-block" and not line and step.chance(0.3)
    day = step.clock.ago(step.one_of(190, 200)) if long_ago else _some_day(step)
    if step.chance(0.85):
        received_on = line and step.before.orders[line.order_id].received_on
        day = max(filter(None, (day, received_on, row.found_on)))
    typed = stored_as_typed(record)
    document, standards, doubts = measure(step, record, day)
    if step.chance(0.08):
        step.note(forgotten=standards.pop(step.dice.randrange(len(standards))))
    if AS_FOUND in row.data:
        standards = sorted({*standards, *typed.standards})
    if row.data["environment"] and step.chance(0.5):
        del document["environment"]
    step.note(day=day)
    particulars = _asked_by_order(step.before, row)
    if not line:
        asked = not row.verification and step.chance(0.3)
        particulars = {"received_on": None, "rule": "jjf1094" if asked else ""}
    kept = {key: typed.document[key] for key in ("environment", AS_FOUND) if key in typed.document}
    typed = replace(
        typed,
        document=kept | document,
        particulars=particulars,
        standards=standards,
        confirmed=[*typed.confirmed, *doubts],
        from_origin=row.procedure == "dial-snap-gauge" and step.chance(0.5),
    )
    _save(step, record, typed)


@action(20, _blank, each=True)
def type_readings(step, row):
    _type_sheet(step, row)


@action(5, stuck(_measured), each=True)
def measure_again(step, row):
    _type_sheet(step, row)


@action(2, _measured)
def retype_one_reading(step, row):
    record = _open(step, row)
    typed = stored_as_typed(record)
    stage = step.one_of(typed.document, typed.document.get(AS_FOUND, typed.document))
    points = stage["points"]
    cells = [p[key] for p in points for key in ("readings_mm", "centre_um") if p.get(key)]
    if cells:
        # The same cell each time, up or down, so that a reading often returns to what it was.
        reading = Decimal(cells[0][0])
        last_digit = Decimal(1).scaleb(reading.as_tuple().exponent)
        cells[0][0] = str(reading + step.one_of(-1, 1) * last_digit)
        step.note(reading=cells[0][0], as_found=stage is not typed.document)
    _save(step, record, typed)


@action(3, _measured)
def change_date(step, row):
    _save_changed(step, row, step.note(date=_some_day(step).isoformat()))


@action(2, _adjusted)
def change_as_found_day(step, row):
    day = step.one_of(None, row.measured_on, _some_day(step))
    _save_changed(step, row, particulars=step.note(found_on=day))


@action(2, _measured)
def change_ticks(step, row):
    ticked, unticked = set(step.before.ticks[row.id]), set(step.before.standards)
    faulty = {o.standard_id for o in step.before.where("Outage", status="faulty")} & ticked
    key = step.dice.choice(sorted(step.one_of(faulty, ticked, unticked) or unticked))
    if AS_FOUND in row.data and key in ticked and step.chance(0.6):
        lists = {"only_before": [], "only_after": []}
        lists[step.one_of(*lists)] = [key]
        _save_changed(step, row, particulars=step.note(**lists))
    else:
        step.note(**{"unticked" if key in ticked else "ticked": key})
        _save_changed(step, row, standards=sorted(ticked ^ {key}))


@action(4, stuck(_measured), each=True)
def do_as_the_page_asks(step, row):
    """Ticks the standards that are needed and copies the order's request. No reading changes."""
    record = _open(step, row)
    _document, needed, _doubts = measure(step, record, step.clock.today)
    particulars = {"only_before": [], "only_after": []} | _asked_by_order(step.before, row)
    _save(step, record, replace(stored_as_typed(record), standards=needed, particulars=particulars))


@action(2, _measured)
def change_blocks(step, row):
    """Uses the blocks by order and not by grade, or the reverse, or records other stacks."""
    record = _open(step, row)
    typed = stored_as_typed(record)
    if step.chance(0.6):
        classes = catalogue.newest()[row.procedure].block_classes
        others = [each for each in classes if each != row.data.get("blocks")]
        typed.document.update(step.note(blocks=step.one_of(*others or classes)))
    else:
        for point in typed.document["points"]:
            if point.get("stack_mm") == ["5"]:
                point["stack_mm"] = ["2", "3"]
            else:
                point.pop("stack_mm", None)
    _save(step, record, typed)


@action(1.5, _measured)
def mark_adjusted(step, row):
    record = _open(step, row)
    adjustment.record_mark_adjusted(actor=step.actor, record=record, adjustment="研磨")


@action(1, _adjusted)
def unmark_adjusted(step, row):
    record, kept = _open(step, row), step.note(keep_before=step.chance(0.5))
    adjustment.record_unmark_adjusted(actor=step.actor, record=record, reason=REASON, **kept)


@action(1.5, _drafts)
def take_over(step, row):
    entry.record_take_over(actor=step.by(MEASURERS), record=Record.objects.get(pk=row.id))


@action(3, stuck(_drafts), each=True)
def discard(step, row):
    record = _open(step, row)
    entry.record_discard(actor=step.actor, record=record, reason=REASON)


@action(12, not_stuck(_measured), each=True)
def submit(step, row):
    record = _open(step, row)
    entry.record_submit(actor=step.actor, record=record, version=_version(step, record))


@action(2, not_stuck(_measured), each=True)
def api_submit(step, row):
    step.api("post", f"/records/{row.id}/submit", {"version": _version(step, _open(step, row))})


@action(5, _free_instruments)
def api_create_record(step, instrument):
    procedure, verification = work_for(step, instrument)
    declared = catalogue.newest()[procedure]
    data = {"format": 1, "procedure": procedure, "blocks": step.one_of(*declared.block_classes)}
    data |= {"verification": verification} if verification else {}
    unsaved = Record(
        instrument_id=instrument.id, procedure=procedure, verification=verification, data=data
    )
    document, standards, doubts = measure(step, unsaved, _some_day(step))
    step.note(work=f"{procedure}:{verification}", day=document["date"])
    step.by(MEASURERS)
    body = {"record": document, "standards": standards, "confirmed": doubts}
    step.api("post", "/records", body | {"instrument": instrument.id})


@action(1, _measured)
def api_change_date(step, row):
    """Sends the record back as it was read, with another date."""
    from_registers = ("laboratory", "instrument")
    document = {key: value for key, value in row.data.items() if key not in from_registers}
    body = {
        "record": document | step.note(date=_some_day(step).isoformat()),
        "standards": step.before.ticks[row.id],
        "confirmed": row.confirmed,
        "version": _version(step, _open(step, row)),
        "reason": REASON,
    }
    step.api("put", f"/records/{row.id}", body)
