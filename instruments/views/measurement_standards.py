"""The register of measurement standards (计量标准装置)."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from audit.history import entries_of, events
from core.files import uploads
from core.pages.forms import bound
from instruments import services
from instruments.competence_forms import ApprovalForm, MeasurementStandardForm
from instruments.models import Approval, MeasurementStandard, Standard
from instruments.models.measurement_standard import measurement_standards
from instruments.services.authorisations import procedures_in_use
from instruments.views.changes import register_page
from instruments.views.standards import validity_tone


def state_today(standard: MeasurementStandard, request: Request) -> dict[str, object]:
    """Returns what `_approval_today.html` shows. A renewal that is entered already ends the warning."""
    today = request.laboratory.today
    valid, ending = standard.approval_on(today), standard.next_to_lapse(today)
    return {
        "standard": standard,
        "retired": not standard.in_use_on(today),
        "approval": valid,
        "tone": validity_tone(ending.valid_until if ending else None),
    }


def register(request: Request) -> HttpResponse:
    every, today = measurement_standards(), request.laboratory.today
    served = {key for each in every if each.in_use_on(today) for key in each.procedures}
    context = {
        "title": _("Measurement standards"),
        "rows": [state_today(each, request) for each in every],
        "entered": any(each.name for each in every),
        "unserved": [p for p in procedures_in_use() if p.verifications and p.id not in served],
    }
    return render(request, "instruments/measurement_standards.html", context)


def page(request: Request, key: int) -> HttpResponse:
    rows = MeasurementStandard.objects.prefetch_related("approvals", "equipment__certificates")
    found = get_object_or_404(rows, pk=key)
    context = {
        "title": found,
        "standard": found,
        "state": state_today(found, request),
        "equipment": [
            (each, newest, validity_tone(newest.valid_until if newest else None))
            for each in found.equipment.all()
            for newest in [each.newest_certificate]
        ],
        "events": events(entries_of(found, *found.approvals.all())),
    }
    return render(request, "instruments/measurement_standard.html", context)


def edit(request: Request, key: int | None = None) -> HttpResponse:
    found = get_object_or_404(MeasurementStandard, pk=key) if key else MeasurementStandard()

    def act(form: MeasurementStandardForm) -> str:
        given = form.cleaned_data
        saved = services.measurement_standard_save(
            actor=request.user,
            standard=found,
            values={name: given[name] for name in form.Meta.fields if name in given},
            procedures=given["procedures"],
            equipment=given["equipment"],
            reason=given.get("reason", ""),
            recall=form.consent(),
        )
        return reverse("measurement-standard" if key else "approval-new", args=[saved.pk])

    if not (key or Standard.objects.exists()):
        context = {
            "title": _("New measurement standard"),
            "why": _(
                "A measurement standard is made of registered standards, and there are none yet."
            ),
            "first": "standard-new",
            "step": _("Register your standards and their certificates"),
        }
        return render(request, "instruments/first_do.html", context)
    first = not MeasurementStandard.objects.exclude(name="").exists()
    warning = _(
        "Once you save this, every verification needs a measurement standard with an approval that was valid on its day. Certificates that are already issued are not affected."
    )
    return register_page(
        request,
        bound(request, MeasurementStandardForm, instance=found),
        act,
        title=str(found) if key else _("New measurement standard"),
        lead=warning if first else "",
        back=found.get_absolute_url() if key else reverse("measurement-standards"),
    )


def _approval_page(request: Request, approval: Approval, initial: dict[str, str]) -> HttpResponse:
    standard = approval.measurement_standard

    def act(form: ApprovalForm) -> MeasurementStandard:
        services.approval_save(
            actor=request.user,
            approval=approval,
            values=form.values,
            reason=form.cleaned_data.get("reason", ""),
            recall=form.consent(),
        )
        return standard

    return register_page(
        request,
        bound(request, ApprovalForm, instance=approval, initial=initial),
        act,
        title=_("Approval of the measurement standard"),
        lead=standard,
        back=standard.get_absolute_url(),
    )


def approval_new(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(MeasurementStandard, pk=key)
    last = found.last_approval
    initial = {"issuer": last.issuer} if last else {}
    return _approval_page(request, Approval(measurement_standard=found), initial)


def approval_edit(request: Request, key: int) -> HttpResponse:
    return _approval_page(request, get_object_or_404(Approval, pk=key), {})


def approval_scan(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Approval, pk=key)
    return uploads.serve(found.scan, found.number)
