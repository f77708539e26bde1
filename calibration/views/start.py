"""The pages that start a record: choosing the instrument, and then the procedure."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from calibration import forms
from calibration.checked import authorised
from calibration.models import Record
from calibration.services import entry
from calibration.states import EDITABLE
from core.pages.forms import bound, form_page
from core.pages.listing import Column, M, hidden_key, key_in, listing
from instruments.models import Activity, Instrument, Retirement
from instruments.models.authorisation import Competence
from instruments.views import instruments as register
from orders.models import Line, Progress


def choose_instrument(request: Request) -> HttpResponseBase:
    like = key_in(request, "like")

    def start_page(row: Instrument) -> str:
        return reverse("record-start", args=[row.pk]) + (f"?like={like}" if like else "")

    columns = [
        Column[Instrument](_("Instrument"), lambda i: i.name, start_page),
        *register.COLUMNS[1:-1],
    ]
    rows = Instrument.objects.filter(retired=False).select_related("customer")
    model = get_object_or_404(Record, pk=like) if like else None
    if model:
        rows = rows.filter(family=model.instrument.family)
    waiting = Line.objects.filter(progress=Progress.WAITING, instrument__in=rows).select_related(
        "order__customer", "instrument", "assignee"
    )
    return listing(
        request,
        rows,
        columns,
        title=_("Choose the instrument"),
        filters=ChoiceFilters,
        template="calibration/choose_instrument.html",
        like=model,
        lines=waiting.filter(procedure=model.procedure)[:20] if model else (),
    )


class ChoiceFilters(register.InstrumentFilters):
    status = None  # type: ignore[assignment]
    like = hidden_key()

    def by_like(self, rows: QuerySet[M], key: int) -> QuerySet[M]:
        return rows


def _unauthorised(request: Request, instrument: Instrument) -> list[str]:
    person, today = request.user, request.laboratory.today
    competence = Competence(person.authorisations.all())
    return [
        authorised.lacking(person, each.id, Activity.MEASURE, today)
        for each in instrument.procedures
        if not competence.allows(person.pk, each.id, Activity.MEASURE, today)
    ]


def start(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Instrument, pk=key)
    like = Record.objects.filter(pk=key_in(request, "like") or 0).first()
    wanted = found.order_lines.filter(progress=Progress.WAITING).first() or like

    def act(form: forms.StartForm) -> str:
        procedure, _colon, verification = form.cleaned_data["work"].partition(":")
        made = entry.record_create(
            actor=request.user,
            instrument=found,
            procedure=procedure,
            verification=verification,
            like=like,
        )
        if like and like.measured_on != made.measured_on:
            messages.warning(
                request,
                _("These conditions are those of %(day)s. Check them against the room.")
                % {"day": like.measured_on},
            )
        return reverse("record-entry", args=[made.pk])

    initial = {"work": f"{wanted.procedure}:{wanted.verification}"} if wanted else {}
    return form_page(
        request,
        bound(request, forms.StartForm, instrument=found, initial=initial),
        act,
        template="calibration/start.html",
        title=found,
        instrument=found,
        drafts=found.records.filter(state__in=EDITABLE).select_related("technician"),
        retirements=list(filter(None, map(Retirement.of, found.procedures))),
        unauthorised=_unauthorised(request, found),
        button=_("Start the record"),
        back=found.get_absolute_url(),
    )
