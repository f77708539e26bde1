"""Keeps procedures that were written for version 1.0 working after a parameter is renamed."""

from collections.abc import Callable, Mapping
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

T = TypeVar("T")


def former_names(**current_by_former: str) -> Callable[[T], T]:
    """Returns a decorator that makes a function or a class accept its parameters' former names.

    A class also gets a read-only attribute for each former name.
    """

    def decorate(target: Any) -> Any:
        if not isinstance(target, type):
            return _renaming_keywords(target, current_by_former)
        target.__init__ = _renaming_keywords(target.__init__, current_by_former)  # type: ignore[misc]
        for former, current in current_by_former.items():
            setattr(target, former, property(attrgetter(current)))
        return target

    return decorate


def _renaming_keywords(function: Callable[..., T], names: Mapping[str, str]) -> Callable[..., T]:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> T:
        # A former name wins, because `replace(series, least=4)` passes the old `min_points` too.
        for former in names.keys() & keywords.keys():
            keywords[names[former]] = keywords.pop(former)
        return function(*arguments, **keywords)

    return call
