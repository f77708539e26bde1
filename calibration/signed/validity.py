"""Whether a record gives a certificate, and how long a verification's is valid."""

import datetime

from calibration.models import Record
from core.dates import add_months


def valid_until(record: Record) -> str:
    if record.verdict != "pass" or not record.measured_on or not gives_certificate(record):
        return ""
    return (
        add_months(record.measured_on, record.valid_months) - datetime.timedelta(days=1)
    ).isoformat()


def gives_certificate(record: Record) -> bool:
    return not (
        record.verdict == "pass" and record.verification in record.declaration.without_certificate
    )
