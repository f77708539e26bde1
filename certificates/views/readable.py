"""The manager's page for certificates whose PDFs some readers garble."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from accounts.requests import Request
from certificates import readable
from certificates.models import Certificate, ReadableFile
from certificates.views.certificates import COLUMNS, CertificateFilters, chosen, visible_to
from core.pages.forms import refusal_as_message
from core.pages.listing import Column, listing

LEFT_OUT = (_("Measured on"), _("File"))
PROGRESS: Column[Certificate] = Column(
    _("Readable PDF"),
    lambda c: _("Being prepared") if vars(c)["being_made"] else _("Not made"),
    tone=lambda c: "busy" if vars(c)["being_made"] else "off",
)


def readable_files(request: Request) -> HttpResponseBase:
    if request.method == "POST":
        with refusal_as_message(request):
            count = readable.readable_files_request(
                actor=request.user, certificates=chosen(request)
            )
            messages.success(request, _("Readable PDFs asked for: %(count)d.") % {"count": count})
        return redirect("readable-files")
    needing = readable.needing_one(Certificate.objects.all())
    return listing(
        request,
        readable.needing_one(visible_to(request.user)).annotate(being_made=readable.being_made()),
        [*(column for column in COLUMNS if column.heading not in LEFT_OUT), PROGRESS],
        title=_("Readable PDFs"),
        filters=CertificateFilters,
        template="certificates/readable.html",
        needing=needing.count(),
        being_made=needing.filter(readable.being_made()).count(),
        made=ReadableFile.objects.count(),
    )
