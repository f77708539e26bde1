"""The procedures that the laboratory works to, and its own figures for them."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from core.language import say
from core.pages.forms import bound, form_page
from core.web.access import SENIORS
from instruments import services
from instruments.accreditation import Scopes
from instruments.forms import SpecificationForm
from instruments.models import Authorisation, Definition, Figures, Retirement, Specification
from instruments.models.authorisation import Competence
from instruments.models.measurement_standard import measurement_standards
from instruments.services.drafts import is_put_forward
from instruments.views.measurement_standards import state_today
from metrology import catalogue
from metrology.declaration import Procedure

DISCARDED_LISTED = 20


def _procedure(key: str) -> Procedure:
    if key not in catalogue.newest():
        raise Http404
    return catalogue.newest()[key]


def scope(request: Request) -> HttpResponse:
    figures = list(Figures.objects.filter(effective_on__lte=request.laboratory.today))
    # Each of the laboratory's procedures has a page for every version.
    pages: dict[str, list[tuple[int, int]]] = {}
    for key, version, page in Definition.published().values_list("procedure", "version", "pk"):
        pages.setdefault(key, []).insert(0, (version, page))
    stored = {each.procedure: each for each in Specification.objects.all()}
    in_use = [each for each in measurement_standards() if each.in_use_on(request.laboratory.today)]
    competence = Competence(Authorisation.objects.all())
    staffed = {row.procedure for row in competence.rows if row.covers(request.laboratory.today)}
    scopes = Scopes.of(request.laboratory)
    retired, rows = catalogue.retired(), []
    for key, procedure in catalogue.newest().items():
        specification = stored.get(key) or Specification.default(key)
        row = {
            "procedure": procedure,
            "pages": pages.get(key, []),
            "retired": (key, procedure.version) in retired,
            "code": specification.code_for(procedure),
            "served_by": [state_today(each, request) for each in in_use if key in each.procedures],
            "nobody_authorised": competence.enforced and key not in staffed,
            "accredited": scopes.period_on(key, request.laboratory.today),
            "figures": next((f for f in figures if f.procedure == key), None),
        }
        rows.append(row)
    listed = Definition.objects.select_related("imported_by", "edited_by").order_by("-pk")
    listed = listed.defer(*Definition.LARGE_FIELDS)
    drafts = listed.filter(state=Definition.State.DRAFT)
    context = {
        "title": _("Procedures"),
        "is_senior": SENIORS.admits(request.user),
        "rows": sorted(rows, key=lambda row: bool(row["retired"])),
        "drafts": [(draft, is_put_forward(draft)) for draft in drafts],
        "retirements": Retirement.objects.select_related("retired_by").order_by("-pk"),
        "discarded": listed.filter(state=Definition.State.DISCARDED)[:DISCARDED_LISTED],
        "block_table": next((f for f in figures if not f.procedure), None),
    }
    return render(request, "instruments/scope.html", context)


def specification_edit(request: Request, procedure: str) -> HttpResponse:
    title = say(_procedure(procedure).specification)

    def act(form: SpecificationForm) -> str:
        services.specification_save(
            actor=request.user, procedure=procedure, values=form.cleaned_data
        )
        return "procedures"

    form = bound(request, SpecificationForm, instance=Specification.of(procedure))
    return form_page(request, form, act, title=title, back=reverse("procedures"), done=_("Saved."))
