"""Builds the API's error responses, for the API and for middleware that answers in its place."""

from collections.abc import Iterable

from django.http import HttpRequest, JsonResponse


def is_api(request: HttpRequest) -> bool:
    return bool(request.resolver_match and request.resolver_match.namespace == "api")


def refusal(status: int, problems: Iterable[tuple[str, str]]) -> JsonResponse:
    """Returns an error response. Each problem is a field's name (or "") and a message."""
    errors = [{"field": field, "message": message} for field, message in problems]
    return JsonResponse({"errors": errors}, status=status)
