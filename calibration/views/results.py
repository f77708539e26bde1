"""A record's main page: its results, what needs attention, and the form that signs it."""

from typing import Any, Protocol

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from accounts.forms import IdentityForm
from accounts.identity import Signer, signer_confirm
from accounts.requests import Request
from calibration.checked import history, holds, support, trends
from calibration.checked.attention import attention
from calibration.models import Recalled, Record
from calibration.printed import documents
from calibration.services.review import is_checked, record_check, unauthorised, why_not_signable
from calibration.signed import content
from calibration.views.record import get_record
from core.pages.forms import bound, form_page
from core.web.access import STAFF, route
from instruments.models import Activity


class Approve(Protocol):
    """The service that approves a record and issues whatever document it leads to."""

    def __call__(self, *, signer: Signer, record: Record, shown: str) -> Record: ...


def results_route(*, approve: Approve, template: str) -> URLPattern:
    """Returns the page's route, for the app that issues documents to put among its own.

    `template` extends `calibration/record.html`, and fills its blocks with those documents.
    """

    def view(request: Request, key: int) -> HttpResponse:
        return _results(request, key, approve, template)

    return route("records/<int:key>/", view, "record", STAFF)


def _recalls(record: Record) -> list[tuple[Recalled, str]]:
    """Returns the recalls that a reader of the record should know of, each with a note."""
    originals = Q(record=record.replaces_id or 0, change__isnull=False, decided=False)
    items = Recalled.objects.filter(Q(record=record) | originals).order_by("pk")
    noted = (
        (item, holds.release_note(item, record))
        for item in items.select_related("outage__standard", "change")
    )
    return [(item, note) for item, note in noted if note or item.no_effect or not item.decided]


def _signing(request: Request, record: Record, signed: str) -> dict[str, Any]:
    if not (record.in_review and request.user.is_supervisor):
        return {"obstacles": []}
    person, laboratory = request.user, request.laboratory
    checked, lacking = is_checked(record, signed), unauthorised(record, person, laboratory)
    checked_by_them = checked and record.checked_by == person
    may_check = not checked and Activity.CHECK not in lacking
    ready = checked and not checked_by_them if laboratory.three_people else checked or may_check
    obstacles = why_not_signable(record, person, laboratory)
    next_step = Activity.APPROVE if checked else Activity.CHECK
    if next_step in lacking and not checked_by_them:
        obstacles.append(lacking[next_step])
    return {
        "open": True,
        "obstacles": obstacles,
        "may_check": may_check,
        "may_approve": ready and Activity.APPROVE not in lacking,
        "not_approving": lacking.get(Activity.APPROVE),
        "check_lapsed": record.checked_digest not in ("", signed),
        "check_unauthorised": record.checked_digest == signed and not checked,
    }


def _results(request: Request, key: int, approve: Approve, template: str) -> HttpResponse:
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
            approved = approve(signer=signer, record=found, shown=shown)
            messages.success(request, _("%(number)s is approved.") % {"number": approved.number})
        return found

    printed, signed = content.with_digest(found)
    events, earlier = history.with_originals(found), trends.previous(found)
    earlier_errors = trends.errors_in(earlier.result) if earlier else {}
    sheets = documents.sheets(found, events)
    for row in (row for _name, sheet in sheets for series in sheet.series for row in series.rows):
        row.previous = (
            earlier_errors.get(trends.key_of(row.result), {}).get("error", "") if row.result else ""
        )
    plots = list(trends.error_plots(found, earlier_errors))
    return form_page(
        request,
        bound(request, IdentityForm, user=request.user),
        sign,
        template=template,
        **documents.context_of(printed, found.evaluation),
        title=f"{found} {found.instrument}",
        record=found,
        shown=signed,
        sheets=sheets,
        attention=attention(found),
        since_returned=history.since(
            (e for e in events if e.entry.object_key == found.pk), "returned"
        ),
        against_original=history.against_original(found, printed),
        measured_in=content.measured_in(found),
        previous=earlier,
        plots=plots,
        limits_plotted=any(plot.has_limits for plot in plots),
        recalls=_recalls(found),
        results_changed=found.replaces and support.against_original(found),
        signing=_signing(request, found, signed),
        gives_certificate=content.gives_certificate(found),
    )
