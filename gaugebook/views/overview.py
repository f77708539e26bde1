"""The overview: alerts, and the laboratory's performance. The home page shows them too."""

import datetime
import statistics
from collections import Counter
from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.models import measurers
from accounts.requests import Request
from calibration.models import Record
from calibration.services.recalls import undecided_recalls
from calibration.states import EDITABLE, IN_REVIEW, OPEN
from certificates import keys, time_stamping
from certificates.models import Certificate
from certificates.readable import needing_one
from core.pages.listing import Table
from gaugebook.tasks import expiring
from jobs.models import RefusedMail
from jobs.oversight import anything_stuck
from monitoring.due import coming_due
from orders import views as order_views
from orders.models import UNFINISHED, Line, Order, Progress

ROWS_IN_A_PANEL = 12
TURNAROUND_DAYS = 90


def alerts(request: Request) -> dict[str, Any]:
    stuck = request.user.is_manager and anything_stuck()
    return {
        "expiring": sorted(expiring(request.laboratory.today), key=lambda found: found[0]),
        "due_checks": coming_due(request.laboratory.today),
        "today": request.laboratory.today,
        "recalls": undecided_recalls(),
        "key_unfit": request.user.is_manager and keys.why_unfit(),
        "unstamped": stuck and time_stamping.waiting().exists(),
        "garbled": request.user.is_manager and needing_one(Certificate.objects.all()).count(),
        "stuck": stuck,
        "mail_refused": request.user.is_manager and RefusedMail.objects.exists(),
    }


def performance(request: Request) -> dict[str, Any]:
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
            Line.objects.filter(progress=Progress.WAITING)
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
    open_counts = Counter({(key, state): count for key, state, count in by_state})
    # The work of people who have left, or no longer measure, is counted as not assigned.
    people, assigned = list(measurers()), {*unstarted, *(key for key, _state in open_counts)}

    def load(keys: set[int | None]) -> list[int]:
        return [
            sum(unstarted[key] for key in keys),
            *(
                sum(
                    count
                    for (key, state), count in open_counts.items()
                    if key in keys and state in states
                )
                for states in (EDITABLE, IN_REVIEW)
            ),
        ]

    overdue = Order.objects.filter(progress__in=UNFINISHED, due_on__lt=today).select_related(
        "customer"
    )
    return {
        "performance": {
            "open": unstarted.total() + open_counts.total(),
            "overdue": overdue.count(),
            "issued": Certificate.objects.filter(issued_on__gte=today.replace(day=1)).count(),
            "turnaround": f"{statistics.median(days):g}" if days else "–",
            "on_time": f"{sum(done <= due for done, _received, due in finished if done) / len(days):.0%}"
            if days
            else "–",
        },
        "workload": [(person.name, *load({person.pk})) for person in people]
        + [(_("Not assigned"), *load(assigned - {person.pk for person in people}))],
        "overdue": Table(order_views.COLUMNS, list(overdue.order_by("due_on")[:ROWS_IN_A_PANEL])),
    }


def overview(request: Request) -> HttpResponse:
    return render(
        request,
        "gaugebook/overview.html",
        {"title": _("Overview"), **alerts(request), **performance(request)},
    )
