from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.requests import Request
from audit.history import entries_of, events
from core.language import say
from core.pages.forms import ReasonForm, bound, form_page
from instruments.models import MeasurementStandard, Standard
from monitoring import services
from monitoring.bounds import bounds
from monitoring.chart import chart_of
from monitoring.due import schedule
from monitoring.forms import FIGURES, FORMULAS, PlanForm
from monitoring.judging import values_of
from monitoring.methods import METHODS
from monitoring.models import Plan
from monitoring.terms import NAMES


def plans(request: Request) -> HttpResponse:
    context = {
        "title": _("Planned checks"),
        "lead": _(
            "Intermediate checks, repeatability tests and stability tests, the longest overdue first. Add a plan on the page of a standard or a measurement standard."
        ),
        "schedule": schedule(Plan.objects.all(), request.laboratory.today),
    }
    return render(request, "monitoring/plans.html", context)


def _limits(plan: Plan) -> str:
    terms = plan.terms
    return terms.between(*bounds(terms, values_of(terms, [], [])))


def plan(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Plan, pk=key)
    results = list(found.results.order_by("checked_on", "pk"))
    context = {
        "title": f"{say(found.kind_name)} · {found.check_standard}",
        "plan": found,
        "limits": _limits(found),
        "due": schedule(Plan.objects.filter(pk=key), request.laboratory.today)[0],
        "results": results[::-1],
        "chart": chart_of(results),
        "events": events(entries_of(found)),
    }
    return render(request, "monitoring/plan.html", context)


def _redrawn(request: Request, found: Plan) -> tuple[PlanForm, dict[str, Any]]:
    """Returns the form with a usual method's formulas put in, and how its formulas then read."""
    typed = request.POST.dict()
    if method := METHODS.get(request.POST["show"]):
        typed |= {"formula": method.formula, "criterion": method.criterion}
        return PlanForm(instance=found, initial=typed), {}
    form = PlanForm(instance=found, data=typed)
    # What is still blank elsewhere is no fault yet.
    for name in set(form.errors) & set(form.fields) - {"unit", *FORMULAS, *FIGURES}:
        if not typed.get(name):
            del form.errors[name]
    return form, {} if form.errors else {"terms": found.terms, "limits": _limits(found)}


def _plan_page(request: Request, found: Plan, title: str, back: str) -> HttpResponse:
    context: dict[str, Any] = {
        "title": title,
        "lead": found.owner,
        "back": back,
        "methods": METHODS,
        "names": NAMES,
    }
    if "show" in request.POST:
        form, read = _redrawn(request, found)
        return render(request, "monitoring/plan_form.html", context | read | {"form": form})

    def act(form: PlanForm) -> Plan:
        reason = form.cleaned_data.pop("reason", "")
        return services.plan_save(
            actor=request.user, plan=found, values=form.cleaned_data, reason=reason
        )

    form = bound(request, PlanForm, instance=found)
    return form_page(
        request, form, act, template="monitoring/plan_form.html", done=_("Saved."), **context
    )


def standard_plan_new(request: Request, key: int) -> HttpResponse:
    owner = get_object_or_404(Standard, pk=key)
    return _plan_page(request, Plan(standard=owner), _("New plan"), owner.get_absolute_url())


def measurement_standard_plan_new(request: Request, key: int) -> HttpResponse:
    owner = get_object_or_404(MeasurementStandard, pk=key)
    found = Plan(measurement_standard=owner)
    return _plan_page(request, found, _("New plan"), owner.get_absolute_url())


def plan_edit(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Plan, pk=key)
    return _plan_page(request, found, _("Change the plan"), found.get_absolute_url())


def plan_end(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Plan, pk=key)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: services.plan_end(actor=request.user, plan=found, **form.cleaned_data),
        title=_("End the plan"),
        lead=_("%(plan)s will be due no more, and take no more results. Its results stay.")
        % {"plan": found},
        button=_("End the plan"),
        back=found.get_absolute_url(),
    )
