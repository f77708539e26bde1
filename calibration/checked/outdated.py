"""Finds open records that carry other figures than the laboratory now has for their day."""

import datetime
from collections.abc import Iterator

from django.utils.translation import gettext as _

from calibration.models import Record
from calibration.states import OPEN
from instruments.models import Figures
from metrology.typed.reader import Reader
from metrology.typed.record_options import read_own_figures
from metrology.typed.record_writer import write_own_figures

NAMED = 30


def _outdated(procedure: str, since: datetime.date) -> Iterator[Record]:
    records = Record.objects.filter(state__in=OPEN, measured_on__gte=since).order_by("pk")
    figures = list(Figures.objects.all())
    for record in records.filter(procedure=procedure) if procedure else records:
        assert record.measured_on
        declared = record.declaration
        rows = (row for row in figures if row.procedure in ("", record.procedure))
        in_force = Figures.in_force_among(rows, declared, record.measured_on)
        own = write_own_figures(declared, read_own_figures(declared, in_force, Reader()))
        if own != record.data.get("laboratory", {}):
            yield record


def _named(records: list[Record]) -> dict[str, object]:
    names = ", ".join(map(str, records[:NAMED])) + ("…" if len(records) > NAMED else "")
    return {"records": names, "count": len(records)}


def to_recompute(procedure: str, since: datetime.date, **signal: object) -> list[str]:
    """Returns what to tell whoever has changed the figures. A blank procedure means all."""
    records = list(_outdated(procedure, since))
    said = []
    if in_review := [record for record in records if record.in_review]:
        message = _(
            "Records in review that can't be signed until they are recomputed (%(count)d): %(records)s. A supervisor returns each, and its technician submits it again. Nothing needs to be measured again."
        )
        said.append(message % _named(in_review))
    if drafts := [record for record in records if not record.in_review]:
        message = _(
            "Drafts that take the new figures when they are next saved (%(count)d): %(records)s."
        )
        said.append(message % _named(drafts))
    return said
