"""The pages that draw on every app: a person's own work, the search box and the overview."""

import datetime
import re
import statistics
from collections import Counter
from typing import Any

from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Customer, Notice
from accounts.requests import Request
from accounts.views import register
from calibration.models import HEAVY, Recalled, Record
from calibration.states import EDITABLE, IN_REVIEW, OPEN
from calibration.views import records
from certificates.models import Certificate
from certificates.views import certificates, portal
from certificates.views.review import waiting_for
from core.listing import Filters, Table
from core.search import fold
from instruments.models import Instrument, Outage, Specification, Standard
from instruments.tasks import expiring
from instruments.views import instruments, standards
from jobs.models import Job
from metrology import procedures
from orders import labels
from orders import views as order_views
from orders.forms import measurers
from orders.models import UNFINISHED, Line, Order, Stage

SHOWN = 12
TURNAROUND_DAYS = 90
STUCK_MINUTES = 5


def _first_steps() -> list[tuple[str, str]]:
    coded = set(Specification.objects.values_list("procedure", flat=True))
    uncoded = any(not p.code and p.id not in coded for p in procedures.newest().values())
    steps = (
        (uncoded, "procedures", _("Enter the code of each procedure that you work to")),
        (
            not measurers().filter(is_supervisor=True).exists(),
            "person-new",
            _("Add a technician and a supervisor"),
        ),
        (
            not Standard.objects.exists(),
            "standard-new",
            _("Register your standards and their certificates"),
        ),
        (not Customer.objects.exists(), "customer-new", _("Add a customer")),
        (not Instrument.objects.exists(), "instrument-new", _("Add or import instruments")),
    )
    return [(reverse(name), text) for undone, name, text in steps if undone]


def _alerts(request: Request) -> dict[str, Any]:
    undecided = Recalled.objects.filter(outage=OuterRef("pk"), settled=False)
    long_ago = timezone.now() - datetime.timedelta(minutes=STUCK_MINUTES)
    return {
        "expiring": sorted(expiring(request.laboratory.today), key=lambda found: found[0]),
        "today": request.laboratory.today,
        "recalls": Outage.objects.filter(Exists(undecided)).select_related("standard"),
        "stuck": request.user.is_manager
        and Job.objects.filter(~Q(error="") | Q(created_at__lt=long_ago)).exists(),
    }


def home(request: Request) -> HttpResponse:
    person = request.user
    if person.is_customer:
        return redirect("portal")
    columns = [
        records.RECORD,
        *records.INSTRUMENT,
        records.CUSTOMER,
        records.WORK,
        *records.PROGRESS,
    ]
    context = {
        "title": _("My work"),
        "notices": Notice.objects.filter(customer=None).order_by("-pk")[:3],
        **_alerts(request),
    }
    if person.is_supervisor:
        waiting = waiting_for(person, request.laboratory).defer(*HEAVY)
        context["waiting"] = Table(
            columns, [r for r in waiting.order_by("pk")[:SHOWN] if person.pk not in r.entered_by]
        )
    if person.measures:
        mine = records.listed().filter(technician=person)
        context["drafts"] = Table(
            columns, list(mine.filter(state__in=EDITABLE).order_by("-pk")[:SHOWN])
        )
        context["submitted"] = Table(
            columns, list(mine.filter(state__in=IN_REVIEW).order_by("-pk")[:SHOWN])
        )
        lines = Line.objects.filter(Q(assignee=person) | Q(assignee=None), stage=Stage.WAITING)
        context["lines"] = lines.select_related(
            "order__customer", "instrument", "assignee"
        ).order_by("order__due_on", "pk")[:SHOWN]
    if person.is_manager:
        context["first_steps"] = _first_steps()
    if not person.measures:
        context |= _figures(request)
    return render(request, "gaugebook/home.html", context)


