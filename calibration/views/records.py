"""Lists of records: all of them, and an instrument's."""

from django.db.models import Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from accounts.requests import Request
from audit.history import entries_of, events
from calibration.checked import trends
from calibration.models import LARGE_FIELDS, PrintedNames, Record
from calibration.states import State
from core.language import say
from core.pages.forms import DayField, as_key
from core.pages.listing import (
    Column,
    Filters,
    M,
    Table,
    hidden_key,
    listing,
    options,
    own_page,
    page_of,
)
from core.search import fold, matching
from instruments.models import Instrument
from instruments.models.scope import procedure_choices

VERDICTS = {"pass": _("Pass"), "fail": _("Fail")}

RECORD: Column[Record] = Column(_("Record"), str, own_page, css="digits")
WORK: Column[Record] = Column(_("Procedure"), lambda r: say(r.work), css="spare words")
INSTRUMENT: list[Column[Record]] = [
    Column(_("Instrument"), lambda r: r.names.instrument, css="words"),
    Column(_("Serial no."), lambda r: r.names.serial, css="digits"),
]
CUSTOMER: Column[Record] = Column(_("Customer"), lambda r: r.names.customer)
PROGRESS: list[Column[Record]] = [
    Column(_("Measured on"), lambda r: r.measured_on, css="digits"),
    Column(_("Technician"), lambda r: r.technician.name, css="spare words"),
    Column(
        _("Verdict"),
        lambda r: VERDICTS.get(r.verdict),
        tone=lambda r: "good" if r.verdict == "pass" else "bad",
    ),
    Column(_("Status"), lambda r: r.get_state_display(), tone=lambda r: r.tone),
]
NUMBER: Column[Record] = Column(_("Certificate no."), lambda r: r.certificate_number, css="digits")
COLUMNS = [RECORD, NUMBER, *INSTRUMENT, CUSTOMER, WORK, *PROGRESS]


def listed() -> QuerySet[Record]:
    return Record.objects.select_related(
        "instrument", "customer", "technician", "printed_names"
    ).defer(*LARGE_FIELDS)


def record_key(words: str) -> int | None:
    folded = fold(words)
    return as_key(folded[1:]) if folded.startswith("r") else None


class RecordFilters(Filters):
    state = options(_("Status"), lambda: State.choices)
    procedure = options(_("Procedure"), procedure_choices)
    measured_on__gte = DayField(label=_("Measured from"), required=False)
    measured_on__lte = DayField(label=_("to"), required=False)
    customer = hidden_key()
    technician = hidden_key()
    usages__standard = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(
            Q(pk=record_key(words) or 0)
            | matching(Instrument, words, "instrument")
            | matching(Customer, words, "customer")
            | matching(PrintedNames, words, "pk", "record")
        )


def records(request: Request) -> HttpResponseBase:
    actions = [(reverse("record-new"), _("New record"))] if request.user.measures else []
    return listing(
        request, listed(), COLUMNS, title=_("Records"), filters=RecordFilters, actions=actions
    )


def instrument(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Instrument.objects.select_related("customer"), pk=key)
    page = page_of(request, listed().filter(instrument=found))
    context = {
        "title": found,
        "instrument": found,
        "page": page,
        "table": Table([RECORD, NUMBER, WORK, *PROGRESS], page.rows),
        "line": found.order_lines.filter(returned_on=None).select_related("order").first(),
        "drift": trends.drifts(found),
        "events": events(entries_of(found)),
    }
    return render(request, "calibration/instrument.html", context)
