"""A record's audit entries, as differences that people can read."""

from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext as _

from audit.changes import differences
from audit.history import Change, Event, entries_of, events_by, field_change
from audit.models import Entry
from calibration.models import Record
from calibration.signed.content import Content
from calibration.typed import naming
from core.language import say
from metrology.blocks import CLASSES
from metrology.computed.evaluation import Evaluation
from metrology.conformity import DECISIONS, RULES, VERDICTS
from metrology.declaration import NO_LABEL, Plan
from metrology.figures import FINDINGS
from metrology.stages import BEFORE, Stage
from metrology.text import DOT
from metrology.typed import paths

FIELDS = {field.name for field in Record._meta.get_fields()} - {"verification", "instrument"}
STAGE_KEYS = ("readings.", "points.")
WORDS = FINDINGS | CLASSES
# The audit trail holds every value as text.
SWITCHES = {"True": True, "False": False}
# These keys of an audit entry are for programs, so the history leaves them out.
HIDDEN_KEYS = ("digest", "content", "continued", "kept")


def describe(
    record: Record, key: str, before: str, after: str, earlier_plans: Sequence[Plan] = ()
) -> Change:
    """Returns the change of one value, in the reader's words."""
    if key in FIELDS:
        return field_change(Record._meta.label_lower, key, before, after)
    name, words = naming.name_of(record.evaluation.record, key, earlier_plans), WORDS
    if key == "conformity.rule":
        words = {**RULES}
    for field in record.declaration.family.properties:
        if f"{key}.".startswith(f"instrument.{field.key}."):
            name, words = DOT.join([naming.NAMES["instrument"], field.label]), {**field.choices}
    for field in (field for item in record.evaluation.record.plan.items for field in item.fields):
        if field.choices and f"readings.{field.key}." in f"{key}.":
            words = {**field.choices}
    before, after = (say(words[value]) if value in words else value for value in (before, after))
    return Change(say(name), before, after, key)


def of_instrument(record: Record) -> list[Change]:
    """Returns how the instrument's properties have changed since the record was last computed."""
    then, now = (
        naming.keyed({"instrument": properties})
        for properties in (record.data["instrument"], record.registered_properties)
    )
    return [describe(record, key, *pair) for key, pair in differences(then, now).items()]


def _earlier_plans(record: Record, entries: Sequence[Entry]) -> Iterator[Plan]:
    """Yields the plan that the record had before each correction of its instrument, newest first."""
    values = naming.keyed({"instrument": record.data["instrument"]})
    for entry in reversed(entries):
        undone = {k: pair[0] for k, pair in entry.changes.items() if k.startswith("instrument.")}
        if undone and entry.action != "created":
            values |= undone
            properties = paths.nest({k: SWITCHES.get(v, v) for k, v in values.items() if v})
            yield Evaluation.of({**record.data, **properties}).record.plan


def of_record(record: Record) -> list[Event]:
    entries = list(entries_of(record))
    plans = list(_earlier_plans(record, entries))
    found = events_by(entries, lambda model, key, old, new: describe(record, key, old, new, plans))
    return [
        Event(event.entry, [c for c in event.changes if c.key not in HIDDEN_KEYS])
        for event in found
    ]


def with_originals(record: Record) -> list[Event]:
    """Returns the history of the records that this one replaces, and then its own."""
    return (with_originals(record.replaces) if record.replaces else []) + of_record(record)


def _standards(content: Content) -> list[str]:
    return [
        f"{s['name']} {s['serial']} {s.get('certificate', {}).get('number', '')}"
        + (f" ({say(Stage.AS_FOUND.label)})" if s.get("used_on") else "")
        for s in content["standards"]
    ]


def against_original(record: Record, printed: Content) -> list[Change]:
    """Returns each difference between what a replacement prints and what its original printed.

    Of the standards, it gives only those that left and those that came.
    """
    if not (record.replaces and record.replaces.content):
        return []

    def values(content: Content, other: Content) -> dict[str, str]:
        keyed = naming.keyed(content["record"]) | {
            key: str(value or "") for key, value in content["particulars"].items()
        }
        shared = _standards(other)
        standards = (each for each in _standards(content) if each not in shared)
        described = {
            _("Customer"): " ".join(content["customer"][key] for key in ("name", "address")),
            _("Instrument"): " ".join(
                value for _key, value in sorted(content["instrument"].items())
            ),
            _("Document code"): content["specification"]["code"],
            _("Approval of the measurement standard"): " ".join(
                content["specification"][key] or ""
                for key in ("approval_no", "approval_valid_until")
            ),
            _("Laboratory"): " ".join(
                content["laboratory"][key] for key in ("name", "address", "accreditation")
            ),
            _("Technician"): content["technician"]["name"],
            _("Recalibration interval, months"): str(content["interval_months"] or ""),
            _("Standards"): "; ".join(standards),
            _("Verdict"): say(
                VERDICTS.get(content["result"]["verdict"])
                or DECISIONS.get(content["result"].get("statement"), NO_LABEL)
            ),
        }
        return keyed | described

    original = record.replaces.content
    differing = differences(values(original, printed), values(printed, original))
    plans = [record.replaces.evaluation.record.plan]
    return [describe(record, key, old, new, plans) for key, (old, new) in differing.items()]


def _overwrote(event: Event, change: Change) -> bool:
    """Returns whether the change replaced a value. A number saved while half typed is no value."""
    return bool(change.before) and event.entry.changes.get("continued", ["", ""])[1] != change.key


def since(history: Iterable[Event], action: str) -> list[Event]:
    """Returns the changes that were made after the last entry with this action."""
    found: list[Event] | None = None
    for event in history:
        if event.entry.action == action:
            found = []
        elif found is not None and event.entry.action in ("changed", "adjusted", "unadjusted"):
            found.append(event)
    return found or []


def amendments(history: Iterable[Event]) -> list[Event]:
    """Returns the changes that overwrote a reading or a condition, or that were given a reason."""
    changed = (event for event in history if event.entry.action in ("changed", "unadjusted"))
    kept = (
        Event(
            e.entry,
            [c for c in e.changes if e.entry.reason or (_overwrote(e, c) and _is_reading(c.key))],
        )
        for e in changed
    )
    return [event for event in kept if event.changes]


def _is_reading(key: str) -> bool:
    return key.removeprefix(Stage.AS_FOUND.prefix).startswith((*STAGE_KEYS, "environment."))


def earlier_values(history: Iterable[Event]) -> dict[str, list[str]]:
    """Returns the values that each cell held before, by stable key, to be printed struck through.

    When an adjustment moves readings to the other stage, their earlier values move too.
    """
    earlier: dict[str, list[str]] = {}

    def taken(prefixes: str | tuple[str, ...]) -> dict[str, list[str]]:
        return {key: earlier.pop(key) for key in list(earlier) if key.startswith(prefixes)}

    for event in history:
        if event.entry.action == "adjusted":
            earlier |= {
                Stage.AS_FOUND.prefix + key: values for key, values in taken(STAGE_KEYS).items()
            }
        elif event.entry.action == "unadjusted":
            before = taken(Stage.AS_FOUND.prefix)
            if event.entry.changes.get("kept") == ["", BEFORE]:
                taken(STAGE_KEYS)
                earlier |= {
                    k.removeprefix(Stage.AS_FOUND.prefix): values for k, values in before.items()
                }
        elif event.entry.action == "changed":
            for change in event.changes:
                if _overwrote(event, change):
                    earlier.setdefault(change.key, []).append(change.before)
    return earlier
