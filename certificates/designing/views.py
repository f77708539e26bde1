"""The design's page, its preview and its specimen."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.models import Laboratory
from accounts.requests import Request
from audit.history import Change, Event, entries_of, events
from calibration.models import Record
from calibration.signed.letterhead import verification_lacks
from calibration.states import State
from certificates.designing.forms import PICTURES, DesignForm
from certificates.designing.preview import Preview
from core.files import downloads, uploads
from core.pages.forms import add_refusal, bound
from design.models import Design
from design.services import design_save, values_of


def _readable(change: Change) -> Change:
    """Names a picture by the start of its digest."""
    if change.key not in PICTURES:
        return change
    before, after = (
        name and f"{PurePosixPath(name).stem[:8]}.png" for name in (change.before, change.after)
    )
    return replace(change, before=before, after=after)


def _history(laboratory: Laboratory) -> Iterator[Event]:
    names = values_of(laboratory)
    for event in events(entries_of(laboratory, Design.of(laboratory))):
        if changes := [_readable(c) for c in event.changes if c.key.split(".")[0] in names]:
            yield Event(event.entry, changes)


def _page(request: Request, form: DesignForm, preview: Preview | None = None) -> HttpResponse:
    context = {
        "title": _("Certificate design"),
        "form": form,
        "pages": preview and preview.pages(),
        "lacks": verification_lacks(preview.laboratory if preview else request.laboratory),
        "any_checked": Record.objects.filter(state=State.CHECKED).exists(),
        "most_bytes": settings.MAX_UPLOAD_BYTES,
        "events": list(_history(request.laboratory)),
    }
    return render(request, "design/design.html", context)


def design(request: Request) -> HttpResponse:
    form = bound(request, DesignForm, laboratory=request.laboratory)
    if not form.is_bound:
        return _page(request, form)
    form.catch_up()
    preview = Preview(form)
    preview.refuse_misfits()
    if form.is_valid() and request.POST.get("action") != "preview":
        try:
            design_save(actor=request.user, values=form.values(), replacing=form.stored)
        except ValidationError as refusal:
            add_refusal(form, refusal)
        else:
            messages.success(request, _("Saved."))
            return redirect("design")
    return _page(request, form, preview)


@require_POST
def live_preview(request: Request) -> HttpResponse:
    """Answers the page's script with the specimen's pages, the errors and the pictures just read."""
    form = bound(request, DesignForm, laboratory=request.laboratory)
    preview = Preview(form)
    preview.refuse_misfits()
    shown = {"form": form, "lacks": verification_lacks(preview.laboratory)}
    return JsonResponse(
        {
            "pages": preview.pages(),
            "notes": render_to_string("design/_notes.html", shown),
            "errors": {name: list(errors) for name, errors in form.errors.items()},
            "pictures": {
                name: {"carried": slot.carried, "url": slot.url}
                for name, slot in form.slots().items()
                if name in request.FILES and name not in form.errors
            },
        }
    )


def specimen_pdf(request: Request) -> HttpResponse:
    """Returns the specimen of the posted form, or without one that of the stored design."""
    form = bound(request, DesignForm, laboratory=request.laboratory)
    if form.is_bound:
        form.catch_up()
    else:
        chosen = {name: request.GET.get(name, "") for name in ("kind", "long_names")}
        form = DesignForm(laboratory=request.laboratory, data={**form.initial, **chosen})
    preview = Preview(form)
    if form.errors:
        return _page(request, form, preview)
    return downloads.pdf(preview.pdf(), "specimen")


def picture(request: Request, name: str) -> HttpResponse:
    if name not in PICTURES:
        raise Http404
    return uploads.serve(values_of(request.laboratory)[name], name, inline=True)
