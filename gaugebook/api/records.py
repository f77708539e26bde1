from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Status

from accounts.requests import Request
from audit import trail
from calibration.models import OF_ONE_STAGE, PARTICULARS, Record
from calibration.services import entry
from calibration.states import State
from calibration.typed.values import Typed
from calibration.views import records
from core.web.access import MEASURERS, STAFF
from gaugebook.api.common import RETRY_KEY, Bearer, Paging, create_once
from gaugebook.api.schemas import (
    Errors,
    RecordBody,
    RecordChange,
    RecordIn,
    RecordOut,
    RecordSummary,
    Version,
    page,
)
from instruments.models import Instrument
from metrology import RecordError, catalogue, declaration
from metrology.computed.evaluation import Evaluation
from metrology.instrument_types import as_known_to
from metrology.typed import paths
from metrology.typed.reader import Reader
from metrology.typed.record_format import read_record
from metrology.typed.record_procedure import naming_keys, read_procedure
from metrology.typed.record_standards import STANDARDS

router = Router(tags=["records"])
# Dates that a request clears by sending null. For other fields, null means "leave unchanged".
DAYS = ("received_on", "found_on")
READERS, WRITERS = Bearer(STAFF), Bearer(MEASURERS)
CHANGED = {200: RecordOut, 409: Errors, 422: Errors}


def _typed(
    body: RecordBody, instrument: Instrument, stored: Record | None = None
) -> tuple[Typed, declaration.StageRecord]:
    document = dict(body.record)
    if (
        stored
        and document.get("procedure") == stored.procedure
        and not document.get("procedure_version")
    ):
        # A record stays with its own version, whichever is the newest now.
        document = document | {"procedure_version": stored.declaration.version}
    procedure = read_procedure(document, Reader())
    family = catalogue.families()[instrument.family]
    document.setdefault("instrument", as_known_to(procedure.family, family, instrument.properties))
    if isinstance(asked := document.get("conformity"), dict):
        # The register also holds the limits of the type's other procedures and versions.
        plan = read_record(document, Reader())[0].plan
        keys = [series.key for series in plan.series]
        limits = {key: mpe for key, mpe in instrument.mpe_mm.items() if key in keys}
        document["conformity"] = {procedure.mpe_key: limits} | asked
    if stored and document.get(STANDARDS) == stored.data.get(STANDARDS):
        # Values that a client sends back unchanged are no claim, and other standards may replace them.
        document.pop(STANDARDS, None)
    given = Evaluation.of(document)
    if given.errors:
        raise RecordError(given.errors)
    particulars = body.model_dump(include={*PARTICULARS, *OF_ONE_STAGE}, exclude_none=True)
    for only in OF_ONE_STAGE:
        if not set(particulars.get(only, ())) <= set(body.standards if given.before else ()):
            raise ValidationError(
                {only: "This takes some of `standards`, for a record with `before_adjustment`."}
            )
    particulars |= {day: getattr(body, day) for day in DAYS if day in body.model_fields_set}
    particulars["rule"] = given.record.conformity.rule if given.record.conformity else ""
    return Typed(document, particulars, body.standards, body.confirmed), given.record


def _property(record: declaration.StageRecord, key: str) -> object:
    blanks = (field.default for field in record.procedure.family.properties if field.key == key)
    return record.instrument.values.get(key, next(blanks, None))


def _disagreements(
    body: RecordBody, given: declaration.StageRecord, stored: declaration.StageRecord
) -> Iterator[str]:
    """Yields the paths at which the request differs from the registers.

    The registers' values are the ones stored, so these parts of the request would be lost silently.
    """
    same = {
        "procedure": naming_keys(given.procedure) == naming_keys(stored.procedure),
        STANDARDS: not given.standards or given.standards == stored.standards,
        "verification": given.verification == stored.verification,
        "conformity": given.conformity == stored.conformity,
        "laboratory": "laboratory" not in body.record or given.laboratory == stored.laboratory,
    }
    for key in body.record.get("instrument") or ():
        same[f"instrument.{key}"] = _property(given, key) == _property(stored, key)
    for sent, kept in zip(given.points, stored.points, strict=False):
        same[f"{sent.path}.history"] = not sent.history or sent.history == kept.history
    return (path for path, agrees in same.items() if not agrees)


def _agreeing(body: RecordBody, given: declaration.StageRecord, record: Record) -> Record:
    if differing := list(_disagreements(body, given, record.evaluation.record)):
        raise ValidationError(
            dict.fromkeys(differing, "This differs from what the laboratory has registered.")
        )
    return record


@router.get("/records", response=page(RecordSummary), auth=READERS)
def list_records(
    request: Request, paging: Query[Paging], state: State | None = None
) -> dict[str, Any]:
    return paging.of(
        records.RecordFilters({"q": paging.q, "state": state and state.value}).apply(
            records.listed().select_related("certificate")
        )
    )


@router.post("/records", response={201: RecordOut, **CHANGED}, auth=WRITERS)
def create_record(
    request: Request, body: RecordIn, idempotency_key: str = RETRY_KEY
) -> Status[Record]:
    """A draft, which may be incomplete. A retry answers 200 with what the first request made."""

    def create() -> Record:
        if not (instrument := Instrument.objects.filter(pk=body.instrument).first()):
            raise ValidationError({"instrument": "There is no such instrument."})
        typed, given = _typed(body, instrument)
        made = entry.record_create(
            actor=request.user,
            instrument=instrument,
            procedure=given.procedure.id,
            verification=given.verification or "",
            typed=typed,
            version=given.procedure.version,
        )
        return _agreeing(body, given, made)

    return Status(*create_once(request, idempotency_key, create, Record.objects.all()))


@router.get("/records/{int:key}", response=RecordOut, auth=READERS)
def get_record(request: Request, key: int) -> Record:
    return get_object_or_404(Record, pk=key)


@router.put("/records/{int:key}", response=CHANGED, auth=WRITERS)
def change_record(request: Request, key: int, body: RecordChange) -> Record:
    record = get_record(request, key)
    typed, given = _typed(body, record.instrument, record)
    for path in record.filled:
        # Don't treat a length from the register as typed when the client sends it back unchanged.
        if paths.get(typed.document, path) == paths.get(record.data, path):
            paths.put(typed.document, path, "")
    with trail.writing():
        saved = entry.record_save(
            actor=request.user, record=record, version=body.version, typed=typed, reason=body.reason
        )
        return _agreeing(body, given, saved.record)


@router.post("/records/{int:key}/submit", response=CHANGED, auth=WRITERS)
def submit_record(request: Request, key: int, body: Version) -> Record:
    return entry.record_submit(
        actor=request.user, record=get_record(request, key), version=body.version
    )


@router.get("/records/{int:key}/result", response=dict[str, Any], auth=READERS)
def get_result(request: Request, key: int) -> dict[str, Any]:
    """As `gaugebook evaluate` prints it. What a draft can't give yet is null."""
    result: dict[str, Any] = get_record(request, key).result
    return result
