"""Who is authorised for what: the matrix, a person's list, granting and ending."""

import datetime
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User, measurers
from accounts.requests import Request
from audit.history import events
from audit.models import Entry
from core.pages.forms import bound, form_page
from core.pages.listing import key_in
from instruments import services
from instruments.competence_forms import DayForm, EndForm, GrantForm
from instruments.models import Activity, Authorisation
from instruments.models.authorisation import enforced_from
from instruments.services.authorisations import losses, procedures_in_use
from instruments.views.changes import register_page
from metrology import catalogue


def _matrix(day: datetime.date) -> dict[str, Any]:
    """Lists those who work here now and those who were authorised on the day, by procedure."""
    valid = [row for row in Authorisation.objects.select_related("person") if row.covers(day)]
    held = {(row.person_id, row.procedure, row.activity) for row in valid}
    people = sorted({*measurers(), *(row.person for row in valid)}, key=lambda p: (p.name, p.pk))
    listed = {each.id for each in procedures_in_use()} | {row.procedure for row in valid}
    rows = []
    for key, procedure in catalogue.newest().items():
        if key in listed:
            cells = [[a for a in Activity if (each.pk, key, a) in held] for each in people]
            nobody = [a for a in Activity if not any(a in cell for cell in cells)]
            rows.append((procedure, cells, nobody))
    return {"people": people, "rows": rows}


def matrix(request: Request) -> HttpResponse:
    today, since = request.laboratory.today, enforced_from()
    form = DayForm({"day": request.GET.get("day") or today.isoformat()})
    context = {"title": _("Authorisations"), "form": form, "since": since}
    if since and since > timezone.now():
        context |= {"planned": True, "losses": list(losses(timezone.localdate(since)))}
    if form.is_valid():
        day = form.cleaned_data["day"] or today
        bound_then = since and timezone.localdate(since) <= day
        context |= {"day": day, "bound_then": bound_then, **_matrix(day)}
    return render(request, "instruments/authorisations.html", context)


def _member(key: int) -> User:
    return get_object_or_404(User, pk=key, customer=None)


def of_person(request: Request, key: int) -> HttpResponse:
    person = _member(key)
    entries = Entry.objects.filter(
        model=Authorisation._meta.label_lower, object_key__in=person.authorisations.values("pk")
    )
    context = {"title": person, "person": person, "events": events(entries.order_by("id"))}
    return render(request, "instruments/authorisations_of_person.html", context)


def grant(request: Request) -> HttpResponse:
    def act(form: GrantForm) -> str:
        services.authorisations_grant(actor=request.user, **form.cleaned_data)
        shown = max(form.cleaned_data["valid_from"], request.laboratory.today)
        return f"{reverse('authorisations')}?day={shown}"

    if not measurers().exists():
        context = {
            "title": _("Grant authorisations"),
            "why": _("Only technicians and supervisors are authorised, and there are none yet."),
            "first": "person-new",
            "step": _("Add a technician and a supervisor"),
        }
        return render(request, "instruments/first_do.html", context)
    initial = {"valid_from": request.laboratory.today, "people": [key_in(request, "person")]}
    return form_page(
        request,
        bound(request, GrantForm, initial=initial),
        act,
        title=_("Grant authorisations"),
        back=reverse("authorisations"),
        done=_("Saved."),
    )


def end(request: Request, key: int) -> HttpResponse:
    person, page = _member(key), reverse("authorisations-of", args=[key])

    def act(form: EndForm) -> str:
        services.authorisations_end(actor=request.user, person=person, **form.cleaned_data)
        return page

    form = bound(request, EndForm, person=person, initial={"ended_on": request.laboratory.today})
    return register_page(
        request,
        form,
        act,
        template="instruments/authorisations_end.html",
        title=_("End authorisations"),
        lead=person,
        back=page,
    )
