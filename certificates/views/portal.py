"""What a customer sees: their own things, and nothing of how the laboratory works."""

import datetime

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Notice
from accounts.requests import Request
from calibration.checked import trends
from calibration.states import State
from certificates.models import Certificate
from certificates.validity import replacements_of, status_of, validity_of
from certificates.views.certificates import SHARED_COLUMNS, OwnFilters, visible_to
from core.pages.forms import bound, form_page
from core.pages.listing import Column, Filters, M, Table, listing, options, page_of
from instruments.forms import IntervalForm
from instruments.models import Instrument
from instruments.services import interval_choose
from instruments.tasks import WARNING_DAYS
from instruments.views import instruments as register
from orders.models import Order

CERTIFICATES: list[Column[Certificate]] = [
    Column(
        _("Certificate no."),
        str,
        lambda c: reverse("portal-certificate", args=[c.pk]),
        css="digits",
    ),
    *SHARED_COLUMNS,
]
INSTRUMENTS: list[Column[Instrument]] = [
    Column(_("Instrument"), lambda i: i.name, lambda i: reverse("portal-instrument", args=[i.pk])),
    *register.PARTICULARS,
]


class DueFilters(Filters):
    due = options(_("Due"), lambda: [("soon", _("Due within 30 days, or overdue"))])

    def by_due(self, rows: QuerySet[M], soon: str) -> QuerySet[M]:
        return rows.filter(
            retired=False, due_on__lte=timezone.localdate() + datetime.timedelta(days=WARNING_DAYS)
        )


def own_instruments(request: Request) -> QuerySet[Instrument]:
    return Instrument.objects.filter(customer=request.user.customer_id or 0)


def certificates(request: Request) -> HttpResponseBase:
    return listing(
        request,
        visible_to(request.user),
        CERTIFICATES,
        title=_("My certificates"),
        filters=OwnFilters,
        template="certificates/list.html",
        notices=Notice.objects.filter(customer=request.user.customer_id or 0).order_by("-pk")[:3],
    )


def certificate(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(visible_to(request.user).defer(None), pk=key)
    context = {
        "title": found.number,
        "certificate": found,
        "c": found.record.content,
        "status": status_of(found),
        "validity": validity_of(found),
        "replacements": replacements_of(found),
    }
    return render(request, "certificates/portal_certificate.html", context)


def instruments(request: Request) -> HttpResponseBase:
    return listing(
        request,
        own_instruments(request),
        INSTRUMENTS,
        title=_("My instruments"),
        filters=DueFilters,
    )


def instrument(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(own_instruments(request), pk=key)

    def act(form: IntervalForm) -> str:
        given = form.cleaned_data
        interval_choose(
            actor=request.user,
            instrument=found,
            months=given["interval_months"],
            printed=given["print_interval"],
        )
        return request.path

    page = page_of(request, visible_to(request.user).filter(record__instrument=found))
    return form_page(
        request,
        bound(request, IntervalForm, instance=own_instruments(request).get(pk=key)),
        act,
        template="certificates/portal_instrument.html",
        title=found,
        instrument=found,
        page=page,
        table=Table(CERTIFICATES, page.rows),
        drift=trends.drifts(found, (State.ISSUED,)),
        done=_("Saved."),
    )


def orders(request: Request) -> HttpResponse:
    rows = Order.objects.filter(customer=request.user.customer_id or 0).prefetch_related(
        "lines__instrument"
    )
    filters = Filters(request.GET)
    context = {
        "title": _("My orders"),
        "filters": filters,
        "page": page_of(request, filters.apply(rows)),
    }
    return render(request, "certificates/portal_orders.html", context)
