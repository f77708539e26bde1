"""Refuses a change to a standard that would pull it from under the records that rest on it."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from instruments.models import Standard, StandardCertificate
from metrology.blocks import BY_ORDER
from metrology.computed.evaluation import Evaluation
from metrology.computed.lengths import may_have_used

# The states of a record whose results are in force, spelled out since `calibration` is above us.
STANDING = ("issued", "signed")


def _days_used(standard: Standard, records: Q) -> set[datetime.date]:
    """By the records that match. An adjusted record may have used it on only one of its days."""
    columns = ("measured_on", "found_on", "only_before", "only_after")
    rows = standard.usages.filter(records).values_list(*(f"record__{name}" for name in columns))
    days = set()
    for last, first, only_before, only_after in rows.distinct():
        if standard.pk not in only_before:
            days.add(last)
        if standard.pk not in only_after:
            days.add(first or last)
    return days - {None}


def _deviations(certificate: StandardCertificate) -> set[tuple[Decimal, Decimal]]:
    stated = certificate.points.items()
    return {(Decimal(size), Decimal(deviation)) for size, (deviation, _u) in stated if deviation}


def _days_on_wrong_lengths(
    before: Standard, after: Standard, records: Q
) -> Iterator[datetime.date]:
    """On which a record may have used a block whose deviation has since been corrected."""
    by_order = records & Q(record__data__blocks=BY_ORDER)
    for day in sorted(_days_used(after, by_order)):
        was, now = before.certificate_on(day), after.certificate_on(day)
        # One that has only just been entered corrects nothing.
        if not (was and now and now in (before.fetched_certificates or ())):
            continue
        if sizes := {size for size, _was in _deviations(was) - _deviations(now)}:
            of_day = by_order & (Q(record__measured_on=day) | Q(record__found_on=day))
            stored = after.usages.filter(of_day).values_list("record__data", flat=True)
            if any(
                may_have_used(each, size) for each in map(Evaluation.of, stored) for size in sizes
            ):
                yield day


def refuse_unlisted_harm(before: Standard, after: Standard) -> None:
    """A change that leaves standing records on an unfit standard, or on a wrong length of one of
    its blocks, needs a recall to list them."""

    def unfit(day: datetime.date) -> bool:
        was, now = before.certificate_on(day), after.certificate_on(day)
        if not (was and day <= was.valid_until):
            return False
        return not (now and day <= now.valid_until and now.rating.meets(was.rating))

    listed = after.usages.filter(
        record__recalls__settled=False, record__recalls__outage__standard=after
    )
    unlisted = Q(record__state__in=STANDING) & ~Q(pk__in=listed)
    harmed = list(filter(unfit, _days_used(after, unlisted)))
    if after.is_block_set:
        harmed += islice(_days_on_wrong_lengths(before, after, unlisted), 1)
    if first := min(harmed, default=None):
        message = _(
            "Approved records from %(day)s on rest on the dates, class or deviations that this takes back. First mark the standard as found faulty since that day, which lists them."
        )
        raise ValidationError(message % {"day": first})


def refuse_day_of_use(standard: Standard, since: datetime.date) -> None:
    """For a time out of service. Such records could never be approved or corrected, nor be listed."""
    approved = Q(record__content__isnull=False, record__measured_on__gte=since)
    finished = Q(record__submitted_at__isnull=False, record__measured_on=since) | (
        Q(record__found_on=since) & ~Q(record__state="discarded")
    )
    days = _days_used(standard, approved) | (_days_used(standard, finished) & {since})
    if (last := max(days, default=None)) and last >= since:
        message = _(
            "It was used on %(day)s. Give a later day, or mark the standard as found faulty."
        )
        raise ValidationError({"since": message % {"day": last}})
