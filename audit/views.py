from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from audit import trail
from audit.history import events
from audit.models import ACTIONS, Entry
from core.listing import Filters, M, options, page_of


class TrailFilters(Filters):
    action = options(_("Action"), ACTIONS.items)

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(Q(subject__icontains=words) | Q(actor_name__icontains=words))


def audit_trail(request: HttpRequest) -> HttpResponse:
    filters = TrailFilters(request.GET)
    page = page_of(request, filters.apply(Entry.objects.all()))
    context = {"filters": filters, "page": page, "events": events(page.rows), "head": trail.head()}
    return render(request, "audit/trail.html", {"title": _("Audit trail"), **context})
