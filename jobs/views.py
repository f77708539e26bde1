from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.listing import Column, Table, page_of
from jobs import queue
from jobs.models import Job

COLUMNS: list[Column[Job]] = [
    Column(_("Work"), lambda job: f"{queue.TASKS[job.task].title} #{job.key}"),
    Column(_("Owed since"), lambda job: job.created_at, css="nowrap"),
    Column(_("Attempts"), lambda job: job.attempts, css="num"),
    Column(_("Next attempt"), lambda job: job.due_at, css="nowrap"),
    Column(
        _("Why it waits"),
        lambda job: (
            job.error
            or (
                _("A worker has it, or stopped while it had it.")
                if job.attempts
                else _("No worker has taken it yet.")
            )
        ),
    ),
]


def background_work(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        Job.objects.exclude(error="").update(due_at=timezone.now())
        for key in queue.due().values_list("pk", flat=True)[:500]:
            queue.announce(key)
        messages.success(request, _("Failed work will be tried again now."))
        return redirect("jobs")
    page = page_of(request, Job.objects.all())
    context = {"title": _("Background work"), "page": page, "table": Table(COLUMNS, page.rows)}
    return render(request, "jobs/list.html", context)
