from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from audit import trail
from audit.history import events_by, field_change
from audit.models import ACTIONS, Entry
from core.pages.listing import Column, Filters, M, export, options, page_of

EXPORTED: list[Column[Entry]] = [
    Column("#", lambda entry: entry.id),
    Column(_("When"), lambda entry: entry.at),
    Column(_("Who"), lambda entry: entry.actor_name),
    Column(_("Action"), lambda entry: entry.action_name),
    Column(_("Concerning"), lambda entry: entry.subject),
    Column(_("What changed"), lambda entry: entry.changes_json),
    Column(_("Reason"), lambda entry: entry.reason),
    Column("SHA-256", lambda entry: entry.digest),
]


class TrailFilters(Filters):
    action = options(_("Action"), ACTIONS.items)

    def by_q(self, rows: QuerySet[M], words: str) -> QuerySet[M]:
        return rows.filter(Q(subject__icontains=words) | Q(actor_name__icontains=words))


def audit_trail(request: HttpRequest) -> HttpResponseBase:
    filters = TrailFilters(request.GET)
    rows = filters.apply(Entry.objects.all())
    if file := export(request, rows, EXPORTED, _("Audit trail")):
        return file
    page = page_of(request, rows)
    events = events_by(page.rows, field_change)
    context = {"filters": filters, "page": page, "events": events, "head": trail.head()}
    return render(request, "audit/trail.html", {"title": _("Audit trail"), **context})
