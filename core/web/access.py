"""Every route states who may use it. A route without a rule is refused."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Rule:
    name: str
    # Names of the user's attributes. The rule admits a user for whom any one of them is true.
    roles: tuple[str, ...]

    def admits(self, user: object) -> bool:
        active = getattr(user, "is_active", False)
        return active and any(getattr(user, role) for role in self.roles)

    def require(self, actor: object) -> None:
        if not self.admits(actor):
            raise PermissionDenied(_("Your role does not allow this."))


PUBLIC = Rule("public", ())
SIGNED_IN = Rule("signed-in", ("is_active",))
STAFF = Rule("staff", ("is_technician", "is_supervisor", "is_manager"))
MEASURERS = Rule("measurers", ("is_technician", "is_supervisor"))
SUPERVISORS = Rule("supervisors", ("is_supervisor",))
SENIORS = Rule("seniors", ("is_supervisor", "is_manager"))
MANAGERS = Rule("managers", ("is_manager",))
CUSTOMERS = Rule("customers", ("is_customer",))


def route(pattern: str, view: Callable[..., HttpResponseBase], name: str, rule: Rule) -> URLPattern:
    @wraps(view)
    def ruled(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        return view(request, **arguments)

    ruled.rule = rule  # type: ignore[attr-defined]
    return path(pattern, ruled, name=name)
