from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from accounts.models import Laboratory
from accounts.requests import Request
from core import busy
from core.pages.forms import is_scripted
from core.web.access import PUBLIC

WITHOUT_LABORATORY = ("health", "set_language", "setup")


class LaboratoryMiddleware:
    """Enforces each route's access rule, and activates the laboratory's time zone.

    It also answers with 503 when a request has timed out waiting for the write lock.
    """

    def __init__(self, get_response: Callable[[Request], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponse:
        with timezone.override(None):
            return self.get_response(request)

    def process_view(
        self, request: Request, view: Any, args: Any, kwargs: Any
    ) -> HttpResponse | None:
        assert request.resolver_match
        if request.resolver_match.url_name not in WITHOUT_LABORATORY:
            try:
                request.laboratory = Laboratory.get()
            except Laboratory.DoesNotExist:
                return render(request, "accounts/not_set_up.html")
            timezone.activate(request.laboratory.zone)
        rule = getattr(view, "rule", None)
        if rule is None:
            raise PermissionDenied
        if rule is PUBLIC:
            return None
        if not request.user.is_authenticated:
            if is_scripted(request):
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path())
        rule.require(request.user)
        return None

    def process_exception(self, request: Request, error: Exception) -> HttpResponse | None:
        return busy.answer(request) if busy.timed_out(error) else None
