"""What the API's operations share: authentication by token, paging, and safe retries."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from ninja import Field, Header, Schema
from ninja.errors import HttpError
from ninja.security import HttpBearer

from accounts.models import Token, User
from accounts.requests import Request
from audit import trail
from core.digests import digest
from core.web.access import Rule
from gaugebook.models import IdempotencyKey

M = TypeVar("M", bound=Model)
MAX_KEY = 2**62
RETRY_KEY: Any = Header("", alias="Idempotency-Key")  # type: ignore[type-arg]


class Bearer(HttpBearer):
    """Authenticates a bearer token, and requires that the token's owner meets an access rule."""

    def __init__(self, rule: Rule) -> None:
        super().__init__()
        self.rule = rule

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        found = (
            Token.objects.filter(sha256=digest(token), revoked=False, user__is_active=True)
            .select_related("user")
            .first()
        )
        if not found:
            return None
        self.rule.require(found.user)
        request.user = found.user
        return found.user


class Paging(Schema):
    q: str = Field(
        "", max_length=100, description="Part of a number or a name, as in the search box"
    )
    before: int = Field(MAX_KEY, ge=0, le=MAX_KEY, description="The `next` of the page before")
    limit: int = Field(50, ge=1, le=200)

    def of(self, rows: QuerySet[M]) -> dict[str, Any]:
        found = list(rows.filter(pk__lt=self.before).order_by("-pk")[: self.limit + 1])
        return {
            "items": found[: self.limit],
            "next": found[self.limit - 1].pk if len(found) > self.limit else None,
        }


@trail.writing()
def create_once(
    request: Request, idempotency_key: str, create: Callable[[], M], made: QuerySet[M]
) -> tuple[int, M]:
    """Returns 201 and a new object, or 200 and the object that the same request created before.

    A request without an Idempotency-Key is recognised by its path and body, so any retry is safe.
    """
    asked = digest([request.path, digest(request.body)])
    key = digest(idempotency_key) if idempotency_key else asked
    earlier = IdempotencyKey.objects.filter(user=request.user, key=key).first()
    if earlier and earlier.request_digest != asked:
        raise HttpError(409, "This Idempotency-Key was used for another request.")
    if earlier:
        return 200, made.get(pk=earlier.object_key)
    new = create()
    IdempotencyKey.objects.create(
        user=request.user, key=key, request_digest=asked, object_key=new.pk
    )
    return 201, new
