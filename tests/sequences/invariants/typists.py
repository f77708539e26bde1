"""Who typed in each record, as seen from what each step changed."""

from collections import defaultdict

from tests.sequences.stages import readings_of


def _conditions(record):
    return record.data.get("date"), record.data.get("environment"), record.found_on


class Typists:
    """Holds the keys of people by the key of the record. A replacement inherits its original's."""

    def __init__(self):
        self.of_readings, self.of_anything = defaultdict(set), defaultdict(set)
        # Who last typed the conditions that the record has now, in it or in the one that lent them.
        self.of_conditions = {}

    def follow(self, step):
        for record in step.after.changed_records():
            self._follow_conditions(step, record)
            if was := step.before.records.get(record.id):
                self._follow_change(step, was, record)
            elif record.replaces_id:
                for typists in (self.of_readings, self.of_anything):
                    typists[record.id] = set(typists[record.replaces_id])
            elif any(readings_of(step.after, record)):
                self.of_readings[record.id].add(step.actor.pk)
                self.of_anything[record.id].add(step.actor.pk)

    def _follow_conditions(self, step, record):
        lender = step.target if step.did("start_next_like_this") else None
        earlier = step.before.records
        was = earlier.get(record.id) or earlier.get(record.replaces_id) or lender
        if not (conditions := record.data["environment"]):
            self.of_conditions[record.id] = None
        elif was and was.data["environment"] == conditions:
            self.of_conditions[record.id] = self.of_conditions[was.id]
        else:
            self.of_conditions[record.id] = step.actor.pk

    def _follow_change(self, step, was, record):
        old = frozenset().union(*readings_of(step.before, was))
        typed_readings = frozenset().union(*readings_of(step.after, record)) - old
        submitted = record.state == "submitted" and was.state != "submitted"
        if typed_readings:
            self.of_readings[record.id].add(step.actor.pk)
        if typed_readings or submitted or _conditions(was) != _conditions(record):
            self.of_anything[record.id].add(step.actor.pk)
