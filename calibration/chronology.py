"""The order of an instrument's records, and of a chain of replacements.

Records are ordered by the day of measurement, and within a day by when they were started. A chain of
replacements is one piece of work, so all its records keep the place of the first.
`Record.recency` is the same order as a sort key.
"""

import datetime

from django.db.models import BigIntegerField, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact, GreaterThan, LessThan

from calibration.models import Record

# `Record.chain_key`, for the database.
CHAIN_KEY = Coalesce("first_of_chain", "pk", output_field=BigIntegerField())


def newest_first(records: QuerySet[Record]) -> QuerySet[Record]:
    return records.order_by("-measured_on", CHAIN_KEY.desc(), "-pk")


def earlier_than(record: Record, day: datetime.date | None) -> Q:
    """Selects the records that come before this one if it is measured on `day`.

    The records of its own chain are never among them. The record may be unsaved.
    """
    day, key = day or datetime.date.max, record.chain_key
    if key is None:
        return Q(measured_on__lte=day)
    earlier = Q(measured_on__lt=day) | Q(LessThan(CHAIN_KEY, key), measured_on=day)
    return earlier & ~Q(Exact(CHAIN_KEY, key))


def later_than_outer(relation: str) -> Q:
    """Selects, in a subquery, the records that come after the one at the outer query's `relation`."""
    day = OuterRef(f"{relation}__measured_on")
    key = Coalesce(
        OuterRef(f"{relation}__first_of_chain"), OuterRef(relation), output_field=BigIntegerField()
    )
    return Q(measured_on__gt=day) | Q(GreaterThan(CHAIN_KEY, key), measured_on=day)


def later_in_chain(record: Record) -> QuerySet[Record]:
    """Returns its replacement, that one's replacement and so on, with any discarded drafts."""
    return Record.objects.filter(first_of_chain=record.chain_key, pk__gt=record.pk)


def cited_original(record: Record) -> Record | None:
    """Returns the record that a replacement says it replaces, and None for any other record.

    That is the chain's last certificate, since a customer never sees a record that was signed
    without one. In a chain with no certificate it is the record's own original.
    """
    original = record.replaces
    while original and not original.certificate_number:
        original = original.replaces
    return original or record.replaces
