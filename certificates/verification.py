"""Verifies one sealed PDF, or every approved record and certificate against the audit trail."""

import json
from collections.abc import Sequence
from typing import Any

from django.db.models import Count, Max

from audit import guards
from audit.chain import Broken
from audit.models import Entry
from calibration.models import PrintedNames, Record
from calibration.typed.values import typed_part
from certificates import seal
from certificates.models import PDFS, Certificate
from certificates.seal import NotGenuine
from core import storage
from core.digests import digest
from core.files.decoding import load_json
from core.pages.listing import batches
from instruments.verification import verify_definitions
from metrology import RecordError, evaluate
from metrology.checked.reported import differences

RECORD, CERTIFICATE = Record._meta.label_lower, Certificate._meta.label_lower
STATE_ACTIONS = ("approved", "replaced", "withdrawn")
SEALING_ACTIONS = ("sealed", "readable-sealed")


def _recomputed(record: object, result: dict[str, Any]) -> str:
    """Returns the first way in which the recomputed record differs from the result, if any."""
    try:
        return next(iter(differences(result, evaluate(record))), "")
    except RecordError as error:
        return str(error)


def verify_pdf(pdf: bytes, trusted: Sequence[Any]) -> None:
    attached = seal.verify(pdf, trusted)
    try:
        record, result = (
            load_json(attached["record.json"]),
            dict(json.loads(attached["result.json"])),
        )
    except (KeyError, TypeError, ValueError):
        raise NotGenuine("its record or result is not attached, or can't be read") from None
    if differing := _recomputed(record, result):
        raise NotGenuine(f"its attached record does not give its attached result: {differing}")


def _logged_values(
    model: str, keys: list[int], actions: Sequence[str]
) -> dict[int, dict[str, str]]:
    """Returns, by each object's key, the last value that these actions logged for each of its fields."""
    logged: dict[int, dict[str, str]] = {key: {} for key in keys}
    for entry in Entry.objects.filter(
        model=model, object_key__in=keys, action__in=actions
    ).order_by("id"):
        logged[entry.object_key] |= {name: after for name, (_, after) in entry.changes.items()}
    return logged


def _verify_record(record: Record, logged: dict[str, str]) -> None:
    printed, name = record.content, f"record {record}"
    assert printed
    if digest(printed) != logged.get("content"):
        raise Broken(f"the frozen content of {name} is not what was approved")
    if record.state != logged["state"]:
        raise Broken(f"{name} is {record.state}, but the audit trail says {logged['state']}")
    if (record.data, record.result, str(record.measured_on)) != (
        printed["record"],
        printed["result"],
        printed["record"]["date"],
    ):
        raise Broken(f"the readings or results of {name} are not those that were approved")
    if record.typed != typed_part(record.data, record.filled):
        raise Broken(f"the typed readings of {name} are not those that were approved")
    if {usage.standard_id for usage in record.usages.all()} != {
        standard["id"] for standard in printed["standards"]
    }:
        raise Broken(f"the standards of {name} are not those that were approved")
    names = vars(record.printed_names) if hasattr(record, "printed_names") else {}
    if not PrintedNames.values_in(printed).items() <= names.items():
        raise Broken(f"the names that lists show for {name} are not those that were approved")
    if differing := _recomputed(record.data, record.result):
        raise Broken(f"{name} no longer gives its result: {differing}")
    if "number" in printed and not hasattr(record, "certificate"):
        raise Broken(f"certificate {printed['number']} is missing")


def _verify_certificate(certificate: Certificate) -> None:
    printed, name = certificate.record.content or {}, f"certificate {certificate}"
    stored = (
        certificate.number,
        certificate.kind,
        str(certificate.issued_on),
        certificate.token,
        certificate.customer_id,
    )
    token = printed.get("link", "//").split("/")[-2]
    if stored != (
        *(printed.get(key) for key in ("number", "kind", "issued_on")),
        token,
        certificate.record.customer_id,
    ):
        raise Broken(f"{name} is not as it was issued")


def _verify_files(certificate: Certificate, sealed: list[str]) -> None:
    """Raises Broken unless the stored PDFs have the `sealed` digests, which the audit trail logged."""
    name = f"certificate {certificate}"
    if [file.sha256 for file in certificate.files] != sealed:
        raise Broken(f"the PDF of {name} is not the one that was sealed")
    try:
        if any(digest(storage.load(file.name)) != file.sha256 for file in certificate.files):
            raise OSError("it is another file")
    except OSError as error:
        raise Broken(f"the stored PDF of {name} is missing or changed ({error})") from None


def verify_as_approved(certificate: Certificate) -> None:
    """Raises Broken unless its content and number are those that the trail says were approved."""
    key = certificate.record_id
    _verify_record(certificate.record, _logged_values(RECORD, [key], STATE_ACTIONS)[key])
    _verify_certificate(certificate)


def verify_issued() -> int:
    """Raises Broken at the first thing that is wrong. Returns the number of certificates."""
    verify_definitions()
    approved = Record.objects.filter(content__isnull=False)
    gone = (
        Entry.objects.filter(model=RECORD, action="approved")
        .exclude(object_key__in=approved.values("pk"))
        .first()
    )
    if gone:
        raise Broken(f"record {gone.subject} was approved, and is now missing or no longer frozen")
    count = 0
    files = (f"certificate__{name}" for name in PDFS)
    for records in batches(
        approved.select_related("printed_names", *files).prefetch_related("usages"), 200
    ):
        states = _logged_values(RECORD, [record.pk for record in records], STATE_ACTIONS)
        issued = [record.certificate for record in records if hasattr(record, "certificate")]
        keys = [certificate.pk for certificate in issued]
        sealings = [_logged_values(CERTIFICATE, keys, [action]) for action in SEALING_ACTIONS]
        for record in records:
            _verify_record(record, states[record.pk])
        for certificate in issued:
            _verify_certificate(certificate)
            logged = (sealing[certificate.pk] for sealing in sealings)
            _verify_files(certificate, [each["sha256"] for each in logged if each])
        count += len(issued)
    if stray := Certificate.objects.filter(record__content__isnull=True).first():
        raise Broken(f"certificate {stray} has no approved record")
    if unapproved := PrintedNames.objects.filter(record__content__isnull=True).first():
        raise Broken(f"record {unapproved.record} has printed names, but was never approved")
    for series in Certificate.objects.values("series").annotate(
        count=Count("pk"), last=Max("sequence")
    ):
        if series["count"] != series["last"]:
            raise Broken(f"the numbers {series['series']} have a gap")
    if missing := guards.missing():
        raise Broken(
            f"the database trigger {missing[0]} has been removed; `gaugebook migrate` puts it back"
        )
    return count
