"""Whether a record's standards, its measurement standard and its people were fit for it on its day."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from calibration.checked import approvals, authorised
from calibration.checked.ranges import beyond_range
from calibration.checked.stage_names import of_stage
from calibration.models import Record
from calibration.signed.validity import valid_until
from core.language import say
from instruments.models import Standard
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.numbers import trimmed
from metrology.standards import Need


class Objection(NamedTuple):
    # Says what is wrong in no language, so that a recall knows an objection that it has shown.
    key: str
    message: str


def _unfit(standard: Standard, day: datetime.date) -> Iterator[Objection]:
    names = {"standard": standard, "day": day}
    certificate = standard.certificate_on(day)
    if certificate is None:
        message = _("%(standard)s had no certificate on %(day)s.")
        yield Objection(f"uncertified {standard.pk}", message % names)
    elif certificate.valid_until < day:
        names |= {"number": certificate.number, "until": certificate.valid_until}
        message = _(
            "%(standard)s was not valid on %(day)s: its certificate %(number)s ended on %(until)s."
        )
        yield Objection(f"expired {standard.pk} {certificate.valid_until}", message % names)
    if any(outage.covers(day) and not outage.is_recall for outage in standard.outages.all()):
        message = _("%(standard)s was out of service on %(day)s.")
        yield Objection(f"out-of-service {standard.pk}", message % names)


def _unmet(
    need: Need, values: set[Decimal], standards: Sequence[Standard], day: datetime.date
) -> Iterator[Objection]:
    kinds = sorted({option.kind for option in need.options})
    chosen = [standard for standard in standards if standard.kind in kinds]
    if not chosen:
        message = _("Choose the standard that was used: %(need)s.")
        yield Objection(f"lacking {kinds}", message % {"need": say(need.text)})
    for standard in chosen:
        certificate = standard.certificate_on(day)
        if certificate and not any(certificate.rating.meets(option) for option in need.options):
            rating = certificate.rating.class_text
            names = {"standard": standard, "held": say(rating), "need": say(need.text)}
            message = _("%(standard)s is of the wrong class (%(held)s). This needs: %(need)s.")
            yield Objection(f"class {standard.pk} {rating.en} {need.text.en}", message % names)
    if chosen and values:
        # Sets are wrung together, so their joint range counts. A laboratory's own kinds are not.
        low = min(standard.range_from or 0 for standard in chosen)
        high = max(standard.range_to or 0 for standard in chosen)
        ranges = [(low, high)]
        if need.kind.defined:
            ranges = [(each.range_from or 0, each.range_to or 0) for each in chosen]
        outside = (v for v in sorted(values) if not any(a <= v <= b for a, b in ranges))
        if beyond := ", ".join(map(trimmed, outside)):
            names = {
                "standards": ", ".join(map(str, chosen)),
                "values": beyond,
                "unit": chosen[0].kind_details.range_unit.symbol,
            }
            message = _("The range of %(standards)s does not reach %(values)s %(unit)s.")
            yield Objection(f"range {kinds} {beyond}", message % names)


def of_standards(
    record: Record, evaluation: Evaluation, standards: Sequence[Standard]
) -> Iterator[Objection]:
    for stage, results in evaluation.stages.items():
        if not (day := record.day_of(stage)):
            continue
        used = record.serving(stage, standards)
        found = [objection for each in used for objection in _unfit(each, day)]
        for need, values in standards_needed([results.record]).items():
            found += _unmet(need, values, used, day)
        for key, message in found:
            yield Objection(stage.prefix + key, of_stage(stage, message))


def obstacles(
    record: Record, evaluation: Evaluation, standards: Sequence[Standard]
) -> Iterator[tuple[str, str]]:
    """Yields the field and message of all that its standards and people put in a record's way."""
    yield from (("standards", each.message) for each in of_standards(record, evaluation, standards))
    for each in beyond_range(record, evaluation, standards):
        if each.impossible:
            yield "standards", each.message
    yield from (("", text) for text in approvals.obstacles(record, standards))
    yield from (("", text) for text in authorised.obstacles(record))


def of_standing(record: Record, standards: Sequence[Standard]) -> Iterator[Objection]:
    """Yields what else makes an approved record's measurement unfit, by the rules of its time."""
    yield from map(Objection._make, approvals.of_standing(record))
    for key, message, impossible in beyond_range(record, record.evaluation, standards):
        if impossible and approvals.CITED in (record.content or ()):
            yield Objection(key, message)


def of_date(record: Record) -> Iterator[str]:
    """Warns of a verification whose certificate would be out of date on the day of its issue."""
    until = valid_until(record)
    if until and until < timezone.localdate().isoformat():
        message = _(
            "Its validity ended on %(until)s, so the certificate would be issued already expired. Check the date of measurement."
        )
        yield message % {"until": until}


def cautions(record: Record, evaluation: Evaluation, standards: Sequence[Standard]) -> list[str]:
    """Returns what the technician and the signer should know, though it stops neither."""
    beyond = beyond_range(record, evaluation, standards)
    return [
        *of_date(record),
        *approvals.notes(record, standards),
        *(each.message for each in beyond if not each.impossible),
    ]


def notes(record: Record) -> list[str]:
    if not record.is_open:
        return []
    standards = sorted(record.standards.all(), key=lambda standard: standard.pk)
    return cautions(record, record.evaluation, standards)
