"""A record's page, on which it is also signed, and signing in batches."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.forms import IdentityForm
from accounts.identity import signer_confirm
from accounts.models import Laboratory, User
from accounts.requests import Request
from audit.models import Entry
from calibration.checked import history, trends
from calibration.checked.attention import attention
from calibration.models import Recalled, Record
from calibration.printed import documents
from calibration.services.review import record_check, why_not_signable
from calibration.signed import content
from calibration.states import IN_REVIEW
from calibration.views.record import get_record
from certificates import batches
from certificates.documents import preview_pdf
from certificates.models import Batch, DocumentKind, kind_of
from certificates.services import certificate_issue
from core.digests import digest
from core.files import downloads
from core.pages.forms import bound, form_page, keys_in
from instruments.models import Specification


def waiting_for(person: User, laboratory: Laboratory) -> QuerySet[Record]:
    rows = Record.objects.select_related("instrument", "customer", "technician")
    waiting = rows.filter(state__in=IN_REVIEW).exclude(technician=person)
    return waiting.exclude(checked_by=person) if laboratory.three_people else waiting


def _signing(request: Request, record: Record, signed: str) -> dict[str, Any]:
    if not (record.in_review and request.user.is_supervisor):
        return {"obstacles": []}
    checked, three = record.checked_digest == signed, request.laboratory.three_people
    return {
        "open": True,
        "obstacles": why_not_signable(record, request.user, request.laboratory),
        "may_check": not checked,
        "may_approve": not three or (checked and record.checked_by != request.user),
        "check_lapsed": bool(record.checked_digest) and not checked,
    }


def record(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    if request.method == "POST" and not request.user.is_supervisor:
        raise PermissionDenied

    def sign(form: IdentityForm) -> Record:
        signer, shown = (
            signer_confirm(actor=request.user, **form.proof),
            request.POST.get("shown", ""),
        )
        if request.POST.get("action") == "check":
            record_check(signer=signer, record=found, shown=shown)
            messages.success(request, _("%(record)s is checked.") % {"record": found})
        else:
            approved = certificate_issue(signer=signer, record=found, shown=shown)
            messages.success(request, _("%(number)s is approved.") % {"number": approved.number})
        return found

    printed, signed = content.shown(found)
    told, earlier = history.with_originals(found), trends.previous(found)
    earlier_errors = trends.errors_in(earlier.result) if earlier else {}
    sheets = documents.sheets(found, told)
    for row in (row for _name, sheet in sheets for series in sheet.series for row in series.rows):
        row.previous = (
            earlier_errors.get(trends.key_of(row.result), {}).get("error", "") if row.result else ""
        )
    plots = list(trends.error_plots(found, earlier_errors))
    return form_page(
        request,
        bound(request, IdentityForm, user=request.user),
        sign,
        template="certificates/record.html",
        **documents.context_of(printed, found.evaluation),
        title=f"{found} {found.instrument}",
        record=found,
        shown=signed,
        sheets=sheets,
        attention=attention(found),
        since_returned=history.since(
            (e for e in told if e.entry.object_key == found.pk), "returned"
        ),
        against_original=history.against_original(found, printed),
        previous=earlier,
        plots=plots,
        limits_plotted=any(plot.has_limits for plot in plots),
        recalls=found.recalls.select_related("outage__standard"),
        signing=_signing(request, found, signed),
        gives_certificate=content.gives_certificate(found),
    )


def preview(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    if not found.is_open:
        return redirect(found)
    if found.evaluation.errors or found.evaluation.missing or not content.gives_certificate(found):
        messages.error(
            request, _("Only a complete record that leads to a certificate has a preview.")
        )
        return redirect(found)
    kind: DocumentKind = kind_of(found)
    return downloads.pdf(preview_pdf(content.shown(found)[0], kind), f"{found}-preview")


def review(request: Request) -> HttpResponse:
    laboratory, ticked = request.laboratory, keys_in(request, "keys")

    def sign(form: IdentityForm) -> Batch:
        signer = signer_confirm(actor=request.user, **form.proof)
        shown = {key: request.POST.get(f"shown-{key}", "").replace("\0", "")[:64] for key in ticked}
        return batches.batch_sign(
            signer=signer, shown=shown, approve=request.POST.get("action") != "check"
        )

    waiting = waiting_for(request.user, laboratory).select_related("replaces")
    waiting = waiting.annotate(
        held=Exists(Recalled.objects.filter(record=OuterRef("pk"), settled=False)),
        was_returned=Exists(
            Entry.objects.filter(
                model=Record._meta.label_lower, object_key=OuterRef("pk"), action="returned"
            )
        ),
    )
    waiting = waiting.prefetch_related("standards__certificates").order_by("pk")
    specifications = {stored.procedure: stored for stored in Specification.objects.all()}

    def row(found: Record) -> dict[str, Any]:
        specification = specifications.get(found.procedure) or Specification.default(
            found.procedure
        )
        standards = sorted(found.standards.all(), key=lambda standard: standard.pk)
        shown = digest(content.build(found, laboratory, standards, specification))
        # After a wrong password a tick stays only on what is still as it was shown.
        still = found.pk in ticked and request.POST.get(f"shown-{found.pk}") == shown
        return {"record": found, "shown": shown, "attention": attention(found), "ticked": still}

    rows = [
        row(found)
        for found in waiting[: batches.MAX_RECORDS]
        if request.user.pk not in found.entered_by
    ]
    form = bound(request, IdentityForm, user=request.user)
    return form_page(
        request,
        form,
        sign,
        template="certificates/review.html",
        title=_("Review"),
        rows=rows,
        full=len(rows) == batches.MAX_RECORDS,
    )


def batch(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Batch, pk=key)
    items = list(
        found.items.select_related("record__instrument", "record__certificate__file").order_by("pk")
    )

    def finished(item: Any) -> bool:
        certificate = getattr(item.record, "certificate", None)
        return bool(item.done and (item.refusal or not certificate or certificate.ready))

    context = {
        "items": items,
        "finished": sum(map(finished, items)),
        "refused": sum(bool(item.refusal) for item in items),
    }
    return render(request, "certificates/batch.html", {"title": _("Batch"), **context})
