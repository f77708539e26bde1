"""A record's own pages and files."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from calibration.checked import history, holds
from calibration.models import Record
from calibration.printed import documents
from calibration.signed import content
from core.digests import readable_json
from core.files import downloads
from core.pages import plots
from core.pages.forms import is_scripted, refusal_as_message
from instruments.models import Standard
from metrology.budget import Budget
from metrology.computed.evaluation import Evaluation
from metrology.computed.monte_carlo import simulate
from metrology.numbers import read_date
from metrology.problems import NoResult
from metrology.uncertainty.simulation import TRIALS

HISTOGRAM_BINS = 80


def get_record(key: int) -> Record:
    return get_object_or_404(
        Record.objects.select_related("instrument", "customer", "technician"), pk=key
    )


def record_history(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return render(
        request,
        "calibration/history.html",
        {"title": found, "record": found, "events": history.of_record(found)},
    )


def trace(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    printed = content.with_digest(found)[0]
    now = Standard.objects.prefetch_related("certificates", "outages", "checks").in_bulk(
        [s["id"] for s in printed["standards"]]
    )
    institutes: dict[str, list[dict[str, object]]] = {}
    for frozen in printed["standards"]:
        standard, stated = now[frozen["id"]], frozen.get("certificate", {})
        day = read_date(frozen.get("used_on")) or found.measured_on
        link = {
            "frozen": frozen,
            "standard": standard,
            "certificate": next(
                (c for c in standard.certificates.all() if c.pk == stated.get("id")), None
            ),
            "valid": bool(day and day.isoformat() <= stated.get("valid_until", "")),
            "check": next(
                (check for check in standard.checks.all() if day and check.checked_on <= day), None
            ),
            "corrected": bool(day)
            and content.standard_on(standard, day).get("certificate") != stated,
            "recalls": [
                outage
                for outage in standard.outages.all()
                if holds.stages_in_doubt(found, found.evaluation, outage)
            ],
        }
        institutes.setdefault(stated.get("issuer", ""), []).append(link)
    return render(
        request,
        "calibration/trace.html",
        {"title": found, "record": found, "c": printed, "institutes": institutes},
    )


def _monte_carlo(budget: Budget) -> dict[str, Any]:
    try:
        simulation = simulate(budget)
    except NoResult as failure:
        return {"no_simulation": failure.message}
    reach, title = 1.5 * budget.expanded, _("Share of trials / %%, by error / %(unit)s")
    return {
        "simulation": simulation,
        "trials": f"{TRIALS:,}",
        "plot": plots.histogram(
            title % {"unit": budget.unit.symbol or "1"},
            simulation.histogram(reach, HISTOGRAM_BINS),
            reach,
            {
                "limit": (-budget.expanded, budget.expanded),
                "trend": (simulation.low, simulation.high),
            },
        ),
    }


def budget_context(evaluation: Evaluation, path: str) -> dict[str, Any]:
    """Returns what shows the budget of the result at this path, with its Monte Carlo check."""
    by_path = {
        stage.prefix + own: titled
        for stage, results in evaluation.stages.items()
        for own, titled in results.budgets.items()
    }
    if path not in by_path:
        raise Http404
    name, figure = by_path[path]
    assert figure.budget
    context = {"title": _("Uncertainty budget"), "name": name, "figure": figure}
    return context | {"evaluation": evaluation} | _monte_carlo(figure.budget)


def budget(request: Request, key: int, path: str) -> HttpResponse:
    found = get_record(key)
    context = budget_context(found.evaluation, path) | {"record": found}
    scripted = is_scripted(request)
    return render(
        request, "calibration/_budget.html" if scripted else "calibration/budget.html", context
    )


def raw_record(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return downloads.pdf(documents.raw_record(found), str(found))


def uncertainty_report(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    with refusal_as_message(request):
        return downloads.pdf(documents.uncertainty_report(found), f"{found}-uncertainty")
    return redirect(found)


def record_json(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return downloads.download(
        readable_json(found.standalone), f"{found}.record.json", "application/json"
    )
