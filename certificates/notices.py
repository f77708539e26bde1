"""The messages that tell a customer of a new certificate, and of the end of one."""

from django.urls import reverse

from accounts.notices import notify
from calibration.models import Record
from calibration.states import State
from certificates import documents
from certificates.models import Certificate
from metrology.text import Text

ISSUED = Text(
    "{title} {number}（{instrument}）已签发，可以下载。{replaces}",
    "{title} {number} ({instrument}) is ready to download. {replaces}",
)
REPLACES = Text(
    "它替代 {number}，原证书请勿再使用。", "It replaces {number}, which must no longer be used."
)
ENDED = {
    State.WITHDRAWN: Text(
        "证书 {number}（{instrument}）已撤回，请勿再使用。原因：{reason}",
        "Certificate {number} ({instrument}) has been withdrawn and must not be used. Reason: {reason}",
    ),
    State.REPLACED: Text(
        "{number}（{instrument}）已更正，请勿再使用。原因：{reason}",
        "{number} ({instrument}) has been corrected and must not be used. Reason: {reason}",
    ),
}


def notify_of_issue(certificate: Certificate) -> None:
    replaced = (certificate.record.content or {})["replaces"]
    text = ISSUED.format(
        title=documents.TITLES[certificate.kind],
        number=certificate.number,
        instrument=certificate.record.names.instrument_and_serial,
        replaces=REPLACES.format(**replaced) if replaced else "",
    )
    notify(
        key=f"issued:{certificate.pk}",
        customer_key=certificate.customer_id,
        text=text,
        path=reverse("portal-certificate", args=[certificate.pk]),
    )


def notify_of_end(record: Record, **signal: object) -> None:
    """Says that the record's certificate is withdrawn or replaced, if the record has one."""
    if record.certificate_number:
        text = ENDED[State(record.state)].format(
            number=record.number,
            instrument=record.names.instrument_and_serial,
            reason=record.state_reason,
        )
        notify(
            key=f"{record.state}:{record.pk}",
            customer_key=record.customer_id,
            text=text,
            path=reverse("portal"),
        )
