"""What Gaugebook promises of every action."""

import calendar
import datetime
import io
from collections import defaultdict

from django.core.management import call_command

from tests.sequences.invariants.base import Invariant
from tests.sequences.invariants.typists import Typists
from tests.sequences.rows import STANDING
from tests.sequences.stages import readings_of


class RefusalsChangeNothing(Invariant):
    def after_step(self, step):
        if step.refusal:
            assert not step.after.changed
            assert step.after.audit_entries == step.before.audit_entries


class OnlyTheRightRoleActs(Invariant):
    def after_step(self, step):
        if not step.actor or step.refusal:
            return
        if step.actor.customer_id:
            assert step.did("choose_interval")
            assert step.actor.customer_id == step.target.customer_id
        if step.did("check", "approve", "send_back", "withdraw", "find_no_effect"):
            assert step.actor.is_supervisor
        if step.after.any_changed("Figures", "Specification"):
            assert step.actor.is_manager
        if step.after.any_changed("StandardCertificate"):
            assert step.actor.is_manager or step.actor.is_supervisor


class NumbersRunOn(Invariant):
    """Each series counts from 1 in the order of issue, with one number for each issued record."""

    def after_step(self, step):
        rows = step.after
        if not rows.any_changed("Certificate", "Record"):
            return
        series = defaultdict(list)
        for certificate in rows.certificates.values():
            series[certificate.series].append(certificate.sequence)
        for sequences in series.values():
            assert sequences == list(range(1, len(sequences) + 1))
        numbers = {each.record_id: each.number for each in rows.certificates.values()}
        assert len(set(numbers.values())) == len(rows.certificates)
        approved = [record for record in rows.records.values() if record.content]
        assert numbers == {r.id: r.content["number"] for r in approved if "number" in r.content}


class FrozenContentStays(Invariant):
    FROZEN = (
        "content",
        "typed",
        "data",
        "result",
        "measured_on",
        "found_on",
        "customer_id",
        "instrument_id",
    )

    def after_step(self, step):
        before, after = step.before, step.after
        for was in (record for record in before.records.values() if record.content):
            now = after.records[was.id]
            assert before.ticks[was.id] == after.ticks[was.id]
            if now is not was:
                assert all(getattr(now, name) == getattr(was, name) for name in self.FROZEN)
                ended = was.state in STANDING and now.state in ("replaced", "withdrawn")
                assert ended or now.state == was.state
        for record in after.changed_records():
            if record.content and record.replaces_id:
                assert after.records[record.replaces_id].state not in STANDING


class NoTypistSigns(Invariant):
    def __init__(self):
        self.typists = Typists()

    def after_step(self, step):
        self.typists.follow(step)
        if step.did("check", "approve"):
            assert step.actor.pk not in self.typists.of_anything[step.target.id]
            assert step.actor.pk != self.typists.of_conditions[step.target.id]


class ReplacementsKeepReadings(Invariant):
    def after_step(self, step):
        if step.did("replace", "replace_recalled"):
            rows, original = step.after, step.target
            [draft] = [
                each for each in rows.changed_records() if each.id not in step.before.records
            ]
            assert readings_of(rows, draft) == readings_of(rows, original)
            for name in ("measured_on", "found_on", "only_before", "only_after", "from_origin"):
                assert getattr(draft, name) == getattr(original, name), name
            assert draft.data["environment"] == original.data["environment"]
            assert set(rows.ticks[draft.id]) == set(rows.ticks[original.id])


def _months_later(day, months):
    years, month = divmod(day.month - 1 + months, 12)
    days = calendar.monthrange(day.year + years, month + 1)[1]
    return datetime.date(day.year + years, month + 1, min(day.day, days))


def _due_date(instrument, newest_first):
    if not newest_first or newest_first[0].verdict == "fail":
        return None
    last_day, dates = newest_first[0].measured_on, []
    if instrument.interval_months:
        dates.append(_months_later(last_day, instrument.interval_months))
    verified = next((record for record in newest_first if record.verification), None)
    if verified and verified.verdict == "pass":
        until = datetime.date.fromisoformat(verified.content["valid_until"])
        dates += [until] if until >= last_day else []
    return min(dates, default=None)


class DueDatesFollowCertificates(Invariant):
    """Within one day, a replacement has the place of the record that it corrects."""

    def after_step(self, step):
        rows = step.after
        for instrument in rows.instruments.values():
            issued = rows.where("Record", instrument_id=instrument.id, state="issued")
            issued.sort(key=lambda each: (each.measured_on, rows.chain_key(each)), reverse=True)
            assert instrument.failed == bool(issued and issued[0].verdict == "fail")
            assert instrument.due_on == _due_date(instrument, issued)


class AuditVerifies(Invariant):
    def after_walk(self, world, rows):
        said = io.StringIO()
        call_command("verify_audit", stdout=said)
        whole = f"{rows.audit_entries} audit entries and {len(rows.certificates)} certificates"
        assert whole in said.getvalue()
