from itertools import compress

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from core.files.uploads import BytesField
from core.pages.forms import bound, form_page
from instruments.importing import jobs, register
from instruments.importing.files import ImportRefused
from instruments.models import Import, StandardCertificate
from metrology import catalogue
from metrology.standards import BLOCK_SET

TITLES = {
    "instruments": _("Import instruments and customers"),
    "standards": _("Import standards"),
    "blocks": _("Import deviations"),
}
OUTCOMES = {
    "new": (_("New"), "good"),
    "changed": (_("Changed"), "warn"),
    "unchanged": (_("Unchanged"), "off"),
    "removed": (_("Removed"), "bad"),
}


class ImportFileForm(forms.Form):
    content = BytesField(
        label=_("CSV or xlsx file"), widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"})
    )


def _title(upload: Import) -> object:
    if upload.certificate and upload.certificate.standard.kind_details.defined:
        return _("Import certified values")
    return TITLES[upload.kind]


def _origin(upload: Import) -> str:
    return (
        upload.certificate.standard.get_absolute_url()
        if upload.certificate
        else reverse(upload.kind)
    )


def _counts(counts: dict[str, int]) -> list[tuple[object, str, int]]:
    return [(*OUTCOMES[key], counts[key]) for key in OUTCOMES if key in counts]


def _preview_page(request: Request, upload: Import, outcome: jobs.Outcome) -> HttpResponse:
    headings = jobs.previewed(upload)
    filled = [any(row[1 + n] for row in outcome.rows) for n in range(len(headings))]
    context = {
        "title": _title(upload),
        "upload": upload,
        "back": _origin(upload),
        "headings": list(compress(headings, filled)),
        "rows": [(*OUTCOMES[row[0]], list(compress(row[1:], filled))) for row in outcome.rows],
        "counts": _counts(outcome.counts),
        "cut_short": sum(outcome.counts.values()) > len(outcome.rows),
        "ignored": outcome.ignored,
        "recalls": outcome.recalls,
    }
    return render(request, "instruments/import_preview.html", context)


def upload(request: Request, kind: str, key: int | None = None) -> HttpResponse:
    kinds = [BLOCK_SET, *(name for name, each in catalogue.kinds().items() if each.defined)]
    certificate = (
        get_object_or_404(StandardCertificate, pk=key, standard__kind__in=kinds) if key else None
    )
    made = Import(
        kind=kind, actor=request.user, certificate=certificate, language=get_language() or ""
    )

    def act(form: ImportFileForm) -> HttpResponse:
        made.content = form.cleaned_data["content"]
        try:
            outcome = jobs.preview(made)
        except ImportRefused as refusal:
            raise ValidationError([_("Nothing was imported."), *refusal.errors]) from None
        made.save()
        return _preview_page(request, made, outcome)

    return form_page(
        request,
        bound(request, ImportFileForm),
        act,
        template="instruments/import.html",
        title=_title(made),
        lead=certificate,
        limit_of_use=certificate and certificate.limit_of_use,
        headings=jobs.headings(made),
        own_headings=register.own_headings() if kind == "instruments" else (),
        columns=certificate
        and certificate.standard.kind_details.defined
        and jobs.previewed(made)[:3],
        button=_("Preview"),
        back=_origin(made),
    )


def preview(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Import.objects.defer("content"), pk=key, actor=request.user)
    if request.method == "POST":
        jobs.import_confirm(actor=request.user, upload=found)
        return redirect(found)
    if not found.confirmed:
        return redirect(_origin(found))
    counts = _counts((found.outcome or {}).get("counts", {}))
    context = {
        "title": _title(found),
        "upload": found,
        "counts": counts,
        "back": _origin(found),
    }
    return render(request, "instruments/import_outcome.html", context)
