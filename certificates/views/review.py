"""The preview of a certificate, and signing in batches."""

from typing import Any

from django.contrib import messages
from django.db.models import Exists, OuterRef, Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.forms import IdentityForm
from accounts.identity import signer_confirm
from accounts.requests import Request
from audit.models import Entry
from calibration.checked.attention import attention
from calibration.checked.holds import release_note
from calibration.models import LARGE_FIELDS, Recalled, Record
from calibration.services.review import waiting_for
from calibration.signed import content
from calibration.views.record import get_record
from certificates import batches
from certificates.documents import preview_pdf
from certificates.models import Batch, DocumentKind, kind_of
from core.digests import digest
from core.files import downloads
from core.pages.forms import bound, form_page, keys_in
from instruments.models import Activity, Specification
from instruments.models.authorisation import Competence
from instruments.models.measurement_standard import measurement_standards_read_once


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
    return downloads.pdf(preview_pdf(content.with_digest(found)[0], kind), f"{found}-preview")


def _release_notes(record: Record) -> list[str]:
    return [
        _("Recall: %(standard)s") % {"standard": item.subject} + f" · {note}"
        for item in record.recalls.all()
        if (note := release_note(item, record))
    ]


@measurement_standards_read_once()
def review(request: Request) -> HttpResponse:
    laboratory, ticked = request.laboratory, keys_in(request, "keys")

    def sign(form: IdentityForm) -> Batch:
        signer = signer_confirm(actor=request.user, **form.proof)
        shown = {key: request.POST.get(f"shown-{key}", "").replace("\0", "")[:64] for key in ticked}
        return batches.batch_sign(
            signer=signer, shown=shown, approve=request.POST.get("action") != "check"
        )

    waiting = waiting_for(request.user, laboratory).select_related(
        "replaces__printed_names", "line__order"
    )
    waiting = waiting.annotate(
        held=Exists(Recalled.objects.filter(record=OuterRef("pk"), decided=False)),
        was_returned=Exists(
            Entry.objects.filter(
                model=Record._meta.label_lower, object_key=OuterRef("pk"), action="returned"
            )
        ),
    )
    waiting = waiting.prefetch_related(
        "standards__certificates",
        Prefetch(
            "recalls", Recalled.objects.select_related("outage__standard", "change").order_by("pk")
        ),
    )
    specifications = {stored.procedure: stored for stored in Specification.objects.all()}

    competence = Competence(request.user.authorisations.all())

    def row(found: Record) -> dict[str, Any]:
        specification = specifications.get(found.procedure) or Specification.default(
            found.procedure
        )
        standards = sorted(found.standards.all(), key=lambda standard: standard.pk)
        shown = digest(content.build(found, laboratory, standards, specification))
        # After a wrong password, keep a record ticked only if its content has not changed since.
        keep_tick = found.pk in ticked and request.POST.get(f"shown-{found.pk}") == shown
        notes = [*_release_notes(found), *attention(found, laboratory)]
        may_approve = competence.allows(
            request.user.pk, found.procedure, Activity.APPROVE, laboratory.today
        )
        return {
            "record": found,
            "shown": shown,
            "attention": notes,
            "ticked": keep_tick,
            "may_approve": may_approve,
        }

    oldest = list(waiting[: batches.MAX_RECORDS + 1])
    rows = [row(found) for found in oldest[: batches.MAX_RECORDS]]
    form = bound(request, IdentityForm, user=request.user)
    return form_page(
        request,
        form,
        sign,
        template="certificates/review.html",
        title=_("Review"),
        rows=rows,
        may_approve=any(each["may_approve"] for each in rows),
        full=len(oldest) > batches.MAX_RECORDS,
    )


def batch(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Batch, pk=key)
    related = ("instrument", "customer", "printed_names", "certificate__file")
    items = list(
        found.items.select_related(*(f"record__{name}" for name in related))
        .defer(*(f"record__{name}" for name in LARGE_FIELDS))
        .order_by("pk")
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
