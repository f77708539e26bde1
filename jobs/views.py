from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from core.language import say
from core.pages.forms import keys_in
from core.pages.listing import PAGE_SIZE, Column, Table, page_of
from jobs import oversight, queue
from jobs.models import Job, RefusedMail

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
        css="text-break",
    ),
]
REFUSED_COLUMNS: list[Column[RefusedMail]] = [
    Column(_("Recipient"), lambda mail: mail.recipient, link=lambda mail: mail.path),
    Column(_("Message"), lambda mail: say(mail.text)),
    Column(
        _("Why it was refused"),
        lambda mail: mail.reply or _("This address can't be used in mail."),
        css="text-break",
    ),
    Column(_("Refused at"), lambda mail: mail.refused_at, css="nowrap"),
]


def _act(request: HttpRequest) -> None:
    action = request.POST.get("action")
    if action not in ("send", "send-all", "dismiss"):
        oversight.try_again()
        messages.success(request, _("Failed work will be tried again now."))
        return
    chosen = RefusedMail.objects.all()
    if action != "send-all":
        if not (ticked := keys_in(request, "keys")):
            messages.error(request, _("Tick at least one mail."))
            return
        chosen = chosen.filter(pk__in=ticked)
    if action == "dismiss":
        chosen.delete()
        messages.success(request, _("The mail has been dismissed, and will not be sent."))
    else:
        oversight.send_again(chosen)
        messages.success(request, _("The mail will be sent again now."))


def background_work(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        _act(request)
        return redirect("jobs")
    # Count the untried low-priority jobs instead of listing them. Thousands of rows would bury the
    # jobs that have failed.
    untouched = queue.in_lane(queue.Lane.LOW_PRIORITY) & Q(attempts=0)
    backlog = Job.objects.filter(untouched).values_list("task").annotate(Count("pk"))
    page = page_of(request, Job.objects.exclude(untouched))
    refused = list(RefusedMail.objects.order_by("-pk")[: PAGE_SIZE + 1])
    context = {
        "title": _("Background work"),
        "page": page,
        "table": Table(COLUMNS, page.rows),
        "backlog": [(queue.TASKS[name].title, number) for name, number in backlog],
        "refused": Table(REFUSED_COLUMNS, refused[:PAGE_SIZE]),
        "more_refused": len(refused) > PAGE_SIZE,
    }
    return render(request, "jobs/list.html", context)
