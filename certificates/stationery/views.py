from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.requests import Request
from audit import history
from certificates import bundles
from certificates.models import Certificate
from certificates.stationery import offer, services, sheets
from certificates.stationery.forms import StationeryForm
from certificates.stationery.models import PARTS, Stationery, Stock
from certificates.stationery.places import height_of
from core.files import downloads
from core.pages.forms import bound, form_page, refusal_as_message


def stocks(request: Request) -> HttpResponse:
    context = {"title": _("Pre-printed covers"), "stocks": [Stationery.of(each) for each in Stock]}
    return render(request, "certificates/stationery/list.html", context)


def _stock(name: str) -> Stock:
    if name not in Stock.values:
        raise Http404
    return Stock(name)


def stock(request: Request, name: str) -> HttpResponse:
    stationery = Stationery.of(chosen := _stock(name))

    def act(form: StationeryForm) -> Stationery | HttpResponse:
        if (action := request.POST.get("action")) in ("alignment", "preview"):
            typed = services.changed(chosen, form.values)
            made = sheets.specimen_pdf(typed, request.laboratory, grid=action == "alignment")
            return downloads.pdf(made, f"{name}-{action}")
        saved = services.stationery_save(actor=request.user, stock=chosen, values=form.values)
        messages.success(request, _("Saved."))
        return saved

    return form_page(
        request,
        bound(request, StationeryForm, stationery=stationery),
        act,
        template="certificates/stationery/stock.html",
        title=str(stationery),
        headings=PARTS.values(),
        plan=[
            (stationery.label(key), place, height_of(key, place))
            for key, place in stationery.layout.items()
            if place.printed
        ],
        events=history.events(history.entries_of(stationery)) if stationery.pk else [],
    )


def certificate_pdf(request: Request, key: int, name: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate.objects.select_related("record"), pk=key)
    stationery, printed = Stationery.of(_stock(name)), certificate.record.content
    assert printed
    with refusal_as_message(request):
        if reason := offer.why_not(certificate, stationery):
            raise ValidationError(reason)
        made = sheets.certificate_pdf(printed, stationery)
        return downloads.pdf(made, f"{bundles.file_name(certificate)}_套打")
    return redirect(certificate)
