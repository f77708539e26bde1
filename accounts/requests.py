from django.http import HttpRequest

from accounts.models import Laboratory, User


class Request(HttpRequest):
    """The type of a request that a route's rule has let in."""

    user: User
    laboratory: Laboratory
