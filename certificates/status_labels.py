"""The stickers for instruments, each with the outcome of a certificate."""

from collections.abc import Sequence

from calibration.models import LARGE_FIELDS, Record
from calibration.states import State
from certificates.models import Certificate, DocumentKind
from core.dates import add_months
from metrology.text import Text
from orders.labels import Label

STATUS_LABELS = {
    DocumentKind.CALIBRATION: (Text("已校准", "Calibrated"), ""),
    DocumentKind.VERIFICATION: (Text("合格", "Pass"), "good"),
    DocumentKind.NOTICE: (Text("不合格", "Fail"), "bad"),
}


def _label(certificate: Certificate, owner: str) -> Label:
    record, (heading, tone) = certificate.record, STATUS_LABELS[DocumentKind(certificate.kind)]
    printed = record.content or {}
    facts = [certificate.number, f"日期 {record.measured_on}"]
    if printed["valid_until"]:
        facts.append(f"有效期至 {printed['valid_until']}")
    elif printed["interval_months"] and record.measured_on and not record.verification:
        facts.append(f"下次校准 {add_months(record.measured_on, printed['interval_months'])}")
    return Label(record.instrument, heading, facts, owner, tone, printed["instrument"])


def labels_of(certificates: Sequence[Certificate], owner: str) -> list[Label]:
    """Returns a label for each certificate that no later result has outdated.

    A later failure outdates a certificate, and so does a later result of the same procedure.
    """
    instruments = {certificate.record.instrument_id for certificate in certificates}
    results = Record.objects.filter(instrument__in=instruments, state=State.ISSUED).defer(
        *LARGE_FIELDS
    )

    def outdated(record: Record) -> bool:
        return any(
            other.instrument_id == record.instrument_id
            and (other.procedure == record.procedure or other.verdict == "fail")
            and other.recency > record.recency
            for other in results
        )

    return [_label(each, owner) for each in certificates if not outdated(each.record)]
