"""The laboratory's profile, its people and its customers."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from accounts import forms, notices, services
from accounts.models import Customer, Laboratory, Notice, User
from accounts.requests import Request
from audit import trail
from audit.history import entries_of, events
from core.pages.forms import bound, form_page
from core.pages.listing import Column, Filters, M, key_in, listing, options, own_page, page_of

PEOPLE: list[Column[User]] = [
    Column(_("Full name"), lambda person: person.name, own_page),
    Column(_("User name"), lambda person: person.username),
    Column(_("Roles"), lambda person: person.roles),
    Column(_("Customer"), lambda person: person.customer),
    Column(_("E-mail"), lambda person: person.email),
    Column(_("Last sign-in"), lambda person: person.last_login, css="nowrap"),
    Column(
        _("Status"),
        lambda person: "" if person.is_active else _("Deactivated"),
        tone=lambda person: "off",
    ),
]
CUSTOMERS: list[Column[Customer]] = [
    Column(_("Customer"), lambda customer: customer.name, own_page),
    Column(_("Address"), lambda customer: customer.address),
    Column(_("Contact"), lambda customer: customer.contact),
    Column(_("Telephone"), lambda customer: customer.phone, css="nowrap"),
    Column(_("E-mail"), lambda customer: customer.email),
    Column(
        _("Status"),
        lambda customer: _("Retired") if customer.retired else "",
        tone=lambda customer: "off",
    ),
]


class RetirableFilters(Filters):
    status = options(_("Status"), lambda: [("current", _("In use")), ("retired", _("Retired"))])

    def by_status(self, rows: QuerySet[M], status: str) -> QuerySet[M]:
        return rows.filter(retired=status == "retired")


class PeopleFilters(Filters):
    role = options(
        _("Role"),
        lambda: [
            ("is_technician", _("Technician")),
            ("is_supervisor", _("Supervisor")),
            ("is_manager", _("Manager")),
            ("customer", _("Customer")),
        ],
    )

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(Q(name__icontains=words) | Q(username__icontains=words))

    def by_role(self, rows: QuerySet[M], role: str) -> QuerySet[M]:
        return rows.exclude(customer=None) if role == "customer" else rows.filter(**{role: True})


def laboratory(request: Request) -> HttpResponse:
    def act(form: forms.LaboratoryForm) -> str:
        services.laboratory_edit(actor=request.user, values=form.cleaned_data)
        return "laboratory"

    form = bound(request, forms.LaboratoryForm, instance=Laboratory.get())
    return form_page(
        request,
        form,
        act,
        template="accounts/laboratory.html",
        title=_("Laboratory"),
        done=_("Saved."),
    )


def people(request: Request) -> HttpResponseBase:
    actions = [(reverse("person-new"), _("New person"))]
    rows = User.objects.select_related("customer")
    return listing(request, rows, PEOPLE, title=_("People"), filters=PeopleFilters, actions=actions)


def person(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(User, pk=key)
    context = {
        "title": found.name,
        "person": found,
        "tokens": found.tokens.filter(revoked=False),
        "link": request.session.pop(f"link-{key}", None),
        "events": events(entries_of(found)),
    }
    return render(request, "accounts/person.html", context)


@trail.writing()
def _make_link(request: Request, person: User) -> None:
    request.session[f"link-{person.pk}"] = services.password_link_make(
        actor=request.user, person=person
    )
    if notices.mail_password_link(person):
        messages.info(
            request, _("The link is also being mailed to %(address)s.") % {"address": person.email}
        )


def person_edit(request: Request, key: int | None = None) -> HttpResponse:
    found = (
        get_object_or_404(User, pk=key) if key else User(customer_id=key_in(request, "customer"))
    )
    title = found.name if key else _("New person")

    @trail.writing()
    def act(form: forms.PersonForm) -> User:
        saved = services.person_save(
            actor=request.user, person=form.instance, values=form.cleaned_data
        )
        if not key:
            _make_link(request, saved)
        return saved

    back = found.get_absolute_url() if key else reverse("people")
    return form_page(
        request,
        bound(request, forms.PersonForm, instance=found),
        act,
        title=title,
        back=back,
        done=_("Saved."),
    )


@require_POST
def person_link(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(User, pk=key, is_active=True)
    _make_link(request, found)
    return redirect(found)


@require_POST
def person_authenticator_remove(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(User, pk=key)
    services.authenticator_remove(actor=request.user, person=found)
    messages.success(request, _("Saved."))
    return redirect(found)


def notice_list(request: Request) -> HttpResponse:
    page = page_of(request, Notice.objects.filter(customer=request.user.customer_id))
    return render(request, "accounts/notices.html", {"title": _("Messages"), "page": page})


def customers(request: Request) -> HttpResponseBase:
    actions = [(reverse("customer-new"), _("New customer"))]
    return listing(
        request,
        Customer.objects.all(),
        CUSTOMERS,
        title=_("Customers"),
        filters=RetirableFilters,
        actions=actions,
    )


def customer(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Customer, pk=key)
    context = {"title": found.name, "customer": found, "events": events(entries_of(found))}
    return render(request, "accounts/customer.html", context)


def customer_edit(request: Request, key: int | None = None) -> HttpResponse:
    found = get_object_or_404(Customer, pk=key) if key else Customer()
    return form_page(
        request,
        bound(request, forms.CustomerForm, instance=found),
        lambda form: services.customer_save(
            actor=request.user, customer=form.instance, values=form.cleaned_data
        ),
        title=found.name if key else _("New customer"),
        back=found.get_absolute_url() if key else reverse("customers"),
        done=_("Saved."),
    )
