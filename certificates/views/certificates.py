"""Issued certificates: the staff's list, and the files for whoever may have them."""

from collections.abc import Sequence
from itertools import chain

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer, User
from accounts.requests import Request
from calibration.models import LARGE_FIELDS, PrintedNames
from calibration.states import State
from certificates import bundles, seal
from certificates.models import PDFS, Certificate, DocumentKind, SealedFile
from certificates.status_labels import labels_of
from certificates.validity import Validity, status_of, with_validity
from core import storage
from core.files import downloads
from core.pages.forms import DayField, keys_in
from core.pages.listing import Column, Filters, M, hidden_key, key_in, listing, options, own_page
from core.search import fold, matching
from instruments.models import Instrument
from orders import labels
from orders.labels import MAX_LABELS
from orders.models import Order


def visible_to(person: User) -> QuerySet[Certificate]:
    """Returns the certificates that this person may see. Every signed-in route starts from it."""
    rows = Certificate.objects.select_related("record__printed_names", *PDFS)
    rows = with_validity(rows).defer(*(f"record__{name}" for name in LARGE_FIELDS))
    return rows if person.in_laboratory else rows.filter(customer=person.customer_id or 0)


def pdf_link(certificate: Certificate) -> str | None:
    return reverse("certificate-pdf", args=[certificate.pk]) if certificate.ready else None


# The columns that the staff's list and the portal's have in common.
SHARED_COLUMNS: list[Column[Certificate]] = [
    Column(_("Document"), lambda c: c.get_kind_display(), css="words minor"),
    Column(_("Instrument"), lambda c: c.record.names.instrument, css="words minor"),
    Column(_("Serial no."), lambda c: c.record.names.serial, css="digits"),
    Column(_("Measured on"), lambda c: c.record.measured_on, css="digits minor"),
    Column(_("Issued on"), lambda c: c.issued_on, css="digits minor"),
    Column(_("Status"), lambda c: status_of(c)[0], tone=lambda c: status_of(c)[1]),
    Column(_("File"), lambda c: "PDF" if c.ready else "", pdf_link),
]
COLUMNS: Sequence[Column[Certificate]] = [
    Column(_("Certificate no."), str, own_page, css="digits"),
    Column(_("Customer"), lambda c: c.record.names.customer),
    *SHARED_COLUMNS,
]


class OwnFilters(Filters):
    """The filters of a customer's list. The staff's also search by customer."""

    kind = options(_("Document"), lambda: DocumentKind.choices)
    validity = options(_("Status"), lambda: Validity.choices)
    # Bookmarks from version 1.0 filter by this name.
    record__state = forms.ChoiceField(choices=State, required=False, widget=forms.HiddenInput)
    issued_on__gte = DayField(label=_("Issued from"), required=False)
    issued_on__lte = DayField(label=_("to"), required=False)

    def by_validity(self, rows: QuerySet[M], wanted: str) -> QuerySet[M]:
        # Filter by the indexed state too, so that validity is worked out for fewer rows.
        state = wanted if wanted in (State.REPLACED, State.WITHDRAWN) else State.ISSUED
        return rows.filter(record__state=state, validity=wanted)

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        as_printed = Q(record__printed_names__search__contains=fold(words))
        return rows.filter(as_printed | Q(record__instrument__search__contains=fold(words)))


class CertificateFilters(OwnFilters):
    customer = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        by_instrument = matching(Instrument, words, "record", "records")
        return rows.filter(
            matching(PrintedNames, words, "record", "record")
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
        any_garbled=request.user.is_manager and SealedFile.objects.filter(garbled=True).exists(),
    )


def _stored(request: Request, key: int) -> tuple[Certificate, bytes | HttpResponse]:
    """Returns the certificate with its PDF, or with the page that says it is being prepared."""
    found = get_object_or_404(visible_to(request.user), pk=key)
    if not found.ready:
        return found, render(
            request, "certificates/being_prepared.html", {"title": found.number}, status=202
        )
    return found, storage.load(found.download.name)


def certificate_pdf(request: Request, key: int) -> HttpResponse:
    found, stored = _stored(request, key)
    return (
        stored
        if isinstance(stored, HttpResponse)
        else downloads.pdf(stored, bundles.file_name(found), inline=False)
    )


def first_pdf(request: Request, key: int) -> HttpResponse:
    """Sends the PDF that was first issued, even where a readable file is now the download."""
    found = get_object_or_404(visible_to(request.user), pk=key, file__isnull=False)
    name = f"{bundles.file_name(found)}_first"
    return downloads.pdf(storage.load(found.file.name), name, inline=False)


def certificate_xml(request: Request, key: int) -> HttpResponse:
    found, stored = _stored(request, key)
    if isinstance(stored, HttpResponse):
        return stored
    # Take the XML out of the sealed PDF, so that the two can never differ.
    if not (xml := seal.attachments(stored).get("dcc.xml")):
        raise Http404
    return downloads.download(xml, f"{bundles.file_name(found)}.dcc.xml", "application/xml")


def chosen(request: Request) -> QuerySet[Certificate]:
    """Returns the ticked certificates, or all that match the list's filters if none is ticked."""
    rows = filters_for(request.user)(request.GET).apply(visible_to(request.user))
    return rows.filter(pk__in=keys) if (keys := keys_in(request, "keys")) else rows


def certificates_zip(request: Request) -> HttpResponseBase:
    disposition = 'attachment; filename="certificates.zip"'
    chunks = bundles.zipped(chosen(request))
    return StreamingHttpResponse(
        # The first file is read now, while a storage fault can still be answered with a page.
        chain([next(chunks)], chunks),
        "application/zip",
        headers={"Content-Disposition": disposition},
    )


def status_labels(request: Request, key: int | None = None) -> HttpResponse:
    """Sends a sheet of labels for an order's certificates, or for those chosen in the list."""
    rows = chosen(request).filter(record__state=State.ISSUED)
    if key:
        rows = rows.filter(record__line__order=get_object_or_404(Order, pk=key))
    labelled = list(
        rows.select_related("record__instrument").defer(None).order_by("-pk")[: MAX_LABELS + 1]
    )[::-1]
    if len(labelled) > MAX_LABELS:
        refusal = _("That is more than %(count)d labels. Choose fewer certificates.")
        messages.error(request, refusal % {"count": MAX_LABELS})
    elif made := labels_of(labelled, request.laboratory.name):
        return downloads.pdf(labels.sheet(made, key_in(request, "skip") or 0), "labels")
    else:
        messages.error(request, _("There is no valid certificate to make a label for."))
    return redirect("order", key) if key else redirect("certificates")
