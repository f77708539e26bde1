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
