"""The actions on a record that take a reason or nothing at all."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.identity import signer_confirm
from accounts.requests import Request
from calibration import forms
from calibration.services import adjustment, corrections, entry, review
from calibration.views.record import get_record
from core.pages.forms import ReasonForm, bound, form_page, refusal_as_message


@require_POST
def take_over(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    with refusal_as_message(request):
        entry.record_take_over(actor=request.user, record=found)
    return redirect("record-entry", key)


def discard(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: entry.record_discard(actor=request.user, record=found, **form.cleaned_data),
        title=_("Discard %(record)s") % {"record": found},
        lead=_("Its readings are kept, but it can't be taken up again."),
        button=_("Discard"),
        back=reverse("record-entry", args=[key]),
    )


def adjusted(request: Request, key: int) -> HttpResponse:
    found, page = get_record(key), reverse("record-entry", args=[key])

    def act(form: forms.AdjustmentForm) -> str:
        adjustment.record_mark_adjusted(actor=request.user, record=found, **form.cleaned_data)
        return page

    lead = _(
        "The readings so far become the results before adjustment, and you measure again. The certificate prints both."
    )
    form = bound(request, forms.AdjustmentForm)
    return form_page(
        request,
        form,
        act,
        title=_("Adjusted or repaired"),
        lead=lead,
        button=_("Measure again"),
        back=page,
    )


def unadjusted(request: Request, key: int) -> HttpResponse:
    found, page = get_record(key), reverse("record-entry", args=[key])

    def act(form: forms.UnadjustedForm) -> str:
        adjustment.record_unmark_adjusted(actor=request.user, record=found, **form.cleaned_data)
        return page

    return form_page(
        request,
        bound(request, forms.UnadjustedForm),
        act,
        title=_("It was not adjusted"),
        lead=found,
        back=page,
    )


def send_back(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda form: review.record_return(actor=request.user, record=found, **form.cleaned_data),
        title=_("Return %(record)s") % {"record": found},
        lead=_("Tell %(name)s what to look at.") % {"name": found.technician},
        button=_("Return it"),
        back=found.get_absolute_url(),
    )


def replace(request: Request, key: int) -> HttpResponse:
    found = get_record(key)

    def act(form: forms.ReplacementForm) -> str:
        draft = corrections.replacement_start(actor=request.user, record=found, **form.cleaned_data)
        return reverse("record-entry", args=[draft.pk])

    return form_page(
        request,
        bound(request, forms.ReplacementForm, initial={"technician": found.technician_id}),
        act,
        title=_("Replace %(number)s") % {"number": found.number},
        lead=_(
            "This starts a draft with the same readings. Once approved it has a number of its own, and prints the original's and this reason."
        ),
        button=_("Start the replacement"),
        back=found.get_absolute_url(),
    )


def withdraw(request: Request, key: int) -> HttpResponse:
    found = get_record(key)

    def act(form: forms.WithdrawalForm) -> str:
        signer = signer_confirm(actor=request.user, **form.proof)
        return corrections.record_withdraw(
            signer=signer, record=found, reason=form.cleaned_data["reason"]
        ).get_absolute_url()

    return form_page(
        request,
        bound(request, forms.WithdrawalForm, user=request.user),
        act,
        title=_("Withdraw %(number)s") % {"number": found.number},
        lead=_("This can't be undone. The customer is told, and sees the reason."),
        button=_("Withdraw"),
        back=found.get_absolute_url(),
    )