def _figures(request: Request) -> dict[str, Any]:
    today = request.laboratory.today
    since = today - datetime.timedelta(days=TURNAROUND_DAYS)
    finished = list(
        Line.objects.filter(finished_on__gte=since).values_list(
            "finished_on", "order__received_on", "order__due_on"
        )
    )
    days = [(done - received).days for done, received, _due in finished if done]
    unstarted = Counter(
        dict(
            Line.objects.filter(stage=Stage.WAITING)
            .order_by()
            .values_list("assignee")
            .annotate(n=Count("pk"))
        )
    )
    by_state = (
        Record.objects.filter(state__in=OPEN)
        .values_list("technician", "state")
        .annotate(n=Count("pk"))
    )
    held = Counter({(key, state): count for key, state, count in by_state})
    overdue = Order.objects.filter(stage__in=UNFINISHED, due_on__lt=today).select_related(
        "customer"
    )
    return {
        "figures": {
            "open": unstarted.total() + held.total(),
            "overdue": overdue.count(),
            "issued": Certificate.objects.filter(issued_on__gte=today.replace(day=1)).count(),
            "turnaround": f"{statistics.median(days):g}" if days else "–",
            "on_time": f"{sum(done <= due for done, _received, due in finished if done) / len(days):.0%}"
            if days
            else "–",
        },
        "workload": [
            (
                person.name,
                unstarted[person.pk],
                *(
                    sum(held[person.pk, state] for state in states)
                    for states in (EDITABLE, IN_REVIEW)
                ),
            )
            for person in measurers()
        ]
        + [(_("Not assigned"), unstarted[None], "", "")],
        "overdue": Table(order_views.COLUMNS, list(overdue.order_by("due_on")[:SHOWN])),
    }


def overview(request: Request) -> HttpResponse:
    return render(
        request,
        "gaugebook/overview.html",
        {"title": _("Overview"), **_alerts(request), **_figures(request)},
    )


def search(request: Request) -> HttpResponse:
    person, words = request.user, request.GET.get("q", "").replace("\0", "").strip()[:100]
    scanned = labels.scanned(words)
    if scanned and person.in_laboratory:
        return redirect(scanned)
    if scanned and scanned.customer_id == person.customer_id:
        return redirect("portal-instrument", scanned.pk)
    if link := re.search(r"/verify/([\w-]+)/", words):
        # A certificate's own QR code.
        words = str(certificates.visible_to(person).filter(token=link[1]).first() or words)

    lists: list[tuple[str, str, Any, type[Filters], Any]]
    if person.is_customer:
        lists = [
            (
                _("Certificates"),
                "portal",
                certificates.visible_to(person),
                certificates.OwnFilters,
                portal.CERTIFICATES,
            ),
            (
                _("Instruments"),
                "portal-instruments",
                portal.own_instruments(request),
                Filters,
                portal.INSTRUMENTS,
            ),
        ]
    else:
        lists = [
            (_("Customers"), "customers", Customer.objects.all(), Filters, register.CUSTOMERS),
            (
                _("Instruments"),
                "instruments",
                Instrument.objects.select_related("customer"),
                instruments.InstrumentFilters,
                instruments.COLUMNS,
            ),
            (
                _("Certificates"),
                "certificates",
                certificates.visible_to(person),
                certificates.CertificateFilters,
                certificates.COLUMNS,
            ),
            (
                _("Orders"),
                "orders",
                Order.objects.select_related("customer"),
                order_views.OrderFilters,
                order_views.COLUMNS,
            ),
            (
                _("Standards"),
                "standards",
                Standard.objects.prefetch_related("certificates"),
                Filters,
                standards.COLUMNS,
            ),
        ]
        if key := records.record_key(words):
            lists.append(
                (
                    _("Records"),
                    "records",
                    records.listed().filter(pk=key),
                    records.RecordFilters,
                    records.COLUMNS,
                )
            )
    found = []
    for title, name, rows, filters, columns in lists if fold(words) else ():
        if matches := list(filters({"q": words}).apply(rows).order_by("-pk")[: SHOWN + 1]):
            found.append(
                (
                    title,
                    reverse(name) if len(matches) > SHOWN else "",
                    Table(columns, matches[:SHOWN]),
                )
            )
    return render(
        request, "gaugebook/search.html", {"title": _("Search"), "words": words, "found": found}
    )
