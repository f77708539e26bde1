"""The page that a certificate's QR code leads to. An upload is only hashed, never opened."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from accounts.throttle import Throttle, client_address
from certificates.models import Certificate, SealKey
from core import downloads
from core.digests import digest
from core.forms import bound
from core.uploads import BytesField

CHECKS = Throttle("public-check", most=60, minutes=5)


class FileForm(forms.Form):
    pdf = BytesField(label=_("A certificate's PDF"), widget=forms.FileInput({"accept": ".pdf"}))


def verify(request: Request, token: str = "") -> HttpResponse:
    context: dict[str, object] = {"title": _("Check a certificate")}
    if not CHECKS.allows(client_address(request)):
        response = render(request, "certificates/too_many.html", context, status=429)
        response["Retry-After"] = str(CHECKS.minutes * 60)
        return response
    issued = Certificate.objects.select_related("record", "file")
    certificate = issued.filter(token=token).first() if token.isprintable() else None
    form = bound(request, FileForm)
    if form.is_valid():
        match = issued.filter(file__sha256=digest(form.cleaned_data["pdf"])).first()
        context["file"] = (
            "unknown"
            if not match
            else "other"
            if certificate and match != certificate
            else "issued"
        )
        certificate = match or certificate
    unknown = bool(token) and not certificate
    context |= {
        "form": form,
        "certificate": certificate,
        "c": certificate and certificate.record.content,
        "unknown": unknown,
    }
    response = render(request, "certificates/verify.html", context, status=404 if unknown else 200)
    response["X-Robots-Tag"] = "noindex"
    return response


def seal_certificates(request: Request) -> HttpResponse:
    pem = "".join(SealKey.objects.values_list("chain_pem", flat=True))
    return downloads.download(pem.encode(), "seal.pem", "application/x-pem-file")
