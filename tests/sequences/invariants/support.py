"""A standing record is supported by the registers, or is on a recall that shows what differs."""

from tests.sequences.invariants import oracle
from tests.sequences.invariants.base import Invariant
from tests.sequences.rows import STANDING

REGISTERS = (
    "Standard",
    "StandardCertificate",
    "Outage",
    "Figures",
    "Instrument",
    "Approval",
    "Authorisation",
)


class StandingRecordsAreSupported(Invariant):
    def __init__(self):
        # What was wrong with each standing record after the last step, by the record's key.
        self.wrong = {}
        # What was wrong with a recall item's record when the item was written, by the item's key.
        self.shown = {}

    def after_step(self, step):
        rows = step.after
        signed = any(record.content for record in rows.changed_records())
        if signed or rows.any_changed(*REGISTERS):
            before = self.wrong
            self.wrong = {r.id: oracle.discrepancy(rows, r) for r in rows.in_state(*STANDING)}
            for key, wrong in self.wrong.items():
                assert key in before or not wrong, f"record {key} was approved despite {wrong}"
                if step.notes.get("recall") is False:
                    assert before[key] or not wrong, f"nobody was asked about record {key}: {wrong}"
        self._note_what_items_show(step)
        for key, wrong in self.wrong.items():
            assert not wrong or self._is_answered(rows, key), f"record {key} stands despite {wrong}"

    def _note_what_items_show(self, step):
        for key in step.after.changed.get("Recalled", ()):
            item, was = step.after.recalled[key], step.before.recalled.get(key)
            if item.change_id and item.discrepancy != (was and was.discrepancy):
                self.shown[key] = self._to_be_shown(step.after, item.record_id)
            if item.change_id and item.no_effect and not (was and was.no_effect):
                assert step.did("find_no_effect")

    def _to_be_shown(self, rows, key):
        """A recall also shows the figures that a record can still give when it has no whole result."""
        wrong = self.wrong.get(key, set())
        if oracle.NO_RESULT in wrong:
            return wrong | oracle.discrepancy(rows, rows.records[key], properties_as_issued=True)
        return wrong

    def _is_answered(self, rows, key):
        """Returns whether an item that shows all that is wrong is undecided or has a finding."""
        return any(
            (item.no_effect or not item.decided) and self.wrong[key] <= self.shown[item.id]
            for item in rows.where("Recalled", record_id=key, outage_id=None)
        )
