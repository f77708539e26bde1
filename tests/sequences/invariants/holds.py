"""A hold, and a finding of no effect, belong to the readings that they were about."""

from collections import defaultdict
from decimal import Decimal

from tests.sequences.invariants.base import Invariant
from tests.sequences.invariants.typists import Typists
from tests.sequences.rows import OPEN, STANDING
from tests.sequences.stages import readings_of, stages_of

NAMED, POSSIBLE = "named", "possible"


def _stacks(record, stage):
    """Yields each length that the stage made from blocks, with its recorded stack or None."""
    zero = record.data["instrument"].get("lower_limit_mm", "0")
    if record.procedure == "dial-snap-gauge" and Decimal(zero):
        yield Decimal(zero), stage.document.get("readings", {}).get("zero_stack_mm")
    for point in stage.document["points"]:
        for name in ["stack_mm", *(["second_stack_mm"] if "second_stack_mm" in point else [])]:
            yield abs(Decimal(point["nominal_mm"] or 0)), point.get(name)


def _use_of_block(record, stage, block_mm):
    """A block may have been in any stack that is long enough and was not recorded."""
    stacks = list(_stacks(record, stage))
    if block_mm is None or any(block_mm in map(Decimal, stack or ()) for _length, stack in stacks):
        return NAMED
    return POSSIBLE if any(not stack and block_mm <= length for length, stack in stacks) else None


class HoldsFollowReadings(Invariant):
    """Readings that were recorded as made with a standard before its fault was reported stay in
    doubt whatever else is changed. A tick or a stack that came later may be a slip, so those
    readings are in doubt only while the record names the standard and may have used the block."""

    def __init__(self):
        # By the record's key and then the fault's: each stage's sheets that were ever in doubt,
        # and whether their use of the standard was known when the fault was reported.
        self.doubted = defaultdict(lambda: defaultdict(dict))
        # By the record's key and then the fault's: the sheets that a supervisor found unaffected.
        self.cleared = defaultdict(dict)
        # By the fault's key: the sheets that had been typed when its standard came back.
        self.typed_by_return = {}

    def after_step(self, step):
        rows = step.after
        if not rows.any_changed("Record", "Usage", "Outage", "Recalled"):
            return
        faults = rows.where("Outage", status="faulty")
        for fault in faults:
            if fault.ended_on and fault.id not in self.typed_by_return:
                self.typed_by_return[fault.id] = self._typed_since(rows, fault.since)
        self._follow_findings(step)
        for record in self._touched(step):
            items = {item.outage_id: item for item in rows.where("Recalled", record_id=record.id)}
            for fault in faults:
                doubted = self._is_doubted(step, record, fault)
                if record.state in (*OPEN, *STANDING):
                    self._check(step, record, fault, doubted, items.get(fault.id))

    @staticmethod
    def _touched(step):
        before, after = step.before, step.after
        if after.any_changed("Outage"):
            return after.records.values()
        keys = {after.recalled[key].record_id for key in after.changed.get("Recalled", ())}
        keys |= {key for key in after.records if before.ticks[key] != after.ticks[key]}
        return [after.records[key] for key in keys.union(after.changed.get("Record", ()))]

    @staticmethod
    def _typed_since(rows, day):
        stages = (stage for record in rows.records.values() for stage in stages_of(rows, record))
        return {(stage.record_id, stage.readings) for stage in stages if stage.day >= day}

    def _follow_findings(self, step):
        """Hands an original's doubts and findings to its replacement, and ends stale findings."""
        rows = step.after
        for record in rows.changed_records():
            if record.replaces_id and record.id not in step.before.records:
                for fault, sheets in self.doubted[record.replaces_id].items():
                    self.doubted[record.id][fault] = dict(sheets)
                self.cleared[record.id] = dict(self.cleared[record.replaces_id])
            sheets = set(filter(None, readings_of(rows, record)))
            cleared = self.cleared[record.id]
            self.cleared[record.id] = {f: seen for f, seen in cleared.items() if sheets <= seen}
        for key in step.notes["items"] if step.did("find_no_effect") else ():
            item = rows.recalled[key]
            sheets = set(readings_of(rows, rows.records[item.record_id]))
            self.cleared[item.record_id][item.outage_id] = sheets

    def _is_doubted(self, step, record, fault):
        """Remembers the sheets that the fault now reaches. Returns whether any is still in doubt."""
        sheets = self.doubted[record.id][fault.id]
        just_reported = fault.id not in step.before.outages
        unmarked = step.did("unmark_adjusted") and step.notes["keep_before"]
        if (unmarked or step.did("mark_adjusted")) and step.target.id == record.id:
            # The readings of one stage have become those of the other.
            sheets |= {
                (not s, cells): known for (s, cells), known in sheets.items() if s == unmarked
            }
        doubted = False
        for stage in stages_of(step.after, record):
            used = stage.readings and fault.standard_id in stage.standards
            use = used and _use_of_block(record, stage, fault.block_mm)
            sheet = stage.as_found, stage.readings
            if use and self._on_its_days(fault, stage):
                sheets.setdefault(sheet, just_reported and use == NAMED)
            doubted |= sheet in sheets and bool(sheets[sheet] or use)
        return doubted

    def _on_its_days(self, fault, stage):
        if stage.day == fault.ended_on:
            return (stage.record_id, stage.readings) in self.typed_by_return[fault.id]
        return fault.since <= stage.day and not (fault.ended_on and fault.ended_on < stage.day)

    def _check(self, step, record, fault, doubted, item):
        names = f"record {record.id} and fault {fault.id}"
        cleared = fault.id in self.cleared[record.id]
        if item and item.no_effect:
            assert cleared, f"{names}: the finding was about other readings"
        if doubted and cleared:
            assert item, f"{names}: it is not on the recall"
        if doubted and not cleared:
            assert item and not item.decided, f"{names}: its readings are in doubt, and not held"
        if step.did("submit", "api_submit", "check", "approve") and step.target.id == record.id:
            was = step.before.where("Recalled", record_id=record.id, outage_id=fault.id)
            assert cleared or not doubted, f"{names}: it went on with readings that are in doubt"
            assert all(each.decided for each in was), f"{names}: it went on while it was held"


class FindingsAreIndependent(Invariant):
    """Nobody finds no effect on their own readings, or on a draft that has changed since they read it."""

    def __init__(self):
        self.typists = Typists()

    def after_step(self, step):
        self.typists.follow(step)
        for key in step.notes["items"] if step.did("find_no_effect") else ():
            record = step.before.records[step.before.recalled[key].record_id]
            assert step.actor.pk not in self.typists.of_readings[record.id]
            assert record.content or step.notes["versions"][key] == record.version
