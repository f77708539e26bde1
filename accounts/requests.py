from django.http import HttpRequest

from accounts.models import Laboratory, User


class Request(HttpRequest):
    """The type of a request that has passed its route's access rule."""

    user: User
    laboratory: Laboratory
