"""The pages that show orders and records together."""

from django.db.models import Exists, OuterRef, Prefetch, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from accounts.requests import Request
from audit.history import entries_of, events
from calibration import forms
from calibration.checked.agreement import contradictions
from calibration.models import Recalled, Record
from calibration.services.lines import LIVE, record_link
from calibration.states import State
from calibration.views.record import get_record
from core.pages.forms import bound, form_page, next_page
from orders.views import get_order


def order(request: Request, key: int) -> HttpResponse:
    found, lines = get_order(key)
    records = Record.objects.exclude(state=State.DISCARDED).defer("result").order_by("pk")
    undecided = Recalled.objects.filter(record=OuterRef("pk"), decided=False)
    records = records.annotate(on_recall=Exists(undecided))
    prefetch_related_objects(lines, Prefetch("records", records.select_related("printed_names")))
    context = {
        "title": found,
        "order": found,
        "lines": lines,
        "contradictions": [
            (record, contradiction)
            for line in lines
            for record in line.records.all()
            if record.state in LIVE
            for contradiction in contradictions(record, line)
        ],
        "events": events(entries_of(found, *lines)),
    }
    return render(request, "calibration/order.html", context)


def link(request: Request, key: int) -> HttpResponse:
    found = get_record(key)
    back = next_page(request, found.get_absolute_url())

    def act(form: forms.LinkForm) -> str:
        record_link(actor=request.user, record=found, **form.cleaned_data)
        return back

    return form_page(
        request,
        bound(request, forms.LinkForm, record=found),
        act,
        title=_("The order of %(record)s") % {"record": found.number},
        lead=_(
            "Choose the order that this record was made for. Its replacement or original moves with it, and no certificate changes."
        ),
        back=back,
        done=_("Saved."),
    )
