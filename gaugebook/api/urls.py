"""Sets up the API: its routers, its JSON parser and its error responses."""

from typing import Any

from django.core.exceptions import (
    NON_FIELD_ERRORS,
    PermissionDenied,
    RequestDataTooBig,
    ValidationError,
)
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI, errors
from ninja.parser import Parser

from calibration.services.saving import Stale
from core import busy
from core.files.decoding import TOO_LARGE, load_json
from core.language import say
from core.pages.forms import by_field
from core.web.access import PUBLIC
from core.web.api import refusal
from gaugebook.api import records, registers
from metrology import RecordError

DESCRIPTION = (
    "Send `Authorization: Bearer <token>`, with a token made under My account. It can do what its owner can, "
    "except sign. Lists are newest first: pass a page's `next` as `before` for the page after it. "
    "Messages follow `Accept-Language`."
)


class ExactParser(Parser):
    """Parses a request's body with each JSON number as an exact Decimal."""

    def parse_body(self, request: HttpRequest) -> Any:
        return load_json(request.body)


api = NinjaAPI(
    title="Gaugebook",
    version="1",
    description=DESCRIPTION,
    parser=ExactParser(),
    urls_namespace="api",
)
api.add_router("", registers.router)
api.add_router("", records.router)


def _handle(request: HttpRequest, error: Any) -> HttpResponse:
    if isinstance(error, busy.Busy):
        return busy.answer(request)
    if isinstance(error, RequestDataTooBig):
        # Django rejects a very large body before our parser sees it. Give the parser's message.
        return refusal(422, [("", say(TOO_LARGE))])
    if isinstance(error.__cause__, RecordError):
        error = error.__cause__
    if isinstance(error, RecordError):
        return refusal(422, ((problem.field, say(problem.message)) for problem in error.problems))
    if isinstance(error, ValidationError):
        named = ((name, text) for name, texts in by_field(error).items() for text in texts)
        return refusal(
            409 if isinstance(error, Stale) else 422,
            ((name.replace(NON_FIELD_ERRORS, ""), text) for name, text in named),
        )
    if isinstance(error, errors.ValidationError):
        return refusal(
            422,
            (
                (".".join(str(part) for part in e["loc"][1:] if part != "body"), e["msg"])
                for e in error.errors
            ),
        )
    if isinstance(error, errors.HttpError):
        return refusal(error.status_code, [("", str(error))])
    return (
        refusal(404, [("", "Not found.")])
        if isinstance(error, Http404)
        else refusal(403, [("", str(error))])
    )


for _kind in (
    RecordError,
    ValidationError,
    errors.ValidationError,
    errors.HttpError,
    errors.AuthenticationError,
    Http404,
    PermissionDenied,
    RequestDataTooBig,
    busy.Busy,
):
    api.add_exception_handler(_kind, _handle)


def api_patterns() -> Any:
    patterns: Any = api.urls
    for pattern in patterns[0]:
        # Skip the session's access check. Each operation checks its own rule against the token.
        pattern.callback.rule = PUBLIC
    return patterns
