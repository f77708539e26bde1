"""Issued certificates: the staff's list, and the files for whoever may have them."""

from collections.abc import Sequence

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, User
from accounts.requests import Request
from calibration.models import HEAVY
from calibration.states import State
from certificates import bundles, seal, status
from certificates.models import Certificate, Kind
from core import downloads, storage
from core.forms import DayField, keys_in
from core.listing import Column, Filters, M, hidden_key, key_in, listing, options, own_page
from core.search import fold, matching
from instruments.models import Instrument
from orders import labels
from orders.models import Order

MAX_LABELS = 240


def visible_to(person: User) -> QuerySet[Certificate]:
    """Every route to a certificate starts here."""
    rows = Certificate.objects.select_related("record__instrument", "customer", "file")
    rows = rows.defer(*(f"record__{name}" for name in HEAVY))
    return rows if person.in_laboratory else rows.filter(customer=person.customer_id or 0)


def pdf_link(certificate: Certificate) -> str | None:
    return reverse("certificate-pdf", args=[certificate.pk]) if certificate.ready else None


PARTICULARS: list[Column[Certificate]] = [
    Column(_("Document"), lambda c: c.get_kind_display(), css="words minor"),
    Column(_("Instrument"), lambda c: c.record.instrument.name, css="words minor"),
    Column(
        _("Serial no."),
        lambda c: c.record.instrument.serial or c.record.instrument.asset_no,
        css="digits",
    ),
    Column(_("Measured on"), lambda c: c.record.measured_on, css="digits minor"),
    Column(_("Issued on"), lambda c: c.issued_on, css="digits minor"),
    Column(_("Status"), lambda c: c.standing, tone=lambda c: c.tone),
    Column(_("File"), lambda c: "PDF" if c.ready else "", pdf_link),
]
COLUMNS: Sequence[Column[Certificate]] = [
    Column(_("Certificate no."), str, own_page, css="digits"),
    Column(_("Customer"), lambda c: c.customer.name),
    *PARTICULARS,
]


class OwnFilters(Filters):
    kind = options(_("Document"), lambda: Kind.choices)
    record__state = options(
        _("Status"),
        lambda: [
            (State.ISSUED, _("Valid")),
            *((s.value, s.label) for s in (State.REPLACED, State.WITHDRAWN)),
        ],
    )
    issued_on__gte = DayField(label=_("Issued from"), required=False)
    issued_on__lte = DayField(label=_("to"), required=False)

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(
            Q(search__contains=fold(words)) | Q(record__instrument__search__contains=fold(words))
        )


class CertificateFilters(OwnFilters):
    customer = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        by_instrument = matching(Instrument, words, "record", "records")
        return rows.filter(
            matching(Certificate, words, "pk")
            | by_instrument
            | matching(Customer, words, "customer")
        )


def filters_for(person: User) -> type[Filters]:
    return CertificateFilters if person.in_laboratory else OwnFilters


def certificates(request: Request) -> HttpResponseBase:
    rows = visible_to(request.user)
    return listing(
        request,
        rows,
        COLUMNS,
        title=_("Certificates"),
        filters=CertificateFilters,
        template="certificates/list.html",
    )


def _stored(request: Request, key: int) -> tuple[Certificate, bytes | HttpResponse]:
    found = get_object_or_404(visible_to(request.user), pk=key)
    if not found.ready:
        return found, render(
            request, "certificates/being_prepared.html", {"title": found.number}, status=202
        )
    return found, storage.load(found.file.name)


def certificate_pdf(request: Request, key: int) -> HttpResponse:
    found, stored = _stored(request, key)
    return (
        stored
        if isinstance(stored, HttpResponse)
        else downloads.pdf(stored, bundles.file_name(found), inline=False)
    )


def certificate_xml(request: Request, key: int) -> HttpResponse:
    found, stored = _stored(request, key)
    if isinstance(stored, HttpResponse):
        return stored
    # Out of the sealed file, so that the two can never differ.
    if not (xml := seal.attachments(stored).get("dcc.xml")):
        raise Http404
    return downloads.download(xml, f"{bundles.file_name(found)}.dcc.xml", "application/xml")


def _chosen(request: Request) -> QuerySet[Certificate]:
    """Those ticked, or else all that the list's filters let through."""
    rows = filters_for(request.user)(request.GET).apply(visible_to(request.user))
    return rows.filter(pk__in=keys) if (keys := keys_in(request, "keys")) else rows


def certificates_zip(request: Request) -> HttpResponseBase:
    disposition = 'attachment; filename="certificates.zip"'
    return StreamingHttpResponse(
        bundles.zipped(_chosen(request)),
        "application/zip",
        headers={"Content-Disposition": disposition},
    )


def status_labels(request: Request, key: int | None = None) -> HttpResponse:
    """For an order's instruments, or for the chosen certificates."""
    rows = _chosen(request).filter(record__state=State.ISSUED)
    if key:
        rows = rows.filter(record__line__order=get_object_or_404(Order, pk=key))
    chosen = list(rows.defer(None).order_by("-pk")[: MAX_LABELS + 1])[::-1]
    if len(chosen) > MAX_LABELS:
        refusal = _("That is more than %(count)d labels. Choose fewer certificates.")
        messages.error(request, refusal % {"count": MAX_LABELS})
    elif made := status.labels_of(chosen, request.laboratory.name):
        return downloads.pdf(labels.sheet(made, key_in(request, "skip") or 0), "labels")
    else:
        messages.error(request, _("There is no valid certificate to make a label for."))
    return redirect("order", key) if key else redirect("certificates")
