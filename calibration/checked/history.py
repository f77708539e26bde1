"""A record's audit entries, as differences that people can read."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from audit import trail
from audit.history import Change, Event, events, field_change
from calibration.models import Record
from calibration.signed.content import Content
from calibration.typed import naming
from core.language import say
from metrology.blocks import CLASSES
from metrology.conformity import DECISIONS
from metrology.declaration import NO_LABEL
from metrology.figures import FINDINGS
from metrology.stages import BEFORE, Stage

FIELDS = {field.name for field in Record._meta.get_fields()} - {"verification", "instrument"}
OF_A_STAGE = ("readings.", "points.")
WORDS = FINDINGS | CLASSES
# These are for programs, and tell a reader nothing.
UNSHOWN = ("digest", "content", "continued", "kept")


def describe(record: Record, key: str, before: str, after: str) -> Change:
    if key in FIELDS:
        return field_change(Record._meta.label_lower, key, before, after)
    before, after = (say(WORDS[value]) if value in WORDS else value for value in (before, after))
    return Change(say(naming.name_of(record.evaluation.record.plan, key)), before, after, key)


def of_record(record: Record) -> list[Event]:
    told = events(trail.entries_of(record), lambda model, *change: describe(record, *change))
    return [
        Event(event.entry, [c for c in event.changes if c.key not in UNSHOWN]) for event in told
    ]


def with_originals(record: Record) -> list[Event]:
    """A replacement's readings have their past in the records that it replaces."""
    return (with_originals(record.replaces) if record.replaces else []) + of_record(record)


def against_original(record: Record, printed: Content) -> list[Change]:
    """All that a replacement prints otherwise than its original, typed or not."""
    if not (record.replaces and record.replaces.content):
        return []

    def values(content: Content) -> dict[str, str]:
        told = naming.keyed(content["record"]) | {
            key: str(value or "") for key, value in content["particulars"].items()
        }
        standards = (
            f"{s['name']} {s['serial']} {s.get('certificate', {}).get('number', '')}"
            + (f" ({say(Stage.AS_FOUND.label)})" if s.get("used_on") else "")
            for s in content["standards"]
        )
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
                DECISIONS.get(
                    content["result"].get("statement") or content["result"]["verdict"], NO_LABEL
                )
            ),
        }
        return told | described

    differing = trail.differences(values(record.replaces.content), values(printed))
    return [describe(record, key, *pair) for key, pair in differing.items()]


def _overwrote(event: Event, change: Change) -> bool:
    """A number that a save caught half typed was never a reading."""
    return bool(change.before) and event.entry.changes.get("continued", ["", ""])[1] != change.key


def since(told: Iterable[Event], action: str) -> list[Event]:
    """The changes after the last entry with this action."""
    found: list[Event] | None = None
    for event in told:
        if event.entry.action == action:
            found = []
        elif found is not None and event.entry.action in ("changed", "adjusted", "unadjusted"):
            found.append(event)
    return found or []


def amendments(told: Iterable[Event]) -> list[Event]:
    """Changes to what had been saved, and any change at all that was given a reason."""
    changed = (event for event in told if event.entry.action in ("changed", "unadjusted"))
    kept = (
        Event(
            e.entry,
            [c for c in e.changes if e.entry.reason or (_overwrote(e, c) and _is_reading(c.key))],
        )
        for e in changed
    )
    return [event for event in kept if event.changes]


def _is_reading(key: str) -> bool:
    return key.removeprefix(Stage.AS_FOUND.prefix).startswith((*OF_A_STAGE, "environment."))


def earlier_values(told: Iterable[Event]) -> dict[str, list[str]]:
    """Where readings move between the stages, their past goes with them."""
    earlier: dict[str, list[str]] = {}

    def taken(prefixes: str | tuple[str, ...]) -> dict[str, list[str]]:
        return {key: earlier.pop(key) for key in list(earlier) if key.startswith(prefixes)}

    for event in told:
        if event.entry.action == "adjusted":
            earlier |= {
                Stage.AS_FOUND.prefix + key: values for key, values in taken(OF_A_STAGE).items()
            }
        elif event.entry.action == "unadjusted":
            before = taken(Stage.AS_FOUND.prefix)
            if event.entry.changes.get("kept") == ["", BEFORE]:
                taken(OF_A_STAGE)
                earlier |= {
                    k.removeprefix(Stage.AS_FOUND.prefix): values for k, values in before.items()
                }
        elif event.entry.action == "changed":
            for change in event.changes:
                if _overwrote(event, change):
                    earlier.setdefault(change.key, []).append(change.before)
    return earlier
