"""What people do in a walk. Each action takes a `Step` and the row that it is done to."""

from tests.sequences.actions import competence, entry, orders, registers, review, standards
from tests.sequences.actions.catalogue import ACTIONS

__all__ = ["ACTIONS", "competence", "entry", "orders", "registers", "review", "standards"]
