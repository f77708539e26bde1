import datetime
from typing import Any

Content = dict[str, Any]


def copied(source: object, *names: str) -> Content:
    """Returns these attributes as frozen content holds them."""
    values = ((name, getattr(source, name)) for name in names)
    return {
        name: value.isoformat() if isinstance(value, datetime.date) else value
        for name, value in values
    }


def is_of_first_release(printed: Content) -> bool:
    """Returns whether the content was frozen before certificates had a design.

    Its signer saw no coverage probability and no accredited scope, so it must state neither.
    """
    return "design" not in printed
