"""Whether a record's standards, and the laboratory's approval, were fit for it on its day."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from calibration.models import Record
from core.language import say
from instruments.models import Specification, Standard
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.numbers import trimmed
from metrology.stages import Stage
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


def of_stage(stage: Stage, message: str) -> str:
    named = _("%(name)s: %(message)s") % {"name": say(stage.label), "message": message}
    return named if stage.is_as_found else message


def notes(record: Record) -> list[str]:
    """Returns what a signer should know, though it stops no signature."""
    return []


def of_approval(record: Record, specification: Specification) -> Iterator[Objection]:
    day, until = record.measured_on, specification.approval_valid_until
    if day and until and until < day:
        names = {"number": specification.approval_no, "until": until}
        message = _("The laboratory's approval %(number)s ended on %(until)s.")
        yield Objection(f"approval {until}", message % names)
