"""The home page, My work: what waits for the person who is signed in."""

from django.db.models import Exists, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Customer, Laboratory, Notice, User, measurers
from accounts.requests import Request
from calibration.models import LARGE_FIELDS, Record
from calibration.services.review import waiting_for
from calibration.states import EDITABLE, IN_REVIEW, OPEN
from calibration.views import records
from core.pages.listing import Table
from design.models import Design
from gaugebook.views.overview import ROWS_IN_A_PANEL, alerts, performance
from instruments.models import Figures, Instrument, MeasurementStandard, Specification, Standard
from metrology import catalogue
from orders.models import Line, Progress


def _entered(laboratory: Laboratory) -> dict[str, bool]:
    """Returns which registers have been begun, in one query."""
    verifications = [key for key, each in catalogue.newest().items() if each.verifications]
    registers = {
        "codes": Specification.objects.all(),
        "supervisor": measurers().filter(is_supervisor=True),
        "standards": Standard.objects.all(),
        "verification_code": Specification.objects.filter(procedure__in=verifications),
        "verifying": Record.objects.filter(state__in=OPEN, procedure__in=verifications),
        "verification_stamp": Design.objects.exclude(verification_stamp=""),
        "measurement_standards": MeasurementStandard.objects.exclude(name=""),
        "scope": Figures.objects.filter(values__has_key="cmc"),
        "customers": Customer.objects.all(),
        "instruments": Instrument.objects.all(),
    }
    own_row = Laboratory.objects.filter(pk=laboratory.pk)
    found = own_row.values_list(*map(Exists, registers.values())).get()
    return dict(zip(registers, found, strict=True))


def _first_steps(laboratory: Laboratory) -> list[tuple[str, str]]:
    has = _entered(laboratory)
    verifies = has["verification_code"] or has["verifying"] or has["verification_stamp"]
    steps = (
        (has["codes"], "procedures", _("Enter the code of each procedure that you work to")),
        (has["supervisor"], "person-new", _("Add a technician and a supervisor")),
        (has["standards"], "standard-new", _("Register your standards and their certificates")),
        (
            has["measurement_standards"] or not verifies,
            "measurement-standards",
            _("Enter the measurement standards that you verify with, and their approvals"),
        ),
        (
            laboratory.stamp or has["verification_stamp"],
            "design",
            _("Choose the certificate's design, and upload your stamp"),
        ),
        (
            has["scope"] or not laboratory.accreditation,
            "accredited-scope",
            _("Enter your accredited scope"),
        ),
        (has["customers"], "customer-new", _("Add a customer")),
        (has["instruments"], "instrument-new", _("Add or import instruments")),
    )
    return [(reverse(name), text) for done, name, text in steps if not done]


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
        context["first_steps"] = _first_steps(request.laboratory)
    if not person.measures:
        context |= performance(request)
    return render(request, "gaugebook/home.html", context)
