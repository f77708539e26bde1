"""The search box on every page, which looks through all the lists that the person may see."""

import re
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Customer
from accounts.requests import Request
from accounts.views import register
from calibration.views import records
from certificates.views import certificates, portal
from core.pages.listing import Filters, Table
from core.search import fold
from gaugebook.views.overview import ROWS_IN_A_PANEL
from instruments.models import Instrument, Standard
from instruments.views import instruments, standards
from orders import labels
from orders import views as order_views
from orders.models import Order


def search(request: Request) -> HttpResponse:
    person, words = request.user, request.GET.get("q", "").replace("\0", "").strip()[:100]
    scanned = labels.scanned(words)
    if scanned and person.in_laboratory:
        return redirect(scanned)
    if scanned and scanned.customer_id == person.customer_id:
        return redirect("portal-instrument", scanned.pk)
    if link := re.search(r"/verify/([\w-]+)/", words):
        # A scanned QR code gives the link of a public check, so search for that certificate's number.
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
        if matches := list(
            filters({"q": words}).apply(rows).order_by("-pk")[: ROWS_IN_A_PANEL + 1]
        ):
            found.append(
                (
                    title,
                    reverse(name) if len(matches) > ROWS_IN_A_PANEL else "",
                    Table(columns, matches[:ROWS_IN_A_PANEL]),
                )
            )
    return render(
        request, "gaugebook/search.html", {"title": _("Search"), "words": words, "found": found}
    )
