"""Everything that a document prints. It is built live until approval, and frozen then."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from calibration.computed.computation import same_measurement
from calibration.models import PARTICULARS, Record
from calibration.signed import deviations, measurement_standard
from calibration.signed.copies import Content as Content
from calibration.signed.copies import copied
from calibration.signed.letterhead import letterhead
from calibration.signed.replacement import replaced
from calibration.signed.validity import gives_certificate as gives_certificate
from calibration.signed.validity import valid_until
from core.digests import canonical, digest
from instruments.models import Specification, Standard
from metrology.stages import Stage
from metrology.typed.paths import flatten
from printing import characters

# Issues a record's certificate. Returns its number, and whatever else it adds to the content.
Issue = Callable[[Record], tuple[str, Content]]


def signature_of(person: User, at: datetime.datetime | None, laboratory: Laboratory) -> Content:
    when = timezone.localtime(at, laboratory.zone).isoformat(timespec="seconds") if at else ""
    return copied(person, "name", "title", "signature") | {"at": when}


def measured_in(record: Record) -> Record:
    """Returns the record whose technician signs as having measured.

    That is an original where its replacements correct only the particulars, and no reading.
    """
    while record.replaces and same_measurement(record, record.replaces):
        record = record.replaces
    return record


def _measurer(record: Record, laboratory: Laboratory) -> Content:
    if frozen := measured_in(record).content:
        return dict(frozen["technician"])
    return signature_of(record.technician, record.submitted_at, laboratory)


def standard_on(standard: Standard, day: datetime.date | None) -> Content:
    listed = copied(standard, "id", "name", "model", "serial", "range")
    if certificate := standard.certificate_on(day or datetime.date.max):
        stated = copied(
            certificate, "id", "issuer", "number", "calibrated_on", "valid_until", "uncertainty"
        )
        listed["certificate"] = stated | {"class": asdict(certificate.rating.class_text)}
    return listed


def _standards(record: Record, standards: Sequence[Standard]) -> list[Content]:
    """Returns the standards to print, each with the certificate that it had on the day.

    A standard or certificate that was used only for the as-found readings is added with that day.
    """
    listed = [
        standard_on(each, record.measured_on) for each in record.serving(Stage.AS_LEFT, standards)
    ]
    if Stage.AS_FOUND not in record.stages:
        return listed
    day = record.day_of(Stage.AS_FOUND)
    earlier = (standard_on(each, day) for each in record.serving(Stage.AS_FOUND, standards))
    return listed + [then | {"used_on": str(day or "")} for then in earlier if then not in listed]


def build(
    record: Record,
    laboratory: Laboratory,
    standards: Sequence[Standard],
    specification: Specification,
) -> Content:
    instrument = record.instrument
    printed = {
        **letterhead(record, laboratory),
        "customer": copied(record.customer, "name", "address"),
        "instrument": copied(instrument, "name", "model", "serial", "asset_no", "manufacturer"),
        "interval_months": instrument.interval_months if instrument.print_interval else None,
        **measurement_standard.cited(record, specification, standards),
        "standards": _standards(record, standards),
        "particulars": copied(record, *PARTICULARS),
        **deviations.stated(record),
        "record_no": str(record),
        "version": record.version,
        "record": record.data,
        "result": record.result,
        "valid_until": valid_until(record),
        "technician": _measurer(record, laboratory),
    }
    return printed | {"replaces": replaced(record, printed)}


def live(record: Record, laboratory: Laboratory | None = None) -> Content:
    return build(
        record,
        laboratory or Laboratory.get(),
        record.used_standards(),
        Specification.of(record.procedure),
    )


def with_digest(record: Record) -> tuple[Content, str]:
    """Returns the content to show a signer, and the digest that the signature must name."""
    if record.content:
        return record.content, ""
    content = live(record)
    signed = digest(content)
    if record.checked_by and record.checked_digest == signed:
        content["checker"] = signature_of(record.checked_by, record.checked_at, Laboratory.get())
    return content, signed


def unprintable(content: Content) -> Iterator[str]:
    # A replacement may be the one that removes such a character, and so quotes it among its changes.
    replaces = content.get("replaces") and content["replaces"] | {"changes": None}
    content = content | {"result": None, "replaces": replaces}
    # Test the whole content at once first, since it is nearly always printable. A backslash may
    # be a control character that JSON has escaped.
    whole = canonical(content)
    if "\\" not in whole and not characters.unprintable(whole):
        return
    parts = {
        "laboratory": _("Laboratory"),
        "customer": _("Customer"),
        "instrument": _("Instrument"),
        "specification": _("Procedure"),
        "measurement_standard": _("Measurement standards"),
        "standards": _("Standards"),
        "technician": _("Technician"),
        "checker": _("Checked by"),
        "approver": _("Approved by"),
        "number": _("Certificate no."),
    }
    for path, value in flatten(content).items():
        if isinstance(value, str) and (found := characters.unprintable(value)):
            yield _(
                "%(part)s: “%(text)s” has a character that can't be printed: %(characters)s."
            ) % {
                "part": parts.get(path.split(".")[0], _("Record")),
                "text": value[:60],
                "characters": characters.listed(found),
            }
