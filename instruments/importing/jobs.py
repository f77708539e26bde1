"""Imports from the browser: a dry run for the preview, and then a job once the user confirms."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit import trail
from core.language import say
from core.web.access import STAFF
from instruments.importing import certified, merging, register, standards
from instruments.importing.files import ImportRefused
from instruments.importing.table import ImportedTable
from instruments.importing.titles import Heading
from instruments.models import Import, RegisterChange
from instruments.models.properties import describe
from instruments.services.changes import recalls_from_now_on
from jobs.queue import task
from metrology import catalogue
from metrology.text import DOT

HEADINGS = {
    "instruments": register.HEADINGS,
    "standards": standards.HEADINGS,
}
PREVIEWED = {
    "instruments": (
        _("Customer"),
        _("Instrument"),
        _("Type"),
        _("Model"),
        _("Serial no."),
        _("Asset no."),
        _("Properties"),
        _("Last calibrated"),
        _("Interval, months"),
        _("Customer's details"),
    ),
    "standards": (
        _("Standard"),
        _("Kind"),
        _("Serial no."),
        _("Range"),
        _("Class"),
        _("Certificate no."),
        _("Valid until"),
    ),
}
PREVIEW_ROWS = 300


@dataclass(frozen=True)
class Outcome:
    # The first rows as they were parsed. Each begins with "new", "changed", "unchanged" or
    # "removed".
    rows: list[list[str]]
    counts: dict[str, int]
    ignored: list[str]
    # Each recall that the import opens: its name, its page and its number of certificates.
    recalls: list[tuple[str, str, int]]


def headings(upload: Import) -> Sequence[Heading]:
    if upload.certificate:
        return certified.headings(upload.certificate.standard.kind_details)
    return HEADINGS[upload.kind]


def previewed(upload: Import) -> Sequence[object]:
    """Returns the headings of the preview."""
    if upload.certificate:
        return certified.previewed(upload.certificate.standard.kind_details)
    return PREVIEWED[upload.kind]


def _preview_cells(read: register.ParsedRow) -> list[str]:
    family = catalogue.families()[read["type"]]
    properties = DOT.join(value for _label, value in describe(family, read["properties"]))
    return [
        read["customer"],
        read["name"],
        say(family.name),
        read["model"],
        read["serial"],
        read["asset_no"],
        say(properties),
        read["last_calibrated"] or "",
        str(read.get("interval_months", "")),
        " · ".join(read[key] for key in register.CUSTOMER_DETAILS if key in read),
    ]


def _named(recalls: Iterable[RegisterChange]) -> list[tuple[str, str, int]]:
    return [(str(recall), recall.get_absolute_url(), recall.listed) for recall in recalls]


def _read(upload: Import) -> Callable[[bool], Outcome]:
    """Parses the file, which needs no lock, and returns a function that applies the rows.

    That function stores the rows if its argument is true, and otherwise makes a dry run.
    """
    STAFF.require(upload.actor)
    table = ImportedTable(bytes(upload.content), headings(upload))
    if upload.kind == "instruments":
        return partial(_instruments, upload, table, register.parse_rows(table))
    return partial(_standards, upload, table)


def _instruments(
    upload: Import, table: ImportedTable, parsed: list[register.ParsedRow], store: bool
) -> Outcome:
    opened = recalls_from_now_on(upload.actor)
    outcomes = merging.apply(upload.actor, parsed, store=store)
    rows = [
        [outcome, *_preview_cells(read)]
        for outcome, read in zip(outcomes[:PREVIEW_ROWS], parsed, strict=False)
    ]
    return Outcome(rows, dict(Counter(outcomes)), table.ignored, _named(opened))


@trail.writing()
def _standards(upload: Import, table: ImportedTable, store: bool) -> Outcome:
    opened = recalls_from_now_on(upload.actor)
    if upload.certificate:
        rows = certified.import_values(upload.actor, table, upload.certificate)
    else:
        rows = standards.import_standards(upload.actor, table)
    outcome = Outcome(rows, dict(Counter(row[0] for row in rows)), table.ignored, _named(opened))
    # Preview by importing and rolling back, which is cheap because standards are few.
    transaction.set_rollback(not store)
    return outcome


def preview(upload: Import) -> Outcome:
    return _read(upload)(False)


@trail.writing()
def import_confirm(*, actor: User, upload: Import) -> None:
    if Import.objects.filter(pk=upload.pk, actor=actor, confirmed=False).update(confirmed=True):
        run_import.enqueue(upload.pk)


@task("import", _("Import a file"))
def run_import(key: int) -> None:
    waiting = Import.objects.filter(pk=key, outcome__isnull=True)
    if not (upload := waiting.first()):
        return
    with translation.override(upload.language):
        try:
            carry_out = _read(upload)
            with trail.writing():
                # Check again under the lock, because another worker may have run this job
                # meanwhile.
                if waiting.exists():
                    done = carry_out(True)
                    outcome = {"counts": done.counts, "recalls": done.recalls}
                    waiting.update(outcome=outcome, content=b"")
        except ImportRefused as refusal:
            waiting.update(outcome={"errors": refusal.errors}, content=b"")
        except (ValidationError, PermissionDenied) as refusal:
            errors = getattr(refusal, "messages", [str(refusal)])
            waiting.update(outcome={"errors": errors}, content=b"")


def forget_old_imports() -> None:
    old = Import.objects.filter(created_at__lt=timezone.now() - datetime.timedelta(days=1))
    old.exclude(confirmed=True, outcome__isnull=True).delete()
