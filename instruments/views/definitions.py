"""A definition's page, on which a draft is read and published, and the download of its text."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.forms import IdentityForm
from accounts.identity import signer_confirm
from accounts.requests import Request
from audit.history import entries_of, events
from core.files import downloads
from core.language import say
from core.pages.forms import bound, form_page, refusal_as_message
from core.web.access import SENIORS
from instruments import services
from instruments.models import Definition
from instruments.publishing import obstacles
from metrology import catalogue
from metrology.checked import worked_examples
from metrology.declaration import Procedure


def definition(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Definition, pk=key)
    if request.method == "POST":
        SENIORS.require(request.user)
    procedure, is_draft = found.compiled, found.state == Definition.State.DRAFT

    def act(form: IdentityForm) -> str:
        signer = signer_confirm(actor=request.user, rule=SENIORS, **form.proof)
        services.definition_publish(signer, found, request.POST.get("shown", ""))
        return "procedures"

    return form_page(
        request,
        bound(request, IdentityForm, user=request.user),
        act,
        template="instruments/definition.html",
        done=_("Published. New records take this version."),
        title=say(procedure.name),
        definition=found,
        procedure=procedure,
        is_draft=is_draft,
        is_senior=SENIORS.admits(request.user),
        obstacles=obstacles(procedure) if is_draft else [],
        outcomes=list(worked_examples.outcomes(procedure)),
        in_use=catalogue.newest().get(procedure.id),
        lines=found.text.removesuffix("\n").split("\n"),
        events=events(entries_of(found)),
    )


@require_POST
def discard(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Definition, pk=key)
    with refusal_as_message(request):
        services.definition_discard(request.user, found, request.POST.get("shown", ""))
        messages.success(request, _("The draft is discarded."))
        return redirect("procedures")
    return redirect(found)


def _file(procedure: Procedure | None) -> HttpResponse:
    if not (procedure and procedure.definition):
        raise Http404
    name = f"{procedure.id}.{procedure.version}.yaml"
    return downloads.download(procedure.definition.encode(), name, "application/yaml")


def stored_text(request: Request, key: int) -> HttpResponse:
    return _file(get_object_or_404(Definition, pk=key).compiled)


def newest_text(request: Request, procedure: str) -> HttpResponse:
    return _file(catalogue.newest().get(procedure))
