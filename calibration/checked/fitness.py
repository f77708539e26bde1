"""Whether the standards that a record names were fit for it on its day."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from calibration.models import Recalled, Record
from core.language import say
from instruments.models import Outage, Standard
from metrology.checked.requirements import standards_needed
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import may_have_used
from metrology.numbers import trimmed
from metrology.standards import Need


def _in_doubt_on(
    day: datetime.date, record: Record, evaluation: Evaluation, outage: Outage
) -> bool:
    if not outage.is_recall:
        return False
    # On the day that the standard came back, only what was entered before that.
    covered = outage.covers(day) or (
        day == outage.ended_on and outage.recalled.filter(record=record.pk).exists()
    )
    return covered and may_have_used(evaluation, outage.block_mm)


def in_doubt(record: Record, evaluation: Evaluation, outage: Outage) -> bool:
    """Whether a recall reaches the record, which names the recall's standard."""
    days = (record.day_of(s) for s in evaluation.stages if record.served(s, outage.standard_id))
    return any(day and _in_doubt_on(day, record, evaluation, outage) for day in days)


def _cleared(record: Record, outage: Outage) -> bool:
    return Recalled.objects.filter(outage=outage, record=record).exclude(no_effect="").exists()


def _unfit(
    record: Record, evaluation: Evaluation, standard: Standard, day: datetime.date
) -> Iterator[str]:
    names = {"standard": standard, "day": day}
    certificate = standard.certificate_on(day)
    if certificate is None:
        yield _("%(standard)s had no certificate on %(day)s.") % names
    elif certificate.valid_until < day:
        names |= {"number": certificate.number, "until": certificate.valid_until}
        yield (
            _(
                "%(standard)s was not valid on %(day)s: its certificate %(number)s ended on %(until)s."
            )
            % names
        )
    for outage in standard.every_outage:
        if outage.covers(day) and not outage.is_recall:
            yield _("%(standard)s was out of service on %(day)s.") % names
        elif _in_doubt_on(day, record, evaluation, outage) and not _cleared(record, outage):
            yield (
                _("Held by a recall: %(standard)s was found faulty, and is in doubt on %(day)s.")
                % names
            )


def _unmet(
    need: Need, values: set[Decimal], standards: Sequence[Standard], day: datetime.date
) -> Iterator[str]:
    chosen = [s for s in standards if any(s.kind == option.kind for option in need.options)]
    if not chosen:
        yield _("Choose the standard that was used: %(need)s.") % {"need": say(need.text)}
    for standard in chosen:
        certificate = standard.certificate_on(day)
        if certificate and not any(certificate.rating.meets(option) for option in need.options):
            names = {
                "standard": standard,
                "held": say(certificate.rating.class_text),
                "need": say(need.text),
            }
            yield _("%(standard)s is of the wrong class (%(held)s). This needs: %(need)s.") % names
    if chosen and values:
        # Sets are wrung together, so it is their joint range that counts.
        low = min(standard.range_from or 0 for standard in chosen)
        high = max(standard.range_to or 0 for standard in chosen)
        if beyond := sorted(value for value in values if not low <= value <= high):
            yield _("The range of %(standards)s does not reach %(values)s %(unit)s.") % {
                "standards": ", ".join(map(str, chosen)),
                "values": ", ".join(map(trimmed, beyond)),
                "unit": chosen[0].kind_details.range_unit.symbol,
            }


def refusals(
    record: Record, evaluation: Evaluation, standards: Sequence[Standard]
) -> Iterator[str]:
    for stage, results in evaluation.stages.items():
        if not (day := record.day_of(stage)):
            continue
        used = record.serving(stage, standards)
        found = [text for each in used for text in _unfit(record, evaluation, each, day)]
        for need, values in standards_needed([results.record]).items():
            found += _unmet(need, values, used, day)
        for text in found:
            named = {"name": say(stage.label), "message": text}
            yield _("%(name)s: %(message)s") % named if stage.is_as_found else text
