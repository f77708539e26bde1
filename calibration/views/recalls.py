from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from calibration.forms import CheckForm, RecallForm
from calibration.models import LARGE_FIELDS, Recalled
from calibration.services import recalls
from calibration.states import State
from core.pages.forms import ReasonForm, bound, form_page, keys_in, refusal_as_message
from core.pages.listing import Column, Filters, M, listing, options
from instruments.models import Outage, Standard, Status
from instruments.services import last_good_day


def decision(item: Recalled) -> tuple[object, str]:
    record = item.record
    if record.state in (State.REPLACED, State.WITHDRAWN, State.DISCARDED):
        return record.get_state_display(), "off"
    if item.no_effect:
        return _("No effect"), "good"
    if item.settled:
        return _("No longer affected"), "good"
    return (_("Held"), "warn") if record.is_open else (_("To be decided"), "bad")


COLUMNS: list[Column[Recalled]] = [
    Column(_("Customer"), lambda item: item.customer.name, export_only=True),
    Column(
        _("Record"),
        lambda item: item.record,
        lambda item: item.record.get_absolute_url(),
        css="digits",
    ),
    Column(
        _("Certificate no."), lambda item: getattr(item.record, "certificate", ""), css="digits"
    ),
    Column(_("Instrument"), lambda item: item.record.instrument),
    Column(_("Measured on"), lambda item: item.record.measured_on, css="digits spare"),
    Column(_("Decision"), lambda item: decision(item)[0], tone=lambda item: decision(item)[1]),
    Column(
        _("Reason"),
        lambda item: item.no_effect or (item.record.state_reason if item.settled else ""),
    ),
]


class RecallFilters(Filters):
    q = None  # type: ignore[assignment]
    show = options(_("Decision"), lambda: [("open", _("To be decided")), ("settled", _("Decided"))])

    def by_show(self, rows: QuerySet[M], which: str) -> QuerySet[M]:
        return rows.filter(settled=which == "settled")


def check_new(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Standard, pk=key)
    return form_page(
        request,
        bound(request, CheckForm, standard=found, initial={"checked_on": request.laboratory.today}),
        lambda form: (
            recalls.check_add(actor=request.user, standard=found, **form.cleaned_data) or found
        ),
        title=_("Intermediate check"),
        lead=found,
        back=found.get_absolute_url(),
        done=_("Saved."),
    )


def recall_new(request: Request, key: int) -> HttpResponse:
    found, today = get_object_or_404(Standard, pk=key), request.laboratory.today
    form = bound(request, RecallForm, standard=found, initial={"found_on": today})
    lead = _(
        "%(standard)s was last known to be good on %(day)s. Every record that used it since then is listed, and those not yet issued are held."
    )
    return form_page(
        request,
        form,
        lambda form: recalls.recall_open(actor=request.user, standard=found, **form.cleaned_data),
        title=_("Found faulty"),
        lead=lead % {"standard": found, "day": last_good_day(found, today)},
        button=_("Start the recall"),
        back=found.get_absolute_url(),
    )


def _outage(key: int) -> Outage:
    return get_object_or_404(
        Outage.objects.select_related("standard"), pk=key, status=Status.FAULTY
    )


def recall(request: Request, key: int) -> HttpResponseBase:
    outage = _outage(key)
    rows = outage.recalled.select_related("customer", "record__instrument", "record__certificate")
    return listing(
        request,
        rows.defer(*(f"record__{name}" for name in LARGE_FIELDS)),
        COLUMNS,
        title=_("Recall: %(standard)s") % {"standard": outage.standard},
        filters=RecallFilters,
        template="calibration/recall.html",
        outage=outage,
        undecided=outage.recalled.filter(settled=False).exists(),
        reason=request.session.pop("recall-reason", ""),
    )


@require_POST
def recall_clear(request: Request, key: int) -> HttpResponse:
    outage, form = _outage(key), ReasonForm(request.POST)
    reason = request.session["recall-reason"] = request.POST.get("reason", "")
    with refusal_as_message(request):
        # The service has its own words for a blank reason.
        if reason.strip() and not form.is_valid():
            raise ValidationError(form.errors.as_data())
        recalls.recall_clear(
            actor=request.user, outage=outage, keys=keys_in(request, "keys"), reason=reason
        )
        del request.session["recall-reason"]
    return redirect(outage)
