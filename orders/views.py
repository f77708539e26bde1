import datetime

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Customer
from accounts.requests import Request
from core.files import downloads
from core.pages.forms import as_key, bound, form_page
from core.pages.listing import Column, Filters, M, hidden_key, key_in, listing, options, own_page
from core.search import fold, matching
from instruments.models import Instrument
from metrology.text import Text
from orders import forms, labels, services
from orders.models import UNFINISHED, Line, Order, Progress, without_repeated
from printing import pdf

USUAL_TURNAROUND_DAYS = 7
# The intake page lists at most this many instruments. With more, it offers a filter.
INTAKE_ROWS = 300

COLUMNS: list[Column[Order]] = [
    Column(_("Order no."), lambda order: order.number, own_page, css="digits"),
    Column(_("Customer"), lambda order: order.customer.name),
    Column(_("Received on"), lambda order: order.received_on, css="digits"),
    Column(
        _("Due on"),
        lambda order: order.due_on,
        tone=lambda order: "bad" if order.overdue else "",
        css="digits",
    ),
    Column(_("Status"), lambda order: order.progress_name, tone=lambda order: order.tone),
]


class OrderFilters(Filters):
    # `stage` is the name in the address, which a bookmark may hold.
    stage = options(_("Status"), lambda: [*Progress.choices, ("overdue", _("Overdue"))])
    customer = hidden_key()

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(Q(search__contains=fold(words)) | matching(Customer, words, "customer"))

    def by_stage(self, rows: QuerySet[M], progress: str) -> QuerySet[M]:
        if progress == "overdue":
            return rows.filter(progress__in=UNFINISHED, due_on__lt=timezone.localdate())
        return rows.filter(progress=progress)


def orders(request: Request) -> HttpResponseBase:
    actions = [(reverse("order-new"), _("New order"))]
    rows = Order.objects.select_related("customer")
    return listing(request, rows, COLUMNS, title=_("Orders"), filters=OrderFilters, actions=actions)


def get_order(key: int) -> tuple[Order, list[Line]]:
    found = get_object_or_404(Order.objects.select_related("customer"), pk=key)
    return found, list(found.lines.select_related("instrument", "assignee"))


def intake(request: Request, key: int | None = None) -> HttpResponse:
    """Takes in a new order, or with `key` adds instruments to that order."""
    if key:
        found = get_object_or_404(Order, pk=key)
    elif customer_key := key_in(request, "customer"):
        today = request.laboratory.today
        customer = get_object_or_404(Customer, pk=customer_key)
        due_on = today + datetime.timedelta(days=USUAL_TURNAROUND_DAYS)
        found = Order(customer=customer, received_on=today, due_on=due_on, contact=customer.contact)
    else:
        return render(
            request,
            "orders/choose_customer.html",
            {"title": _("New order"), "form": forms.CustomerChoiceForm()},
        )
    if request.method != "POST":
        try:
            services.require_in_use(found.customer)
        except ValidationError as refusal:
            messages.error(request, refusal.messages[0])
            return redirect(found.customer)

    def act(form: forms.IntakeForm) -> Order:
        if key:
            services.lines_add(actor=request.user, order=found, lines=form.lines)
            return found
        values = {name: form.cleaned_data[name] for name in form.Meta.fields}
        return services.order_take_in(
            actor=request.user, customer=found.customer, values=values, lines=form.lines
        )

    here = Line.objects.filter(order__customer=found.customer, returned_on=None).values(
        "instrument"
    )
    free = Instrument.objects.filter(customer=found.customer, retired=False).exclude(pk__in=here)
    instruments = list(Filters(request.GET).apply(free).order_by("-pk")[:INTAKE_ROWS])
    cut_short = len(instruments) == INTAKE_ROWS or "q" in request.GET
    # Keep every ticked instrument in the form, even one that has left the list since the page was
    # shown, so that the instrument is taken in or refused and never silently skipped.
    ticked = {taken for name in request.POST if (taken := as_key(name.removeprefix("take-")))}
    instruments += found.customer.instruments.filter(pk__in=ticked - {i.pk for i in instruments})
    return form_page(
        request,
        bound(request, forms.IntakeForm, instance=found, instruments=instruments),
        act,
        template="orders/intake.html",
        title=found.number or _("New order"),
        customer=found.customer,
        cut_short=cut_short,
        back=found.get_absolute_url() if key else reverse("orders"),
        done=_("Saved."),
    )


def order_edit(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Order, pk=key)
    return form_page(
        request,
        bound(request, forms.OrderForm, instance=found),
        lambda form: services.order_edit(actor=request.user, order=found, values=form.cleaned_data),
        title=found,
        back=found.get_absolute_url(),
        done=_("Saved."),
    )


def line_edit(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Line, pk=key)
    return form_page(
        request,
        bound(request, forms.LineForm, instance=found),
        lambda form: (
            services.line_edit(actor=request.user, line=found, values=form.cleaned_data).order
        ),
        title=found,
        back=found.order.get_absolute_url(),
        done=_("Saved."),
    )


def hand_back(request: Request, key: int) -> HttpResponse:
    found, lines = get_order(key)

    def act(form: forms.HandBackForm) -> Order:
        services.lines_hand_back(actor=request.user, order=found, **form.cleaned_data)
        return found

    ready = [line.pk for line in lines if line.progress == Progress.READY]
    initial = {"keys": ready, "returned_on": request.laboratory.today, "returned_to": found.contact}
    form = bound(
        request,
        forms.HandBackForm,
        lines=[line for line in lines if not line.returned_on],
        initial=initial,
    )
    return form_page(
        request,
        form,
        act,
        title=_("Hand back"),
        lead=found,
        back=found.get_absolute_url(),
        done=_("Saved."),
    )


def hand_back_edit(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(Line, pk=key)
    return form_page(
        request,
        bound(request, forms.HandBackEditForm, instance=found),
        lambda form: (
            services.line_edit(actor=request.user, line=found, values=form.cleaned_data).order
        ),
        title=_("Correct the hand-back"),
        lead=found,
        back=found.order.get_absolute_url(),
        done=_("Saved."),
    )


def receipt(request: Request, key: int) -> HttpResponse:
    found, lines = get_order(key)
    context = {"order": found, "lines": without_repeated(lines), "laboratory": request.laboratory}
    return downloads.pdf(pdf.render("orders/receipt.html", context), found.number)


def intake_labels(request: Request, key: int) -> HttpResponse:
    """An order with too many labels for one run gets a page that offers each run."""
    found, lines = get_order(key)
    facts = [found.number, f"收样 {found.received_on}", f"完成 {found.due_on}"]
    made = [
        labels.Label(line.instrument, Text("收样", "Received"), facts, found.customer.name)
        for line in without_repeated(lines)
    ]
    size = labels.MAX_LABELS
    runs = [(start + 1, min(start + size, len(made))) for start in range(0, len(made), size)]
    if (run := key_in(request, "run")) and not (made := made[(run - 1) * size : run * size]):
        raise Http404
    try:
        sheets = labels.sheet(made, key_in(request, "skip") or 0)
    except ValidationError as refusal:
        context = {"title": _("Intake labels"), "lead": refusal.messages[0], "runs": runs}
        return render(request, "orders/label_runs.html", context)
    return downloads.pdf(sheets, f"{found.number}-labels")
