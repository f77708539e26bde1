from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.requests import Request
from audit.history import entries_of, events
from core.files import downloads, uploads
from core.language import say
from core.pages.forms import add_refusal, bound
from instruments.models import Outage, Status
from instruments.views.changes import register_page
from monitoring import documents, services
from monitoring.chart import chart_up_to
from monitoring.forms import ReadingsForm, SavingForm, VoidingForm
from monitoring.judging import Verdict
from monitoring.models import Plan, Result
from monitoring.vouching import why_no_good_check


def _saved(
    request: Request, form: ReadingsForm, trial: services.Trial, saving: SavingForm
) -> Result | None:
    """Saves the result if it is the one that was shown. Otherwise the forms say why not."""
    if not saving.is_valid():
        return None
    try:
        return services.result_save(
            actor=request.user, plan=trial.result.plan, **form.cleaned_data, **saving.cleaned_data
        )
    except services.AlreadySaved as twin:
        return twin.result
    except ValidationError as refusal:
        add_refusal(saving, refusal)
        return None


def result_new(request: Request, key: int) -> HttpResponse:
    """Shows the result and its verdict first, and saves it at a second request."""
    plan = get_object_or_404(Plan, pk=key)
    form = bound(request, ReadingsForm, plan=plan, initial={"checked_on": request.laboratory.today})
    context: dict[str, object] = {
        "title": f"{say(plan.kind_name)} · {plan.check_standard}",
        "lead": plan.owner,
        "plan": plan,
        "form": form,
        "file_dropped": bool(request.FILES),
    }
    if not form.is_valid():
        return render(request, "monitoring/entry.html", context)
    typed, wants_saving = form.cleaned_data, "save" in request.POST
    try:
        trial = services.result_try(
            plan=plan, checked_on=typed["checked_on"], readings=typed["readings"]
        )
    except ValidationError as refusal:
        twin = refusal.result if isinstance(refusal, services.AlreadySaved) else None
        # A second click on Save leads where the first did.
        if (
            wants_saving
            and twin
            and (twin.conditions, twin.notes) == (typed["conditions"], typed["notes"])
        ):
            messages.info(request, refusal.messages[0])
            return redirect(twin)
        add_refusal(form, refusal)
        return render(request, "monitoring/entry.html", context)
    as_shown = request.POST.get("seen") == trial.digest
    saving = bound(request, SavingForm, trial=trial) if as_shown else SavingForm(trial=trial)
    if wants_saving and (result := _saved(request, form, trial, saving)):
        messages.success(request, _("Saved."))
        return redirect(result)
    context |= documents.particulars(trial.result)
    context |= {"trial": trial, "saving": saving, "changed": wants_saving and not as_shown}
    return render(request, "monitoring/entry.html", context)


def result(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Result, pk=key)
    context = documents.particulars(found) | {
        "title": f"{say(found.kind_name)} {found}",
        "effects": found.effects.select_related("stored_check__standard", "recall").order_by("pk"),
        "no_good_check": why_no_good_check(found),
        "chart": chart_up_to(found),
        "events": events(entries_of(found)),
    }
    return render(request, "monitoring/result.html", context)


def record(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Result, pk=key)
    return downloads.pdf(documents.record(found), str(found))


def attachment(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Result, pk=key)
    return uploads.serve(found.attachment, f"{found}-attachment")


def _consequences(found: Result) -> list[str]:
    """Returns what voiding leaves for a person to put right."""
    said = []
    standards = [effect.stored_check.standard for effect in found.effects.all()]
    if standards and found.verdict == Verdict.FAILED:
        said.append(
            _(
                "Its recall stays open. A supervisor decides its records, and the standard goes back in service after a passed check."
            )
        )
    elif standards:
        said.append(
            _(
                "It will no longer count as a good check, so a recall that began on its day will begin earlier."
            )
        )
        ended = Outage.objects.filter(
            standard__in=standards,
            status=Status.FAULTY,
            noted_on__lte=found.checked_on,
            ended_on__gte=found.checked_on,
        )
        message = _(
            "%(standard)s was put back in service after this pass. If no other check shows it to be good, report it faulty again."
        )
        said += dict.fromkeys(message % {"standard": outage.standard} for outage in ended)
    if any(found.pk in later.frozen["earlier"] for later in found.plan.standing_results):
        said.append(
            _("Later results were compared with this one. They stay as they are, and say so.")
        )
    return said


def result_void(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Result, pk=key)
    return register_page(
        request,
        bound(request, VoidingForm),
        lambda form: services.result_void(actor=request.user, result=found, **form.cleaned_data),
        template="monitoring/void.html",
        title=_("Void %(result)s") % {"result": found},
        lead=_(
            "The result is kept and marked as void. It no longer counts for the chart or the due date, and this can't be undone."
        ),
        consequences=_consequences(found),
        button=_("Void the result"),
        back=found.get_absolute_url(),
    )
