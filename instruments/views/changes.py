"""The page of a form whose change may put standing certificates on a recall."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.pages.forms import F, HasPage, form_page
from instruments.services.changes import recalls_from_now_on


def register_page(
    request: Request, form: F, act: Callable[[F], str | HasPage], **context: Any
) -> HttpResponse:
    """Works as `form_page` does, but goes on to the recall if the change opened one."""

    def save(valid: F) -> str | HasPage:
        opened = recalls_from_now_on(request.user)
        target = act(valid)
        if recall := opened.first():
            message = _("This change affects standing certificates. A supervisor must decide each.")
            messages.warning(request, message)
        return recall or target

    return form_page(request, form, save, done=_("Saved."), **context)
