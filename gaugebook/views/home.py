"""The home page, My work: what waits for the person who is signed in."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Customer, Notice, User
from accounts.requests import Request
from calibration.models import LARGE_FIELDS
from calibration.services.review import waiting_for
from calibration.states import EDITABLE, IN_REVIEW
from calibration.views import records
from core.pages.listing import Table
from gaugebook.views.overview import ROWS_IN_A_PANEL, alerts, performance
from instruments.models import Instrument, Specification, Standard
from orders.forms import measurers
from orders.models import Line, Progress


def _first_steps() -> list[tuple[str, str]]:
    steps = (
        (
            not Specification.objects.exists(),
            "procedures",
            _("Enter the code of each procedure that you work to"),
        ),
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
        **alerts(request),
    }
    if person.is_supervisor:
        waiting = waiting_for(person, request.laboratory).defer(*LARGE_FIELDS)
        context["waiting"] = Table(columns, list(waiting[:ROWS_IN_A_PANEL]))
    if person.measures:
        mine = records.listed().filter(technician=person)
        context["drafts"] = Table(
            columns, list(mine.filter(state__in=EDITABLE).order_by("-pk")[:ROWS_IN_A_PANEL])
        )
        context["submitted"] = Table(
            columns, list(mine.filter(state__in=IN_REVIEW).order_by("-pk")[:ROWS_IN_A_PANEL])
        )
        # Staff who have left or do not measure. Their work is offered to everyone who measures.
        former = list(User.objects.filter(customer=None).exclude(pk__in=measurers()))
        left = records.listed().filter(state__in=EDITABLE, technician__in=former)
        context["left"] = Table(columns, list(left.order_by("-pk")[:ROWS_IN_A_PANEL]))
        lines = Line.objects.filter(
            Q(assignee__in=[person, *former]) | Q(assignee=None), progress=Progress.WAITING
        )
        context["lines"] = lines.select_related(
            "order__customer", "instrument", "assignee"
        ).order_by("order__due_on", "pk")[:ROWS_IN_A_PANEL]
    if person.is_manager:
        context["first_steps"] = _first_steps()
    if not person.measures:
        context |= performance(request)
    return render(request, "gaugebook/home.html", context)
