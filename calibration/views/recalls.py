import json
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from audit.history import Event, events
from audit.models import Entry
from calibration.checked import history
from calibration.forms import CheckForm, RecallForm
from calibration.models import LARGE_FIELDS, Recalled, Record
from calibration.services import recalls
from calibration.states import OPEN, State
from core.pages.forms import ReasonForm, as_key, bound, form_page, keys_in, refusal_as_message
from core.pages.listing import Column, Filters, M, listing, options
from instruments.models import Outage, RegisterChange, Standard, Status
from instruments.services import last_good_day

ENDED = (State.REPLACED, State.WITHDRAWN, State.DISCARDED)


def decision(item: Recalled) -> tuple[object, str]:
    record = item.record
    if record.state in ENDED:
        return record.get_state_display(), "off"
    if item.no_effect:
        return _("No effect"), "good"
    if item.superseded:
        return _("On a later recall"), "off"
    if item.decided:
        return _("No longer affected"), "good"
    return (_("Held"), "warn") if record.is_open else (_("To be decided"), "bad")


def _later_recall(item: Recalled) -> str:
    """Returns the page of the recall that took the record over, or nothing."""
    later = (
        item.superseded and item.record.recalls.filter(change__isnull=False).order_by("pk").last()
    )
    return later.recall.get_absolute_url() if later else ""


COLUMNS: list[Column[Recalled]] = [
    Column(_("Customer"), lambda item: item.record.names.customer, export_only=True),
    Column(
        _("Record"),
        lambda item: item.record,
        lambda item: item.record.get_absolute_url(),
        css="digits",
    ),
    Column(_("Certificate no."), lambda item: item.record.certificate_number, css="digits"),
    Column(_("Instrument"), lambda item: item.record.names.instrument, css="words"),
    Column(_("Serial no."), lambda item: item.record.names.serial, css="digits"),
    Column(_("Measured on"), lambda item: item.record.measured_on, css="digits spare"),
    Column(
        _("Decision"),
        lambda item: decision(item)[0],
        _later_recall,
        tone=lambda item: decision(item)[1],
    ),
    Column(
        _("Reason"),
        lambda item: item.record.state_reason if item.record.state in ENDED else item.no_effect,
    ),
]
WHAT_DIFFERS = Column[Recalled](
    _("What differs"), lambda item: "; ".join(item.differing.lines()), export_only=True
)


class RecallFilters(Filters):
    q = None  # type: ignore[assignment]
    show = options(_("Decision"), lambda: [("open", _("To be decided")), ("decided", _("Decided"))])

    def by_show(self, rows: QuerySet[M], which: str) -> QuerySet[M]:
        return rows.filter(decided=which == "decided")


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
    form = bound(request, RecallForm, standard=found, initial={"noted_on": today})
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


def _fault(key: int) -> Outage:
    return get_object_or_404(Outage, pk=key, status=Status.FAULTY)


def _change(key: int) -> RegisterChange:
    return get_object_or_404(RegisterChange, pk=key, listed__gt=0)


def _recall_page(
    request: Request,
    found: Outage | RegisterChange,
    subject: object,
    columns: list[Column[Recalled]],
    **context: Any,
) -> HttpResponseBase:
    rows = found.recalled.select_related(
        "record__customer", "record__instrument", "record__printed_names"
    )
    drafts = Record.objects.filter(replaces=OuterRef("record"), state__in=OPEN)
    rows = rows.annotate(draft_key=Subquery(drafts.values("pk")[:1]))
    return listing(
        request,
        rows.defer("readings", *(f"record__{name}" for name in LARGE_FIELDS)),
        columns,
        title=_("Recall: %(standard)s") % {"standard": subject},
        filters=RecallFilters,
        template="calibration/recall.html",
        group_by=lambda item: item.customer_id,
        undecided=found.recalled.filter(decided=False).exists(),
        reason=request.session.pop("recall-reason", ""),
        **context,
    )


def recall(request: Request, key: int) -> HttpResponseBase:
    outage = _fault(key)
    clear_url = reverse("recall-clear", args=[key])
    return _recall_page(
        request, outage, outage.standard, COLUMNS, outage=outage, clear_url=clear_url
    )


def _what_changed(change: RegisterChange) -> Iterator[Event]:
    """Yields the audit entries of a change, after those of the earlier changes to its records.

    Their effects add up, so the newest change alone may not explain what differs.
    """
    carried = Recalled.objects.filter(
        Q(superseded=True) | ~Q(no_effect=""), record__in=change.recalled.values("record")
    )
    earlier = RegisterChange.objects.filter(pk__in=carried.values("change"), pk__lt=change.pk)
    for each in [*earlier.order_by("pk"), change]:
        entries = list(
            Entry.objects.filter(id__range=(each.first_entry, each.last_entry)).order_by("id")
        )
        if each.against_superseded:
            # Of a reissued certificate, only the values that differ are of interest.
            entries[0].changes_json = json.dumps(each.against_superseded)
        for event in events(entries):
            yield Event(event.entry, [c for c in event.changes if c.key not in history.HIDDEN_KEYS])


def change_recall(request: Request, key: int) -> HttpResponseBase:
    change = _change(key)
    return _recall_page(
        request,
        change,
        change,
        [*COLUMNS, WHAT_DIFFERS],
        change=change,
        events=list(_what_changed(change)),
        waiting=change.rechecks.count(),
        clear_url=reverse("change-recall-clear", args=[key]),
    )


@require_POST
def recall_clear(request: Request, key: int) -> HttpResponse:
    return _clear(request, _fault(key))


@require_POST
def change_recall_clear(request: Request, key: int) -> HttpResponse:
    return _clear(request, _change(key))


def _clear(request: Request, found: Outage | RegisterChange) -> HttpResponse:
    form = ReasonForm(request.POST)
    reason = request.session["recall-reason"] = request.POST.get("reason", "")
    keys = keys_in(request, "keys")
    versions = {each: as_key(request.POST.get(f"version-{each}", "")) or 0 for each in keys}
    with refusal_as_message(request):
        # The service has its own words for a blank reason.
        if reason.strip() and not form.is_valid():
            raise ValidationError(form.errors.as_data())
        recalls.recall_clear(
            actor=request.user, recall=found, keys=keys, reason=reason, versions=versions
        )
        del request.session["recall-reason"]
    return redirect(found)
