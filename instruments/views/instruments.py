from django.db.models import Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from accounts.requests import Request
from accounts.views.register import RetirableFilters
from core.pages.forms import bound, form_page, next_page
from core.pages.listing import Column, M, hidden_key, key_in, listing, options, own_page
from core.search import fold, matching
from instruments import forms, services
from instruments.models import Instrument
from instruments.models.instrument import family_choices
from instruments.mpe_form import MpeForm
from instruments.views.changes import register_page
from metrology import catalogue


def _status(instrument: Instrument) -> tuple[object, str]:
    """Returns the words and the tone of its badge, which are blank while nothing is wrong."""
    if instrument.retired:
        return _("Retired"), "off"
    if instrument.failed:
        return _("Failed"), "bad"
    return (_("Expired"), "warn") if instrument.verification_expired else ("", "")


NAME: Column[Instrument] = Column(_("Instrument"), lambda i: i.name, own_page, css="words")
PARTICULARS: list[Column[Instrument]] = [
    Column(_("Model"), lambda i: i.model, css="minor"),
    Column(_("Serial no."), lambda i: i.serial, css="digits"),
    Column(_("Asset no."), lambda i: i.asset_no, css="digits"),
    Column(_("Manufacturer"), lambda i: i.manufacturer, export_only=True),
    Column(_("Range"), lambda i: i.range, css="digits minor"),
    Column(_("Division"), lambda i: i.division, export_only=True),
    Column(_("Last calibrated"), lambda i: i.last_calibrated_on, css="digits minor"),
    Column(_("Due"), lambda i: i.due_on, css="digits"),
    Column(_("Status"), lambda i: _status(i)[0], tone=lambda i: _status(i)[1]),
]
COLUMNS = [NAME, Column[Instrument](_("Customer"), lambda i: i.customer.name), *PARTICULARS]


class InstrumentFilters(RetirableFilters):
    family = options(_("Type"), family_choices)
    customer = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(Q(search__contains=fold(words)) | matching(Customer, words, "customer"))


def instruments(request: Request) -> HttpResponseBase:
    actions = [
        (reverse("import-instruments"), _("Import")),
        (reverse("instrument-new"), _("New instrument")),
    ]
    rows = Instrument.objects.select_related("customer")
    return listing(
        request, rows, COLUMNS, title=_("Instruments"), filters=InstrumentFilters, actions=actions
    )


def instrument_edit(request: Request, key: int | None = None) -> HttpResponse:
    if key:
        found = get_object_or_404(Instrument, pk=key)
    elif family := catalogue.families().get(request.GET.get("type", "")):
        found = Instrument(
            family=family.id, name=family.name.zh, customer_id=key_in(request, "customer")
        )
    else:
        return render(
            request, "core/choose.html", {"title": _("New instrument"), "choices": family_choices()}
        )

    def act(form: forms.InstrumentForm) -> str:
        saved = services.instrument_save(
            actor=request.user, instrument=form.instance, values=form.cleaned_data
        )
        return next_page(request, saved.get_absolute_url())

    return register_page(
        request,
        bound(request, forms.InstrumentForm, instance=found),
        act,
        title=str(found) if key else _("New instrument"),
        back=found.get_absolute_url() if key else reverse("instruments"),
    )


def instrument_mpe(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Instrument, pk=key)
    return form_page(
        request,
        bound(request, MpeForm, instrument=found),
        lambda form: services.instrument_save(
            actor=request.user, instrument=found, values={"mpe_mm": form.limits}
        ),
        template="instruments/mpe.html",
        title=_("Customer's MPE"),
        lead=_(
            "The limits that a statement of conformity is made against, when the customer asks for one."
        ),
        back=found.get_absolute_url(),
        done=_("Saved."),
    )
