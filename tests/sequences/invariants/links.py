"""A record's link to its order stays as it was stored, and the two agree."""

from tests.sequences.invariants.base import Invariant
from tests.sequences.rows import EDITABLE, IN_REVIEW, OPEN, STANDING

SLOWEST_FIRST = ["waiting", "measuring", "review", "ready", "returned"]


def _was_here(rows, line, day):
    return rows.orders[line.order_id].received_on <= day <= (line.returned_on or day)


class LinksStay(Invariant):
    def after_step(self, step):
        rows = step.after
        for record in rows.changed_records():
            line = rows.lines.get(record.line_id)
            assert not line or line.instrument_id == record.instrument_id
            was = step.before.records.get(record.id) or step.before.records.get(record.replaces_id)
            if step.did("relink") and rows.chain_key(record) == rows.chain_key(step.target):
                assert record.line_id == step.notes["line"]
            elif was and was.line_id:
                assert line, f"record {record.id} lost its order"
                assert line.order_id == rows.lines[was.line_id].order_id


class LinkedDatesAgree(Invariant):
    """A certificate that is being replaced may differ, or its order could never be corrected."""

    def after_step(self, step):
        rows = step.after
        if not rows.any_changed("Record", "Line", "Order"):
            return
        being_replaced = {record.replaces_id for record in rows.in_state(*OPEN)}
        for record in rows.in_state(*IN_REVIEW, *STANDING):
            if record.line_id and record.id not in being_replaced:
                just_submitted = step.did("submit", "api_submit") and step.target.id == record.id
                self._check_days(rows, record)
                if record.content or just_submitted:
                    self._check_request(rows, record)

    @staticmethod
    def _check_days(rows, record):
        line = rows.lines[record.line_id]
        assert record.procedure == line.procedure
        assert _was_here(rows, line, record.measured_on), f"record {record.id}"
        if record.found_on:
            visits = rows.where("Line", instrument_id=record.instrument_id)
            assert any(_was_here(rows, each, record.found_on) for each in visits), record.id

    @staticmethod
    def _check_request(rows, record):
        line = rows.lines[record.line_id]
        assert record.rule == line.rule, f"record {record.id}"
        # An instrument may have been measured as found on an earlier visit.
        first_day = record.found_on or record.measured_on
        visits = rows.where("Line", instrument_id=record.instrument_id)
        visits = [line] if _was_here(rows, line, first_day) else visits
        arrivals = [
            rows.orders[v.order_id].received_on for v in visits if _was_here(rows, v, first_day)
        ]
        assert record.received_on in (None, *arrivals), f"record {record.id}"


def _progress(rows, line):
    if line.returned_on:
        return "returned"
    records = rows.where("Record", line_id=line.id)
    if any(each.state in STANDING and line.rule in ("", each.rule) for each in records):
        return "ready"
    states = {each.state for each in records}
    return "review" if states & {*IN_REVIEW} else "measuring" if states & {*EDITABLE} else "waiting"


class ProgressFollowsRecords(Invariant):
    def after_step(self, step):
        rows = step.after
        if not rows.any_changed("Record", "Line", "Order"):
            return
        for line in rows.lines.values():
            assert line.progress == _progress(rows, line), f"line {line.id}"
            assert not line.returned_on or _was_here(rows, line, line.returned_on)
        for order in rows.orders.values():
            lines = rows.where("Line", order_id=order.id)
            slowest = min((line.progress for line in lines), key=SLOWEST_FIRST.index)
            keys = {line.id for line in lines}
            begun = any(record.line_id in keys for record in rows.in_state(*OPEN, *STANDING))
            assert order.progress == slowest or (
                begun and (slowest, order.progress) == ("waiting", "measuring")
            ), f"order {order.id}"


class RetiredCustomersOrderNothing(Invariant):
    def after_step(self, step):
        if step.did("take_in", "add_to_order"):
            assert not step.before.customers[step.target.customer_id].retired
