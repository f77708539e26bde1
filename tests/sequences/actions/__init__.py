"""What people do in a walk. Each action takes a `Step` and the row that it is done to."""

from tests.sequences.actions import (
    accreditation,
    competence,
    entry,
    orders,
    planned_checks,
    registers,
    review,
    standards,
)
from tests.sequences.actions.catalogue import ACTIONS

__all__ = [
    "ACTIONS",
    "accreditation",
    "competence",
    "entry",
    "orders",
    "planned_checks",
    "registers",
    "review",
    "standards",
]
