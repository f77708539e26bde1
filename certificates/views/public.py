"""The page that a certificate's QR code leads to. An uploaded PDF is only hashed, never opened.

The page writes nothing to the database, so it answers while an import holds the write lock.
"""

from contextlib import suppress

from django import forms
from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from accounts.throttle import client_address
from certificates.models import PDFS, Certificate, SealKey, with_file
from certificates.validity import replacements_of, validity_of, with_validity
from core.digests import digest
from core.files import downloads
from core.files.uploads import BytesField
from core.pages.forms import bound

MAX_CHECKS, WINDOW_SECONDS = 60, 300
# The number of recent checks from each address, in this process's memory.
CHECKS = LocMemCache(
    "public-check", {"TIMEOUT": WINDOW_SECONDS, "OPTIONS": {"MAX_ENTRIES": 10_000}}
)


def _count_check(address: str) -> int:
    """Returns how many checks the address has made in its window, with this one."""
    key = digest(address)
    with suppress(ValueError):  # The window may end between the two calls.
        return 1 if CHECKS.add(key, 1) else CHECKS.incr(key)
    return 1


class FileForm(forms.Form):
    pdf = BytesField(label=_("A certificate's PDF"), widget=forms.FileInput({"accept": ".pdf"}))


def verify(request: Request, token: str = "") -> HttpResponse:
    context: dict[str, object] = {"title": _("Check a certificate")}
    if _count_check(client_address(request)) > MAX_CHECKS:
        response = render(request, "certificates/too_many.html", context, status=429)
        response["Retry-After"] = str(WINDOW_SECONDS)
        return response
    issued = with_validity(Certificate.objects.select_related("record", *PDFS))
    certificate = issued.filter(token=token).first() if token.isprintable() else None
    form = bound(request, FileForm)
    if form.is_valid():
        sha256 = digest(form.cleaned_data["pdf"])
        match = issued.filter(with_file(sha256)).first()
        context["garbled"] = match and match.file.garbled and match.file.sha256 == sha256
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
        "validity": certificate and validity_of(certificate),
        "replacements": certificate and replacements_of(certificate),
        "unknown": unknown,
    }
    response = render(request, "certificates/verify.html", context, status=404 if unknown else 200)
    response["X-Robots-Tag"] = "noindex"
    return response


def seal_certificates(request: Request) -> HttpResponse:
    pem = "".join(SealKey.objects.values_list("chain_pem", flat=True))
    return downloads.download(pem.encode(), "seal.pem", "application/x-pem-file")
