"""Lists of records, the way to a new one, and a record's own pages."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from accounts.requests import Request
from audit import trail
from audit.history import events
from calibration import content, documents, forms, history, trends
from calibration.models import HEAVY, Record
from calibration.services import entry
from calibration.states import EDITABLE, State
from core import downloads, plots
from core.digests import readable_json
from core.forms import DayField, bound, form_page
from core.language import say
from core.listing import (
    Column,
    Filters,
    M,
    Table,
    hidden_key,
    key_in,
    listing,
    options,
    own_page,
    page_of,
)
from core.search import fold, matching
from instruments.models import Instrument, Standard
from instruments.models.scope import procedure_choices
from instruments.views import instruments as register
from metrology.monte_carlo import TRIALS, simulate
from orders.models import Line

HISTOGRAM_BINS = 80
VERDICTS = {"pass": _("Pass"), "fail": _("Fail")}

RECORD: Column[Record] = Column(_("Record"), str, own_page, css="digits")
WORK: Column[Record] = Column(_("Procedure"), lambda r: say(r.work), css="spare words")
INSTRUMENT: list[Column[Record]] = [
    Column(_("Instrument"), lambda r: r.instrument.name, css="words"),
    Column(_("Serial no."), lambda r: r.instrument.serial or r.instrument.asset_no, css="digits"),
]
CUSTOMER: Column[Record] = Column(_("Customer"), lambda r: r.customer.name)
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
NUMBER: Column[Record] = Column(
    _("Certificate no."), lambda r: getattr(r, "certificate", ""), css="digits"
)
COLUMNS = [RECORD, NUMBER, *INSTRUMENT, CUSTOMER, WORK, *PROGRESS]


def listed() -> QuerySet[Record]:
    return Record.objects.select_related(
        "instrument", "customer", "technician", "certificate"
    ).defer(*HEAVY)


def record_key(words: str) -> int | None:
    digits = fold(words).removeprefix("r")
    return (
        int(digits)
        if fold(words).startswith("r")
        and digits.isascii()
        and digits.isdigit()
        and len(digits) < 13
        else None
    )


class RecordFilters(Filters):
    state = options(_("Status"), lambda: State.choices)
    procedure = options(_("Procedure"), procedure_choices)
    measured_on__gte = DayField(label=_("Measured from"), required=False)
    measured_on__lte = DayField(label=_("to"), required=False)
    customer = hidden_key()
    technician = hidden_key()
    usages__standard = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        # By its relation's name: certificates are built on records, not the other way round.
        certificates = Record._meta.get_field("certificate").related_model
        assert isinstance(certificates, type)
        return rows.filter(
            Q(pk=record_key(words) or 0)
            | matching(Instrument, words, "instrument")
            | matching(Customer, words, "customer")
            | matching(certificates, words, "pk", "record")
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
        "events": events(trail.entries_of(found)),
    }
    return render(request, "calibration/instrument.html", context)


def choose_instrument(request: Request) -> HttpResponseBase:
    like = key_in(request, "like")

    def start_page(row: Instrument) -> str:
        return reverse("record-start", args=[row.pk]) + (f"?like={like}" if like else "")

    columns = [
        Column[Instrument](_("Instrument"), lambda i: i.name, start_page),
        *register.COLUMNS[1:-1],
    ]
    rows = Instrument.objects.filter(retired=False).select_related("customer")
    model = get_object_or_404(Record, pk=like) if like else None
    if model:
        rows = rows.filter(family=model.instrument.family)
    waiting = Line.objects.filter(stage="waiting", instrument__in=rows).select_related(
        "order__customer", "instrument", "assignee"
    )
    return listing(
        request,
        rows,
        columns,
        title=_("Choose the instrument"),
        filters=ChoiceFilters,
        template="calibration/choose_instrument.html",
        like=model,
        lines=waiting.filter(procedure=model.procedure)[:20] if model else (),
    )


class ChoiceFilters(register.InstrumentFilters):
    status = None  # type: ignore[assignment]
    like = hidden_key()

    def by_like(self, rows: QuerySet[M], key: int) -> QuerySet[M]:
        return rows


def start(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Instrument, pk=key)
    like = Record.objects.filter(pk=key_in(request, "like") or 0).first()
    wanted = found.order_lines.filter(stage="waiting").first() or like

    def act(form: forms.StartForm) -> str:
        procedure, _colon, verification = form.cleaned_data["work"].partition(":")
        made = entry.record_create(
            actor=request.user,
            instrument=found,
            procedure=procedure,
            verification=verification,
            like=like,
        )
        if like and like.measured_on != made.measured_on:
            messages.warning(
                request,
                _("These conditions are those of %(day)s. Check them against the room.")
                % {"day": like.measured_on},
            )
        return reverse("record-entry", args=[made.pk])

    initial = {"work": f"{wanted.procedure}:{wanted.verification}"} if wanted else {}
    return form_page(
        request,
        bound(request, forms.StartForm, instrument=found, initial=initial),
        act,
        template="calibration/start.html",
        title=found,
        instrument=found,
        drafts=found.records.filter(state__in=EDITABLE).select_related("technician"),
        button=_("Start the record"),
        back=found.get_absolute_url(),
    )


def get_record(key: int) -> Record:
    return get_object_or_404(
        Record.objects.select_related("instrument", "customer", "technician"), pk=key
    )


def record_history(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return render(
        request,
        "calibration/history.html",
        {"title": found, "record": found, "events": history.of_record(found)},
    )


def trace(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    printed = content.shown(found)[0]
    now = Standard.objects.prefetch_related("certificates", "outages", "checks").in_bulk(
        [s["id"] for s in printed["standards"]]
    )
    day, institutes = found.measured_on, {}  # type: ignore[var-annotated]
    for frozen in printed["standards"]:
        standard, stated = now[frozen["id"]], frozen.get("certificate", {})
        link = {
            "frozen": frozen,
            "standard": standard,
            "certificate": next(
                (c for c in standard.certificates.all() if c.pk == stated.get("id")), None
            ),
            "valid": bool(day and day.isoformat() <= stated.get("valid_until", "")),
            "check": next(
                (check for check in standard.checks.all() if day and check.checked_on <= day), None
            ),
            "corrected": bool(day)
            and content.standard_on(standard, day).get("certificate") != stated,
            "recalls": [
                outage
                for outage in standard.outages.all()
                if day and outage.is_recall and outage.covers(day)
            ],
        }
        institutes.setdefault(stated.get("issuer", ""), []).append(link)
    return render(
        request,
        "calibration/trace.html",
        {"title": found, "record": found, "c": printed, "institutes": institutes},
    )


def budget(request: Request, key: int, path: str) -> HttpResponse:
    found = get_record(key)
    by_path = {
        prefix + r.point.path: r
        for prefix, stage in found.evaluation.stages.items()
        for r in stage.points.values()
    }
    if not (result := by_path.get(path)):
        raise Http404
    simulation, expanded = simulate(result.budget), result.budget.expanded_um
    reach = 1.5 * expanded
    lines = {"limit": (-expanded, expanded), "trend": (simulation.low_um, simulation.high_um)}
    context = {
        "title": _("Uncertainty budget"),
        "record": found,
        "result": result,
        "simulation": simulation,
        "trials": f"{TRIALS:,}",
        "plot": plots.histogram(
            str(_("Share of trials / %, by error / μm")),
            simulation.histogram(reach, HISTOGRAM_BINS),
            reach,
            dict(lines),
        ),
    }
    scripted = request.headers.get("X-Requested-With") == "fetch"
    return render(
        request, "calibration/_budget.html" if scripted else "calibration/budget.html", context
    )


def raw_record(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return downloads.pdf(documents.raw_record(found), str(found))


def uncertainty_report(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return downloads.pdf(documents.uncertainty_report(found), f"{found}-uncertainty")


def record_json(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return downloads.download(readable_json(found.data), f"{found}.record.json", "application/json")
