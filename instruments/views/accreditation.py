"""The accredited scope, and the laboratory's own figures of which it is a part."""

import datetime
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from audit.history import entries_of, events
from core.language import say
from core.pages.forms import bound
from instruments import services
from instruments.accreditation import Period, Scopes, in_words, unsigned_series
from instruments.figure_forms import FiguresForm, ScopeEndForm
from instruments.models import Figures, Specification
from instruments.services.accreditation import scope_end
from instruments.services.changes import outdated_records_asked
from instruments.views.changes import register_page
from metrology import catalogue
from metrology.declaration import Procedure


def _calibrations() -> list[Procedure]:
    return [each for each in catalogue.newest().values() if not each.verifications]


def _shown(procedure: Procedure, periods: list[Period]) -> list[dict[str, Any]]:
    """Returns each period with its last day and its rows in words, newest first."""
    ends = [*(later.since - datetime.timedelta(days=1) for later in periods[1:]), None]
    return [
        {"period": period, "until": until, "rows": list(in_words(procedure, period.rows))}
        for period, until in zip(periods, ends, strict=False)
    ][::-1]


def _tell_of_open_records(request: Request, procedure: str, since: datetime.date) -> None:
    for _receiver, said in outdated_records_asked.send(Figures, procedure=procedure, since=since):
        for text in said or ():
            messages.warning(request, text)


def accredited_scope(request: Request) -> HttpResponse:
    scopes, today = Scopes.of(request.laboratory), request.laboratory.today
    codes = {each.procedure: each for each in Specification.objects.all()}
    listed, others = [], []
    for procedure in _calibrations():
        if not (shown := _shown(procedure, scopes.periods(procedure.id))):
            others.append(procedure)
            continue
        begun = [each for each in shown if each["period"].since <= today]
        specification = codes.get(procedure.id) or Specification.default(procedure.id)
        listed.append(
            {
                "procedure": procedure,
                "code": specification.code_for(procedure),
                "coming": [each for each in shown if each not in begun][::-1],
                "now": begun[0] if begun else None,
                "earlier": begun[1:],
            }
        )
    context = {
        "title": _("Accredited scope"),
        "listed": listed,
        "others": others,
        "ever_entered": scopes.ever_entered,
    }
    return render(request, "instruments/accreditation.html", context)


def end(request: Request) -> HttpResponse:
    def act(form: ScopeEndForm) -> str:
        scope_end(actor=request.user, **form.cleaned_data)
        for procedure in form.cleaned_data["procedures"]:
            _tell_of_open_records(request, procedure, form.cleaned_data["since"])
        return "accredited-scope"

    scopes = Scopes.of(request.laboratory)
    accredited = [each for each in _calibrations() if scopes.periods(each.id)]
    initial = {"since": request.laboratory.today}
    return register_page(
        request,
        bound(request, ScopeEndForm, procedures=accredited, initial=initial),
        act,
        title=_("End or suspend the accreditation"),
        lead=_(
            "From that day on, certificates of these procedures print neither the mark nor the number. You can restore the scope later."
        ),
        back=reverse("accredited-scope"),
    )


def figures_edit(request: Request, procedure: str = "") -> HttpResponse:
    definition, today = catalogue.newest().get(procedure), request.laboratory.today
    if procedure and not definition:
        raise Http404
    versions = list(Figures.objects.filter(procedure=procedure))
    back = "accredited-scope" if "scope" in request.GET else "procedures"

    def act(form: FiguresForm) -> str:
        given = {name: form.cleaned_data[name] for name in ("effective_on", "basis", "recall")}
        try:
            saved = services.figures_set(
                actor=request.user, procedure=procedure, typed=form.document(), **given
            )
        except ValidationError as refusal:
            raise ValidationError(
                {form.field_of(path): errors for path, errors in refusal.error_dict.items()}
            ) from None
        _tell_of_open_records(request, procedure, saved.effective_on)
        shows_scope = definition and not definition.verifications and "cmc" in saved.values
        return f"{reverse('accredited-scope')}#{procedure}" if shows_scope else back

    begun = [version.values for version in versions if version.effective_on <= today]
    current: dict[str, Any] = begun[0] if begun else {}
    if request.GET.get("scope") == "restore":
        current = current | {"cmc": next((each["cmc"] for each in begun if "cmc" in each), [])}
    initial = {"effective_on": today}
    return register_page(
        request,
        bound(request, FiguresForm, procedure=definition, current=current, initial=initial),
        act,
        template="instruments/figures.html",
        title=say(definition.name) if definition else _("Gauge block table"),
        procedure=definition,
        unsigned=definition and unsigned_series(definition),
        versions=versions,
        coming=[version for version in versions if version.effective_on > today],
        events=events(entries_of(*versions)) if versions else [],
        back=reverse(back),
    )
