import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from core.storage import Lost, StorageFault
from core.web import api

logger = logging.getLogger("gaugebook.storage")


class StorageFaultMiddleware(MiddlewareMixin):
    """Answers a failure of the file storage with 503 and advice, and logs the cause."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, StorageFault):
            return None
        logger.error("%s: %s", request.path, error)
        if isinstance(error, Lost):
            advice = _(
                "The stored file is missing or damaged. Ask the laboratory to restore it from a backup."
            )
        else:
            advice = _(
                "The file storage can't be used just now. Go back and try again later. If it goes on, tell the laboratory."
            )
        if api.is_api(request):
            return api.refusal(503, [("", advice)])
        context = {"title": _("The file is not available"), "lead": advice}
        return render(request, "core/plain.html", context, status=503)
